{{- /* What every pod has. `user` is the id that its image runs as. */ -}}
{{- define "plm.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
{{- with .root.Values.image.pullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
securityContext:
  runAsNonRoot: true
  runAsUser: {{ .user | default 1654 }}
  runAsGroup: {{ .user | default 1654 }}
  fsGroup: {{ .user | default 1654 }}
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
{{- end }}

{{- define "plm.container" -}}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: { drop: [ALL] }
{{- end }}

{{- /* A variable from a Secret. It takes a list: the root, the variable, the key, and whether the Secret is external. */ -}}
{{- define "plm.fromSecret" -}}
{{- $root := index . 0 -}}
- name: {{ index . 1 }}
  valueFrom:
    secretKeyRef:
      {{- if eq (len .) 4 }}
      name: {{ required "A server that is not bundled needs secrets.external." $root.Values.secrets.external }}
      {{- else }}
      name: {{ include "plm.secret" $root }}
      {{- end }}
      key: {{ index . 2 }}
{{- end }}

{{- /* The key and the database of a service, or of the owner of all schemas. */ -}}
{{- define "plm.databaseEnv" -}}
{{ include "plm.fromSecret" (list .root "Plm__ServiceKey" "service-key") }}
{{- if .root.Values.postgresql.bundled }}
{{ include "plm.fromSecret" (list .root "DATABASE_PASSWORD" (print "password-" .name)) }}
- name: Plm__Database
  value: >-
    Host={{ include "plm.name" (dict "root" .root "name" "postgresql") }}:5432;Database=plm;
    Username={{ eq .name "owner" | ternary "plm" (print "plm_" .name) }};Password=$(DATABASE_PASSWORD)
{{- else }}
{{ include "plm.fromSecret" (list .root "Plm__Database" (print "database-" .name) true) }}
{{- end }}
{{- end }}

{{- define "plm.busEnv" -}}
{{- if .Values.rabbitmq.bundled }}
{{ include "plm.fromSecret" (list . "BUS_PASSWORD" "password-rabbitmq") }}
- name: Plm__Bus
  value: amqp://plm:$(BUS_PASSWORD)@{{ include "plm.name" (dict "root" . "name" "rabbitmq") }}:5672/
{{- else }}
{{ include "plm.fromSecret" (list . "Plm__Bus" "bus" true) }}
{{- end }}
{{- if .Values.redis.bundled }}
{{ include "plm.fromSecret" (list . "REDIS_PASSWORD" "password-redis") }}
- name: Plm__Redis
  value: {{ include "plm.name" (dict "root" . "name" "redis") }}:6379,password=$(REDIS_PASSWORD)
{{- else }}
{{ include "plm.fromSecret" (list . "Plm__Redis" "redis" true) }}
{{- end }}
{{- end }}

{{- define "plm.filesEnv" -}}
- { name: Plm__Files__Folder, value: /files }
{{- with .Values.files.s3 }}
{{- if .bucket }}
- { name: Plm__Files__Bucket, value: {{ quote .bucket }} }
- { name: Plm__Files__Endpoint, value: {{ required "A bucket needs files.s3.endpoint." .endpoint | quote }} }
- { name: Plm__Files__Region, value: {{ quote .region }} }
{{ include "plm.fromSecret" (list $ "Plm__Files__AccessKey" "s3-access-key" true) }}
{{ include "plm.fromSecret" (list $ "Plm__Files__SecretKey" "s3-secret-key" true) }}
{{- end }}
{{- end }}
{{- end }}

{{- define "plm.filesVolume" -}}
- name: files
  {{- if .Values.files.s3.bucket }}
  emptyDir: {}
  {{- else }}
  persistentVolumeClaim: { claimName: {{ include "plm.name" (dict "root" . "name" "files") }} }
  {{- end }}
{{- end }}

{{- /* A volume that one node can mount keeps all its pods on that node. */ -}}
{{- define "plm.filesAffinity" -}}
{{- if and (not .Values.files.s3.bucket) (eq .Values.files.accessMode "ReadWriteOnce") }}
affinity:
  podAffinity:
    requiredDuringSchedulingIgnoredDuringExecution:
      - topologyKey: kubernetes.io/hostname
        labelSelector:
          matchLabels:
            {{- include "plm.release" . | nindent 12 }}
            plm/files: "true"
{{- end }}
{{- end }}

{{- /* How the tool reaches the gateway. */ -}}
{{- define "plm.toolEnv" -}}
- { name: PLM_DATA, value: /tmp/plm }
- { name: PLM_URL, value: "http://{{ include "plm.name" (dict "root" . "name" "gateway") }}:8081" }
{{ include "plm.fromSecret" (list . "PLM_TOKEN" "admin-token") }}
{{- end }}
