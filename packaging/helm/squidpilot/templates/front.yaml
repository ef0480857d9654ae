{{- if .Values.carp.enabled }}
{{- $name := include "squidpilot.name" . }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-front
  labels: {{- include "squidpilot.labels" (list . "front") | nindent 4 }}
spec:
  replicas: {{ int .Values.carp.frontReplicas }}
  selector:
    matchLabels: {{- include "squidpilot.labels" (list . "front") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "squidpilot.labels" (list . "front") | nindent 8 }}
      annotations:
        checksum/config: {{ include (print .Template.BasePath "/config.yaml") . | sha256sum | trunc 32 | quote }}
    spec:
      {{- include "squidpilot.podSecurity" . | nindent 6 }}
      containers:
        - name: squid
          {{- include "squidpilot.container" (list . .Values.squid.image) | nindent 10 }}
          command: [squid, -N, -d, "1", -f, /config/front.conf]
          ports:
            - {name: proxy, containerPort: 3128}
          readinessProbe:
            tcpSocket: {port: 3128}
          resources: {{ toJson .Values.squid.resources }}
          volumeMounts:
            - {name: config, mountPath: /config, readOnly: true}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
{{- range $i := until (int .Values.replicas) }}
---
# Squid looks a peer up only once an hour, and a pod's address changes when it is replaced.
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ $i }}
  labels: {{- include "squidpilot.labels" (list $ "cache") | nindent 4 }}
spec:
  selector:
    statefulset.kubernetes.io/pod-name: {{ $name }}-{{ $i }}
  ports:
    - {name: proxy, port: 3128}
{{- end }}
{{- end }}
