#![cfg(test)]

mod area;
mod check;
mod evaluate;
mod field;
mod logic;
mod place;
mod reader;
mod recorded;
mod text;
mod time;
mod typed;
mod warnings;
mod weekly;
mod write;

use proptest::test_runner::{Config, RngSeed};
use sp_core::crypto::AccountId32;
use tokoin_policy::{
    reader::read, Condition, Decision, Facts, Finding, GroupId, Millis, Policy, Reason, What,
    Whereabouts,
};

const DELIVERY: &str = include_str!("delivery.json");
const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
const COURIERS: GroupId = 7;

/// Facts about a subject who is in [`COURIERS`] and no other group.
struct Scene {
    subject: Option<AccountId32>,
    now: Millis,
    whereabouts: Whereabouts,
}

impl Default for Scene {
    fn default() -> Self {
        Scene { subject: None, now: 0, whereabouts: Whereabouts::AskDevice }
    }
}

impl Facts for Scene {
    fn subject(&self) -> Option<&AccountId32> {
        self.subject.as_ref()
    }

    fn membership(&self, group: GroupId) -> Finding {
        match group {
            COURIERS => Finding::True,
            _ => Finding::Unknown(Reason::NoWitness),
        }
    }

    fn contract(&self, _: &AccountId32) -> Finding {
        Finding::of_contract(None)
    }

    fn presence(&self) -> Finding {
        Finding::Unknown(Reason::NoDoorCode)
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

fn policy(conditions: impl IntoIterator<Item = Condition>) -> Policy {
    Policy {
        what: What { resource: "door".parse().unwrap(), action: "unlock".parse().unwrap() },
        conditions: Vec::from_iter(conditions).try_into().unwrap(),
        how: Default::default(),
        uses: 1,
        transfers: None,
    }
}

fn finding(condition: Condition, scene: Scene) -> Finding {
    policy([condition]).evaluate(&scene)[0]
}

/// The value of a file's clauses at one time or place.
fn allows(clauses: &str, scene: Scene) -> Decision {
    let policy = accepted(&file(clauses));
    policy.decide(&policy.evaluate(&scene))
}

/// A policy file with `clauses` on its second line.
fn file(clauses: &str) -> String {
    format!("{{\"what\": {{\"resource\": \"door\", \"action\": \"unlock\"}},\n{clauses}}}")
}

fn accepted(text: &str) -> Policy {
    read(text, None).unwrap().resolve(|_| COURIERS)
}

fn refusal(text: &str) -> String {
    read(text, None).unwrap_err().to_string()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
