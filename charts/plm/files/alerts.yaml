groups:
  - name: plm
    rules:
      - alert: PlmServiceDown
        expr: max by (container) (up{job=~".*plm.*"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "No replica of {{ $labels.container }} answers." }
      - alert: PlmCallsFail
        expr: sum(rate(plm_refusals_total{code=~"Internal|Unavailable"}[5m])) > 0.1
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "Calls fail or find a dependency down. See `plm status` and the logs." }
      - alert: PlmCallsSlow
        expr: >-
          histogram_quantile(0.95,
          sum by (le) (rate(plm_call_duration_seconds_bucket{method!~".*(Watch|Upload|Download|Verify).*"}[10m]))) > 2.5
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "One call in twenty takes more than 2.5 seconds." }
      - alert: PlmEventsLag
        expr: min_over_time(plm_events_unpublished[10m]) > 100 or min_over_time(plm_events_unfollowed[10m]) > 100
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.plm_service }} is behind with events. The broker may be down." }
      - alert: PlmEventsBypassTheBroker
        expr: rate(plm_events_from_log_total[15m]) > rate(plm_events_from_bus_total[15m])
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.plm_service }} reads most events from the logs, and not from the broker." }
      - alert: PlmQueueBacklog
        expr: min_over_time(plm_jobs_due[10m]) > 100 or min_over_time(plm_moves_untold[10m]) > 0
        labels: { severity: warning }
        annotations: { summary: "Workflow jobs are piling up. See `plm workflow queues`." }
      - alert: PlmNeedsAPerson
        expr: plm_incidents > 0 or plm_events_parked > 0 or plm_webhooks_failing > 0
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.plm_service }} has an incident, a parked event or a failing webhook." }
      - alert: PlmTasksOverdue
        expr: max(plm_tasks_overdue) > 0
        for: 1d
        labels: { severity: info }
        annotations: { summary: "Tasks have been overdue for a day." }
