{{- if .Values.networkPolicy.enabled }}
{{- $release := include "plm.release" . | fromYaml }}
{{- $pods := dict }}
{{- range list "service" "gateway" "maintenance" "postgresql" "rabbitmq" "redis" }}
{{- $_ := set $pods . (dict "podSelector" (dict "matchLabels" (merge (dict "plm/role" .) $release))) }}
{{- end }}
{{- /* Each role's ports, and who may use them. Egress is open: hooks, mail and providers can be anywhere. */}}
{{- $metrics := .Values.networkPolicy.metricsFrom }}
{{- $doors := dict
  "gateway" (dict "8080" "anyone" "8081" "anyone" "9090" $metrics)
  "service" (dict "8081" (list $pods.service $pods.gateway) "9090" $metrics)
  "postgresql" (dict "5432" (list $pods.service $pods.maintenance))
  "rabbitmq" (dict "5672" (append .Values.networkPolicy.busFrom $pods.service))
  "redis" (dict "6379" (list $pods.service)) }}
{{- range $role, $ports := $doors }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "plm.metadata" (dict "root" $ "name" $role) | nindent 2 }}
spec:
  podSelector: {{ (get $pods $role).podSelector | toJson }}
  policyTypes: [Ingress]
  ingress:
    {{- range $port, $peers := $ports }}
    {{- if $peers }}
    - ports: [{ port: {{ $port }} }]
      {{- if kindIs "slice" $peers }}
      from: {{ toJson $peers }}
      {{- end }}
    {{- end }}
    {{- end }}
{{- end }}
{{- end }}
