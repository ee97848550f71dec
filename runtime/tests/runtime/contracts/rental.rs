use frame_support::traits::fungible::Mutate;
use sp_keyring::Sr25519Keyring::*;
use tokoin_protocol::{device::Resource, message::Verdict};

use super::*;
use crate::chain::*;

const PRICE: Balance = 2 * UNIT;

fn deploy(
    resource: &str,
    price: Balance,
    period: u64,
    most: u32,
    places: u32,
) -> Result<Contract, String> {
    Contract::deploy("rental", 0, (resource, price, period, most, places))
}

/// The front door, by the hour and for up to three.
fn rental(places: u32) -> Contract {
    deploy("front-door", PRICE, HOUR, 3, places).unwrap()
}

/// Returns the end of the lease.
fn rent(rental: &Contract, who: Person, periods: u32) -> Result<u64, String> {
    let lease = rental.pay(who, PRICE * Balance::from(periods), "rent", periods);
    lease.map(|(_, until): (AccountId, u64)| until)
}

#[test]
fn the_door_opens_for_the_renter_from_payment_until_the_lease_ends() {
    with_chain(|| {
        let (door, rental) = (Door::of(OWNER), rental(2));
        let id = issue(Policy { uses: 9, ..naming(&rental) });
        rent(&rental, Dave, 1).unwrap();
        assert_eq!(redeem(&id), NO);

        assert_eq!(rent(&rental, COURIER, 2), Ok(now() + 2 * HOUR));
        wait(2 * HOUR - 1);
        door.open(&id);
        door.say(verdict(Verdict::Success)).unwrap();
        wait(1);
        assert_eq!(redeem(&id), NO);
    });
}

#[test]
fn a_lease_opens_no_other_resource_and_no_other_owners() {
    with_chain(|| {
        let rental = rental(1);
        rent(&rental, COURIER, 1).unwrap();

        Door::of(Dave);
        send(Dave, Call::create { policy: naming(&rental) }).unwrap();
        let id = TokoinId { owner: Dave.to_account_id(), number: 1 };
        send(Dave, transfer(&id, COURIER)).unwrap();
        assert_eq!(redeem(&id), NO);

        let vault = Door::unregistered(OWNER, 77);
        let mut registration = vault.registration();
        let resource = Resource { name: name("vault"), ..registration.resources[0].clone() };
        registration.resources = list([resource]);
        send(OWNER, vault.request(registration)).unwrap();
        let mut policy = naming(&rental);
        policy.what.resource = name("vault");
        assert_eq!(redeem(&issue(policy)), NO);
    });
}

#[test]
fn a_lease_extends_from_its_end_and_only_up_to_the_limit() {
    with_chain(|| {
        let rental = rental(1);
        let end = rent(&rental, COURIER, 2).unwrap();
        refuses(rent(&rental, COURIER, 2), "TooLong");
        wait(HOUR);
        assert_eq!(rent(&rental, COURIER, 2), Ok(end + 2 * HOUR));
        wait(10 * HOUR);
        assert_eq!(rent(&rental, COURIER, 1), Ok(now() + HOUR));
    });
}

#[test]
fn a_place_is_free_again_when_its_lease_ends() {
    with_chain(|| {
        let rental = rental(1);
        rent(&rental, Dave, 1).unwrap();
        wait(HOUR - 1);
        refuses(rent(&rental, COURIER, 1), "Full");
        wait(1);
        rent(&rental, COURIER, 1).unwrap();
    });
}

#[test]
fn a_refused_rent_costs_nothing() {
    with_chain(|| {
        let (rental, renter) = (rental(1), COURIER.to_account_id());
        let before = balance(&renter);
        for (value, periods, error) in [
            (PRICE - 1, 1, "WrongPayment"),
            (PRICE + 1, 1, "WrongPayment"),
            (0, 0, "NoPeriods"),
            (PRICE, u32::MAX, "TooLong"),
        ] {
            refuses(rental.pay::<()>(COURIER, value, "rent", periods), error);
        }
        rental.call(OWNER, "set_terms", (PRICE + 1, true)).unwrap();
        refuses(rent(&rental, COURIER, 1), "WrongPayment");
        rental.call(OWNER, "set_terms", (PRICE, false)).unwrap();
        refuses(rent(&rental, COURIER, 1), "Closed");
        assert_eq!(balance(&renter), before);
    });
}

#[test]
fn only_the_owner_sets_terms_and_takes_the_rent_once() {
    with_chain(|| {
        let (_door, rental, owner) = (Door::of(OWNER), rental(2), OWNER.to_account_id());
        rent(&rental, COURIER, 3).unwrap();
        rent(&rental, Dave, 1).unwrap();
        refuses(rental.call(COURIER, "withdraw", ()), "NotOwner");
        refuses(rental.call(COURIER, "set_terms", (0 as Balance, true)), "NotOwner");

        let before = balance(&owner);
        rental.call(OWNER, "withdraw", ()).unwrap();
        assert_eq!(balance(&owner), before + 4 * PRICE);
        refuses(rental.call(OWNER, "withdraw", ()), "NothingEarned");

        rental.call(OWNER, "set_terms", (PRICE, false)).unwrap();
        assert_eq!(redeem(&issue(naming(&rental))), Ok(()));
    });
}

#[test]
fn terms_past_a_limit_are_refused() {
    with_chain(|| {
        refuses(deploy("", PRICE, HOUR, 1, 1), "BadResource");
        refuses(deploy(&"x".repeat(65), PRICE, HOUR, 1, 1), "BadResource");
        refuses(deploy("x", PRICE, 0, 1, 1), "BadPeriod");
        refuses(deploy("x", PRICE, HOUR, 0, 1), "BadPeriod");
        refuses(deploy("x", PRICE, 1 << 63, 2, 1), "BadPeriod");
        refuses(deploy("x", PRICE, HOUR, 1, 0), "BadPlaces");
        refuses(deploy("x", PRICE, HOUR, 1, 65), "BadPlaces");
        refuses(deploy("x", Balance::MAX, HOUR, 2, 1), "Overflow");
        refuses(rental(1).call(OWNER, "set_terms", (Balance::MAX, true)), "Overflow");
    });
}

#[test]
fn a_full_rental_answers_well_within_the_limit() {
    with_chain(|| {
        let (_door, rental) = (Door::of(OWNER), rental(64));
        for renter in (1..64).map(|byte| AccountId::new([byte; 32])) {
            Balances::set_balance(&renter, 2 * PRICE);
            let (lease, _) = rental.run(renter, PRICE, (selector("rent"), 1_u32).encode());
            outcome::<()>("rental", &lease).unwrap();
        }
        rent(&rental, COURIER, 1).unwrap();
        refuses(rent(&rental, Dave, 1), "Full");
        rental.answers_with_room_to_spare(&issue(naming(&rental)));
    });
}
