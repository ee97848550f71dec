# Prometheus alert rules. docs/monitoring.md says what to do about each.
groups:
  - name: tokoin
    rules:
      - alert: TokoinChainHalted
        expr: min by (chain) (wbft_halted) == 1
        for: 15s
        labels:
          severity: critical
        annotations:
          summary: No watched node of {{ $labels.chain }} gets blocks. If the chain is halted, every door is shut.

      - alert: TokoinNodeCutOff
        expr: wbft_halted == 1 and on (chain) min by (chain) (wbft_halted) == 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} gets no blocks, though another node does. Its answers are out of date."

      # Consensus itself sets wbft_halted, so it stays 0 if consensus hangs. The first release lacks it.
      - alert: TokoinHeightStuck
        expr: wbft_height == wbft_height offset 1m unless wbft_halted == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} stays at block {{ $value | printf \"%.0f\" }}, and reports no halt."

      - alert: TokoinNodeDown
        expr: up{job="tokoin"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: TokoinValidatorOffline
        expr: max by (chain, validator) (wbft_validator_online) == 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: No watched node hears from the validator with the key {{ $labels.validator }}.

      # Only while a validator is offline, since some chains have a vital member by design.
      - alert: TokoinOneFaultFromHalt
        expr: |
          max by (chain) (wbft_spare_weight) >= 0
          < max by (chain) (wbft_validator_weight and wbft_validator_online == 1)
          and on (chain) max by (chain, validator) (wbft_validator_online) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.chain }} can lose only weight {{ $value }} more, so one more validator's fault can halt it."

      # Role 4 is a node that runs with --validator.
      - alert: TokoinValidatorNotVoting
        expr: wbft_voting == 0 and on (instance) substrate_node_roles == 4
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} runs as a validator, but does not vote."

      - alert: TokoinClockJumped
        expr: wbft_clock_jump_seconds != 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: The clock of {{ $labels.instance }} has jumped by {{ $value | humanizeDuration }}, and the node has not followed.

      - alert: TokoinDoubleSignature
        expr: max by (chain, validator) (wbft_double_signatures_total) > 0
        labels:
          severity: critical
        annotations:
          summary: The key {{ $labels.validator }} has signed twice.

      - alert: TokoinRoundsFailing
        expr: |
          max by (chain) (rate(wbft_failed_rounds_total[5m]) / rate(wbft_latency_seconds_count[5m])) > 0.5
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: On {{ $labels.chain }}, more than one round fails for every two blocks.

      - alert: TokoinDoorsNotClaiming
        expr: |
          max by (chain) (increase(tokoin_redemptions_total{stage="presented"}[15m])) >= 4
          > 2 * max by (chain) (increase(tokoin_redemptions_total{stage="claimed"}[15m]))
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: On {{ $labels.chain }}, doors claim fewer than half of the tokoins that are presented.
