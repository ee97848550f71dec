//! Validators' reports that they are ready, and the changes of members and of rules that wait for
//! them. [`Seating`] has the rule itself, so that nodes and clients can tell what the chain awaits.

use alloc::vec::Vec;

use frame_support::{pallet_prelude::*, traits::Time};
use frame_system::pallet_prelude::BlockNumberFor;
use tokoin_protocol::{
    finality::{self, Readiness, Seating, Validator, VoteSignature, FIRST_RULES, MAX_VALIDATORS},
    AccountId, BlockNumber,
};

use crate::{
    equivocations::PRIORITY, measured, members::has, Config, Error, Event, Governed, MemberList,
    Members, NextRules, Pallet, PendingMembers, Reports, Rules,
};

/// One for each seated key, and one for each pending key.
pub const MAX_REPORTS: u32 = 2 * MAX_VALIDATORS;

sp_api::decl_runtime_apis! {
    /// Lets a node report that it is ready.
    pub trait ReadinessApi {
        /// The encoded extrinsic that records `report`.
        fn readiness_extrinsic(report: Readiness, signature: VoteSignature) -> Vec<u8>;
    }
}

impl<T: Config> Pallet<T> {
    /// The members, and what waits.
    pub fn seating() -> Seating {
        Seating {
            now: T::Time::now(),
            rules: Self::rules(),
            next_rules: NextRules::<T>::get(),
            members: Members::<T>::get().into_inner(),
            approved: Self::approved().into_inner(),
            reports: Reports::<T>::get().into_inner(),
        }
    }

    /// Checks the signature last, so that a report that nothing waits for costs little.
    pub fn authorize_readiness(
        report: &Readiness,
        signature: &VoteSignature,
    ) -> TransactionValidityWithRefund {
        let Readiness { key, block, rules, .. } = *report;
        ensure!(block < Self::height(), InvalidTransaction::Future);
        ensure!(Self::is_waiting() && report.is_recent(T::Time::now()), InvalidTransaction::Stale);
        let is_awaited =
            Self::seating().awaited().iter().any(|it| it.key == key && it.rules <= rules);
        ensure!(is_awaited, InvalidTransaction::Stale);

        let hash_of = |block: BlockNumber| {
            frame_system::BlockHash::<T>::try_get(BlockNumberFor::<T>::from(block))
                .map_err(|()| InvalidTransaction::AncientBirthBlock)
        };
        let payload = report.payload(&hash_of(0)?, &hash_of(block)?);
        let is_signed = Validator { key, weight: 0 }.has_signed(&payload, signature);
        ensure!(is_signed, InvalidTransaction::BadProof);
        let validity = ValidTransaction::with_tag_prefix("tokoin/ready")
            .priority(PRIORITY)
            .and_provides(key)
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn record_readiness(report: Readiness) -> DispatchResult {
        let Seating { members, approved, .. } = Self::seating();
        let matters = |key| members.iter().chain(&approved).any(|member| member.1 == key);
        let mut reports = Reports::<T>::get();
        reports.retain(|other| other.key != report.key && matters(other.key));
        reports.try_push(report).map_err(|_| Error::<T>::TooManyMembers)?;
        Reports::<T>::put(reports);
        Self::deposit_event(Event::ReportedReady { key: report.key });
        Ok(())
    }

    /// At a block's end, carries out the changes that the reports allow.
    pub(crate) fn follow_reports() {
        if !Self::is_waiting() {
            return;
        }
        let mut seating = Self::seating();
        let next = seating.next_members();
        if next != seating.members {
            // Make each newcomer active. While it waited, a newcomer was no member, and so could be
            // suspended.
            let newcomers = next.iter().filter(|(account, ..)| !has(&seating.members, account));
            newcomers.for_each(|(account, ..)| T::Governed::enrol(account));
            let leavers = seating.members.iter().filter(|(account, ..)| !has(&next, account));
            Self::unseat(&Vec::from_iter(leavers.map(|(account, ..)| account.clone())));
            Members::<T>::put(MemberList::truncate_from(next.clone()));
            seating.members = next;
        }
        if seating.changes().is_empty() {
            PendingMembers::<T>::kill();
        }
        if let Some(rules) = seating.agreed_rules() {
            Rules::<T>::put(rules);
            NextRules::<T>::kill();
            Self::deposit_event(Event::NewRules { rules });
        }
        if !Self::is_waiting() {
            Reports::<T>::kill();
        }
    }

    /// Drops the votes that these members have cast since they were voted out.
    fn unseat(accounts: &[AccountId]) {
        if !accounts.is_empty() {
            Self::forget_voters(accounts);
            // The costliest vote does the same.
            let (weight, class) = (measured::vote::<T>(), DispatchClass::Mandatory);
            frame_system::Pallet::<T>::register_extra_weight_unchecked(weight, class);
        }
    }

    pub(crate) fn is_waiting() -> bool {
        PendingMembers::<T>::exists() || NextRules::<T>::exists()
    }

    pub(crate) fn rules() -> finality::Rules {
        Rules::<T>::get().unwrap_or(FIRST_RULES)
    }
}
