{{- if not .Values.files.s3.bucket }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "plm.metadata" (dict "root" . "name" "files") | nindent 2 }}
  annotations: { helm.sh/resource-policy: keep }
spec:
  accessModes: [{{ .Values.files.accessMode }}]
  {{- with .Values.storageClass }}
  storageClassName: {{ . }}
  {{- end }}
  resources:
    requests: { storage: {{ .Values.files.storage }} }
{{- end }}
