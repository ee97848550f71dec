# A Prometheus that watches one node on its own machine. docs/monitoring.md says how to add more.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts know the nodes by this name.
  - job_name: tokoin
    static_configs:
      - targets: ["127.0.0.1:9615"]
