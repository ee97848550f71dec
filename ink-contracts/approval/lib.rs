//! k of n named people must agree before a tokoin is used.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod approval {
    use ink::{prelude::vec::Vec, storage::Mapping};
    use policy_contract::{ensure, DurationMillis, PolicyContract, Request, TokoinId};

    /// An answer reads one approval for each.
    const MAX_APPROVERS: usize = 16;
    const MAX_LIFETIME: DurationMillis = 366 * 24 * 60 * 60 * 1000;

    /// A tokoin, its subject, and which use, from 1. The chain undoes what a question changes, so
    /// an approval cannot be marked as used: the number is what keeps it from opening twice.
    type Use = (TokoinId, AccountId, u32);

    /// Nobody can change the terms, not even who deployed it.
    #[ink(storage)]
    pub struct Approval {
        terms: Terms,
        /// When each lapses. One entry an approver, so that each gets their own deposit back.
        approvals: Mapping<(Use, AccountId), Timestamp>,
    }

    #[derive(Clone)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub struct Terms {
        approvers: Vec<AccountId>,
        needed: u32,
        lifetime: DurationMillis,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub struct Consent {
        approver: AccountId,
        until: Timestamp,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub struct Tally {
        approvals: Vec<Consent>,
        needed: u32,
    }

    #[ink(event)]
    pub struct Approved {
        #[ink(topic)]
        tokoin: TokoinId,
        subject: AccountId,
        use_number: u32,
        approver: AccountId,
        until: Timestamp,
    }

    #[ink(event)]
    pub struct Withdrawn {
        #[ink(topic)]
        tokoin: TokoinId,
        subject: AccountId,
        use_number: u32,
        approver: AccountId,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        /// There are 1 to 16 approvers.
        BadApprovers,
        /// An approver is named twice.
        RepeatedApprover,
        /// `needed` is at least 1, and at most the number of approvers.
        BadThreshold,
        /// An approval's lifetime is above zero and at most 366 days.
        BadLifetime,
        /// Only a named approver may do this.
        NotApprover,
        /// A tokoin's first use is number 1.
        BadUseNumber,
        /// You have given no such approval.
        NotApproved,
    }

    impl Approval {
        /// Asks for `needed` of the `approvers`. Each approval lapses after `lifetime`.
        #[ink(constructor)]
        pub fn new(
            approvers: Vec<AccountId>,
            needed: u32,
            lifetime: DurationMillis,
        ) -> Result<Self, Error> {
            ensure((1..=MAX_APPROVERS).contains(&approvers.len()), Error::BadApprovers)?;
            let once = |one| approvers.iter().filter(|other| *other == one).count() == 1;
            ensure(approvers.iter().all(once), Error::RepeatedApprover)?;
            ensure((1..=approvers.len()).contains(&(needed as usize)), Error::BadThreshold)?;
            ensure((1..=MAX_LIFETIME).contains(&lifetime), Error::BadLifetime)?;
            Ok(Approval { terms: Terms { approvers, needed, lifetime }, approvals: Mapping::new() })
        }

        /// Agrees to one use of a tokoin by this subject; the first is number 1. A second call
        /// renews the approval.
        #[ink(message)]
        pub fn approve(
            &mut self,
            tokoin: TokoinId,
            subject: AccountId,
            use_number: u32,
        ) -> Result<Tally, Error> {
            let approver = self.env().caller();
            ensure(self.terms.approvers.contains(&approver), Error::NotApprover)?;
            ensure(use_number > 0, Error::BadUseNumber)?;
            let until = self.env().block_timestamp().saturating_add(self.terms.lifetime);
            self.approvals.insert(((tokoin, subject, use_number), approver), &until);
            self.env().emit_event(Approved { tokoin, subject, use_number, approver, until });
            Ok(self.tally(tokoin, subject, use_number))
        }

        /// Takes back your approval and its deposit, also after it has lapsed or been used.
        #[ink(message)]
        pub fn withdraw(
            &mut self,
            tokoin: TokoinId,
            subject: AccountId,
            use_number: u32,
        ) -> Result<Tally, Error> {
            let approver = self.env().caller();
            let key = ((tokoin, subject, use_number), approver);
            ensure(self.approvals.contains(key), Error::NotApproved)?;
            self.approvals.remove(key);
            self.env().emit_event(Withdrawn { tokoin, subject, use_number, approver });
            Ok(self.tally(tokoin, subject, use_number))
        }

        /// The approvals of this use that have not lapsed.
        #[ink(message)]
        pub fn tally(&self, tokoin: TokoinId, subject: AccountId, use_number: u32) -> Tally {
            let now = self.env().block_timestamp();
            let consent = |&approver| {
                let until = self.approvals.get(((tokoin, subject, use_number), approver))?;
                (now < until).then_some(Consent { approver, until })
            };
            let approvals = self.terms.approvers.iter().filter_map(consent).collect();
            Tally { approvals, needed: self.terms.needed }
        }

        /// Who approves, how many must, and for how long an approval holds.
        #[ink(message)]
        pub fn terms(&self) -> Terms {
            self.terms.clone()
        }
    }

    impl PolicyContract for Approval {
        /// Yes while enough approvers agree to this subject's next use of this tokoin.
        #[ink(message)]
        fn allows(&self, request: Request) -> bool {
            request.uses_spent.checked_add(1).is_some_and(|use_number| {
                let tally = self.tally(request.tokoin, request.subject, use_number);
                tally.approvals.len() >= tally.needed as usize
            })
        }
    }
}
