# Run with `promtool test rules deploy/alerts.test.yml`.
rule_files:
  - alerts.yml
evaluation_interval: 15s

tests:
  - name: a healthy chain raises nothing, even with a vital member and a short restart
    interval: 1m
    input_series:
      - { series: 'up{job="tokoin", instance="a"}', values: 1x20 }
      - { series: 'wbft_halted{chain="c", instance="a"}', values: 0x20 }
      - { series: 'wbft_height{chain="c", instance="a"}', values: 0+20x20 }
      - { series: 'wbft_spare_weight{chain="c", instance="a"}', values: 3x20 }
      - { series: 'wbft_validator_weight{chain="c", instance="a", validator="0x0a"}', values: 4x20 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0a"}', values: 1x18 0 1 }
      - { series: 'wbft_clock_jump_seconds{chain="c", instance="a"}', values: 0x20 }
      - { series: 'wbft_voting{chain="c", instance="a"}', values: 0x20 }
      - { series: 'substrate_node_roles{chain="c", instance="a"}', values: 1x20 }
      - { series: 'wbft_failed_rounds_total{chain="c", instance="a"}', values: 0+2x20 }
      - { series: 'wbft_latency_seconds_count{chain="c", instance="a"}', values: 0+20x20 }
      - { series: 'tokoin_redemptions_total{chain="c", stage="presented"}', values: 0+4x20 }
      - { series: 'tokoin_redemptions_total{chain="c", stage="claimed"}', values: 0+3x20 }
    promql_expr_test:
      - expr: count(count_over_time(ALERTS{alertstate="firing"}[20m]))
        eval_time: 20m
        exp_samples: []

  - name: a halt names the absent key, and ends when it is back
    interval: 1m
    input_series:
      - { series: 'wbft_halted{chain="c", instance="a"}', values: 1x9 0x5 }
      - { series: 'wbft_halted{chain="c", instance="b"}', values: 1x9 0x5 }
      - { series: 'wbft_height{chain="c", instance="a"}', values: 7x9 27+20x5 }
      - { series: 'wbft_spare_weight{chain="c", instance="a"}', values: -1x9 3x5 }
      - { series: 'wbft_validator_weight{chain="c", instance="a", validator="0x0b"}', values: 3x15 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0b"}', values: 1x15 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0a"}', values: 0x9 1x5 }
    promql_expr_test:
      - expr: &firing count by (alertname, instance, validator) (ALERTS{alertstate="firing"})
        eval_time: 8m
        exp_samples:
          - { labels: '{alertname="TokoinChainHalted"}', value: 1 }
          - { labels: '{alertname="TokoinValidatorOffline", validator="0x0a"}', value: 1 }
      - { expr: *firing, eval_time: 11m, exp_samples: [] }

  - name: one node that is cut off is no halt, and its view counts nobody offline
    interval: 1m
    input_series:
      - { series: 'wbft_halted{chain="c", instance="a"}', values: 0x9 }
      - { series: 'wbft_halted{chain="c", instance="b"}', values: 1x9 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0a"}', values: 1x9 }
      - { series: 'wbft_validator_online{chain="c", instance="b", validator="0x0a"}', values: 0x9 }
    promql_expr_test:
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - { labels: '{alertname="TokoinNodeCutOff", instance="b"}', value: 1 }

  - name: a halt shows at a node whose consensus hangs, and at one of the first release
    interval: 1m
    input_series:
      - { series: 'wbft_halted{chain="c", instance="a"}', values: 0x9 }
      - { series: 'wbft_height{chain="c", instance="a"}', values: 1234567x9 }
      - { series: 'wbft_height{chain="c", instance="b"}', values: 1234567x9 }
    alert_rule_test:
      - alertname: TokoinHeightStuck
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, chain: c, instance: a }
            exp_annotations: { summary: "a stays at block 1234567, and reports no halt." }
          - exp_labels: { severity: critical, chain: c, instance: b }
            exp_annotations: { summary: "b stays at block 1234567, and reports no halt." }

  - name: an absent validator is critical only where one more fault halts the chain
    interval: 1m
    input_series:
      - { series: 'wbft_spare_weight{chain="c", instance="a"}', values: 1x9 0x9 }
      - { series: 'wbft_validator_weight{chain="c", instance="a", validator="0x0a"}', values: 2x19 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0a"}', values: 0x19 }
      - { series: 'wbft_validator_weight{chain="c", instance="a", validator="0x0b"}', values: 1x19 }
      - { series: 'wbft_validator_online{chain="c", instance="a", validator="0x0b"}', values: 1x19 }
    promql_expr_test:
      - expr: *firing
        eval_time: 8m
        exp_samples:
          - { labels: '{alertname="TokoinValidatorOffline", validator="0x0a"}', value: 1 }
      - expr: *firing
        eval_time: 18m
        exp_samples:
          - { labels: '{alertname="TokoinValidatorOffline", validator="0x0a"}', value: 1 }
          - { labels: '{alertname="TokoinOneFaultFromHalt"}', value: 1 }

  - name: each other fault raises its own alert
    interval: 1m
    input_series:
      - { series: 'up{job="tokoin", instance="b"}', values: 0x20 }
      - { series: 'wbft_clock_jump_seconds{chain="c", instance="a"}', values: -86400x20 }
      - { series: 'wbft_voting{chain="c", instance="a"}', values: 0x20 }
      - { series: 'substrate_node_roles{chain="c", instance="a"}', values: 4x20 }
      - { series: 'wbft_double_signatures_total{chain="c", instance="a", validator="0x0a"}', values: 1x20 }
      - { series: 'wbft_failed_rounds_total{chain="c", instance="a"}', values: 0+15x20 }
      - { series: 'wbft_latency_seconds_count{chain="c", instance="a"}', values: 0+20x20 }
      - { series: 'tokoin_redemptions_total{chain="c", stage="presented"}', values: 0+4x20 }
      - { series: 'tokoin_redemptions_total{chain="c", stage="claimed"}', values: 0+1x20 }
    promql_expr_test:
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="TokoinNodeDown", instance="b"}', value: 1 }
          - { labels: '{alertname="TokoinClockJumped", instance="a"}', value: 1 }
          - { labels: '{alertname="TokoinValidatorNotVoting", instance="a"}', value: 1 }
          - { labels: '{alertname="TokoinDoubleSignature", validator="0x0a"}', value: 1 }
          - { labels: '{alertname="TokoinRoundsFailing"}', value: 1 }
          - { labels: '{alertname="TokoinDoorsNotClaiming"}', value: 1 }
    alert_rule_test:
      - alertname: TokoinClockJumped
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, chain: c, instance: a }
            exp_annotations:
              summary: The clock of a has jumped by -1d 0h 0m 0s, and the node has not followed.
