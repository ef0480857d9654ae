{{- $name := include "squidpilot.name" . }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "squidpilot.labels" (list . "cache") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 3128}]
    - ports: [{port: 9347}]
      from: {{ .Values.metrics.from | default (list (dict "namespaceSelector" dict)) | toJson }}
{{- if .Values.metrics.podMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ $name }}
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
spec:
  # The example alerts expect job="squidpilot".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {{- include "squidpilot.labels" (list . "cache") | nindent 6 }}
  podMetricsEndpoints:
    - port: metrics
{{- end }}
