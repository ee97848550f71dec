//! What consensus tells Prometheus.

use substrate_prometheus_endpoint::{
    exponential_buckets, register, Counter, CounterVec, Gauge, GaugeVec, Histogram, HistogramOpts,
    Opts, PrometheusError, Registry, F64, U64,
};
use tokoin_protocol::{finality::ValidatorKey, status::Status, Hash};

use crate::{Committee, Notice, Stage};

pub struct Metrics {
    height: Gauge<U64>,
    round: Gauge<U64>,
    set: Gauge<U64>,
    voting: Gauge<U64>,
    rules: Gauge<U64>,
    halted: Gauge<U64>,
    head_age: Gauge<F64>,
    spare_weight: Gauge<F64>,
    clock_jump: Gauge<F64>,
    online: GaugeVec<U64>,
    weights: GaugeVec<U64>,
    /// The validators that those two name.
    shown: Vec<ValidatorKey>,
    failed_rounds: Counter<U64>,
    pub lost_peers: Counter<U64>,
    latency: Histogram,
    stages: CounterVec<F64>,
    missed_votes: CounterVec<U64>,
    double_signatures: CounterVec<U64>,
}

impl Metrics {
    pub fn register(registry: &Registry) -> Result<Self, PrometheusError> {
        let gauge = |name: &str, help: &str| register(Gauge::new(name, help)?, registry);
        let real = |name: &str, help: &str| register(Gauge::new(name, help)?, registry);
        let gauges = |name: &str, help: &str| {
            register(GaugeVec::new(Opts::new(name, help), &["validator"])?, registry)
        };
        let by_validator = |name: &str, help: &str| {
            register(CounterVec::new(Opts::new(name, help), &["validator"])?, registry)
        };
        let failed_rounds =
            Counter::new("wbft_failed_rounds_total", "Rounds that decided nothing")?;
        let lost_peers = Counter::new("wbft_lost_peers_total", "Connections to peers that ended")?;
        let latency = HistogramOpts::new(
            "wbft_latency_seconds",
            "From the start of a height on this validator until its block is committed",
        );
        let latency = Histogram::with_opts(latency.buckets(exponential_buckets(0.001, 2.0, 15)?))?;
        let stages =
            Opts::new("wbft_stage_seconds_total", "Time in each stage of the work on blocks");
        Ok(Metrics {
            stages: register(CounterVec::new(stages, &["stage"])?, registry)?,
            height: gauge("wbft_height", "The newest final block")?,
            round: gauge("wbft_round", "The round in progress for the next block")?,
            set: gauge("wbft_validator_set", "The id of the set that decides the next block")?,
            voting: gauge("wbft_voting", "1 if this node votes on the next block")?,
            rules: gauge("wbft_rules", "The version of the consensus rules in force")?,
            halted: gauge("wbft_halted", "1 if this node has had no new block for too long")?,
            head_age: real("wbft_head_age_seconds", "How long this node has had no new block")?,
            spare_weight: real(
                "wbft_spare_weight",
                "The weight that can still go offline; below zero, what must come back",
            )?,
            clock_jump: real(
                "wbft_clock_jump_seconds",
                "How far the machine's clock has jumped from the node's",
            )?,
            online: gauges("wbft_validator_online", "1 if this node hears the validator")?,
            weights: gauges("wbft_validator_weight", "The validator's voting weight")?,
            shown: Vec::new(),
            failed_rounds: register(failed_rounds, registry)?,
            lost_peers: register(lost_peers, registry)?,
            latency: register(latency, registry)?,
            missed_votes: by_validator(
                "wbft_missed_votes_total",
                "Blocks for which this node saw no vote of the validator",
            )?,
            double_signatures: by_validator(
                "wbft_double_signatures_total",
                "Blocks at which this node saw the validator sign twice",
            )?,
        })
    }

    pub fn show(&self, committee: &Committee, round: u32, is_voting: bool) {
        self.height.set(committee.height.saturating_sub(1).into());
        self.round.set(round.into());
        self.set.set(committee.set.id.into());
        self.voting.set(is_voting.into());
    }

    pub fn show_status(&mut self, status: &Status) {
        self.rules.set(status.rules.into());
        self.halted.set(status.is_halted().into());
        self.head_age.set(status.waited as f64 / 1000.0);
        self.spare_weight.set(status.spare_weight() as f64);
        self.clock_jump.set(status.clock_jump as f64 / 1000.0);
        let keys = Vec::from_iter(status.validators.iter().map(|(validator, _)| validator.key));
        if self.shown != keys {
            self.shown = keys;
            self.online.reset();
            self.weights.reset();
        }
        for &(validator, is_online) in &status.validators {
            let name = label(&validator.key);
            self.online.with_label_values(&[&name]).set(is_online.into());
            self.weights.with_label_values(&[&name]).set(validator.weight.into());
        }
    }

    pub fn spend(&self, stage: Stage, time: std::time::Duration) {
        let name = match stage {
            Stage::Build => "build",
            Stage::Execute => "execute",
            Stage::Read => "read",
            Stage::Log => "log",
            Stage::Commit => "commit",
        };
        self.stages.with_label_values(&[name]).inc_by(time.as_secs_f64());
    }

    pub fn count(&self, notice: &Notice) {
        let count = |counters: &CounterVec<U64>, key: &ValidatorKey| {
            counters.with_label_values(&[&label(key)]).inc();
        };
        match notice {
            Notice::Decided { round, took } => {
                self.failed_rounds.inc_by((*round).into());
                self.latency.observe(took.as_secs_f64());
            }
            Notice::Missed(validator) => count(&self.missed_votes, validator),
            Notice::SignedTwice { offender, .. } => count(&self.double_signatures, offender),
        }
    }
}

/// A key as the metrics and the log name it.
pub fn label(key: &ValidatorKey) -> String {
    format!("{:#x}", Hash::from(key))
}
