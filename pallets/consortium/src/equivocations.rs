//! Records of validators that signed twice. A record punishes nobody: that takes a vote.

use alloc::vec::Vec;

use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use tokoin_protocol::{
    finality::{Equivocation, ValidatorSet},
    storage::consortium::Offence,
    BlockNumber,
};

use crate::{Config, Error, Event, LastBlocks, Member, Offences, Pallet, RecentSets};

/// A member's next offence is recorded only if it is this many blocks after the last. A key on two
/// nodes offends at every height, and each report would ask for the block that brings the next.
pub const OFFENCE_SPACING: BlockNumber = 10_000;

/// Ahead of calls, so that a flood cannot bury a report, and behind the messages of devices.
pub(crate) const PRIORITY: TransactionPriority = 1 << 16;

sp_api::decl_runtime_apis! {
    /// Lets a node report a validator that signed twice.
    pub trait EquivocationApi {
        /// The encoded extrinsic that records `proof`, or `None` if the next block would refuse it.
        fn report_extrinsic(proof: Equivocation) -> Option<Vec<u8>>;
    }
}

impl<T: Config> Pallet<T> {
    /// Looks at the record first, so that a repeat costs no signature check.
    pub fn authorize_report(proof: &Equivocation) -> TransactionValidityWithRefund {
        let ((account, ..), set) = Self::accused(proof)?;
        let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
        proof.offender(&genesis, &set).ok_or(InvalidTransaction::BadProof)?;
        let validity = ValidTransaction::with_tag_prefix("tokoin/equivocation")
            .priority(PRIORITY)
            .and_provides(account)
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn record_offence(proof: Equivocation) -> DispatchResult {
        let ((member, key, _), _) = Self::accused(&proof).map_err(|_| Error::<T>::NoNewOffence)?;
        let (set, height) = (proof.set(), proof.height());
        let count = Offences::<T>::get(&member).map_or(0, |last| last.count).saturating_add(1);
        Offences::<T>::insert(&member, Offence { count, key, proof, recorded_in: Self::height() });
        Self::deposit_event(Event::Equivocated { member, key, set, height });
        Ok(())
    }

    /// The member whom `proof` names, with its set, unless there is nothing new to record.
    fn accused(proof: &Equivocation) -> Result<(Member, ValidatorSet), InvalidTransaction> {
        let Equivocation::V1 { set, height, author, .. } = *proof;
        // Refuse a height that the chain has not reached. A record of a height far ahead would
        // shield its offender from all later ones.
        ensure!(height <= Self::height().saturating_add(1), InvalidTransaction::Future);
        // Refuse one past its set's last block too. So would one that the thief of a former key
        // makes up.
        let last = LastBlocks::<T>::get(set);
        ensure!(last.is_none_or(|last| height <= last), InvalidTransaction::BadProof);
        let members = RecentSets::<T>::get(set).ok_or(InvalidTransaction::Stale)?;
        let member = members.get(usize::from(author)).ok_or(InvalidTransaction::BadProof)?;
        let is_new = Offences::<T>::get(&member.0)
            .is_none_or(|last| height >= last.proof.height().saturating_add(OFFENCE_SPACING));
        ensure!(is_new, InvalidTransaction::Stale);
        Ok((member.clone(), ValidatorSet::of(set, &members)))
    }
}
