{{- $services := include "plm.services" . | splitList " " }}
{{- /* Only the upgrade from 0.1.0, whose Deployments lack the annotation, may accept a log that has no seals. */}}
{{- $running := lookup "apps/v1" "Deployment" .Release.Namespace (include "plm.name" (dict "root" . "name" "access")) }}
{{- $isSealed := or .Release.IsInstall (dig "metadata" "annotations" "plm/seals-events" "" $running) }}
{{- $isSealingGiven := hasKey (.Values.settings | default dict) "Plm__AuditSealed" }}
{{- range $name := append $services "gateway" }}
{{- $this := dict "root" $ "name" $name }}
{{- $own := include "plm.settings" $this | fromYaml }}
{{- $isGateway := eq $name "gateway" }}
{{- $hasFiles := eq $name "versioning" }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "plm.metadata" $this | nindent 2 }}
  annotations: { plm/seals-events: "true" }
spec:
  {{- if or (le (int $own.maxReplicas) (int $own.replicas)) (eq (int $own.replicas) 0) }}
  replicas: {{ $own.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: {{- include "plm.selector" $this | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "plm.selector" $this | nindent 8 }}
        plm/role: {{ ternary "gateway" "service" $isGateway }}
        plm/files: {{ quote $hasFiles }}
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9090" }
    spec:
      {{- include "plm.pod" $this | nindent 6 }}
      terminationGracePeriodSeconds: 90
      nodeSelector: {{ toJson $own.nodeSelector }}
      tolerations: {{ toJson $own.tolerations }}
      {{- if $hasFiles }}
      {{- include "plm.filesAffinity" $ | nindent 6 }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "plm.selector" $this | nindent 14 }}
      containers:
        - name: {{ $name }}
          image: {{ include "plm.image" $this }}
          command: [dotnet, /app/Plm.{{ title $name }}.dll]
          {{- include "plm.container" $ | nindent 10 }}
          resources: {{ toJson $own.resources }}
          ports:
            - { name: grpc, containerPort: 8081 }
            - { name: metrics, containerPort: 9090 }
            {{- if $isGateway }}
            - { name: http, containerPort: 8080 }
            {{- end }}
          startupProbe:
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 2
            failureThreshold: 450
          readinessProbe:
            httpGet: { path: {{ ternary "/readyz/reads" "/readyz" $isGateway }}, port: metrics }
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 10
            failureThreshold: 6
          # It goes on serving until its peers find it gone: DNS may cache for 30 seconds, and gRPC for 15.
          lifecycle:
            preStop:
              sleep: { seconds: 50 }
          {{- if and $.Values.secrets.settings (not $isGateway) }}
          envFrom: [{ secretRef: { name: {{ $.Values.secrets.settings }} } }]
          {{- end }}
          env:
            - { name: Plm__Listen, value: 0.0.0.0 }
            - { name: Plm__GrpcPort, value: "8081" }
            - { name: Plm__MetricsPort, value: "9090" }
            - { name: Plm__JsonLogs, value: "true" }
            - { name: Plm__DrainSeconds, value: "30" }
            - { name: Plm__Traces, value: {{ quote $.Values.telemetry.traces }} }
            {{- range $services }}
            - { name: Plm__Services__{{ . }}, value: "{{ include "plm.name" (dict "root" $ "name" .) }}:8081" }
            {{- end }}
            {{- if $.Values.internalTls.enabled }}
            - { name: Plm__TlsFolder, value: /tls }
            {{- end }}
            {{- if $isGateway }}
            - { name: Plm__HttpPort, value: "8080" }
            {{- else }}
            {{- include "plm.databaseEnv" $this | nindent 12 }}
            {{- include "plm.busEnv" $ | indent 12 }}
            {{- end }}
            {{- if and $isSealed (not $isGateway) (not $isSealingGiven) }}
            - { name: Plm__AuditSealed, value: "true" }
            {{- end }}
            {{- if eq $name "access" }}
            {{- include "plm.fromSecret" (list $ "Plm__AdminToken" "admin-token") | nindent 12 }}
            {{- end }}
            {{- if $hasFiles }}
            {{- include "plm.filesEnv" $ | nindent 12 }}
            {{- end }}
            {{- range $key, $value := $.Values.settings }}
            - { name: {{ quote $key }}, value: {{ quote $value }} }
            {{- end }}
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
            {{- if $hasFiles }}
            - { name: files, mountPath: /files }
            {{- end }}
            {{- if $.Values.internalTls.enabled }}
            - { name: tls, mountPath: /tls, readOnly: true }
            {{- end }}
      volumes:
        - { name: scratch, emptyDir: {} }
        {{- if $hasFiles }}
        {{- include "plm.filesVolume" $ | nindent 8 }}
        {{- end }}
        {{- if $.Values.internalTls.enabled }}
        - name: tls
          secret:
            secretName: {{ include "plm.tlsSecret" $ }}
            {{- if $isGateway }}
            items: [{ key: ca.crt, path: ca.crt }]
            {{- end }}
        {{- end }}
{{- end }}
