{{/* Short enough for the suffixes of a member's Service and of a revision's label. */}}
{{- define "squidpilot.name" -}}
{{- .Release.Name | trunc 45 | trimSuffix "-" -}}
{{- end -}}

{{/* Takes the root and a component. */}}
{{- define "squidpilot.labels" -}}
app.kubernetes.io/name: squidpilot
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end -}}

{{- define "squidpilot.podSecurity" -}}
automountServiceAccountToken: false
enableServiceLinks: false
{{- with .Values.imagePullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
securityContext:
  runAsNonRoot: true
  runAsUser: 13
  runAsGroup: 13
  fsGroup: 13
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
{{- end -}}

{{/* Takes the root and an image. */}}
{{- define "squidpilot.container" -}}
image: {{ last . | quote }}
imagePullPolicy: {{ (first .).Values.imagePullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end -}}

{{- define "squidpilot.env" -}}
env:
  - {name: SQUIDPILOT_LISTEN_METRICS, value: "0.0.0.0:9347"}
  {{- range $key, $value := .Values.squidpilot.settings }}
  {{- if kindIs "map" $value }}
  {{- range $inner, $one := $value }}
  {{- include "squidpilot.variable" (list (printf "%s.%s" $key $inner) $one) | nindent 2 }}
  {{- end }}
  {{- else }}
  {{- include "squidpilot.variable" (list $key $value) | nindent 2 }}
  {{- end }}
  {{- end }}
  {{- range .Values.squidpilot.env }}
  - {{ toJson . }}
  {{- end }}
{{- end -}}

{{/* Takes a key and its value. */}}
{{- define "squidpilot.variable" -}}
- name: SQUIDPILOT_{{ first . | upper | replace "." "_" }}
  value: {{ kindIs "string" (last .) | ternary (last .) (toJson (last .)) | quote }}
{{- end -}}

{{/* What the members and the front have in common. */}}
{{- define "squidpilot.squidConf" -}}
http_port 3128
acl localnet src {{ join " " .Values.squid.allowedNetworks }}
acl web_ports port 80 443 1025-65535
acl tls_ports port 443
acl metrics_port port 9347
http_access deny !web_ports
http_access deny metrics_port
http_access deny CONNECT !tls_ports
http_access deny manager
http_access allow localnet
http_access deny all
refresh_pattern . 0 20% 4320
pid_filename none
pinger_enable off
netdb_filename none
cache_log /dev/null
access_log stdio:/dev/stdout
max_filedescriptors 16384
shutdown_lifetime 5 seconds
{{- end -}}
