//! What the controller asks a node, and what it makes of the answers.

use alloc::vec;

use tokoin_policy::Millis;
use tokoin_protocol::{device::Registration, finality::SetId, storage, BlockNumber};

use super::{Controller, Event, Output, Problem, Snapshot};
use crate::light_client::{Block, Distrust};

/// How far chain time may move, either way, before the light client's progress is stored.
/// Flash wears out.
const STORE_INTERVAL: Millis = 10 * 60_000;

impl Controller {
    /// A node's answer to [`Output::Prove`].
    pub fn handle_proof(&mut self, now: Millis, proof: &[u8]) {
        self.handle(now, |this| {
            this.poll.answered();
            let trusted = this.trusted_set();
            let block = this.chain.verify(now, proof);
            this.note_handover(trusted);
            match block.and_then(|block| this.read(&block)) {
                Ok(snapshot) => this.follow(now, snapshot),
                Err(Distrust::Ahead { offered, .. }) => {
                    this.sought_set = Some(offered);
                    this.poll.again();
                }
                Err(distrust) => this.distrust(distrust),
            }
            this.store_progress();
        });
    }

    /// A node's answer to [`Output::Handovers`].
    pub fn handle_handovers(&mut self, now: Millis, page: &[u8]) {
        self.handle(now, |this| {
            this.poll.answered();
            let (trusted, sought) = (this.trusted_set(), this.sought_set.take());
            let followed = this.chain.follow(now, page);
            this.note_handover(trusted);
            match (followed, sought) {
                (Err(distrust), _) => this.distrust(distrust),
                (Ok(()), _) if this.trusted_set() > trusted => {
                    this.sought_set = sought.filter(|sought| *sought > this.trusted_set());
                    this.poll.again();
                }
                (Ok(()), Some(offered)) => this.distrust(Distrust::Ahead { offered, trusted }),
                (Ok(()), None) => {}
            }
        });
    }

    /// No node answered [`Output::Prove`] or [`Output::Handovers`].
    pub fn handle_no_proof(&mut self, now: Millis) {
        self.handle(now, |this| {
            this.poll.answered();
            this.sought_set = None;
        });
    }

    /// What to ask a node next.
    pub(super) fn question(&self) -> Output {
        if self.sought_set.is_some() {
            return Output::Handovers(self.trusted_set());
        }
        let device = &self.registration.device;
        let mut keys = vec![
            storage::now().bytes().to_vec(),
            storage::device(device).bytes().to_vec(),
            storage::visit(device).bytes().to_vec(),
        ];
        keys.extend(self.phase.visit().map(|id| storage::unattested(id).bytes().to_vec()));
        Output::Prove(keys)
    }

    pub(super) fn compare_registration(
        &mut self,
        proved: Option<Registration>,
        block: BlockNumber,
    ) {
        let problem = match proved {
            Some(proved) => {
                if self.revision.replace(proved.revision) != Some(proved.revision) {
                    self.store();
                }
                self.registration.revision = proved.revision;
                match proved.key == self.registration.key {
                    true => (proved != self.registration).then_some(Problem::OtherRegistration),
                    false => Some(Problem::Replaced),
                }
            }
            None if self.revision.is_some() => Some(Problem::Retired),
            None => Some(Problem::NotRegistered),
        };
        match problem {
            Some(problem) => self.complain(problem),
            None if self.problem.take().is_some() || !self.ready => {
                self.tell(Event::Ready { block })
            }
            None => {}
        }
        self.ready = problem.is_none();
    }

    pub(super) fn store_progress(&mut self) {
        if self.chain.progress().time.abs_diff(self.stored_at) >= STORE_INTERVAL {
            self.store();
        }
    }

    fn read(&self, Block { number, time, state }: &Block) -> Result<Snapshot, Distrust> {
        let device = &self.registration.device;
        // A proof that was asked for before this visit began may not cover the key.
        let is_settled = |id: &&_| matches!(state.read(&storage::unattested(id)), Ok(None));
        Ok(Snapshot {
            number: *number,
            time: *time,
            registration: state.read(&storage::device(device))?,
            visit: state.read(&storage::visit(device))?,
            settled: self.phase.visit().filter(is_settled).cloned(),
        })
    }

    fn distrust(&mut self, distrust: Distrust) {
        self.complain(distrust.into());
        self.outputs.push_back(Output::OtherNode);
    }

    fn trusted_set(&self) -> SetId {
        self.chain.progress().validators.id
    }

    /// Stores a change of set at once, so that no restart brings retired validators back.
    fn note_handover(&mut self, before: SetId) {
        let (set, block) = (self.trusted_set(), self.chain.progress().number);
        if set != before {
            self.store();
            self.outputs.push_back(Output::Event(None, Event::Validators { set, block }));
        }
    }
}
