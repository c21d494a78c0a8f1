# Example alert rules for Prometheus. They expect the job to be named "keytitle". Adjust the thresholds to your register.
groups:
  - name: keytitle
    rules:
      - alert: KeytitleDown
        expr: up{job="keytitle"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The metrics of {{ $labels.instance }} cannot be read. Check /healthz, the log and the token.

      - alert: KeytitleDatabaseDown
        expr: keytitle_database_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The database does not answer. The server's log has the cause.

      - alert: KeytitleRequestsNotCounted
        expr: keytitle_database_up unless keytitle_web_processes
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The web processes cannot write their counts. The server's log has the cause.

      - alert: KeytitleServerErrors
        expr: |
          sum by (job, instance) (rate(keytitle_http_requests_total{status=~"5.."}[5m]))
            / sum by (job, instance) (rate(keytitle_http_requests_total[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail. Read the server's log."

      - alert: KeytitleLookUpsSlow
        expr: |
          histogram_quantile(0.95, rate(keytitle_http_request_duration_seconds_bucket{route="api-look-up"}[5m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One ISSN look-up in twenty takes more than a quarter of a second. Check the load of server and database.

      - alert: KeytitlePoolNearlyFull
        expr: avg_over_time(keytitle_pool_connections_in_use[10m]) / keytitle_pool_connections_limit > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Requests hold nearly all their connections. Look for slow queries, or raise KEYTITLE_DATABASE_CONNECTIONS.

      - alert: KeytitleDatabaseNearlyFull
        expr: keytitle_database_connections / keytitle_database_connections_limit > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: PostgreSQL has few connections left. Raise max_connections.

      - alert: KeytitleSavesQueueing
        expr: keytitle_write_lock_waiting > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Saves keep waiting for the write lock. A long import or script may hold it.

      - alert: KeytitleSavesSlow
        expr: rate(keytitle_write_lock_wait_seconds_sum[10m]) / rate(keytitle_write_lock_wait_seconds_count[10m]) > 3
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Saves that find the write lock taken wait more than three seconds on average.

      - alert: KeytitleSavesRefused
        expr: increase(keytitle_write_lock_refusals_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: Saves were refused because the write lock stayed taken. The log names who held it.

      - alert: KeytitleNoJobWorker
        expr: keytitle_job_workers == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No job worker runs, so letters, uploads, harvests and backups wait. Start one.

      - alert: KeytitleJobsWaiting
        expr: keytitle_jobs_waiting > 10
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Jobs have been piling up for an hour. Read the worker's log, or start another worker.

      - alert: KeytitleJobFailed
        expr: delta(keytitle_jobs_failed[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: A job has failed for good. The worker's log has the cause.

      - alert: KeytitleLettersWaiting
        expr: keytitle_letters_waiting > 0
        for: 2h
        labels: {severity: warning}
        annotations:
          summary: Letters are not going out. The outbox shows why.

      - alert: KeytitleLettersRefused
        expr: keytitle_letters_refused > 0
        for: 1d
        labels: {severity: info}
        annotations:
          summary: The mail server refused letters. Correct their addresses in the outbox.

      - alert: KeytitleFewNumbersLeft
        expr: keytitle_issns_free < keytitle_issns_low_stock and keytitle_issn_blocks > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} ISSNs are left. Ask the International Centre for a new block."

      - alert: KeytitleBackupOverdue
        expr: keytitle_backup_age_seconds > 2 * 86400
        for: 1h
        labels: {severity: critical}
        annotations:
          summary: There has been no good backup for two days. Run "keytitle doctor".

      - alert: KeytitleHarvestOverdue
        expr: keytitle_harvest_age_seconds > 2 * keytitle_harvest_interval_seconds
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: Source {{ $labels.source }} ({{ $labels.host }}) has missed two harvests. Its runs show why.
