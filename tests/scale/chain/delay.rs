//! Transfers among four validators whose packets are all delayed.

use super::{latency::Shuttle, report::Report};
use crate::{
    estate::Estate,
    namespaces::{self, ONE_WAY},
};

/// The transaction to the proposer, the proposal, the prevotes and the precommits.
const HOPS: u32 = 4;

pub async fn transfers(report: &mut Report) {
    let network = namespaces::start(None).await;
    Estate::register(&network.node("alice").client).await;
    let shuttle = Shuttle::new(&network).await;
    shuttle.time(20).await;
    let floor = (HOPS * ONE_WAY).as_secs_f64() * 1e3;
    report.add(&format!("floor: {HOPS} message delays of {ONE_WAY:?}"), floor, "ms");
    report.latency("transfer", &shuttle.time(200).await, Some(floor));
}
