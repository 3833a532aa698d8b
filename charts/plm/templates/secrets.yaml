{{- /* What is already in the cluster is kept, on an upgrade and after an uninstall: the data is sealed with the key. */}}
{{- if not .Values.secrets.existing }}
{{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "plm.secret" .)).data | default dict }}
{{- $keys := list "service-key" "admin-token" }}
{{- range concat (include "plm.services" . | splitList " ") (list "owner" "rabbitmq" "redis") }}
{{- $keys = append $keys (print "password-" .) }}
{{- end }}
---
apiVersion: v1
kind: Secret
metadata:
  {{- include "plm.metadata" (dict "root" . "name" "secrets") | nindent 2 }}
  annotations: { helm.sh/resource-policy: keep }
data:
  {{- range $keys }}
  {{ . }}: {{ get $kept . | default (randAlphaNum 48 | b64enc) | quote }}
  {{- end }}
{{- end }}
{{- if and .Values.internalTls.enabled (not .Values.internalTls.existingSecret) }}
---
apiVersion: v1
kind: Secret
type: kubernetes.io/tls
metadata: {{- include "plm.metadata" (dict "root" . "name" "internal-tls") | nindent 2 }}
{{- with (lookup "v1" "Secret" .Release.Namespace (include "plm.tlsSecret" .)).data }}
data: {{ toJson . }}
{{- else }}
{{- $authority := genCA "plm-services" 3650 }}
{{- $certificate := genSignedCert "plm-service" nil (list "plm-service") 3650 $authority }}
data:
  ca.crt: {{ b64enc $authority.Cert }}
  tls.crt: {{ b64enc $certificate.Cert }}
  tls.key: {{ b64enc $certificate.Key }}
{{- end }}
{{- end }}
