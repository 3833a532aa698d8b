{{- /* The templates that are about one component take a dict of `root` and `name`. */ -}}

{{- define "plm.services" -}}
access versioning effectivity lifecycle workflow change
{{- end }}

{{- define "plm.name" -}}
{{ .root.Release.Name | trunc 40 | trimSuffix "-" }}-{{ .name }}
{{- end }}

{{- define "plm.release" -}}
app.kubernetes.io/name: plm
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "plm.selector" -}}
{{ include "plm.release" .root }}
app.kubernetes.io/component: {{ .name }}
{{- end }}

{{- define "plm.metadata" -}}
name: {{ include "plm.name" . }}{{ .suffix }}
labels:
  {{- include "plm.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .root.Release.Service }}
{{- end }}

{{- define "plm.settings" -}}
{{ mergeOverwrite (deepCopy .root.Values.defaults) (get .root.Values.components .name) | toYaml }}
{{- end }}

{{- define "plm.image" -}}
{{- $image := .root.Values.image }}
{{- $usual := printf "%s/plm-%s:%s" $image.repository .name ($image.tag | default .root.Chart.AppVersion) }}
{{- (get .root.Values.components .name).image | default (trimPrefix "/" $usual) | quote }}
{{- end }}

{{- define "plm.secret" -}}
{{ .Values.secrets.existing | default (include "plm.name" (dict "root" . "name" "secrets")) }}
{{- end }}

{{- define "plm.tlsSecret" -}}
{{ .Values.internalTls.existingSecret | default (include "plm.name" (dict "root" . "name" "internal-tls")) }}
{{- end }}
