//! Follows a Tokoin chain, by storage proofs that its light client has checked.

use alloc::{boxed::Box, vec};

use tokoin_policy::Millis;
use tokoin_protocol::{
    device::DeviceId, finality::SetId, proof::Checkpoint, storage, tokoin::VisitId,
};

use super::{currency::Currency, Follower, News, Reply, Snapshot};
use crate::{
    controller::Output,
    light_client::{Block, Distrust, LightClient},
};

/// How long after drawing its nonce the door still opens on a claim's proof.
pub const CLAIM_PATIENCE: Millis = 5_000;

pub struct SubstrateFollower {
    client: LightClient,
    device: DeviceId,
    currency: Currency,
    /// A later validator set that a node has named, and should show the handovers to.
    sought_set: Option<SetId>,
}

impl Follower for SubstrateFollower {
    fn progress(&self) -> &Checkpoint {
        self.client.progress()
    }

    fn claim_patience(&self) -> Millis {
        CLAIM_PATIENCE
    }

    fn question(&self, visit: Option<&VisitId>, owes_notices: bool) -> Output {
        if self.sought_set.is_some() {
            return Output::Handovers(self.trusted_set());
        }
        let mut keys = vec![
            storage::now().bytes().to_vec(),
            storage::device(&self.device).bytes().to_vec(),
            storage::description(&self.device).bytes().to_vec(),
            storage::visit(&self.device).bytes().to_vec(),
            storage::visit_conditions(&self.device).bytes().to_vec(),
            storage::sealed_visit(&self.device).bytes().to_vec(),
        ];
        keys.extend(visit.map(|id| storage::unattested(id).bytes().to_vec()));
        keys.extend(owes_notices.then(|| storage::notice_tallies(&self.device).bytes().to_vec()));
        Output::Prove(keys)
    }

    fn take(
        &mut self,
        now: Millis,
        reply: Reply,
        visit: Option<&VisitId>,
    ) -> Result<News, Distrust> {
        self.take_showing(now, reply, visit, |_| ())
    }

    fn learn_date(&mut self, now: Millis, date: Millis) {
        self.client.learn_date(now, date);
        self.currency.learn_date(now, date);
    }
}

impl SubstrateFollower {
    /// `calendar` is the date at uptime zero.
    pub fn new(client: LightClient, device: DeviceId, calendar: Option<Millis>) -> Self {
        SubstrateFollower { client, device, currency: Currency::new(calendar), sought_set: None }
    }

    /// Like [`Follower::take`], and shows a host the block that a proof is of.
    pub fn take_showing(
        &mut self,
        now: Millis,
        reply: Reply,
        visit: Option<&VisitId>,
        show: impl FnOnce(&Block),
    ) -> Result<News, Distrust> {
        match reply {
            Reply::Proof(proof) => match self.client.verify(now, proof) {
                Err(Distrust::Ahead { offered, .. }) => {
                    self.sought_set = Some(offered);
                    Ok(News::Incomplete)
                }
                block => Ok(News::Facts(Box::new(self.read(now, &block.inspect(show)?, visit)?))),
            },
            Reply::Handovers(page) => self.take_handovers(now, page),
            Reply::Stated(_) | Reply::Missing => {
                self.sought_set = None;
                Ok(News::Nothing)
            }
        }
    }

    fn take_handovers(&mut self, now: Millis, page: &[u8]) -> Result<News, Distrust> {
        let (trusted, sought) = (self.trusted_set(), self.sought_set.take());
        self.client.follow(now, page)?;
        if self.trusted_set() == trusted {
            return sought
                .map_or(Ok(News::Nothing), |offered| Err(Distrust::Ahead { offered, trusted }));
        }
        self.sought_set = sought.filter(|sought| *sought > self.trusted_set());
        Ok(News::Incomplete)
    }

    fn read(
        &mut self,
        now: Millis,
        block: &Block,
        busy_with: Option<&VisitId>,
    ) -> Result<Snapshot, Distrust> {
        let Block { number, time, state } = block;
        // Take only a proved absence. A proof that was asked for before this visit began may not
        // cover the key.
        let is_settled = |id: &&_| matches!(state.read(&storage::unattested(id)), Ok(None));
        Ok(Snapshot {
            number: *number,
            time: *time,
            registration: state.read(&storage::device(&self.device))?,
            description: state.read(&storage::description(&self.device))?,
            visit: state.read(&storage::visit(&self.device))?,
            conditions: state.read(&storage::visit_conditions(&self.device))?.unwrap_or_default(),
            sealed: state.read(&storage::sealed_visit(&self.device))?.unwrap_or_default(),
            settled: busy_with.filter(is_settled).cloned(),
            tallies: (state.read(&storage::notice_tallies(&self.device)).ok())
                .map(|tallies| tallies.unwrap_or_default().into()),
            age: self.currency.judge(now, *time),
        })
    }

    fn trusted_set(&self) -> SetId {
        self.progress().validators.id
    }
}
