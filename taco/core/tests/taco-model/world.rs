//! One state of the model, and what each action does to it.

use tokoin_policy::Millis;
use tokoin_protocol::{life_cycle::longest_visit, BlockNumber};

use crate::{
    bound::Bound,
    chain::{self, Call, Chain},
    doorway::Doorway,
    history::History,
    host::Host,
    lock::{Fate, Job, Kind, Lock},
    node::Node,
    seed::Seed,
    setup::{policy, TICK, WAIT},
    shared::Shared,
    withdrawal::Withdrawal,
};

#[derive(Clone, PartialEq, Hash)]
pub struct World {
    pub chain: Shared<Chain>,
    pub node: Node,
    pub host: Host,
    pub lock: Lock,
    pub doorway: Doorway,
    pub history: History,
    /// What is left of the bound.
    pub left: Bound,
    /// How many ticks have passed since the bound's last.
    pub calm_ticks: u8,
    pub seed: Option<Seed>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    // Time.
    Tick,
    /// The host stays down until the chain has stopped waiting for a verdict.
    LongOutage,
    // People.
    Redeem,
    Withdraw(Withdrawal),
    OpenDoor,
    ShutDoor,
    TurnByHand,
    // The host.
    Work,
    Pause,
    Resume,
    Crash,
    /// A crash that also loses all that was stored.
    LoseDisk,
    Start,
    // The node.
    PassRedemption,
    Pass(Call),
    DropNotice,
    ShowNewest,
    ShowOld(BlockNumber),
    ShowForgery,
    // The lock.
    Serve(Job, Fate),
    UnlockLate,
    LoseLock,
    HearLock,
}

impl World {
    /// A locked door whose controller is ready, and a holder who has just signed a redemption.
    pub fn new(kind: Kind, bound: Bound, seed: Option<Seed>) -> Self {
        let chain = Chain::new();
        let mut world = World {
            node: Node::new(Shared::new(chain.block())),
            chain: Shared::new(chain),
            host: Host::new(),
            lock: Lock::new(kind),
            doorway: Doorway::default(),
            history: History::default(),
            left: bound,
            calm_ticks: 0,
            seed,
        };
        while let Some(action) = world.due().first() {
            world.apply(action);
        }
        world.apply(&Action::Redeem);
        world
    }

    pub fn apply(&mut self, action: &Action) {
        match action {
            Action::Tick => self.pass_time(TICK),
            Action::LongOutage => self.pass_time(longest_visit(&policy())),
            Action::Redeem => self.node.redemption = Some(self.chain.time() + WAIT),
            Action::Withdraw(withdrawal) => self.call(&Call::Withdraw(*withdrawal)),
            Action::OpenDoor => self.swing(true),
            Action::ShutDoor => self.swing(false),
            Action::TurnByHand => self.turn_by_hand(),
            Action::Work => self.work(),
            Action::Pause => self.process().pause = Some(0),
            Action::Resume => self.process().pause = None,
            Action::Crash => self.crash(),
            Action::LoseDisk => self.lose_disk(),
            Action::Start => self.start_host(),
            Action::PassRedemption => {
                let call = Call::Redeem { waits_until: self.node.redemption.take().unwrap() };
                match self.would_take(&call) {
                    true => self.call(&call),
                    false => self.history.is_redemption_dropped = true,
                }
            }
            Action::Pass(call) => self.call(call),
            Action::DropNotice => self.node.notice = None,
            Action::ShowNewest => self.show_newest(),
            Action::ShowOld(number) => self.show_old(*number),
            Action::ShowForgery => self.show_forgery(),
            Action::Serve(_, fate) => self.serve_lock(*fate),
            Action::UnlockLate => self.unlock_late(),
            Action::LoseLock => self.lose_lock(),
            Action::HearLock => self.hear_lock(),
        }
    }

    pub fn has(&self, seed: Seed) -> bool {
        self.seed == Some(seed)
    }

    pub fn would_take(&self, call: &Call) -> bool {
        chain::call(&self.chain, call, self.seed).is_some()
    }

    fn call(&mut self, call: &Call) {
        let outcome = chain::call(&self.chain, call, self.seed).unwrap();
        self.history.note_call(call, self.chain.entries(), &outcome.steps);
        self.chain = outcome.chain.clone();
        self.node.add(outcome.block.clone());
    }

    fn pass_time(&mut self, time: Millis) {
        match self.left.ticks {
            0 => self.calm_ticks += 1,
            _ => self.left.ticks -= 1,
        }
        self.call(&Call::SetTime(self.chain.time() + time));
        self.host.pass_time(time, self.seed);
        self.lock.pass_time();
        self.read_contact();
    }
}
