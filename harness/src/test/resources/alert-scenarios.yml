# For promtool test rules. The test puts alerts.yml beside this file.
rule_files: [alerts.yml]
evaluation_interval: 5m
tests:
  - name: each alert fires on a service in trouble
    interval: 5m
    input_series:
      - {series: 'up{job="squidpilot"}', values: 0x100}
      - {series: 'squidpilot_service_info{job="squidpilot",mode="steer"}', values: 1x100}
      - {series: 'squidpilot_problem{job="squidpilot",problem="purging_paused"}', values: 1x100}
      - {series: 'squidpilot_stored_total{job="squidpilot"}', values: 0+50x100}
      - {series: 'squidpilot_feed_lines_total{job="squidpilot"}', values: 7x100}
      - {series: 'squidpilot_disk_drift_bytes{job="squidpilot"}', values: -60x100}
      - {series: 'squidpilot_disk_capacity_bytes{job="squidpilot"}', values: 1000x100}
      - {series: 'squidpilot_squid_evictions_total{job="squidpilot"}', values: 0+50x100}
      - {series: 'squidpilot_evictions_total{job="squidpilot"}', values: 0+5x100}
      - {series: 'squidpilot_vetoes_total{job="squidpilot"}', values: 0+5x100}
      - {series: 'squidpilot_vetoes_ignored_total{job="squidpilot"}', values: 0+5x100}
      - {series: 'squidpilot_pins_lost_total{job="squidpilot"}', values: 0+1x100}
      - {series: 'squidpilot_table_remaining_seconds{job="squidpilot"}', values: 60x100}
      - {series: 'squidpilot_table_in_use{job="squidpilot"}', values: 1x100}
      - {series: 'squidpilot_internal_errors_total{job="squidpilot"}', values: 0+1x100}
    promql_expr_test:
      - {expr: 'count(ALERTS{alertstate="firing"})', eval_time: 8h, exp_samples: [{labels: '{}', value: 9}]}

  - name: none fires on a sound service that only observes
    interval: 5m
    input_series:
      - {series: 'up{job="squidpilot"}', values: 1x100}
      - {series: 'squidpilot_service_info{job="squidpilot",mode="observe"}', values: 1x100}
      - {series: 'squidpilot_problem{job="squidpilot",problem="rock_store"}', values: 1x100}
      - {series: 'squidpilot_stored_total{job="squidpilot"}', values: 0+50x100}
      - {series: 'squidpilot_feed_lines_total{job="squidpilot"}', values: 0+90x100}
      - {series: 'squidpilot_disk_drift_bytes{job="squidpilot"}', values: 10x100}
      - {series: 'squidpilot_disk_capacity_bytes{job="squidpilot"}', values: 1000x100}
      - {series: 'squidpilot_squid_evictions_total{job="squidpilot"}', values: 0+50x100}
      - {series: 'squidpilot_evictions_total{job="squidpilot"}', values: 0x100}
      - {series: 'squidpilot_pins_lost_total{job="squidpilot"}', values: 3x100}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 8h, exp_samples: []}
