//! Every way to tamper with a bundle's proof.

use codec::Encode;
use tokoin::Client;
use tokoin_protocol::{
    audit::Step,
    bundle::{Anchor, Bundle, BundleError, MAX_BUNDLE_BYTES},
    listing::Scope,
    proof::ProofError,
    tokoin::TokoinId,
};

use super::listings::{id, street};
use crate::node::{account, Chain, HEIGHT};

/// The street, two changes of validators after its genesis.
pub fn governed() -> Chain {
    let mut chain = street();
    chain.found();
    chain.hand_over(10);
    chain.hand_over(20);
    chain
}

fn gather(chain: &Chain, scope: Scope) -> (Bundle, Anchor) {
    let (node, anchor) = (chain.clone().serve(), Anchor::Genesis(chain.genesis));
    let gathered = node.runtime.block_on(async {
        Client::connect(&node.url).await?.verified_audit(&scope, &anchor).await
    });
    (gathered.unwrap().1, anchor)
}

/// Why the bundle of tokoin 2 fails once it is changed.
fn tampered(change: impl FnOnce(&mut Bundle)) -> BundleError {
    let (mut bundle, anchor) = gather(&governed(), Scope::Tokoin(id(2)));
    change(&mut bundle);
    bundle.verify(&anchor).unwrap_err()
}

fn boxed(number: u32) -> Box<TokoinId> {
    id(number).into()
}

#[test]
fn a_changed_or_reordered_entry_is_caught() {
    let changes: [fn(&mut Bundle); 4] = [
        |bundle| {
            bundle.parts[0].trails[0].1[2].step = Step::Presented { subject: account("//Eve") }
        },
        |bundle| bundle.parts[0].trails[0].1[2].time += 1,
        |bundle| bundle.parts[0].trails[0].1[2].block += 1,
        |bundle| bundle.parts[0].trails[0].1.swap(1, 2),
    ];
    for change in changes {
        assert_eq!(tampered(change), BundleError::Altered(boxed(2)));
    }
}

#[test]
fn a_dropped_cut_off_or_added_entry_is_caught() {
    let miscounted = |served| BundleError::Miscounted { tokoin: boxed(2), served, proved: 4 };
    for index in 0..4 {
        assert_eq!(
            tampered(|bundle| drop(bundle.parts[0].trails[0].1.remove(index))),
            miscounted(3)
        );
    }
    assert_eq!(tampered(|bundle| bundle.parts[0].trails[0].1.clear()), miscounted(0));
    assert_eq!(
        tampered(|bundle| bundle.parts[0].trails[0].1.extend_from_within(3..)),
        miscounted(5)
    );
}

#[test]
fn a_trail_that_is_missing_repeated_or_of_another_tokoin_is_caught() {
    let misplaced = BundleError::Misplaced(boxed(2));
    assert_eq!(tampered(|bundle| bundle.parts[0].trails.clear()), misplaced);
    assert_eq!(tampered(|bundle| bundle.parts[0].trails.extend_from_within(..)), misplaced);
    assert_eq!(tampered(|bundle| bundle.parts.swap(0, 1)), misplaced);
    assert_eq!(tampered(|bundle| bundle.scope = Scope::Tokoin(id(3))), misplaced);
    assert_eq!(tampered(|bundle| bundle.parts.clear()), ProofError::Incomplete.into());

    let (other, _) = gather(&governed(), Scope::Tokoin(id(3)));
    let swapped = |bundle: &mut Bundle| bundle.parts[0].proof = other.parts[0].proof.clone();
    assert_eq!(tampered(swapped), ProofError::Incomplete.into());
}

#[test]
fn a_broken_lineage_is_caught() {
    assert_eq!(tampered(|bundle| drop(bundle.handovers.remove(0))), BundleError::NoHandover(0));
    assert_eq!(tampered(|bundle| drop(bundle.handovers.pop())), BundleError::NoHandover(1));
    assert_eq!(tampered(|bundle| bundle.handovers.reverse()), BundleError::NoHandover(0));
    assert_eq!(tampered(|bundle| bundle.genesis_proof = None), BundleError::NoGenesisProof);
}

#[test]
fn a_chain_of_a_forgers_own_is_caught_whichever_genesis_it_names() {
    let mut forged = street();
    forged.appoint_validators(100);
    forged.found();
    let (forged, _) = gather(&forged, Scope::Tokoin(id(2)));
    assert_eq!(tampered(|bundle| *bundle = forged.clone()), BundleError::OtherChain);

    let renamed =
        |bundle: &mut Bundle| *bundle = Bundle { genesis: bundle.genesis, ..forged.clone() };
    assert_eq!(tampered(renamed), ProofError::OtherGenesis.into());
    let grafted = |bundle: &mut Bundle| {
        let nodes = forged.genesis_proof.unwrap().nodes;
        bundle.genesis_proof.as_mut().unwrap().nodes = nodes;
    };
    assert_eq!(tampered(grafted), ProofError::Incomplete.into());
}

#[test]
fn validators_cannot_sign_past_their_own_handover() {
    let mut retired = street();
    retired.found();
    retired.height = HEIGHT + 50;
    let (late, _) = gather(&retired, Scope::Tokoin(id(2)));
    assert_eq!(tampered(|bundle| bundle.parts = late.parts), BundleError::Retired(HEIGHT + 50));
}

#[test]
fn no_changed_or_missing_byte_shows_other_entries() {
    let (bundle, anchor) = gather(&governed(), Scope::Tokoin(id(2)));
    let (bytes, truth) = (bundle.encode(), bundle.verify(&anchor).unwrap());
    for position in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[position] ^= 1;
        if let Ok(verified) = Bundle::from_bytes(&changed).and_then(|bundle| bundle.verify(&anchor))
        {
            assert_eq!(verified, truth, "byte {position}");
        }
        assert_eq!(Bundle::from_bytes(&bytes[..position]), Err(BundleError::Malformed));
    }
    assert_eq!(Bundle::from_bytes(&vec![0; MAX_BUNDLE_BYTES + 1]), Err(BundleError::TooLarge));
}

#[test]
fn a_listing_speaks_as_of_its_oldest_proof() {
    let mut chain = governed();
    let revoked = [Step::RevokedInUse, Step::RevokedInUse];
    chain.add(id(9), chain.height, revoked);
    let (bundle, anchor) = gather(&chain, Scope::Account(account("//Alice")));
    let verified = bundle.verify(&anchor).unwrap();
    assert_eq!(verified.records.iter().filter(|recorded| recorded.tokoin == id(9)).count(), 1);

    let mut backdated = bundle;
    chain.height += 1;
    backdated.parts[0] = gather(&chain, backdated.scope.clone()).0.parts.remove(0);
    let too_old = BundleError::TooOld { proved: chain.height - 1, known: chain.height };
    assert_eq!(backdated.verify(&anchor), Err(too_old));
}
