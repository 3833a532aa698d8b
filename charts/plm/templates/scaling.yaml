{{- range $name := append (include "plm.services" . | splitList " ") "gateway" }}
{{- $this := dict "root" $ "name" $name }}
{{- $own := include "plm.settings" $this | fromYaml }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "plm.selector" $this | nindent 6 }}
{{- if and (gt (int $own.maxReplicas) (int $own.replicas)) (gt (int $own.replicas) 0) }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: {{ include "plm.name" $this }} }
  minReplicas: {{ $own.replicas }}
  maxReplicas: {{ $own.maxReplicas }}
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: 70 } }
{{- end }}
{{- end }}
