//! Keys that enrol and raise quotas for a member, whose own key can then stay offline.
//!
//! A budget counts default quotas. Enrolling spends one, and raising an account to n times the
//! default spends n - 1 more. So a member gives out nothing that it could not by enrolling more accounts.

use codec::{Decode, Encode, MaxEncodedLen};
use frame_support::{dispatch::DispatchResult, ensure, traits::Contains};
use scale_info::TypeInfo;
use tokoin_protocol::{storage::quota::Quota, AccountId};

use crate::{
    Config, DefaultQuota, Enrollers, Error, Event, Pallet, Participants, Quotas, Raises, Usages,
};

/// A quota of more than this many times the default needs a vote.
pub const MAX_RAISE: u32 = 100;

/// A number of default quotas, given in a member's name.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Budget {
    pub member: AccountId,
    pub quotas: u32,
}

/// What a raised quota took, and from whose budget.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Raise {
    pub member: AccountId,
    pub enroller: AccountId,
    pub quotas: u32,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn do_set_enroller(
        member: AccountId,
        enroller: AccountId,
        budget: Option<u32>,
    ) -> DispatchResult {
        let named_by = Self::budget_of(&enroller).ok().map(|it| it.member);
        ensure!(named_by.is_none_or(|it| it == member), Error::<T>::OtherMember);
        if budget.is_some() && !Participants::<T>::contains_key(&enroller) {
            Self::do_enrol(member.clone(), enroller.clone())?;
        }
        let stored = budget.map(|quotas| Budget { member: member.clone(), quotas });
        Enrollers::<T>::set(&enroller, stored);
        Self::deposit_event(Event::EnrollerSet { enroller, member, budget });
        Ok(())
    }

    pub(crate) fn enrol_on_budget(enroller: AccountId, account: AccountId) -> DispatchResult {
        let budget = Self::budget_of(&enroller)?;
        ensure!(!Self::is_suspended(&account), Error::<T>::LiftingSuspension);
        Self::do_enrol(enroller.clone(), account)?;
        Self::spend(&enroller, budget, 1, 0)
    }

    pub(crate) fn do_raise_quota(
        enroller: AccountId,
        account: AccountId,
        quota: Option<Quota>,
    ) -> DispatchResult {
        let (budget, earlier) = (Self::budget_of(&enroller)?, Raises::<T>::get(&account));
        let is_voted = earlier.is_none() && Quotas::<T>::contains_key(&account);
        ensure!(!is_voted, Error::<T>::QuotaVoted);
        let own = earlier.clone().filter(|it| it.member == budget.member);
        let is_others = own.is_none() && earlier.is_some_and(|it| T::Members::contains(&it.member));
        ensure!(!is_others, Error::<T>::OtherMember);

        let times = quota.map_or(Some(1), |it| it.times(&DefaultQuota::<T>::get()));
        let cost = times.filter(|it| *it <= MAX_RAISE).ok_or(Error::<T>::BadRaise)? - 1;
        let refund = own.filter(|it| it.enroller == enroller).map_or(0, |it| it.quotas);
        Self::set_quota(&account, quota)?;
        // State that the raise has paid for would outlast it.
        let (limit, used) = (Self::quota_of(&account), Usages::<T>::get(&account));
        let fits = used.tokoins <= limit.tokoins
            && used.devices <= limit.devices
            && used.groups <= limit.groups;
        ensure!(fits || refund <= cost, Error::<T>::QuotaInUse);
        let raise =
            Raise { member: budget.member.clone(), enroller: enroller.clone(), quotas: cost };
        Raises::<T>::set(&account, quota.map(|_| raise));
        Self::spend(&enroller, budget, cost, refund)?;
        Self::deposit_event(Event::QuotaRaised { account, by: enroller });
        Ok(())
    }

    /// An enroller counts only while its member is one.
    fn budget_of(enroller: &AccountId) -> Result<Budget, Error<T>> {
        let budget = Enrollers::<T>::get(enroller).filter(|it| T::Members::contains(&it.member));
        budget.ok_or(Error::NotMember)
    }

    fn spend(enroller: &AccountId, budget: Budget, cost: u32, refund: u32) -> DispatchResult {
        let quotas = budget.quotas.saturating_add(refund).checked_sub(cost);
        let quotas = quotas.ok_or(Error::<T>::OverBudget)?;
        Enrollers::<T>::insert(enroller, Budget { quotas, ..budget });
        Ok(())
    }
}
