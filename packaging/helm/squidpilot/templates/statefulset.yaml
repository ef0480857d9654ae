{{- $name := include "squidpilot.name" . }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "squidpilot.labels" (list . "cache") | nindent 4 }}
spec:
  replicas: {{ int .Values.replicas }}
  serviceName: {{ $name }}-members
  podManagementPolicy: Parallel
  selector:
    matchLabels: {{- include "squidpilot.labels" (list . "cache") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "squidpilot.labels" (list . "cache") | nindent 8 }}
      annotations:
        checksum/config: {{ toJson .Values.squid | sha256sum | trunc 32 | quote }}
        kubectl.kubernetes.io/default-container: squidpilot
        {{- if not .Values.metrics.podMonitor }}
        prometheus.io/scrape: "true"
        prometheus.io/port: "9347"
        {{- end }}
    spec:
      {{- include "squidpilot.podSecurity" . | nindent 6 }}
      terminationGracePeriodSeconds: 120
      initContainers:
        - name: hookup
          {{- include "squidpilot.container" (list . .Values.squidpilot.image) | nindent 10 }}
          command: [squidpilot, attach, --output, /hookup/squid.conf]
          {{- include "squidpilot.env" . | nindent 10 }}
          resources: {{ toJson .Values.squidpilot.resources }}
          volumeMounts:
            - {name: config, mountPath: /etc/squid, readOnly: true}
            - {name: hookup, mountPath: /hookup}
      containers:
        - name: squid
          {{- include "squidpilot.container" (list . .Values.squid.image) | nindent 10 }}
          command:
            - sh
            - -c
            - squid -N -z -f /hookup/squid.conf && exec squid -N -d 1 -f /hookup/squid.conf
          ports:
            - {name: proxy, containerPort: 3128}
          readinessProbe:
            tcpSocket: {port: 3128}
          resources: {{ toJson .Values.squid.resources }}
          volumeMounts:
            - {name: hookup, mountPath: /hookup, readOnly: true}
            - {name: cache, mountPath: /var/spool/squid}
        # It has no readiness probe, which would take Squid out of service along with it.
        - name: squidpilot
          {{- include "squidpilot.container" (list . .Values.squidpilot.image) | nindent 10 }}
          command: [squidpilot-sidecar]
          {{- include "squidpilot.env" . | nindent 10 }}
          ports:
            - {name: metrics, containerPort: 9347}
          # A container that has run for ten minutes is restarted without a back-off.
          livenessProbe:
            httpGet: {path: /livez, port: 9347}
            periodSeconds: 60
            timeoutSeconds: 10
            failureThreshold: 12
          resources: {{ toJson .Values.squidpilot.resources }}
          volumeMounts:
            - {name: hookup, mountPath: /hookup, readOnly: true}
            - {name: cache, mountPath: /var/spool/squid, readOnly: true}
            - {name: state, mountPath: /var/lib/squidpilot}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
        - {name: hookup, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    {{- range $volume := list "cache" "state" }}
    - metadata:
        name: {{ $volume }}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $.Values.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ get $.Values.storage $volume | quote }}}
    {{- end }}
