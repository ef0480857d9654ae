{{- $name := include "squidpilot.name" . }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
data:
  squid.conf: |
    {{- .Values.squid.extraConfig | trim | nindent 4 }}
    cache_dir aufs /var/spool/squid {{ int .Values.squid.cacheMegabytes }} 16 256
    {{- include "squidpilot.squidConf" . | nindent 4 }}
  {{- if .Values.carp.enabled }}
  front.conf: |
    {{- range $i := until (int .Values.replicas) }}
    cache_peer {{ $name }}-{{ $i }}.{{ $.Release.Namespace }}.svc.{{ $.Values.carp.clusterDomain }} parent 3128 0 name=member{{ $i }} carp no-query no-digest no-netdb-exchange connect-timeout=2 connect-fail-limit=2
    {{- end }}
    never_direct allow all
    cache deny all
    {{- include "squidpilot.squidConf" . | nindent 4 }}
  {{- end }}
