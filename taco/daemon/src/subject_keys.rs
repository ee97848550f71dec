//! Proves the keys of a visit's subject with each look at the chain, for a gate that checks passes.

use taco_core::{
    controller::Output,
    follower::{Follower, News, Reply, SubstrateFollower},
    light_client::{Block, Distrust},
};
use tokio::sync::watch;
use tokoin_policy::Millis;
use tokoin_protocol::{
    account::{KeyId, Keys},
    proof::Checkpoint,
    storage,
    tokoin::VisitId,
    AccountId,
};

/// The newest visit's subject, and the keys that sign for it. `None` until those are proved.
pub type SubjectKeys = Option<(AccountId, Vec<KeyId>)>;

pub struct KeyFollower {
    pub chain: SubstrateFollower,
    /// That of the visit which the chain last showed.
    pub subject: Option<AccountId>,
    pub keys: watch::Sender<SubjectKeys>,
}

impl Follower for KeyFollower {
    fn progress(&self) -> &Checkpoint {
        self.chain.progress()
    }

    fn claim_patience(&self) -> Millis {
        self.chain.claim_patience()
    }

    fn question(&self, visit: Option<&VisitId>, owes_notices: bool) -> Output {
        let mut question = self.chain.question(visit, owes_notices);
        if let (Output::Prove(keys), Some(subject)) = (&mut question, &self.subject) {
            keys.push(storage::account::keys(subject).bytes().to_vec());
        }
        question
    }

    fn take(
        &mut self,
        now: Millis,
        reply: Reply,
        visit: Option<&VisitId>,
    ) -> Result<News, Distrust> {
        let proved = |Block { time, state, .. }: &Block| {
            let subject = self.subject.clone()?;
            let stored = state.read(&storage::account::keys(&subject)).ok()?;
            Some((Keys::at(stored, &subject, *time), subject))
        };
        let mut keys = None;
        let news = self.chain.take_showing(now, reply, visit, |block| keys = proved(block))?;
        if let News::Facts(snapshot) = &news {
            // A proof without them lets nobody in, or a node could hide that a key is removed.
            let keys = keys.map(|(keys, subject)| (subject, keys));
            self.keys.send_if_modified(|last| std::mem::replace(last, keys.clone()) != keys);
            self.subject = snapshot.visit.as_ref().map(|it| it.subject.clone());
        }
        Ok(news)
    }

    fn learn_date(&mut self, now: Millis, date: Millis) {
        self.chain.learn_date(now, date);
    }
}
