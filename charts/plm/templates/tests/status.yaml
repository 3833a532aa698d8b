{{- $this := dict "root" . "name" "test" }}
apiVersion: v1
kind: Pod
metadata:
  {{- include "plm.metadata" $this | nindent 2 }}
  annotations: { helm.sh/hook: test, helm.sh/hook-delete-policy: before-hook-creation }
spec:
  {{- include "plm.pod" $this | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      image: {{ include "plm.image" (dict "root" . "name" "tool") }}
      command: [dotnet, /app/plm.dll, status]
      {{- include "plm.container" . | nindent 6 }}
      resources: {{ toJson .Values.defaults.resources }}
      env: {{- include "plm.toolEnv" . | nindent 8 }}
      volumeMounts: [{ name: scratch, mountPath: /tmp }]
  volumes: [{ name: scratch, emptyDir: {} }]
