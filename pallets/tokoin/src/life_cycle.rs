//! Runs the protocol's life cycle on storage: loads a tokoin's stage, advances it, and stores all
//! that follows. Every change to a tokoin goes through here.

use alloc::vec::Vec;

use frame_support::dispatch::DispatchResult;
use sp_runtime::DispatchError;
use tokoin_protocol::{
    life_cycle::{self, Effect, Illegal, Moment, Operation, Right, Stage, Transition},
    tokoin::{Ending, State, TokoinId, Urpo, VisitId},
};

use crate::{Config, Endings, Error, Pallet, PolicyFlaw, Trails, Urpos, Visits};

/// A legal operation that is not stored yet.
#[must_use]
pub(crate) struct Change {
    id: TokoinId,
    urpo: Option<Urpo>,
    transition: Transition,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn apply(id: &TokoinId, operation: Operation) -> DispatchResult {
        Self::store(Self::plan(id, operation)?)
    }

    /// Works out what an operation would do, and writes nothing.
    pub(crate) fn plan(id: &TokoinId, operation: Operation) -> Result<Change, Error<T>> {
        let urpo = Urpos::<T>::get(id);
        let stage = match urpo.clone() {
            Some(urpo) => Self::stage_of(urpo).ok_or(Error::ReportOutOfTurn)?,
            None => Endings::<T>::get(id).map_or(Stage::Unminted, Stage::Ended),
        };
        let at = Moment { now: Self::now(), entry: Trails::<T>::get(id).entries };
        let transition = life_cycle::advance(stage, operation, at)?;
        Ok(Change { id: id.clone(), urpo, transition })
    }

    fn stage_of(urpo: Urpo) -> Option<Stage> {
        let Urpo { holder, policy, uses_spent, device, state, .. } = urpo;
        let right = Right { holder, policy, uses_spent };
        let visit = || Visits::<T>::get(device).map(|visit| visit.id);
        Some(match state {
            State::Held => Stage::Held(right),
            State::Presented => Stage::Presented { right, visit: visit()?.entry },
            State::InUse { revoked } => {
                Stage::InUse { right, claim: Self::claim_of(&visit()?)?, is_revoked: revoked }
            }
        })
    }

    pub(crate) fn store(change: Change) -> DispatchResult {
        let Change { id, urpo, transition: Transition { next, mut steps, effects } } = change;
        let next_urpo = Self::next_urpo(&id, urpo.as_ref(), &next, &effects)?;
        Self::carry_out(&id, urpo.as_ref(), next_urpo.as_ref(), effects)?;
        Self::tally_refusals(&id, &steps, next_urpo.is_some());

        // The last step's event follows those of the NFT that it mints, moves or burns.
        let last = steps.pop();
        steps.into_iter().for_each(|step| Self::record(&id, step));
        match (urpo, next_urpo, next) {
            (None, Some(first), _) => Self::issue(&first)?,
            (Some(urpo), Some(next), _) if urpo != next => Self::succeed(&urpo, &next)?,
            (Some(urpo), None, Stage::Ended(ended)) => Self::end(&urpo, ended)?,
            _ => {}
        }
        last.into_iter().for_each(|step| Self::record(&id, step));
        Ok(())
    }

    /// The URPO that stands for the next stage. It consumes the present one, unless nothing changes.
    fn next_urpo(
        id: &TokoinId,
        urpo: Option<&Urpo>,
        next: &Stage,
        effects: &[Effect],
    ) -> Result<Option<Urpo>, DispatchError> {
        let (right, state) = match next {
            Stage::Held(right) => (right, State::Held),
            Stage::Presented { right, .. } => (right, State::Presented),
            Stage::InUse { right, is_revoked, .. } => {
                (right, State::InUse { revoked: *is_revoked })
            }
            Stage::Unminted | Stage::Ended(_) => return Ok(None),
        };
        let Right { holder, policy, uses_spent } = right.clone();
        let bound = urpo.filter(|_| !effects.contains(&Effect::BindDevice));
        let (device, consumed) = match bound {
            Some(urpo) => (urpo.device, urpo.consumed),
            None => (Self::admit(&id.owner, &policy)?, None),
        };
        let mut next =
            Urpo { tokoin: id.clone(), consumed, holder, device, policy, uses_spent, state };
        if bound != Some(&next) {
            next.consumed = urpo.map(Urpo::hash);
        }
        Ok(Some(next))
    }

    fn carry_out(
        id: &TokoinId,
        urpo: Option<&Urpo>,
        next: Option<&Urpo>,
        effects: Vec<Effect>,
    ) -> DispatchResult {
        let visit_id = |entry| VisitId { tokoin: id.clone(), entry };
        let open = urpo.and_then(Self::visit_of);
        let awaits_verdict = effects.iter().any(|it| matches!(it, Effect::AwaitLateVerdict(_)));
        for effect in effects {
            match (effect, &open, next) {
                (Effect::BindDevice, ..) => {}
                (Effect::OpenVisit { visit, admission }, None, Some(next)) => {
                    Self::present(next, visit_id(visit), admission)
                }
                (Effect::AwaitVerdict { nonce, deadline }, Some((device, visit)), _) => {
                    Self::await_verdict(device, visit, nonce, deadline)
                }
                (Effect::NoteAlert(violation), Some((_, visit)), _) => {
                    Self::note_alert(&visit.id, violation)?
                }
                (Effect::CloseVisit, Some((device, visit)), _) => {
                    Self::close_visit(device, visit);
                    if !awaits_verdict {
                        Self::drop_retired_key(device, &visit.id);
                    }
                }
                (Effect::AwaitLateVerdict(claim), Some((device, visit)), _) => {
                    Self::await_late_verdict(device, visit, claim)
                }
                (Effect::ForgetClaim { visit }, ..) => Self::forget_unattested(&visit_id(visit)),
                _ => return Err(Error::<T>::ReportOutOfTurn.into()),
            }
        }
        Ok(())
    }
}

impl<T> From<Illegal> for Error<T> {
    fn from(illegal: Illegal) -> Self {
        match illegal {
            Illegal::Unminted => Error::UnknownTokoin,
            Illegal::Ended(Ending::Spent) => Error::Spent,
            Illegal::Ended(Ending::Revoked) => Error::Revoked,
            Illegal::Ended(Ending::Expired) => Error::Expired,
            Illegal::BeingRedeemed => Error::BeingRedeemed,
            Illegal::NoTransfersLeft => Error::NoTransfersLeft,
            Illegal::ReceiverIsHolder => Error::ReceiverIsHolder,
            Illegal::BadPolicy(flaw) => Error::BadPolicy(PolicyFlaw(flaw)),
            Illegal::PeriodOver => Error::PeriodOver,
            Illegal::NoUsesLeft => Error::NoUsesLeft,
            Illegal::OutOfTurn => Error::ReportOutOfTurn,
        }
    }
}
