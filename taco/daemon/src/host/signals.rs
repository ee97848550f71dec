//! The signals that stop a command.

use tokio::signal::unix::{signal, Signal, SignalKind};

use crate::failure::{Context, Result};

pub struct Signals([Signal; 3]);

impl Signals {
    pub fn listen() -> Result<Self> {
        let on = |kind| signal(kind).or_out_of_reach("cannot listen for signals");
        let kinds = [SignalKind::terminate(), SignalKind::interrupt(), SignalKind::hangup()];
        let [terminate, interrupt, hangup] = kinds.map(on);
        Ok(Signals([terminate?, interrupt?, hangup?]))
    }

    pub async fn next(&mut self) {
        futures::future::select_all(self.0.iter_mut().map(|signal| Box::pin(signal.recv()))).await;
    }
}
