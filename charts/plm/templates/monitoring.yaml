{{- if .Values.telemetry.prometheusOperator }}
{{- $this := dict "root" . "name" "plm-monitoring" }}
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  selector:
    matchLabels: {{- include "plm.release" . | nindent 6 }}
  podMetricsEndpoints: [{ port: metrics }]
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
