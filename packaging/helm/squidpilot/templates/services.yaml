{{- $name := include "squidpilot.name" . }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "squidpilot.labels" (list . (ternary "front" "cache" .Values.carp.enabled)) | nindent 4 }}
  ports:
    - {name: proxy, port: {{ int .Values.service.port }}, targetPort: proxy}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-members
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
spec:
  clusterIP: None
  selector: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
  ports:
    - {name: proxy, port: 3128}
