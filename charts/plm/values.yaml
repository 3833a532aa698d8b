# As they stand, these give a small installation that needs nothing else. values-production.yaml shows a large one.

# Each image is by default REPOSITORY/plm-NAME:TAG, with the chart's version as the tag.
image:
  repository: ""
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# What all six services and the gateway get. An entry under `components` overrides any of it, or names its own `image`.
defaults:
  replicas: 1
  # With maxReplicas above replicas, it scales by CPU.
  maxReplicas: 0
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    # Change, lifecycle and effectivity release what versioning has imported, and so need as high a limit.
    limits: { memory: 4Gi }
  nodeSelector: {}
  tolerations: []
components:
  access: {}
  versioning:
    resources:
      requests: { cpu: 250m, memory: 512Mi }
      limits: { memory: 4Gi }
  effectivity: {}
  lifecycle: {}
  workflow: {}
  change: {}
  gateway: {}
  # The plm tool, for `helm test` and maintenance.
  tool: {}

# Further variables, such as Plm__Limits__Levels. The gateway gets them too, so put secret ones in `secrets.settings`.
settings: {}

secrets:
  # A Secret to use in place of the generated one, with the same keys.
  existing: ""
  # A Secret with connection strings and keys for the servers that are not bundled.
  external: ""
  # A Secret of further variables, such as Plm__Mail__Password, for the services alone.
  settings: ""

postgresql: { bundled: true, image: "postgres:17.6", storage: 10Gi, memory: 1Gi }
rabbitmq: { bundled: true, image: "rabbitmq:4.1.4", storage: 2Gi, memory: 512Mi }
redis: { bundled: true, image: "redis:7.4.6", memory: 128Mi }

# Files are kept in a volume, or with a bucket in S3.
files:
  storage: 10Gi
  accessMode: ReadWriteOnce
  s3: { bucket: "", endpoint: "", region: us-east-1 }
storageClass: ""

# With a host, the web app and REST are served there, and with a grpcHost also gRPC. The annotations are ingress-nginx's.
ingress:
  host: ""
  grpcHost: ""
  className: ""
  tlsSecret: plm-public-tls
  webAnnotations:
    nginx.ingress.kubernetes.io/affinity: cookie
    nginx.ingress.kubernetes.io/affinity-mode: persistent
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "600"
  grpcAnnotations:
    nginx.ingress.kubernetes.io/backend-protocol: GRPC
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "600"

# TLS between the services. The Secret has tls.crt, tls.key and ca.crt, and is generated unless it is named.
internalTls: { enabled: false, existingSecret: "" }

networkPolicy:
  enabled: true
  # Who may read metrics, and who else may use the bundled RabbitMQ, as NetworkPolicy peers.
  metricsFrom: [{ namespaceSelector: {} }]
  busFrom: []

telemetry:
  # An OTLP/HTTP address, as in http://collector:4318/v1/traces.
  traces: ""
  # Adds a PodMonitor and the alert rules.
  prometheusOperator: false

# Runs a pod that can reach all the stores, for `plm backup` and `plm restore`.
maintenance: false
