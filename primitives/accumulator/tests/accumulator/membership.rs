use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*};
use tokoin_accumulator::{
    removal, update_after_add, update_after_remove, witness, Element, Removal,
};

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
fn a_stale_witness_cannot_be_updated() {
    let stale = witness(&[1, 2].map(prime), &prime(1)).unwrap();
    let proof = removal(&[1, 2, 3].map(prime), &prime(2)).unwrap();
    assert_eq!(update_after_remove(&stale, &prime(1), &prime(2), &proof), None);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_accumulator_and_updated_witnesses_follow_a_plain_list(
        steps in vec((0..4u8, prop::bool::weighted(0.7)), 8..16),
    ) {
        let people = [0, 1, 2, 3].map(prime);
        let (mut group, mut list, mut witnesses) = (Element::empty(), Vec::new(), BTreeMap::new());
        for (who, joins) in steps {
            let (who, changed) = (usize::from(who), &people[usize::from(who)]);
            if joins {
                witnesses.values_mut().for_each(|kept| *kept = update_after_add(kept, changed));
                witnesses.entry(who).or_insert(group.clone());
                group = group.add(changed);
                list.push(changed.clone());
            } else if let Some(last) = witnesses.remove(&who) {
                let proof = removal(&list, changed).unwrap();
                group = group.remove(changed, &proof).unwrap();
                list.retain(|prime| prime != changed);
                prop_assert!(!group.has_member(changed, &last));
                prop_assert_eq!(update_after_remove(&last, changed, changed, &proof), None);
                for (other, kept) in &mut witnesses {
                    *kept = update_after_remove(kept, &people[*other], changed, &proof).unwrap();
                }
            }
            for (member, kept) in &witnesses {
                prop_assert!(group.has_member(&people[*member], kept));
            }
        }
        prop_assert_eq!(&group, &accumulate(&list));
        for (member, prime) in people.iter().enumerate() {
            prop_assert_eq!(witness(&list, prime), witnesses.remove(&member));
        }
    }
}
