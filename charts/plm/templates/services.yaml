{{- range $name := include "plm.services" . | splitList " " }}
{{- $this := dict "root" $ "name" $name }}
---
# Headless, so that callers find every pod and spread their calls. A cluster address would pin each to one.
apiVersion: v1
kind: Service
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  clusterIP: None
  selector: {{- include "plm.selector" $this | nindent 4 }}
  ports: [{ name: grpc, port: 8081, targetPort: grpc }]
{{- end }}
{{- $gateway := dict "root" . "name" "gateway" }}
---
apiVersion: v1
kind: Service
metadata: {{- include "plm.metadata" $gateway | nindent 2 }}
spec:
  # An open page of the web app lives in one pod.
  sessionAffinity: ClientIP
  selector: {{- include "plm.selector" $gateway | nindent 4 }}
  ports:
    - { name: http, port: 8080, targetPort: http }
    - { name: grpc, port: 8081, targetPort: grpc, appProtocol: kubernetes.io/h2c }
