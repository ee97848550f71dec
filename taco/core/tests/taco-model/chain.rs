//! The chain: the real `advance`, and a thin copy of what the pallet does around it. Each function
//! names the pallet's that it stands for. Every call makes a block, which is final at once.

use std::sync::Arc;

use tokoin_policy::{Findings, Millis};
use tokoin_protocol::{
    audit::Step,
    hash_of,
    life_cycle::{advance, Admission, Attestation, Claim, Effect, Moment, Operation, Stage},
    message::{Message, Report},
    notice::{Notice, NoticeTally, Word, NOTICED_VISITS},
    tokoin::{Refusal, Visit, CLAIM_WINDOW},
    BlockNumber,
};

use crate::{
    seed::Seed,
    setup::{policy, visit_id, Entry, HOLDER, OWNER, START},
    shared::{Cache, Shared},
    withdrawal::Withdrawal,
};

#[derive(Clone, Debug)]
pub struct Chain {
    stage: Stage,
    /// The length of the tokoin's trail.
    entries: u32,
    visit: Option<Visit>,
    /// The claims that wait for a late verdict.
    unattested: Vec<Claim>,
    tallies: Vec<NoticeTally>,
    is_registered: bool,
    /// The visit on which a retired device may still report.
    last_visit: Option<Entry>,
    is_key_removed: bool,
    number: BlockNumber,
    time: Millis,
}

/// What a door can prove of one block.
#[derive(Clone, Debug)]
pub struct Block {
    pub number: BlockNumber,
    pub time: Millis,
    pub visit: Option<Visit>,
    pub unattested: Vec<Entry>,
    pub tallies: Vec<NoticeTally>,
    pub is_registered: bool,
    pub has_quorum: bool,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Call {
    Redeem { waits_until: Millis },
    Withdraw(Withdrawal),
    Report(Shared<Message>),
    Notify(Shared<Notice>),
    SetTime(Millis),
}

/// The chain after a call, with the block and the trail's entries that the call made.
pub struct Outcome {
    pub chain: Shared<Chain>,
    pub block: Shared<Block>,
    pub steps: Vec<Step>,
}

/// `None` if the chain does not take the call.
pub fn call(chain: &Shared<Chain>, call: &Call, seed: Option<Seed>) -> Option<Arc<Outcome>> {
    thread_local!(static OUTCOMES: Cache<Option<Arc<Outcome>>> = Cache::new());
    let compute = || {
        let mut next = Chain { number: chain.number + 1, ..Chain::clone(chain) };
        let steps = match call {
            Call::Redeem { waits_until } => next.redeem(*waits_until, seed),
            Call::Withdraw(it) if seed == Some(Seed::ChainIgnores(*it)) => {
                next.clone().withdraw(*it, seed)
            }
            Call::Withdraw(it) => next.withdraw(*it, seed),
            Call::Report(message) => next.report(message),
            Call::Notify(notice) => next.notify(notice),
            Call::SetTime(time) => next.set_time(*time),
        }?;
        let block = Shared::new(next.block());
        Some(Arc::new(Outcome { chain: Shared::new(next), block, steps }))
    };
    OUTCOMES.with(|outcomes| outcomes.get((chain, call, seed), compute))
}

impl Call {
    /// The visit and the report, if this is a device's message.
    pub fn report(&self) -> Option<(Entry, &Report)> {
        let Call::Report(message) = self else { return None };
        Some((message.visit.entry, &message.report))
    }
}

impl Chain {
    /// A chain on which the holder has the tokoin, by a transfer or by accepting an invitation.
    pub fn new() -> Self {
        let mut chain = Chain {
            stage: Stage::Unminted,
            entries: 0,
            visit: None,
            unattested: Vec::new(),
            tallies: Vec::new(),
            is_registered: true,
            last_visit: None,
            is_key_removed: false,
            number: 1,
            time: START,
        };
        chain.apply(Operation::Create { owner: OWNER, policy: policy() }).unwrap();
        chain.apply(Operation::Transfer { to: HOLDER, position: None }).unwrap();
        chain
    }

    pub fn time(&self) -> Millis {
        self.time
    }

    pub fn entries(&self) -> u32 {
        self.entries
    }

    pub fn visit(&self) -> Option<Entry> {
        self.visit.as_ref().map(|visit| visit.id.entry)
    }

    pub fn block(&self) -> Block {
        let unattested = self.unattested.iter().map(|claim| claim.visit).collect();
        let Chain { number, time, visit, tallies, is_registered, .. } = self.clone();
        Block { number, time, visit, unattested, tallies, is_registered, has_quorum: true }
    }

    fn is_with_holder(&self) -> bool {
        match &self.stage {
            Stage::Ended(ended) => ended.last_holder == HOLDER,
            stage => stage.right().is_some_and(|right| right.holder == HOLDER),
        }
    }

    /// `ownership.rs`, and the registry's `keys.rs`.
    fn withdraw(&mut self, withdrawal: Withdrawal, seed: Option<Seed>) -> Option<Vec<Step>> {
        match withdrawal {
            Withdrawal::Revoke => self.apply(Operation::Revoke),
            Withdrawal::Modify => self.apply(Operation::Modify { policy: policy() }),
            Withdrawal::GiveBack => self.apply(Operation::GiveBack { owner: OWNER }),
            Withdrawal::RemoveKey => {
                self.is_key_removed = true;
                Some(Vec::new())
            }
            Withdrawal::Sell => Some(self.retire_device(seed)),
        }
    }

    /// `retired`, in `device_changes.rs`.
    fn retire_device(&mut self, seed: Option<Seed>) -> Vec<Step> {
        let claimed = self.visit.as_ref().filter(|visit| visit.claim.is_some());
        let reported = claimed.filter(|_| seed != Some(Seed::ChainSilencesSoldDevice));
        (self.is_registered, self.last_visit) = (false, reported.map(|visit| visit.id.entry));
        let operation = match self.last_visit {
            Some(_) => Operation::Revoke,
            None => {
                self.tallies.clear();
                Operation::RetireDevice
            }
        };
        self.apply(operation).unwrap_or_default()
    }

    /// `reporting_key`, in `reports.rs`.
    fn check_device(&self, visit: Entry) -> Option<()> {
        (self.is_registered || self.last_visit == Some(visit)).then_some(())
    }

    /// `drop_retired_key`, in `device_changes.rs`.
    fn drop_retired_key(&mut self) {
        let is_awaited = |entry: &mut Entry| {
            self.visit.is_some() || self.unattested.iter().any(|claim| claim.visit == *entry)
        };
        if self.last_visit.take_if(|entry| !is_awaited(entry)).is_some() {
            self.tallies.clear();
        }
    }

    /// `do_redeem` and `examine`, in `redemption.rs`.
    fn redeem(&mut self, waits_until: Millis, seed: Option<Seed>) -> Option<Vec<Step>> {
        if self.is_key_removed || !self.is_with_holder() {
            return None;
        }
        let deadline = match seed {
            Some(Seed::ChainIgnoresWait) => self.time + CLAIM_WINDOW,
            _ => waits_until.min(self.time + CLAIM_WINDOW),
        };
        let admission = Admission { findings: Findings::new(), door_code: None, deadline };
        let checked = (self.time < deadline).then_some(admission).ok_or(Refusal::Stale);
        self.apply(Operation::Redeem(checked))
    }

    /// `check_turn`, in `reports.rs`.
    fn report(&mut self, message: &Message) -> Option<Vec<Step>> {
        self.check_device(message.visit.entry)?;
        let open = self.visit.as_ref().filter(|visit| visit.id == message.visit);
        let operation = match (open, message.report.clone()) {
            (Some(visit), Report::Claim { nonce, urpo, fix }) => {
                (urpo == visit.urpo).then_some(Operation::Claim { nonce, fix })?
            }
            (Some(_), Report::Refuse(refusal)) => Operation::Refuse(refusal),
            (Some(_), Report::Alert(violation)) => Operation::Alert(violation),
            (open, Report::Verdict { claim: nonce, verdict, evidence }) => {
                let attestation = Attestation { nonce, verdict, evidence };
                let late = self.unattested.iter().find(|it| it.visit == message.visit.entry);
                match open {
                    Some(_) => Operation::Attest(attestation),
                    None => Operation::AttestLate(late?.clone(), attestation),
                }
            }
            (None, _) => return None,
        };
        self.apply(operation)
    }

    /// `tally`, in `notices.rs`.
    fn notify(&mut self, notice: &Notice) -> Option<Vec<Step>> {
        self.check_device(notice.visit.entry)?;
        let tally = self.tallies.iter_mut().find(|tally| tally.visit == notice.visit)?;
        let Word::Incident { code, .. } = notice.word else { return None };
        let is_next = tally.next(code) == Some(notice.word);
        (tally.count, tally.last) = (tally.count + 1, Some(code));
        is_next.then(Vec::new)
    }

    /// `on_timestamp_set`, in `deadlines.rs`. No overdue visit lingers here, so a claim need not
    /// look at the time again.
    fn set_time(&mut self, time: Millis) -> Option<Vec<Step>> {
        self.time = time;
        match &self.visit {
            Some(visit) if visit.deadline <= time => self.apply(Operation::TimeOut),
            _ => Some(Vec::new()),
        }
    }

    /// `plan` and `store`, in `life_cycle.rs`.
    fn apply(&mut self, operation: Operation) -> Option<Vec<Step>> {
        let at = Moment { now: self.time, entry: self.entries };
        let transition = advance(self.stage.clone(), operation, at).ok()?;
        self.stage = transition.next;
        self.entries += transition.steps.len() as u32;
        transition.effects.into_iter().for_each(|effect| self.carry_out(effect));
        self.drop_retired_key();
        Some(transition.steps)
    }

    /// `carry_out`, in `life_cycle.rs`, and the writers that it calls.
    fn carry_out(&mut self, effect: Effect) {
        match effect {
            // There is one device, and the stage holds the alerts.
            Effect::BindDevice | Effect::NoteAlert(_) => {}
            Effect::OpenVisit { visit, admission: Admission { findings, door_code, deadline } } => {
                self.visit = Some(Visit {
                    id: visit_id(visit),
                    urpo: hash_of(&visit),
                    subject: HOLDER,
                    policy: policy(),
                    findings,
                    door_code,
                    claim: None,
                    deadline,
                })
            }
            Effect::AwaitVerdict { nonce, deadline } => {
                let visit = self.visit.as_mut().unwrap();
                (visit.claim, visit.deadline) = (Some(nonce), deadline);
                self.tallies.push(NoticeTally { visit: visit.id.clone(), count: 0, last: None });
                self.tallies.drain(..self.tallies.len().saturating_sub(NOTICED_VISITS as usize));
            }
            Effect::CloseVisit => self.visit = None,
            Effect::AwaitLateVerdict(claim) => self.unattested.push(claim),
            Effect::ForgetClaim { visit } => self.unattested.retain(|claim| claim.visit != visit),
        }
    }
}
