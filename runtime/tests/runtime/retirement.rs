//! Retiring and replacing a device.

use pallet_tokoin::{
    Deadlines, DeviceTokoins, Holdings, Notes, Notices, RetiredVisitKeys, RetiringDevices, Urpos,
    MAX_DUE_PER_BLOCK,
};
use sp_keyring::Sr25519Keyring::*;
use tokoin_policy::Policy;
use tokoin_protocol::{
    device::{DeviceKey, Registration},
    life_cycle::longest_visit,
    message::{Rejection, Report, Verdict, Violation},
    storage,
    tokoin::{Ending, Refusal, TokoinId, VERDICT_GRACE},
};
use tokoin_runtime::{Registry, Runtime, Tokoin};

use crate::{chain::*, door::*};

fn retirement(door: &Door) -> RegistryCall {
    RegistryCall::retire_device { device: door.id }
}

fn replacement(old: &Door, new: &Door) -> RegistryCall {
    let request = new.registration().sign(&GENESIS, &new.secret);
    RegistryCall::replace_device { device: old.id, request }
}

/// The door's first revision, which names `other`'s key.
fn rekeying(door: &Door, other: &Door) -> RegistryCall {
    let key = DeviceKey::of(&other.secret);
    door.request(Registration { revision: 1, key, ..door.registration() })
}

fn live() -> Vec<TokoinId> {
    Urpos::<Runtime>::iter_keys().collect()
}

#[track_caller]
fn assert_nothing_is_left() {
    let left = [
        live().len(),
        Holdings::<Runtime>::iter().count(),
        pallet_nfts::Item::<Runtime>::iter().count(),
        Deadlines::<Runtime>::iter().count(),
        Notes::<Runtime>::iter().count(),
        DeviceTokoins::<Runtime>::iter().count(),
        RetiringDevices::<Runtime>::iter().count(),
        RetiredVisitKeys::<Runtime>::iter().count(),
        Notices::<Runtime>::iter_keys().filter(Registry::is_retired).count(),
        read(storage::quota::usage(&OWNER.to_account_id())).unwrap().tokoins as usize,
    ];
    assert_eq!(left, [0; 10]);
}

#[test]
fn only_the_owner_retires_a_device_and_only_its_tokoins_end() {
    with_chain(|| {
        let (door, other) = (Door::of(OWNER), Door::of(Bob));
        let id = issue(policy([until(60_000)]));
        send(Bob, Call::create { policy: policy([]) }).unwrap();
        fails(Bob, retirement(&door), RegistryError::OtherOwner);
        fails(OWNER, retirement(&Door::unregistered(OWNER, 50)), RegistryError::UnknownDevice);

        send(OWNER, retirement(&door)).unwrap();
        assert_eq!((ending(&id), live().len()), (Some(Ending::Revoked), 1));
        assert_eq!(events().pop(), Some(Event::Revoked { tokoin: id, entry: 2, ended: true }));
        assert_eq!(read(storage::device(&door.id)), None);
        assert_eq!(read(storage::retired(&door.id)), Some(()));
        fails(OWNER, Call::create { policy: policy([]) }, Error::UnknownResource);
        fails(OWNER, retirement(&door), RegistryError::Retired);

        send(Bob, retirement(&other)).unwrap();
        assert_nothing_is_left();
    });
}

#[test]
fn retirement_before_the_claim_keeps_the_door_shut() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem(&id).unwrap();
        let claim = door.sign(door.claim_at(None));
        send(OWNER, retirement(&door)).unwrap();
        assert!(deliver(claim).is_err());
        assert!(matches!(
            events()[..],
            [.., Event::Refused { visit: Some(2), .. }, Event::Revoked { ended: true, .. }]
        ));
        assert_eq!(door.visit(), None);
        assert_nothing_is_left();
    });
}

#[test]
fn a_device_that_is_retired_during_a_visit_still_gives_its_alert_and_verdict() {
    for is_revoked_first in [false, true] {
        with_chain(|| {
            let (door, id) = (Door::of(OWNER), issue(Policy { uses: 2, ..policy([]) }));
            door.open(&id);
            let another_alert = door.sign(Report::Alert(Violation::MonitoringLost));
            if is_revoked_first {
                revoke(&id);
            }
            send(OWNER, retirement(&door)).unwrap();
            wait(1);
            assert_eq!(redeem(&id), Err(Refusal::AlreadyRedeeming));
            fails(COURIER, transfer(&id, Dave), Error::Revoked);
            let forger = Door { id: door.id, ..Door::unregistered(OWNER, 50) };
            assert!(forger.say(verdict(Verdict::Success)).is_err());

            door.say(Report::Alert(Violation::Overtime)).unwrap();
            door.say(verdict(Verdict::Success)).unwrap();
            assert!(matches!(
                events()[..],
                [
                    ..,
                    Event::Attested { verdict: Verdict::Overtime, late: false, .. },
                    Event::Revoked { ended: true, .. }
                ]
            ));
            assert_eq!(Tokoin::check_message(&another_alert), Err(Rejection::UnknownDevice));
            assert_nothing_is_left();
        });
    }
}

#[test]
fn a_retired_device_that_stays_silent_has_the_usual_time_for_a_late_verdict() {
    for is_in_time in [true, false] {
        with_chain(|| {
            let (door, id) = (Door::of(OWNER), issue(policy([])));
            door.open(&id);
            let success = door.sign(verdict(Verdict::Success));
            send(OWNER, retirement(&door)).unwrap();
            wait(longest_visit(&policy([])));
            assert_eq!(ending(&id), Some(Ending::Revoked));
            wait(if is_in_time { 1 } else { VERDICT_GRACE });
            assert_eq!(deliver(success).is_ok(), is_in_time);
            assert_nothing_is_left();
        });
    }
}

#[test]
fn retirement_does_not_revive_a_key_that_was_barred_during_the_visit() {
    with_chain(|| {
        let (door, twin) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        let bare = Registration { resources: list([]), ..twin.registration() };
        send(OWNER, twin.request(bare.clone())).unwrap();
        let key = DeviceKey::of(&door.secret);
        send(OWNER, twin.request(Registration { revision: 1, key, ..bare })).unwrap();
        door.open(&issue(policy([])));
        let success = door.sign(verdict(Verdict::Success));
        send(OWNER, retirement(&twin)).unwrap();
        send(OWNER, retirement(&door)).unwrap();
        assert!(matches!(
            events()[..],
            [.., Event::Unattested { visit: 2, .. }, Event::Revoked { ended: true, .. }]
        ));
        assert!(deliver(success).is_err());
        assert_nothing_is_left();
    });
}

#[test]
fn many_tokoins_end_over_several_blocks_and_none_opens_the_new_device_meanwhile() {
    with_chain(|| {
        let (old, new) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        let expiring = policy([until(60_000)]);
        for _ in 0..2 * MAX_DUE_PER_BLOCK + 10 {
            issue(expiring.clone());
        }
        send(OWNER, replacement(&old, &new)).unwrap();
        let lingering = live();
        assert_eq!(lingering.len(), MAX_DUE_PER_BLOCK + 10);

        let id = &lingering[0];
        fails(COURIER, transfer(id, One), Error::Revoked);
        fails(OWNER, Call::modify { id: id.clone(), policy: policy([]) }, Error::Revoked);
        assert_eq!(redeem(id), Err(Refusal::Ended(Ending::Revoked)));

        let fresh = issue(policy([]));
        wait(1);
        assert_eq!((events().len(), live().len()), (MAX_DUE_PER_BLOCK, 10));
        wait(1);
        new.open(&fresh);
        new.say(verdict(Verdict::Success)).unwrap();
        assert!(lingering.iter().all(|id| ending(id) == Some(Ending::Revoked)));
        assert_nothing_is_left();
    });
}

#[test]
fn a_replacement_that_is_refused_retires_nothing() {
    with_chain(|| {
        let (door, _) = (Door::of(OWNER), issue(policy([])));
        fails(OWNER, replacement(&door, &Door::unregistered(Bob, 50)), RegistryError::OtherOwner);
        fails(OWNER, replacement(&door, &door), RegistryError::Retired);
    });
}

#[test]
fn neither_the_first_nor_the_last_key_of_a_retired_device_comes_back() {
    with_chain(|| {
        let (first, last) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        send(OWNER, rekeying(&first, &last)).unwrap();
        send(OWNER, retirement(&first)).unwrap();

        let new = Door::unregistered(OWNER, 51);
        send(OWNER, new.request(new.registration())).unwrap();
        for retired in [&first, &last] {
            fails(OWNER, retired.request(retired.registration()), RegistryError::Retired);
            fails(OWNER, rekeying(&new, retired), RegistryError::Retired);
        }
        let stolen = Door { owner: Bob, ..first };
        fails(Bob, stolen.request(stolen.registration()), RegistryError::Retired);
    });
}

#[test]
fn a_retired_key_does_not_sign_for_another_device_that_shares_it() {
    with_chain(|| {
        let (door, twin) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        send(OWNER, twin.request(Registration { resources: list([]), ..twin.registration() }))
            .unwrap();
        send(OWNER, rekeying(&door, &twin)).unwrap();
        send(OWNER, retirement(&twin)).unwrap();

        redeem(&issue(policy([]))).unwrap();
        let (revised, door) = (door.registration(), Door { id: door.id, ..twin });
        assert!(door.say(door.claim_at(None)).is_err());
        fails(OWNER, door.request(Registration { revision: 2, ..revised }), RegistryError::Retired);
    });
}

#[test]
fn nobody_bars_anothers_key_by_taking_it_on_and_retiring() {
    with_chain(|| {
        let (door, other) = (Door::of(OWNER), Door::of(Bob));
        send(Bob, rekeying(&other, &door)).unwrap();
        send(Bob, retirement(&other)).unwrap();
        door.open(&issue(policy([])));
    });
}

#[test]
fn a_tokoin_follows_its_resource_to_another_device_only_when_its_owner_modifies_it() {
    with_chain(|| {
        let (old, new) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        let id = issue(policy([]));
        let bare = Registration { revision: 1, resources: list([]), ..old.registration() };
        send(OWNER, old.request(bare)).unwrap();
        send(OWNER, new.request(new.registration())).unwrap();
        assert_eq!(redeem(&id), Err(Refusal::NotOffered));

        send(OWNER, Call::modify { id: id.clone(), policy: policy([]) }).unwrap();
        send(OWNER, retirement(&old)).unwrap();
        new.open(&id);
    });
}

fn replace_keeping(old: &Door, new: &Door) {
    let request = new.registration().sign(&GENESIS, &new.secret);
    send(OWNER, RegistryCall::replace_device_keeping_tokoins { device: old.id, request }).unwrap();
}

/// More tokoins than two sweeps move.
fn issue_many() -> Vec<TokoinId> {
    let issue_one = |_| {
        wait(2_000);
        issue(policy([]))
    };
    (0..3 * MAX_DUE_PER_BLOCK).map(issue_one).collect()
}

fn lingering_at(door: &Door) -> Vec<TokoinId> {
    DeviceTokoins::<Runtime>::iter_key_prefix(door.id).collect()
}

#[test]
fn kept_tokoins_open_the_new_device_at_once_even_after_two_replacements() {
    with_chain(|| {
        let (old, ids) = (Door::of(OWNER), issue_many());
        let [next, last] = [50, 51].map(|seed| Door::unregistered(OWNER, seed));
        replace_keeping(&old, &next);
        replace_keeping(&next, &last);

        let lingering = lingering_at(&old);
        send(COURIER, transfer(&lingering[0], Dave)).unwrap();
        last.open(&lingering[1]);
        wait(1);
        wait(1);
        wait(1);
        assert!(ids.iter().all(|id| urpo(id).device == last.id));
        assert_eq!(RetiringDevices::<Runtime>::iter().count(), 0);
    });
}

#[test]
fn retiring_the_new_device_also_ends_the_tokoins_that_have_yet_to_reach_it() {
    with_chain(|| {
        let (old, new) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        issue_many();
        replace_keeping(&old, &new);
        send(OWNER, retirement(&new)).unwrap();
        let later = Door::unregistered(OWNER, 51);
        send(OWNER, later.request(later.registration())).unwrap();

        assert_eq!(redeem(&lingering_at(&old)[0]), Err(Refusal::Ended(Ending::Revoked)));
        (0..3).for_each(|_| drop(wait(1)));
        assert_nothing_is_left();
    });
}

#[test]
fn a_kept_tokoin_is_free_at_once_and_its_claimed_visit_gets_a_late_verdict() {
    for is_claimed in [false, true] {
        with_chain(|| {
            let (old, new) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
            let id = issue(Policy { uses: 2, ..policy([]) });
            redeem(&id).unwrap();
            if is_claimed {
                old.claim(None).unwrap();
            }
            let success = old.sign(verdict(Verdict::Success));
            replace_keeping(&old, &new);
            assert_eq!((old.visit(), urpo(&id).uses_spent), (None, u32::from(is_claimed)));
            new.open(&id);
            assert_eq!(deliver(success).is_ok(), is_claimed);
            assert!(new.visit().is_some() && RetiredVisitKeys::<Runtime>::iter().count() == 0);
        });
    }
}

#[test]
fn a_door_changes_hands_only_if_both_sign_and_its_old_tokoins_end() {
    with_chain(|| {
        let (old, new, id) = (Door::of(OWNER), Door::unregistered(Bob, 50), issue(policy([])));
        let request = new.registration().sign(&GENESIS, &new.secret);
        let taking = RegistryCall::take_over_device { device: old.id, request };
        let offering = |buyer| RegistryCall::offer_device { device: old.id, buyer };
        fails(Bob, offering(Some(Bob.to_account_id())), RegistryError::OtherOwner);
        for buyer in [Some(Dave.to_account_id()), Some(Bob.to_account_id()), None] {
            send(OWNER, offering(buyer)).unwrap();
        }
        fails(Bob, taking.clone(), RegistryError::NotBuyer);
        send(OWNER, offering(Some(Bob.to_account_id()))).unwrap();
        fails(Dave, taking.clone(), RegistryError::NotBuyer);
        send(Bob, taking).unwrap();

        assert_eq!(ending(&id), Some(Ending::Revoked));
        fails(OWNER, Call::create { policy: policy([]) }, Error::UnknownResource);
        send(Bob, Call::create { policy: policy([]) }).unwrap();
    });
}
