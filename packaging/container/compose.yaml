# Squid with squidpilot beside it. docs/containers.md says how to build the images.
name: squidpilot

x-settings: &settings
  SQUIDPILOT_POLICY: adaptive
  SQUIDPILOT_LISTEN_METRICS: 0.0.0.0:9347

services:
  # Holds the loopback interface that the other two share, so that either can restart alone.
  network:
    image: localhost/squidpilot
    command: [sh, -c, "trap exit TERM; sleep infinity & wait"]
    restart: unless-stopped
    ports:
      - 3128:3128
      - 127.0.0.1:9347:9347

  hookup:
    image: localhost/squidpilot
    command: [squidpilot, attach, --output, /hookup/squid.conf]
    environment: *settings
    network_mode: none
    volumes:
      - ./squid.conf:/etc/squid/squid.conf:ro
      - hookup:/hookup

  squid:
    image: localhost/squidpilot-squid
    restart: unless-stopped
    network_mode: service:network
    depends_on:
      hookup: {condition: service_completed_successfully}
    volumes:
      - hookup:/hookup:ro
      - cache:/var/spool/squid

  squidpilot:
    image: localhost/squidpilot
    environment: *settings
    restart: unless-stopped
    network_mode: service:network
    stop_grace_period: 2m
    volumes:
      - hookup:/hookup:ro
      - cache:/var/spool/squid:ro
      - state:/var/lib/squidpilot

volumes:
  hookup:
  cache:
  state:
