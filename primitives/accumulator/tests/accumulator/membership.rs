use proptest::{collection::vec, prelude::*};
use tokoin_accumulator::{removal, witness, Changes, Element, Prime, Product, Prover, Removal};

use crate::{accumulate, prime, seeded};

#[test]
fn a_witness_fits_only_its_own_member() {
    let primes = [1, 2, 3].map(prime);
    let (group, proof) = (accumulate(&primes), witness(&primes, &prime(2)).unwrap());
    assert!(group.has_member(&prime(2), &proof));
    assert!(!group.has_member(&prime(3), &proof));
    assert!(!group.has_member(&prime(4), &proof));
}

#[test]
fn a_stranger_has_no_witness_and_no_removal() {
    let primes = [1, 2].map(prime);
    assert_eq!(witness(&primes, &prime(3)), None);
    assert_eq!(removal(&primes, &prime(3)), None);
}

#[test]
fn someone_added_twice_is_gone_after_one_removal() {
    let primes = [1, 2, 1].map(prime);
    let after = accumulate(&primes).remove(&prime(1), &removal(&primes, &prime(1)).unwrap());
    assert_eq!(after, Some(accumulate(&[prime(2)])));
}

#[test]
fn a_removal_that_leaves_a_copy_is_refused() {
    let primes = [1, 2, 1].map(prime);
    let honest = removal(&primes, &prime(1)).unwrap();
    let partial =
        Removal { accumulator: witness(&primes, &prime(1)).unwrap(), copies: 1, ..honest };
    assert_eq!(accumulate(&primes).remove(&prime(1), &partial), None);
}

#[test]
fn a_removal_of_no_copies_is_refused() {
    let absent = removal(&[1, 2].map(prime), &prime(1)).unwrap();
    let nothing = Removal { copies: 0, ..absent };
    assert_eq!(accumulate(&[prime(2)]).remove(&prime(1), &nothing), None);
}

#[test]
fn a_removal_made_before_the_group_changed_is_refused() {
    let stale = removal(&[1, 2].map(prime), &prime(1)).unwrap();
    assert_eq!(accumulate(&[1, 2, 3].map(prime)).remove(&prime(1), &stale), None);
}

#[test]
fn a_removal_takes_out_up_to_255_copies() {
    let most = vec![prime(1); 255];
    let proof = removal(&most, &prime(1)).unwrap();
    assert_eq!(accumulate(&most).remove(&prime(1), &proof), Some(Element::empty()));
    assert_eq!(removal(&vec![prime(1); 257], &prime(1)), None);
}

#[test]
fn a_witness_that_missed_an_unnamed_change_cannot_be_updated() {
    let stale = witness(&[1, 2].map(prime), &prime(1)).unwrap();
    let changes = Changes { added: vec![], removed: vec![prime(2)] };
    assert_eq!(changes.update(&stale, &prime(1), &accumulate(&[1, 3].map(prime))), None);
}

/// The last proofs use every shipped power, and some that the prover adds.
#[test]
fn proofs_fit_groups_on_both_sides_of_the_shipped_powers() {
    let people = Vec::from_iter((0..=u8::MAX).map(prime));
    let (newcomer, mut prover) =
        (Prime::derive(&std::array::from_fn(|at| at as u8)), Prover::default());
    let (mut primes, mut others) = (vec![newcomer.clone()], Element::empty());
    for (size, prime) in (1..=Prover::READY_FOR + 20).zip(people.iter().cycle()) {
        primes.push(prime.clone());
        others = others.add(prime);
        if [1, 4, 5, 100, Prover::READY_FOR + 20].contains(&size) {
            let (product, group) = (Product::of(&primes), others.add(&newcomer));
            assert_eq!(prover.witness(&product, &newcomer).as_ref(), Some(&others));
            let proof = prover.removal(&product, &newcomer).unwrap();
            assert_eq!(group.remove(&newcomer, &proof).as_ref(), Some(&others));
        }
    }
    assert!(prover.ready_for() > Prover::READY_FOR);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn proofs_and_updates_follow_a_plain_list(
        rounds in vec(vec((0..4u8, prop::bool::weighted(0.7)), 0..6), 2..5),
    ) {
        let people = [0, 1, 2, 3].map(prime);
        let (mut group, mut list) = (Element::empty(), Vec::new());
        for steps in rounds {
            let (before, mut changes) = (list.clone(), Changes::default());
            for (who, joins) in steps {
                let changed = &people[usize::from(who)];
                if joins {
                    group = group.add(changed);
                    list.push(changed.clone());
                    changes.added.push(changed.clone());
                } else if let Some(proof) = removal(&list, changed) {
                    group = group.remove(changed, &proof).unwrap();
                    changes.removed.extend(list.extract_if(.., |prime| prime == changed));
                }
            }
            prop_assert_eq!(&group, &accumulate(&list));
            prop_assert_eq!(Product::of(&before).after(&changes), Product::of(&list));
            for member in &people {
                let fresh = witness(&list, member);
                let fits = fresh.as_ref().is_some_and(|fresh| group.has_member(member, fresh));
                prop_assert_eq!(fits, list.contains(member));
                if let Some(old) = witness(&before, member) {
                    let expected = fresh.filter(|_| !changes.removed.contains(member));
                    prop_assert_eq!(changes.update(&old, member, &group), expected);
                }
            }
        }
    }
}
