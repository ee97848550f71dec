//! Pay to use a resource for a period.

#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod rental {
    use ink::prelude::{string::String, vec::Vec};
    use policy_contract::{ensure, DurationMillis, PolicyContract, Request};

    /// Every call reads all the leases.
    const MAX_PLACES: u32 = 64;
    /// As on the chain.
    const MAX_NAME_BYTES: usize = 64;
    const MAX_LEASE: DurationMillis = 366 * 24 * 60 * 60 * 1000;

    /// Rents out one resource of the account that deploys it.
    #[ink(storage)]
    pub struct Rental {
        terms: Terms,
        /// At most one for each place. The next rent drops those that have ended.
        leases: Vec<Lease>,
        earned: Balance,
    }

    #[derive(Clone)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub struct Terms {
        owner: AccountId,
        resource: String,
        price: Balance,
        period: DurationMillis,
        max_periods: u32,
        places: u32,
        open: bool,
    }

    #[derive(Clone, Copy)]
    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    #[cfg_attr(feature = "std", derive(ink::storage::traits::StorageLayout))]
    pub struct Lease {
        renter: AccountId,
        until: Timestamp,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub struct Earnings {
        amount: Balance,
    }

    #[ink(event)]
    pub struct Rented {
        #[ink(topic)]
        renter: AccountId,
        until: Timestamp,
        paid: Balance,
    }

    #[ink(event)]
    pub struct TermsChanged {
        price: Balance,
        open: bool,
    }

    #[ink(event)]
    pub struct Withdrawn {
        amount: Balance,
    }

    #[ink::scale_derive(Encode, Decode, TypeInfo)]
    pub enum Error {
        /// A resource's name is 1 to 64 bytes.
        BadResource,
        /// The longest lease, `period` times `max_periods`, is above zero and at most 366 days.
        BadPeriod,
        /// There are 1 to 64 places.
        BadPlaces,
        /// The amount is too large.
        Overflow,
        /// Only the owner may do this.
        NotOwner,
        /// The owner takes no rent for now.
        Closed,
        /// Rent at least one period.
        NoPeriods,
        /// The lease would reach further ahead than `max_periods`.
        TooLong,
        /// Every place is taken.
        Full,
        /// The payment must be exactly the rent.
        WrongPayment { rent: Balance },
        /// There is nothing to withdraw.
        NothingEarned,
        /// The owner's account cannot take so small an amount.
        TransferFailed,
    }

    impl Rental {
        /// Offers your `resource` at `price` for each `period`, up to `max_periods` ahead, to
        /// `places` renters at a time.
        #[ink(constructor)]
        pub fn new(
            resource: String,
            price: Balance,
            period: DurationMillis,
            max_periods: u32,
            places: u32,
        ) -> Result<Self, Error> {
            ensure((1..=MAX_NAME_BYTES).contains(&resource.len()), Error::BadResource)?;
            ensure((1..=MAX_PLACES).contains(&places), Error::BadPlaces)?;
            let owner = Self::env().caller();
            let terms = Terms { owner, resource, price, period, max_periods, places, open: true };
            ensure((1..=MAX_LEASE).contains(&terms.length(max_periods)), Error::BadPeriod)?;
            terms.rent(max_periods)?;
            Ok(Rental { terms, leases: Vec::new(), earned: 0 })
        }

        /// Rents from now, or from the end of your lease. Pay exactly `periods` times the price.
        #[ink(message, payable)]
        pub fn rent(&mut self, periods: u32) -> Result<Lease, Error> {
            let (renter, now) = (self.env().caller(), self.env().block_timestamp());
            let terms = &self.terms;
            ensure(terms.open, Error::Closed)?;
            ensure(periods > 0, Error::NoPeriods)?;

            let start = self.lease_of(renter).map_or(now, |lease| lease.until);
            let until = start.saturating_add(terms.length(periods));
            ensure(until.saturating_sub(now) <= terms.length(terms.max_periods), Error::TooLong)?;
            let mut leases = self.leases();
            leases.retain(|lease| lease.renter != renter);
            ensure(leases.len() < terms.places as usize, Error::Full)?;
            // Exact, so that a price that changes under a renter takes nothing from them.
            let rent = terms.rent(periods)?;
            ensure(self.env().transferred_value() == rent, Error::WrongPayment { rent })?;

            let lease = Lease { renter, until };
            leases.push(lease);
            self.leases = leases;
            self.earned = self.earned.checked_add(rent).ok_or(Error::Overflow)?;
            self.env().emit_event(Rented { renter, until, paid: rent });
            Ok(lease)
        }

        /// As the owner, sets the price and whether to take rent. Paid leases stay.
        #[ink(message)]
        pub fn set_terms(&mut self, price: Balance, open: bool) -> Result<(), Error> {
            self.ensure_owner()?;
            let terms = Terms { price, open, ..self.terms.clone() };
            terms.rent(terms.max_periods)?;
            self.terms = terms;
            self.env().emit_event(TermsChanged { price, open });
            Ok(())
        }

        /// As the owner, takes all the rent that has been paid.
        #[ink(message)]
        pub fn withdraw(&mut self) -> Result<Earnings, Error> {
            self.ensure_owner()?;
            let amount = core::mem::take(&mut self.earned);
            ensure(amount > 0, Error::NothingEarned)?;
            self.env().transfer(self.terms.owner, amount).map_err(|_| Error::TransferFailed)?;
            self.env().emit_event(Withdrawn { amount });
            Ok(Earnings { amount })
        }

        /// Whose resource this is, its price and its limits.
        #[ink(message)]
        pub fn terms(&self) -> Terms {
            self.terms.clone()
        }

        /// The leases that run now.
        #[ink(message)]
        pub fn leases(&self) -> Vec<Lease> {
            self.running().collect()
        }

        /// The rent that the owner has yet to withdraw.
        #[ink(message)]
        pub fn earnings(&self) -> Earnings {
            Earnings { amount: self.earned }
        }

        fn running(&self) -> impl Iterator<Item = Lease> + '_ {
            let now = self.env().block_timestamp();
            self.leases.iter().copied().filter(move |lease| now < lease.until)
        }

        fn lease_of(&self, renter: AccountId) -> Option<Lease> {
            self.running().find(|lease| lease.renter == renter)
        }

        fn ensure_owner(&self) -> Result<(), Error> {
            ensure(self.env().caller() == self.terms.owner, Error::NotOwner)
        }
    }

    impl PolicyContract for Rental {
        /// Yes for the owner's resource, while the subject's lease runs.
        #[ink(message)]
        fn allows(&self, request: Request) -> bool {
            request.tokoin.owner == self.terms.owner
                && request.resource == self.terms.resource
                && self.lease_of(request.subject).is_some()
        }
    }

    impl Terms {
        fn length(&self, periods: u32) -> DurationMillis {
            self.period.saturating_mul(periods.into())
        }

        fn rent(&self, periods: u32) -> Result<Balance, Error> {
            self.price.checked_mul(periods.into()).ok_or(Error::Overflow)
        }
    }
}
