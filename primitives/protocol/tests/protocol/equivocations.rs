use tokoin_protocol::{
    finality::{Stance::*, *},
    Hash,
};

use crate::validators::*;

const ONE: Hash = Hash::repeat_byte(1);
const OTHER: Hash = Hash::repeat_byte(2);

/// Validator 2 takes both stances in round 3 of block 5.
fn both(first: Stance, second: Stance) -> Equivocation {
    let sign = |stance: Stance| (stance, secret(2).sign(&stance.payload(&GENESIS, 0, 5, 3)).into());
    Equivocation::V1 { set: 0, height: 5, round: 3, author: 2, signed: [first, second].map(sign) }
}

#[test]
fn only_two_different_stances_in_one_step_convict() {
    let proposal = |valid_round, contents| Proposal { valid_round, contents };
    let steps = [
        [Prevote(None), Prevote(Some(ONE)), Prevote(Some(OTHER))],
        [Precommit(None), Precommit(Some(ONE)), Precommit(Some(OTHER))],
        [proposal(None, ONE), proposal(None, OTHER), proposal(Some(1), ONE)],
    ];
    let stances = || steps.into_iter().flatten().enumerate();
    for ((a, first), (b, second)) in stances().flat_map(|a| stances().map(move |b| (a, b))) {
        let expected = (a != b && a / 3 == b / 3).then_some(set().validators[2].key);
        assert_eq!(both(first, second).offender(&GENESIS, &set()), expected, "{a} and {b}");
    }
}

#[test]
fn a_report_with_any_byte_changed_or_of_another_chain_or_set_convicts_nobody() {
    use codec::{DecodeAll, Encode};

    let report = both(Prevote(Some(ONE)), Prevote(Some(OTHER)));
    assert_eq!((report.set(), report.height()), (0, 5));
    assert_eq!(report.offender(&Hash::zero(), &set()), None);
    assert_eq!(report.offender(&GENESIS, &ValidatorSet { id: 1, ..set() }), None);
    for byte in 0..report.encoded_size() {
        let mut bytes = report.encode();
        bytes[byte] ^= 1;
        let changed = Equivocation::decode_all(&mut &bytes[..]).ok();
        assert_eq!(changed.and_then(|report| report.offender(&GENESIS, &set())), None, "{byte}");
    }
}
