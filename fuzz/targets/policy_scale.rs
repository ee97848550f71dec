//! Whatever decodes as a policy, sound or not, is checked, evaluated and described with no panic.

#![no_main]

use codec::Decode;
use libfuzzer_sys::fuzz_target;
use sp_core::crypto::AccountId32;
use tokoin_policy::{reader, Decision, Facts, Finding, Fix, GroupId, Millis, Policy, Whereabouts};

#[derive(Decode)]
struct Scene {
    now: Millis,
    fix: Fix,
}

impl Facts for Scene {
    fn subject(&self) -> Option<&AccountId32> {
        None
    }

    fn membership(&self, _: GroupId) -> Finding {
        Finding::True
    }

    fn contract(&self, _: &AccountId32) -> Finding {
        Finding::of_contract(Some(false))
    }

    fn presence(&self) -> Finding {
        Finding::Deferred
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        Whereabouts::At(self.fix)
    }
}

fuzz_target!(|bytes: &[u8]| {
    // Short `what`, so that most of the bytes go to the conditions.
    let bytes = [b"\x04a\x04b", bytes].concat();
    let Ok((policy, scene)) = <(Policy, Scene)>::decode(&mut &bytes[..]) else { return };
    let findings = policy.evaluate(&scene);
    let (decision, opening) = (policy.decide(&findings), policy.next_opening(scene.now, &findings));
    policy.clauses().for_each(|clause| drop(reader::describe_clause(clause, &|_| None)));

    if policy.check().is_ok() {
        reader::write(&policy, &|_| policy.what.action.clone());
        if decision == Decision::Allow {
            assert_eq!(opening, Some(scene.now));
            assert!(policy.expires_at().is_none_or(|end| scene.now < end));
        }
    }
});
