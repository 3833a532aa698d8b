{{- if .Values.maintenance }}
{{- $this := dict "root" . "name" "maintenance" }}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  selector:
    matchLabels: {{- include "plm.selector" $this | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "plm.selector" $this | nindent 8 }}
        plm/role: maintenance
        plm/files: "true"
    spec:
      {{- include "plm.pod" $this | nindent 6 }}
      {{- include "plm.filesAffinity" . | nindent 6 }}
      terminationGracePeriodSeconds: 1
      tolerations: {{ (include "plm.settings" (dict "root" . "name" "versioning") | fromYaml).tolerations | toJson }}
      containers:
        - name: maintenance
          image: {{ include "plm.image" (dict "root" . "name" "tool") }}
          command: [sleep, infinity]
          {{- include "plm.container" . | nindent 10 }}
          resources: {{ toJson .Values.defaults.resources }}
          env:
            {{- include "plm.toolEnv" . | nindent 12 }}
            {{- include "plm.databaseEnv" (dict "root" . "name" "owner") | nindent 12 }}
            {{- include "plm.filesEnv" . | nindent 12 }}
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
            - { name: files, mountPath: /files }
      volumes:
        - { name: scratch, emptyDir: {} }
        {{- include "plm.filesVolume" . | nindent 8 }}
{{- end }}
