//! One validator's Tendermint for one height, around Malachite's `process!`.
//!
//! A voter is a pure function of its [`Cause`]s, and ed25519 signs alike every time. So a restart
//! replays the logged causes through the same code, and ends with the same locks and signatures.

mod effects;
mod inputs;

use std::{collections::BTreeSet, time::Duration};

use codec::{Decode, Encode};
use ed25519_zebra::SigningKey;
use malachite_consensus::{
    process,
    tracing::{dispatcher, Dispatch},
    Input, Params, State, ValuePayload,
};
use tokoin_protocol::Hash;

use self::effects::Effects;
use crate::{
    context::{Context, Height, Index, Members},
    message::{Block, Decision, PerValidator, Polka, Signed, Statement, StatementId},
    timing::RoundStep,
    wal::Entry,
    Committee, Error, LOG_TARGET,
};

/// Something that moves a voter.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Cause {
    /// A vote, or the proposal of a block that has been executed and is valid.
    #[codec(index = 0)]
    Heard(Signed),
    /// Votes that prove a later round.
    #[codec(index = 1)]
    Skip(PerValidator<Signed>),
    /// The block that this validator has built for its turn.
    #[codec(index = 2)]
    Built { round: u32, block: Block },
    #[codec(index = 3)]
    Timeout { round: u32, step: RoundStep },
    /// A polka as a whole. Malachite would pass over a prevote in it whose author has sent another.
    #[codec(index = 4)]
    Polka { block: Hash, polka: Polka },
}

/// This node's place in a committee.
#[derive(Clone)]
pub struct Seat {
    pub index: u16,
    pub key: SigningKey,
}

impl Seat {
    pub fn sign(&self, committee: &Committee, statement: Statement) -> Signed {
        let Committee { genesis, set, height, scheme, .. } = committee;
        Signed::new(*scheme, genesis, set.id, *height, (self.index, &self.key), statement)
    }
}

pub struct Voter {
    state: State<Context>,
    effects: Effects,
    /// The statements that need no more attention.
    pub handled: BTreeSet<StatementId>,
}

impl Voter {
    /// Starts round 0, and replays what the log holds of this height.
    pub fn start(
        committee: &Committee,
        seat: Seat,
        logged: &[Entry],
        now: Duration,
    ) -> Result<Self, Error> {
        let (height, members) = (Height(committee.height.into()), Members::of(committee));
        let params = Params {
            address: Index(seat.index),
            threshold_params: Default::default(),
            // This mode takes every proposal as valid, so only valid ones are `Heard`.
            value_payload: ValuePayload::ProposalOnly,
            enabled: true,
        };
        // No queue: other heights stay in their stores.
        let state = State::new(Context(committee.clone()), height, members.clone(), params, 0, 0);
        let effects = Effects::new(committee.clone(), seat, logged);
        let mut voter = Voter { state, effects, handled: BTreeSet::new() };
        voter.process(Input::StartHeight(height, members, false, None, Default::default()), now)?;
        for entry in logged {
            if let Entry::Cause(cause) = entry {
                voter.feed(cause, now)?;
            }
        }
        Ok(voter)
    }

    pub fn apply(&mut self, cause: Cause, now: Duration) -> Result<(), Error> {
        self.feed(&cause, now)?;
        self.effects.unlogged.push(Entry::Cause(cause));
        Ok(())
    }

    pub fn round(&self) -> u32 {
        self.state.round().as_u32().unwrap_or(0)
    }

    /// When this validator entered its round.
    pub fn round_started(&self) -> Duration {
        self.effects.round_started
    }

    /// The polka for `block` in `round`, if this validator has seen one.
    pub fn polka(&self, round: u32, block: &Hash) -> Option<Polka> {
        let certificate = self.state.polka_certificate(round.into(), block)?;
        Some(Polka { round, prevotes: effects::prevotes_in(certificate) })
    }

    /// Whether this validator has yet to prevote in `round`, and is in it.
    pub fn awaits_proposal(&self, round: u32) -> bool {
        self.round() == round && self.state.driver.step_is_propose()
    }

    /// The round for which this validator should build a block now. It is asked once.
    pub fn take_turn(&mut self) -> Option<u32> {
        self.effects.turn.take().filter(|&round| self.awaits_proposal(round))
    }

    /// When each running timeout ends, with its round and step.
    pub fn timers(&self) -> impl Iterator<Item = (Duration, u32, RoundStep)> + '_ {
        self.effects.timers.iter().map(|(&(round, step), &time)| (time, round, step))
    }

    pub fn is_timing(&self, round: u32, step: RoundStep) -> bool {
        self.effects.timers.contains_key(&(round, step))
    }

    /// A block of this height that is known to be valid.
    pub fn block(&self, hash: &Hash) -> Option<&Block> {
        self.effects.blocks.get(hash)
    }

    pub fn is_decided(&self) -> bool {
        self.effects.decision.is_some()
    }

    /// What is to be logged, then sent, then committed. `None` while nothing would leave the
    /// process, so that votes which change nothing cost no write.
    pub fn take_output(&mut self) -> Option<(Vec<Entry>, Vec<Signed>, Option<Decision>)> {
        let Effects { unlogged, unsent, decision, .. } = &mut self.effects;
        (!unsent.is_empty() || decision.is_some())
            .then(|| (std::mem::take(unlogged), std::mem::take(unsent), decision.take()))
    }

    fn feed(&mut self, cause: &Cause, now: Duration) -> Result<(), Error> {
        self.effects.note(cause);
        let height = self.state.height();
        inputs::of(cause, height).into_iter().try_for_each(|input| self.process(input, now))
    }

    fn process(&mut self, input: Input<Context>, now: Duration) -> Result<(), Error> {
        let Voter { state, effects, .. } = self;
        // `process!` only logs a handler's error, so the first one is kept here.
        let mut fault = None;
        let run = || -> Result<(), Box<malachite_consensus::Error<Context>>> {
            process!(input: input, state: state, metrics: &(), with: effect => {
                effects.perform(effect, now).map_err(|error| {
                    fault.get_or_insert(error);
                })
            })
        };
        let outcome = quietly(run);
        let height = self.effects.committee.height;
        match fault {
            Some(fault) => Err(fault),
            None => outcome.map_err(|error| Error::Engine { height, reason: error.to_string() }),
        }
    }
}

/// Malachite writes a dozen lines a block at the info level. They show only when tracing.
fn quietly<T>(run: impl FnOnce() -> T) -> T {
    if log::log_enabled!(target: LOG_TARGET, log::Level::Trace) {
        return run();
    }
    let _silence = dispatcher::set_default(&Dispatch::none());
    run()
}
