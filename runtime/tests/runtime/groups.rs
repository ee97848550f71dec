use pallet_tokoin::{CheckedWitness, CheckedWitnesses, MAX_CHECKED_WITNESSES};
use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_accumulator::{modulus, removal, witness, Element, Prime, Removal};
use tokoin_policy::{Condition, Reason};
use tokoin_protocol::{
    group::{member_seed, Group, MAX_FORMER_ACCUMULATORS, MAX_MEMBERS},
    message::Verdict,
    storage,
    tokoin::{Credential, Refusal, TokoinId},
    AccountId,
};
use tokoin_runtime::Runtime;

use crate::{chain::*, door::*};

const MANAGER: Person = Two;

fn prime(member: Person) -> Prime {
    Prime::derive(member_seed(0, &member.to_account_id()).as_fixed_bytes())
}

pub fn credential(members: &[Person], member: Person) -> [Credential; 1] {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    [Credential::Membership { group: 0, witness: witness(&primes, &prime(member)).unwrap() }]
}

fn add(members: &[Person]) -> Call {
    Call::add_members {
        group: 0,
        members: list(members.iter().map(|member| member.to_account_id())),
    }
}

pub fn remove(members: &[Person], member: Person) -> Call {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    Call::remove_member {
        group: 0,
        member: member.to_account_id(),
        removal: removal(&primes, &prime(member)).unwrap().into(),
    }
}

fn is_barred(member: Person) -> bool {
    read(storage::barred(0, &member.to_account_id())).is_some()
}

fn accumulator() -> Element {
    read(storage::group(0)).unwrap().accumulator
}

/// Makes the change in a block of its own.
pub fn change(call: Call) {
    wait(1_000);
    send(MANAGER, call).unwrap();
}

fn hand_over(to: AccountId) -> Call {
    Call::hand_over_group { group: 0, to }
}

fn unknown(reason: Reason) -> Result<(), Refusal> {
    Err(Refusal::Policy { condition: 0, reason })
}

pub fn with_group(members: &[Person], test: impl FnOnce(Door, TokoinId)) {
    with_chain(|| {
        send(MANAGER, Call::create_group { name: name("couriers") }).unwrap();
        assert_eq!(read(storage::group_named(&name("couriers"))), Some(0));
        send(MANAGER, add(members)).unwrap();
        test(Door::of(OWNER), issue(policy([Condition::Group(0)])));
    });
}

#[test]
fn only_a_members_own_witness_opens() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        assert_eq!(redeem(&id), unknown(Reason::NoWitness));
        assert_eq!(redeem_with(&id, credential(&members, Bob)), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), Ok(()));
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn removal_between_redeem_and_claim_keeps_the_door_shut() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        redeem_with(&id, credential(&members, COURIER)).unwrap();
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(door.claim(None), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), unknown(Reason::BadWitness));
    });
}

#[test]
fn someone_added_twice_is_gone_after_one_removal() {
    let members = [COURIER, Bob, COURIER];
    with_group(&members, |_, id| {
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(
            redeem_with(&id, credential(&[COURIER, Bob], COURIER)),
            unknown(Reason::BadWitness)
        );
        assert_eq!(accumulator(), Element::empty().add(&prime(Bob)));
    });
}

#[test]
fn only_the_manager_changes_a_group_and_only_with_a_true_proof() {
    let members = [Bob, COURIER];
    with_group(&members, |_, _| {
        fails(Bob, add(&[Charlie]), Error::NotManager);
        fails(Bob, remove(&members, COURIER), Error::NotManager);
        fails(Bob, Call::create_group { name: name("couriers") }, Error::GroupNameTaken);
        fails(MANAGER, remove(&[COURIER], COURIER), Error::BadRemoval);
    });
}

#[test]
fn the_heaviest_removal_fits_in_a_block() {
    let members = [COURIER; 255];
    with_group(&[], |_, _| {
        for chunk in members.chunks(32) {
            send(MANAGER, add(chunk)).unwrap();
            wait(1);
        }
        assert_eq!(send(MANAGER, remove(&members, COURIER)), Ok(()));
    });
}

#[test]
fn a_group_whose_manager_is_suspended_opens_nothing() {
    with_group(&[COURIER], |door, id| {
        redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
        send(Alice, RegistryCall::suspend { account: MANAGER.to_account_id() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::ManagerSuspended));
        assert_eq!(
            redeem_with(&id, credential(&[COURIER], COURIER)),
            Err(Refusal::ManagerSuspended)
        );
    });
}

#[test]
fn a_removed_member_is_refused_from_the_next_block_on_every_tokoin() {
    let members = [Bob, COURIER];
    with_group(&members, |door, first| {
        let tokoin = || issue(policy([Condition::Group(0)]));
        let (used, second) = (tokoin(), tokoin());
        assert_eq!(redeem_with(&used, credential(&members, COURIER)), Ok(()));
        door.claim(None).unwrap();
        door.say(verdict(Verdict::Success)).unwrap();

        send(MANAGER, remove(&members, COURIER)).unwrap();
        wait(1);
        for id in [first, second, tokoin()] {
            for witness in [witness(&members.map(prime), &prime(COURIER)).unwrap(), accumulator()] {
                let shown = [Credential::Membership { group: 0, witness }];
                assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness));
            }
            assert_eq!(door.visit(), None);
        }
    });
}

#[test]
fn degenerate_out_of_range_and_borrowed_witnesses_are_refused() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        send(MANAGER, Call::create_group { name: name("cooks") }).unwrap();
        let accounts = members.map(|member| member.to_account_id());
        send(MANAGER, Call::add_members { group: 1, members: list(accounts.clone()) }).unwrap();
        let cooks = accounts.map(|cook| Prime::derive(member_seed(1, &cook).as_fixed_bytes()));
        let as_cook = witness(&cooks, &cooks[1]).unwrap();
        assert!(read(storage::group(1)).unwrap().accumulator.has_member(&cooks[1], &as_cook));

        let ending = |mut number: [u8; 256], last: u8| {
            number[255] = last;
            Element(number)
        };
        let (zero, n) = ([0; 256], modulus());
        for (which, witness) in [
            ("0", Element(zero)),
            ("1", ending(zero, 1)),
            ("N - 1", ending(n, n[255] - 1)),
            ("N", Element(n)),
            ("N + 1", ending(n, n[255] + 1)),
            ("the largest number", Element([0xff; 256])),
            ("another member's", witness(&members.map(prime), &prime(Bob)).unwrap()),
            ("another group's", as_cook.clone()),
        ] {
            let shown = [Credential::Membership { group: 0, witness }];
            assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness), "{which}");
        }
        let other_group = [Credential::Membership { group: 1, witness: as_cook }];
        assert_eq!(redeem_with(&id, other_group), unknown(Reason::NoWitness));
        assert_eq!(door.visit(), None);
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), Ok(()));
    });
}

#[test]
fn a_hand_over_moves_every_right_and_keeps_the_members() {
    let members = [Bob, COURIER];
    with_group(&members, |_, id| {
        let (from, to) = (MANAGER.to_account_id(), One.to_account_id());
        send(MANAGER, hand_over(to.clone())).unwrap();
        assert_eq!(
            events().pop(),
            Some(Event::GroupHandedOver { group: 0, from: from.clone(), to })
        );
        for call in [add(&[Charlie]), remove(&members, Bob), hand_over(from.clone())] {
            fails(MANAGER, call, Error::NotManager);
        }

        send(Alice, RegistryCall::suspend { account: from }).unwrap();
        send(One, remove(&members, Bob)).unwrap();
        send(One, add(&[Charlie])).unwrap();
        assert_eq!(redeem_with(&id, credential(&[COURIER, Charlie], COURIER)), Ok(()));
    });
}

#[test]
fn only_the_manager_hands_over_and_only_to_an_active_participant() {
    with_group(&[], |_, _| {
        fails(Bob, hand_over(Bob.to_account_id()), Error::NotManager);
        fails(MANAGER, hand_over(AccountId::new([9; 32])), Error::ReceiverNotParticipant);
        send(Alice, RegistryCall::suspend { account: One.to_account_id() }).unwrap();
        fails(MANAGER, hand_over(One.to_account_id()), Error::ReceiverNotParticipant);
        let absent = Call::hand_over_group { group: 1, to: Bob.to_account_id() };
        fails(MANAGER, absent, Error::UnknownGroup);
    });
}

#[test]
fn a_full_group_takes_a_member_only_after_one_leaves() {
    with_group(&[Bob], |_, _| {
        let nearly_full = Group { changes: MAX_MEMBERS - 1, ..read(storage::group(0)).unwrap() };
        pallet_tokoin::Groups::<Runtime>::insert(0, nearly_full);
        fails(MANAGER, add(&[Charlie, Dave]), Error::CounterFull);
        send(MANAGER, add(&[Charlie])).unwrap();
        fails(MANAGER, add(&[Dave]), Error::CounterFull);
        send(MANAGER, remove(&[Bob, Charlie], Bob)).unwrap();
        assert_eq!(send(MANAGER, add(&[Dave])), Ok(()));
    });
}

#[test]
fn others_removals_between_redeem_and_claim_do_not_refuse_a_member() {
    let members = [Bob, Charlie, COURIER];
    with_group(&members, |door, id| {
        redeem_with(&id, credential(&members, COURIER)).unwrap();
        change(remove(&members, Bob));
        change(remove(&members, Charlie));
        assert_eq!([Bob, Charlie].map(is_barred), [false, true]);
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn a_subject_who_is_removed_and_added_again_must_redeem_again() {
    for is_overtaken in [false, true] {
        with_group(&[COURIER], |door, id| {
            redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
            let members: &[Person] = if is_overtaken { &[COURIER, Bob] } else { &[COURIER] };
            change(add(&members[1..]));
            change(remove(&[COURIER], COURIER));
            assert_eq!(is_barred(COURIER), is_overtaken);
            change(add(&[COURIER]));
            assert_eq!(door.claim(None), unknown(Reason::BadWitness));

            assert_eq!(redeem_with(&id, credential(members, COURIER)), Ok(()));
            assert_eq!(door.claim(None), Ok(()));
        });
    }
}

#[test]
fn a_removal_reaches_every_door_at_which_its_member_waits() {
    with_group(&[COURIER], |door, id| {
        let other = Door::of(COURIER);
        send(COURIER, Call::create { policy: policy([Condition::Group(0)]) }).unwrap();
        for id in [id, TokoinId { owner: COURIER.to_account_id(), number: 1 }] {
            redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
        }
        change(remove(&[COURIER], COURIER));
        assert_eq!([door, other].map(|it| it.claim(None)), [unknown(Reason::BadWitness); 2]);
    });
}

#[test]
fn at_the_claim_a_group_that_removed_the_subject_is_unknown_and_the_others_stand() {
    use Condition::{Any, Group, Not};
    let refused = Err(Refusal::Policy { condition: 1, reason: Reason::BadWitness });
    for (conditions, outcome) in [
        (vec![Any { operands: 2 }, Group(0), Group(1)], Ok(())),
        (vec![Any { operands: 3 }, Group(0), Not, Group(0), Not, Group(1)], refused),
    ] {
        with_group(&[COURIER], |door, _| {
            send(MANAGER, Call::create_group { name: name("cooks") }).unwrap();
            let members = list([COURIER.to_account_id()]);
            send(MANAGER, Call::add_members { group: 1, members }).unwrap();
            // The witness of a group's only member is the empty accumulator.
            let shown =
                [0, 1].map(|group| Credential::Membership { group, witness: Element::empty() });
            redeem_with(&issue(policy(conditions)), shown).unwrap();
            change(remove(&[COURIER], COURIER));
            assert_eq!(door.claim(None), outcome);
        });
    }
}

#[test]
fn a_visit_from_before_the_upgrade_is_claimed_unless_its_subject_may_have_been_removed() {
    let members = [Bob, COURIER];
    for (changes, outcome) in [
        (vec![add(&[Charlie])], Ok(())),
        (vec![remove(&members, COURIER)], unknown(Reason::BadWitness)),
        (vec![add(&[Charlie]), remove(&members, COURIER)], unknown(Reason::BadWitness)),
    ] {
        with_group(&members, |door, id| {
            redeem_with(&id, credential(&members, COURIER)).unwrap();
            assert_eq!(CheckedWitnesses::<Runtime>::drain().count(), 1);
            changes.into_iter().for_each(change);
            assert_eq!(door.claim(None), outcome);
        });
    }
}

#[test]
fn a_removal_keeps_the_door_shut_also_for_a_subject_with_too_many_witnesses_to_note() {
    for is_overtaken in [false, true] {
        with_group(&[COURIER], |door, id| {
            let elsewhere = CheckedWitness { device: GENESIS, group: 0, is_removed: false };
            let full = list(vec![elsewhere; MAX_CHECKED_WITNESSES as usize]);
            CheckedWitnesses::<Runtime>::set(COURIER.to_account_id(), full);
            redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
            if is_overtaken {
                change(add(&[Bob]));
            }
            change(remove(&[COURIER], COURIER));
            assert_eq!(door.claim(None), unknown(Reason::BadWitness));
            CheckedWitnesses::<Runtime>::remove(COURIER.to_account_id());
        });
    }
}

#[test]
fn a_witness_outlasts_additions_and_others_removals_but_never_its_members() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        let old = credential(&members, COURIER);
        change(add(&[Charlie]));
        change(remove(&[Bob, COURIER, Charlie], Bob));
        assert_eq!(redeem_with(&id, old.clone()), Ok(()));
        door.say(verdict(Verdict::NotOpened)).unwrap();

        change(remove(&[COURIER, Charlie], COURIER));
        change(add(&[Dave]));
        for shown in [old, credential(&[COURIER, Charlie], COURIER)] {
            assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness));
        }
        // Nor does an old proof bar one whom the accumulator no longer holds.
        fails(MANAGER, remove(&members, COURIER), Error::BadRemoval);
    });
}

#[test]
fn a_witness_counts_for_a_bounded_number_of_blocks_that_change_its_group() {
    with_group(&[COURIER], |door, id| {
        let old = credential(&[COURIER], COURIER);
        for _ in 0..MAX_FORMER_ACCUMULATORS {
            change(add(&[Bob]));
        }
        send(MANAGER, add(&[Bob])).unwrap();
        change(add(&[]));
        assert_eq!(redeem_with(&id, old.clone()), Ok(()));
        door.say(verdict(Verdict::NotOpened)).unwrap();

        change(add(&[Bob]));
        assert_eq!(redeem_with(&id, old), unknown(Reason::BadWitness));
        let recent = read(storage::recent_accumulators(0)).unwrap();
        assert_eq!(recent.accumulators.len(), MAX_FORMER_ACCUMULATORS as usize);
    });
}

#[test]
fn a_removal_that_additions_overtake_bars_its_member_until_a_fresh_proof_takes_them_out() {
    let (before, after) = ([COURIER, Bob, COURIER], [COURIER, Bob, COURIER, Charlie]);
    with_group(&before, |_, id| {
        change(add(&[Charlie]));
        let (group, member) = (read(storage::group(0)), COURIER.to_account_id());
        change(remove(&before, COURIER));
        let removed = Event::MemberRemoved { group: 0, member: member.clone() };
        assert_eq!(events(), [removed.clone(), Event::MemberBarred { group: 0, member }]);
        assert_eq!((read(storage::group(0)), read(storage::barred_count(0))), (group, Some(1)));
        let is_refused = || {
            for shown in [credential(&before, COURIER), credential(&after, COURIER)] {
                assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness));
            }
        };
        is_refused();

        change(remove(&after, COURIER));
        assert_eq!((events(), read(storage::barred_count(0))), (vec![removed], None));
        assert_eq!(accumulator(), Element::empty().add(&prime(Bob)).add(&prime(Charlie)));
        is_refused();
    });
}

#[test]
fn a_member_who_was_added_over_255_times_is_removed_and_can_be_added_again() {
    let members = [COURIER; 256];
    with_group(&[], |door, id| {
        members.chunks(32).map(add).for_each(change);
        let shown = credential(&members, COURIER);
        let witness = witness(&members.map(prime), &prime(COURIER)).unwrap();
        let removal = Removal::partial(witness).into();
        change(Call::remove_member { group: 0, member: COURIER.to_account_id(), removal });
        assert_eq!(redeem_with(&id, shown.clone()), unknown(Reason::BadWitness));

        let without_a_further_copy = accumulator();
        change(add(&[COURIER]));
        assert_eq!((is_barred(COURIER), accumulator()), (false, without_a_further_copy));
        assert_eq!(redeem_with(&id, shown), Ok(()));
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn nobody_is_barred_whom_the_accumulator_does_not_hold() {
    with_group(&[COURIER], |_, _| {
        let with_no_copy = Removal { copies: 0, ..Removal::partial(Element::empty()) };
        for (member, removal) in [
            (Bob, Removal::partial(Element::empty())),
            (Bob, Removal::partial(accumulator())),
            (Bob, Removal { copies: 0, ..Removal::partial(accumulator()) }),
            (Bob, Removal::partial(Element([0; 256]))),
            (COURIER, with_no_copy),
        ] {
            let (member, removal) = (member.to_account_id(), removal.into());
            fails(MANAGER, Call::remove_member { group: 0, member, removal }, Error::BadRemoval);
        }
    });
}
