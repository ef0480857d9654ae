# The number of Squids with a disk. Without carp, each caches the same objects.
replicas: 1

carp:
  # Puts Squids without a disk in front, which send each URL to one member.
  enabled: false
  frontReplicas: 2
  clusterDomain: cluster.local

squid:
  image: localhost/squidpilot-squid
  # The cache_dir. Leave a fifth of the volume free.
  cacheMegabytes: 8000
  allowedNetworks: [10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16, "fc00::/7"]
  # Lines for each member's squid.conf. They come before its http_access rules.
  extraConfig: |
    maximum_object_size 512 MB
  resources:
    requests: {cpu: 250m, memory: 512Mi}

squidpilot:
  image: localhost/squidpilot
  # Keys of squidpilot.toml, such as {policy: "adaptive:goal=bytes", exceptions.hosts: [.example.org]}.
  settings: {}
  # Further variables, such as SQUIDPILOT_SQUID_MANAGER_PASSWORD from a Secret.
  env: []
  # The heap takes half of the limit.
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 1Gi}

imagePullPolicy: IfNotPresent
imagePullSecrets: []

storage:
  className: ""
  cache: 10Gi
  state: 1Gi

service:
  type: ClusterIP
  port: 3128

metrics:
  # Needs the Prometheus Operator. Without it, the pods have prometheus.io annotations.
  podMonitor: false
  # Who may scrape, as the "from" of a NetworkPolicy. Empty is anyone in the cluster.
  from: []
