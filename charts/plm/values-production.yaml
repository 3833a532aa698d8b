# External PostgreSQL, RabbitMQ, Redis and S3. Put your own names in place of those with "example".
image:
  repository: registry.example.com/plm

defaults:
  replicas: 2
  maxReplicas: 4
  resources:
    requests: { cpu: 500m, memory: 512Mi }
components:
  versioning:
    maxReplicas: 8
    resources:
      requests: { cpu: "2", memory: 2Gi }

secrets:
  external: plm-external

postgresql: { bundled: false }
rabbitmq: { bundled: false }
redis: { bundled: false }
files:
  s3: { bucket: plm-files, endpoint: "https://s3.example.com" }

ingress:
  host: plm.example.com
  grpcHost: grpc.plm.example.com
  className: nginx

internalTls: { enabled: true }
telemetry: { prometheusOperator: true }
