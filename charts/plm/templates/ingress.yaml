{{- $ingress := .Values.ingress }}
{{- range $port, $host := dict "http" $ingress.host "grpc" $ingress.grpcHost }}
{{- if $host }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "plm.metadata" (dict "root" $ "name" "gateway" "suffix" (print "-" $port)) | nindent 2 }}
  annotations: {{ eq $port "http" | ternary $ingress.webAnnotations $ingress.grpcAnnotations | toJson }}
spec:
  {{- with $ingress.className }}
  ingressClassName: {{ . }}
  {{- end }}
  tls: [{ hosts: [{{ quote $host }}], secretName: {{ $ingress.tlsSecret }} }]
  rules:
    - host: {{ quote $host }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: {{ include "plm.name" (dict "root" $ "name" "gateway") }}, port: { name: {{ $port }} } }
{{- end }}
{{- end }}
