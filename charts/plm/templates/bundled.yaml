{{- /* One replica of each server that is bundled. They suit a trial or a small team, and nothing fails over. */}}
{{- range $name, $port := dict "postgresql" 5432 "rabbitmq" 5672 "redis" 6379 }}
{{- $own := get $.Values $name }}
{{- $this := dict "root" $ "name" $name "user" 999 }}
{{- if $own.bundled }}
---
apiVersion: v1
kind: Service
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  clusterIP: None
  selector: {{- include "plm.selector" $this | nindent 4 }}
  ports: [{ name: {{ $name }}, port: {{ $port }} }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "plm.metadata" $this | nindent 2 }}
spec:
  serviceName: {{ include "plm.name" $this }}
  selector:
    matchLabels: {{- include "plm.selector" $this | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "plm.selector" $this | nindent 8 }}
        plm/role: {{ $name }}
    spec:
      {{- include "plm.pod" $this | nindent 6 }}
      containers:
        - name: {{ $name }}
          image: {{ quote $own.image }}
          {{- include "plm.container" $ | nindent 10 }}
          resources:
            requests: { cpu: 100m, memory: {{ $own.memory }} }
          ports: [{ containerPort: {{ $port }} }]
          readinessProbe:
            tcpSocket: { port: {{ $port }} }
          {{- include (print "plm." $name) $ | nindent 10 }}
      volumes:
        - { name: scratch, emptyDir: {} }
        {{- if eq $name "postgresql" }}
        - { name: memory, emptyDir: { medium: Memory } }
        - { name: roles, configMap: { name: {{ include "plm.name" $this }} } }
        {{- end }}
  {{- with $own.storage }}
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $.Values.storageClass }}
        storageClassName: {{ . }}
        {{- end }}
        resources:
          requests: { storage: {{ . }} }
  {{- end }}
{{- end }}
{{- end }}
{{- if .Values.postgresql.bundled }}
---
apiVersion: v1
kind: ConfigMap
metadata: {{- include "plm.metadata" (dict "root" . "name" "postgresql") | nindent 2 }}
data:
  roles.sh: {{ .Files.Get "files/roles.sh" | quote }}
{{- end }}
