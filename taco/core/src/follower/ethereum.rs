//! Follows the contracts on Ethereum. It has no light client and believes its host, so whoever the
//! host believes can open the door.

use tokoin_policy::Millis;
use tokoin_protocol::{proof::Checkpoint, tokoin::VisitId};

use super::{Follower, News, Reply};
use crate::{controller::Output, light_client::Distrust};

pub struct EthereumFollower {
    pub progress: Checkpoint,
    /// Blocks are slow, so it is longer than on a Tokoin chain.
    pub claim_patience: Millis,
}

impl Follower for EthereumFollower {
    fn progress(&self) -> &Checkpoint {
        &self.progress
    }

    fn claim_patience(&self) -> Millis {
        self.claim_patience
    }

    fn question(&self, visit: Option<&VisitId>, _: bool) -> Output {
        Output::Read(visit.cloned())
    }

    fn take(&mut self, _: Millis, reply: Reply, _: Option<&VisitId>) -> Result<News, Distrust> {
        let Reply::Stated(snapshot) = reply else { return Ok(News::Nothing) };
        if snapshot.number < self.progress.number {
            return Err(Distrust::Behind {
                offered: snapshot.number,
                proved: self.progress.number,
            });
        }
        (self.progress.number, self.progress.time) = (snapshot.number, snapshot.time);
        Ok(News::Facts(snapshot))
    }
}
