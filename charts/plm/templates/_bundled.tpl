{{- /* What each bundled server's container has of its own. */ -}}

{{- define "plm.postgresql" -}}
args: [-c, max_connections=650, -c, shared_buffers=256MB, -c, work_mem=32MB, -c, random_page_cost=1.1, -c, jit=off]
env:
  - { name: POSTGRES_USER, value: plm }
  - { name: POSTGRES_DB, value: plm }
  - { name: PGDATA, value: /var/lib/postgresql/data/plm }
  {{- include "plm.fromSecret" (list . "POSTGRES_PASSWORD" "password-owner") | nindent 2 }}
  {{- range include "plm.services" . | splitList " " }}
  {{- include "plm.fromSecret" (list $ (print "PLM_PASSWORD_" .) (print "password-" .)) | nindent 2 }}
  {{- end }}
volumeMounts:
  - { name: data, mountPath: /var/lib/postgresql/data }
  - { name: scratch, mountPath: /var/run/postgresql, subPath: run }
  - { name: scratch, mountPath: /tmp, subPath: tmp }
  - { name: memory, mountPath: /dev/shm }
  - { name: roles, mountPath: /docker-entrypoint-initdb.d }
{{- end }}

{{- define "plm.rabbitmq" -}}
env:
  - { name: RABBITMQ_NODENAME, value: rabbit@localhost }
  - { name: RABBITMQ_DEFAULT_USER, value: plm }
  {{- include "plm.fromSecret" (list . "RABBITMQ_DEFAULT_PASS" "password-rabbitmq") | nindent 2 }}
  # Erlang refuses its cookie once a volume's group can read it, so each pod makes its own.
  - { name: HOME, value: /tmp }
  # Quorum queues keep their write-ahead log in memory too, by default up to 512 MB.
  - { name: RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS, value: -ra wal_max_size_bytes 32000000 }
volumeMounts:
  - { name: data, mountPath: /var/lib/rabbitmq }
  - { name: scratch, mountPath: /tmp }
{{- end }}

{{- define "plm.redis" -}}
command: [sh, -c, 'printf "requirepass %s\nsave \"\"\n" "$PASSWORD" >/tmp/redis.conf && exec redis-server /tmp/redis.conf']
env:
  {{- include "plm.fromSecret" (list . "PASSWORD" "password-redis") | nindent 2 }}
volumeMounts:
  - { name: scratch, mountPath: /tmp }
{{- end }}
