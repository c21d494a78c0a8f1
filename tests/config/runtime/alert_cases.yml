# For "promtool test rules". Each alert fires for the instance "ill", and none for "well".
rule_files: [../../../deploy/alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{instance="well",job="keytitle"}', values: 1+0x130}
      - {series: 'up{instance="ill",job="keytitle"}', values: 0+0x130}
      - {series: 'keytitle_database_up{instance="well"}', values: 1+0x130}
      - {series: 'keytitle_database_up{instance="ill"}', values: 0+0x130}
      - {series: 'keytitle_web_processes{instance="well"}', values: 2+0x130}
      - {series: 'keytitle_http_requests_total{instance="well",status="404"}', values: 0+100x130}
      - {series: 'keytitle_http_requests_total{instance="ill",status="404"}', values: 0+100x130}
      - {series: 'keytitle_http_requests_total{instance="well",status="503"}', values: 0+1x130}
      - {series: 'keytitle_http_requests_total{instance="ill",status="503"}', values: 0+10x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="well",route="api-look-up",le="0.25"}', values: 0+99x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="ill",route="api-look-up",le="0.25"}', values: 0+90x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="well",route="api-look-up",le="0.5"}', values: 0+100x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="ill",route="api-look-up",le="0.5"}', values: 0+100x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="well",route="api-look-up",le="+Inf"}', values: 0+100x130}
      - {series: 'keytitle_http_request_duration_seconds_bucket{instance="ill",route="api-look-up",le="+Inf"}', values: 0+100x130}
      - {series: 'keytitle_pool_connections_in_use{instance="well"}', values: 8+0x130}
      - {series: 'keytitle_pool_connections_in_use{instance="ill"}', values: 22+0x130}
      - {series: 'keytitle_pool_connections_limit{instance="well"}', values: 24+0x130}
      - {series: 'keytitle_pool_connections_limit{instance="ill"}', values: 24+0x130}
      - {series: 'keytitle_database_connections{instance="well"}', values: 40+0x130}
      - {series: 'keytitle_database_connections{instance="ill"}', values: 95+0x130}
      - {series: 'keytitle_database_connections_limit{instance="well"}', values: 100+0x130}
      - {series: 'keytitle_database_connections_limit{instance="ill"}', values: 100+0x130}
      - {series: 'keytitle_write_lock_waiting{instance="well"}', values: 0+0x130}
      - {series: 'keytitle_write_lock_waiting{instance="ill"}', values: 1+0x130}
      - {series: 'keytitle_write_lock_wait_seconds_sum{instance="well"}', values: 0+1x130}
      - {series: 'keytitle_write_lock_wait_seconds_sum{instance="ill"}', values: 0+10x130}
      - {series: 'keytitle_write_lock_wait_seconds_count{instance="well"}', values: 0+2x130}
      - {series: 'keytitle_write_lock_wait_seconds_count{instance="ill"}', values: 0+2x130}
      - {series: 'keytitle_write_lock_refusals_total{instance="well"}', values: 3+0x130}
      - {series: 'keytitle_write_lock_refusals_total{instance="ill"}', values: 0+1x130}
      - {series: 'keytitle_job_workers{instance="well"}', values: 1+0x130}
      - {series: 'keytitle_job_workers{instance="ill"}', values: 0+0x130}
      - {series: 'keytitle_jobs_waiting{instance="well"}', values: 2+0x130}
      - {series: 'keytitle_jobs_waiting{instance="ill"}', values: 11+0x130}
      - {series: 'keytitle_jobs_failed{instance="well"}', values: 3+0x130}
      - {series: 'keytitle_jobs_failed{instance="ill"}', values: 0+1x130}
      - {series: 'keytitle_letters_waiting{instance="well"}', values: 0+0x130}
      - {series: 'keytitle_letters_waiting{instance="ill"}', values: 1+0x130}
      - {series: 'keytitle_letters_refused{instance="well"}', values: 0+0x1500}
      - {series: 'keytitle_letters_refused{instance="ill"}', values: 1+0x1500}
      - {series: 'keytitle_issns_free{instance="well"}', values: 0+0x130}
      - {series: 'keytitle_issns_free{instance="ill"}', values: 199+0x130}
      - {series: 'keytitle_issns_low_stock{instance="well"}', values: 200+0x130}
      - {series: 'keytitle_issns_low_stock{instance="ill"}', values: 200+0x130}
      - {series: 'keytitle_issn_blocks{instance="well"}', values: 0+0x130}
      - {series: 'keytitle_issn_blocks{instance="ill"}', values: 1+0x130}
      - {series: 'keytitle_backup_age_seconds{instance="well"}', values: 86400+60x130}
      - {series: 'keytitle_backup_age_seconds{instance="ill"}', values: 172800+60x130}
      - {series: 'keytitle_harvest_age_seconds{instance="well"}', values: 86400+60x400}
      - {series: 'keytitle_harvest_age_seconds{instance="ill"}', values: 172800+60x400}
      - {series: 'keytitle_harvest_interval_seconds{instance="well"}', values: 86400+0x400}
      - {series: 'keytitle_harvest_interval_seconds{instance="ill"}', values: 86400+0x400}
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertname="KeytitleDown", alertstate="firing"})
        eval_time: 125m
        exp_samples: &ill [{labels: '{instance="ill"}', value: 1}]
      - expr: count by (instance) (ALERTS{alertname="KeytitleDatabaseDown", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleRequestsNotCounted", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleServerErrors", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleLookUpsSlow", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitlePoolNearlyFull", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleDatabaseNearlyFull", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleSavesQueueing", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleSavesSlow", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleSavesRefused", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleNoJobWorker", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleJobsWaiting", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleJobFailed", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleLettersWaiting", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleLettersRefused", alertstate="firing"})
        eval_time: 1450m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleFewNumbersLeft", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleBackupOverdue", alertstate="firing"})
        eval_time: 125m
        exp_samples: *ill
      - expr: count by (instance) (ALERTS{alertname="KeytitleHarvestOverdue", alertstate="firing"})
        eval_time: 390m
        exp_samples: *ill
