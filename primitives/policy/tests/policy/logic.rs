//! `all`, `any` and `not`, against a plain recursive model with three values.

use proptest::{collection::vec, prelude::*};
use sp_core::crypto::AccountId32;
use tokoin_policy::{Condition::*, *};

use crate::{accepted, allows, file, policy, seeded, Scene, ALICE};

const VALUES: [Finding; 4] = [
    Finding::True,
    Finding::False(Reason::ContractRefused),
    Finding::Unknown(Reason::ContractFailed),
    Finding::Deferred,
];

#[derive(Clone, Debug)]
enum Tree {
    Leaf(u8),
    All(Vec<Tree>),
    Any(Vec<Tree>),
    Not(Box<Tree>),
}

/// Each contract's answer is the one of [`VALUES`] that its address names.
struct Answers;

impl Facts for Answers {
    fn contract(&self, contract: &AccountId32) -> Finding {
        VALUES[usize::from(<[u8; 32]>::from(contract.clone())[0])]
    }

    fn subject(&self) -> Option<&AccountId32> {
        None
    }

    fn membership(&self, _: GroupId) -> Finding {
        Finding::Deferred
    }

    fn presence(&self) -> Finding {
        Finding::Deferred
    }

    fn now(&self) -> Millis {
        0
    }

    fn whereabouts(&self) -> Whereabouts {
        Whereabouts::AskDevice
    }
}

impl Tree {
    fn conditions(&self, leaf: &impl Fn(u8) -> Condition) -> Vec<Condition> {
        let (own, operands) = match self {
            Tree::Leaf(value) => (leaf(*value), &[][..]),
            Tree::All(trees) => (All { operands: trees.len() as u8 }, &trees[..]),
            Tree::Any(trees) => (Any { operands: trees.len() as u8 }, &trees[..]),
            Tree::Not(tree) => (Not, std::slice::from_ref(&**tree)),
        };
        [own].into_iter().chain(operands.iter().flat_map(|tree| tree.conditions(leaf))).collect()
    }

    /// Every value that it can take once the device has answered: −1 false, 0 unknown, 1 true.
    fn outcomes(&self) -> Vec<i8> {
        let join = |trees: &[Tree], pick: fn(i8, i8) -> i8| {
            let both = |a: Vec<i8>, b: Vec<i8>| {
                (-1..=1)
                    .filter(|v| a.iter().any(|a| b.iter().any(|b| pick(*a, *b) == *v)))
                    .collect()
            };
            trees.iter().map(Tree::outcomes).reduce(both).unwrap()
        };
        match self {
            Tree::Leaf(value) => [&[1][..], &[-1], &[0], &[-1, 0, 1]][usize::from(*value)].to_vec(),
            Tree::All(trees) => join(trees, i8::min),
            Tree::Any(trees) => join(trees, i8::max),
            Tree::Not(tree) => tree.outcomes().into_iter().map(|value| -value).collect(),
        }
    }
}

fn tree() -> impl Strategy<Value = Tree> {
    (0..4u8).prop_map(Tree::Leaf).prop_recursive(4, 16, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 1..3).prop_map(Tree::All),
            vec(inner.clone(), 1..3).prop_map(Tree::Any),
            inner.prop_map(|tree| Tree::Not(Box::new(tree))),
        ]
    })
}

#[test]
fn a_refusal_names_the_innermost_condition_that_is_alone_to_blame() {
    let alice = Some(parse_address(ALICE).unwrap());
    let (over, ahead) = (r#"{"until": "1971-01-01T00:00Z"}"#, r#"{"from": "2100-01-01T00:00Z"}"#);
    let (open, circle) =
        (r#"{"from": "1971-01-01T00:00Z"}"#, r#"{"circle": {"lat": 0, "lon": 0, "radius_m": 9}}"#);
    for (clauses, condition, reason) in [
        (format!(r#""when": {{"all": [{open}, {ahead}]}}"#), 2, Reason::TooEarly),
        (format!(r#""when": {{"any": [{over}, {over}]}}"#), 0, Reason::TooLate),
        (format!(r#""when": {{"any": [{over}, {ahead}]}}"#), 0, Reason::NoAlternative),
        (
            format!(r#""when": {{"not": {{"all": [{open}, {{"until": "2100-01-01T00:00Z"}}]}}}}"#),
            0,
            Reason::ExcludedTime,
        ),
        (
            format!(r#""who": {{"group": "a", "not": {{"account": "{ALICE}"}}}}"#),
            2,
            Reason::ExcludedSubject,
        ),
        (format!(r#""where": {{"not": {circle}}}"#), 1, Reason::NoFix),
        (
            format!(r#""if": {{"any": [{{"when": {over}}}, {{"where": {circle}}}]}}"#),
            2,
            Reason::NoFix,
        ),
    ] {
        let scene = Scene {
            subject: alice.clone(),
            now: 1_900_000_000_000,
            whereabouts: Whereabouts::NoFix,
        };
        assert_eq!(allows(&clauses, scene), Decision::Deny { condition, reason }, "{clauses}");
    }
}

#[test]
fn an_operator_without_its_operands_is_unknown() {
    let always = Period { from: None, until: None };
    for conditions in
        [vec![Not], vec![All { operands: 0 }], vec![Any { operands: 2 }, always], vec![Not; 64]]
    {
        let policy = policy(conditions);
        let decision = policy.decide(&policy.evaluate(&Scene::default()));
        assert!(matches!(decision, Decision::Deny { reason: Reason::Malformed, .. }), "{policy:?}");
    }
}

#[test]
fn a_tokoin_expires_when_its_last_alternative_does() {
    let expiry = |when: &str| accepted(&file(&format!(r#""when": {when}"#))).expires_at();
    let [one, two] = [1, 2].map(|second| format!(r#"{{"until": "1970-01-01T00:00:0{second}Z"}}"#));
    assert_eq!(expiry(&format!(r#"{{"any": [{one}, {two}]}}"#)), Some(2000));
    assert_eq!(expiry(&format!(r#"{{"all": [{one}, {two}]}}"#)), Some(1000));
    assert_eq!(expiry(&format!(r#"{{"any": [{one}, {{"not": {two}}}]}}"#)), None);
    assert_eq!(expiry(r#"{"not": {"from": "1970-01-01T00:00:03Z"}}"#), Some(3000));
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn the_chain_allows_what_is_sure_and_denies_only_what_no_answer_of_the_device_could_allow(tree in tree()) {
        let policy = policy(tree.conditions(&|value| Contract([value; 32].into())));
        let (outcomes, findings) = (tree.outcomes(), policy.evaluate(&Answers));
        let decision = policy.decide(&findings);
        prop_assert_eq!(decision == Decision::Allow, outcomes == [1]);
        prop_assert_eq!(matches!(decision, Decision::Deny { .. }), !outcomes.contains(&1));
        prop_assert_eq!(matches!(findings[0], Finding::False(_)), outcomes == [-1]);
    }

    #[test]
    fn expiry_and_the_next_opening_agree_with_trying_every_moment(tree in tree(), now in 0..8u64) {
        let periods = [(None, Some(3)), (Some(2), Some(5)), (Some(4), None), (Some(6), Some(7))];
        let policy = policy(tree.conditions(&|value| {
            let (from, until) = periods[usize::from(value)];
            Period { from, until }
        }));
        let is_open = |now: &Millis| {
            policy.decide(&policy.evaluate(&Scene { now: *now, ..Scene::default() })) == Decision::Allow
        };
        prop_assert_eq!(policy.next_opening(now, &[]), (now..9).find(is_open));
        prop_assert!(policy.expires_at().is_none_or(|end| !(end..9).any(|time| is_open(&time))));
        prop_assert!(policy.check().is_ok() || !(0..9).any(|time| is_open(&time)));
    }
}
