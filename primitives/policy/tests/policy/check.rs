use codec::Decode;
use proptest::prelude::*;
use tokoin_policy::{Condition::*, *};

use crate::{policy, seeded, ALICE};

fn with_rules(rules: &[Rule]) -> Policy {
    Policy { how: rules.to_vec().try_into().unwrap(), ..policy([]) }
}

fn circle(lat_e7: i32, radius_cm: u32) -> Policy {
    policy([Circle { centre: Position { lat_e7, lon_e7: 0 }, radius_cm }])
}

#[test]
fn each_limit_admits_its_last_value_and_refuses_the_next() {
    let uses = |uses| Policy { uses, ..policy([]) };
    let within = |seconds| with_rules(&[Rule::Within { seconds }]);
    let period = |from, until| Period { from, until };
    let overlap = |from| policy([period(None, Some(5)), period(Some(from), None)]);
    for (last, next, flaw) in [
        (uses(1), uses(0), Flaw::UsesOutOfRange),
        (uses(MAX_USES), uses(MAX_USES + 1), Flaw::UsesOutOfRange),
        (within(1), within(0), Flaw::WithinOutOfRange),
        (within(86_400), within(86_401), Flaw::WithinOutOfRange),
        (circle(0, 100), circle(0, 99), Flaw::RadiusOutOfRange),
        (circle(0, MAX_RADIUS_CM), circle(0, MAX_RADIUS_CM + 1), Flaw::RadiusOutOfRange),
        (circle(-900_000_000, 100), circle(-900_000_001, 100), Flaw::OffEarth),
        (policy([period(Some(4), Some(5))]), policy([period(Some(5), Some(5))]), Flaw::EmptyPeriod),
        (policy([period(None, Some(1))]), policy([period(None, Some(0))]), Flaw::EmptyPeriod),
        (overlap(4), overlap(5), Flaw::EmptyPeriod),
        (policy((0..8).map(Group)), policy((0..9).map(Group)), Flaw::TooManyGroups),
    ] {
        assert_eq!((last.check(), next.check()), (Ok(()), Err(flaw)), "{next:?}");
    }
}

#[test]
fn repeats_and_contradictions_are_flaws() {
    let zone = |name: &str| Rule::StayIn(name.parse().unwrap());
    assert_eq!(with_rules(&[zone("hall"), zone("porch")]).check(), Err(Flaw::RepeatedRule));
    let accounts = [1, 2].map(|byte| Account([byte; 32].into()));
    assert_eq!(policy(accounts).check(), Err(Flaw::TwoAccounts));
}

#[test]
fn a_decoded_name_that_cannot_be_printed_is_a_flaw() {
    for bytes in [&b""[..], b"a\nb", b"\xff", b" a", "a\u{202e}b".as_bytes()] {
        let name = Name::decode(&mut &codec::Encode::encode(bytes)[..]).unwrap();
        let mut policies = [policy([]), policy([]), with_rules(&[Rule::StayIn(name.clone())])];
        policies[0].what.resource = name.clone();
        policies[1].what.action = name;
        assert_eq!(policies.map(|policy| policy.check()), [Err(Flaw::BadName); 3]);
    }
}

#[test]
fn an_address_is_read_with_any_prefix_and_a_typo_is_caught() {
    let alice = parse_address(ALICE).unwrap();
    assert_eq!(alice.to_string(), ALICE);
    assert_eq!(parse_address(" 15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5\n"), Ok(alice));
    assert_eq!(parse_address(&ALICE.replace("Grw", "Grx")), Err(BadAddress::Checksum));
    for odd in ["", "5", "//Alice", "ü", &ALICE[..40], &"1".repeat(100_000)] {
        assert_eq!(parse_address(odd), Err(BadAddress::Malformed));
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_account_survives_its_address(bytes: [u8; 32]) {
        let account = sp_core::crypto::AccountId32::new(bytes);
        prop_assert_eq!(parse_address(&account.to_string()), Ok(account));
    }
}
