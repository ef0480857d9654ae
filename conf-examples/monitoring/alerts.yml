# Alert rules for Prometheus. They expect a scrape job named squidpilot.
# Squid serves on without squidpilot, so none of these is worth waking anyone.
groups:
  - name: squidpilot
    rules:
      - alert: SquidpilotDown
        expr: up{job="squidpilot"} == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: squidpilot does not answer, and Squid evicts by itself.
          description: See journalctl -u squidpilot on {{ $labels.instance }}.

      - alert: SquidpilotProblem
        expr: squidpilot_problem{problem=~"squid_unreachable|no_disk|workers|purging_paused|squid_evicting|squid_restarting|hookup_outdated|state_unsaved|rule_withdrawn|heap_short"} == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: squidpilot reports the problem {{ $labels.problem }}.
          description: squidpilot status gives the remedy.

      # Squid connects its log again only when it has a line to send, so a quiet Squid is no fault.
      - alert: SquidpilotFeedSilent
        expr: increase(squidpilot_stored_total[15m]) > 0 and increase(squidpilot_feed_lines_total[15m]) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Squid stores objects, but its access log does not arrive.
          description: The policy sees no hits. Run squidpilot doctor.

      - alert: SquidpilotCatalogDrift
        expr: abs(squidpilot_disk_drift_bytes) > 0.05 * squidpilot_disk_capacity_bytes
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: The catalog of {{ $labels.path }} is off by over 5 % of the disk.
          description: Let the service read the cache directory. Run squidpilot doctor.

      - alert: SquidpilotOutpaced
        expr: >-
          increase(squidpilot_squid_evictions_total[1h]) > 100 + increase(squidpilot_evictions_total[1h])
          and on (job, instance) squidpilot_service_info{mode="steer"}
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Squid evicts more objects than the policy does.
          description: Check that squid.swap_low equals cache_swap_low. Run squidpilot doctor.

      - alert: SquidpilotVetoesIgnored
        expr: increase(squidpilot_vetoes_ignored_total[1h]) > 10 + 0.1 * increase(squidpilot_vetoes_total[1h])
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Squid stores what squidpilot refuses.
          description: The store_miss line is missing or overruled. Run squidpilot doctor.

      - alert: SquidpilotPinsLost
        expr: increase(squidpilot_pins_lost_total[1h]) > 0
        labels: {severity: info}
        annotations:
          summary: Squid removed a pinned object.
          description: It is pinned again when it is next fetched.

      - alert: SquidpilotTableExpiring
        expr: squidpilot_table_remaining_seconds < 3600 and squidpilot_table_in_use == 1
        labels: {severity: info}
        annotations:
          summary: The future-frequency table expires within an hour.
          description: Load a new one, or let the policy go on with its own forecast.

      - alert: SquidpilotInternalErrors
        expr: increase(squidpilot_internal_errors_total[1h]) > 0
        labels: {severity: info}
        annotations:
          summary: squidpilot survived a fault of its own.
          description: Please report the stack trace from its log.
