//! Policies as files and as SCALE, and the times and places that people type.

#![no_main]

use codec::Decode;
use sp_core::crypto::AccountId32;
use tokoin_fuzz::{assert_harmless, examples, fixture, parsers, recorded_policy, texts};
use tokoin_policy::{
    reader, text, Decision, Facts, Finding, Fix, GroupId, Millis, Name, Policy, Whereabouts,
};
use tokoin_words::Words;

parsers! {
    file: examples("docs/policy.md", "json").into_iter().chain([
        fixture("primitives/policy/tests/policy/every-clause-version-1.json"),
    ]),
    geojson: examples("docs/policy.md", "json yard.geojson"),
    scale: [[vec![0; 20], recorded_policy()].concat()],
    typed: texts([
        "2027-03-04T09:00Z",
        "2027/3/4 9:00:30.5 pm -05:00",
        "Mon, 1st of March 2027 at 9 a.m. GMT",
        "38.9,-77.0489,5",
    ]),
}

/// Any bytes give an error that points into them, or a sound policy that survives being written.
fn file(bytes: &[u8]) -> Option<()> {
    let draft = match reader::read(&text::decode(bytes).ok()?, None) {
        Ok(draft) => draft,
        Err(reader::Error { message, excerpt: (line, span), .. }) => {
            assert_harmless(message);
            assert!(line.get(span).is_some());
            return None;
        }
    };
    draft.warnings().iter().for_each(|warning| assert_harmless(warning.to_string()));
    let names = draft.group_names();
    let id_of = |name: &Name| names.iter().position(|known| known == name).unwrap() as u32;
    let policy = draft.resolve(id_of);
    assert_eq!(policy.check(), Ok(()));

    let written = reader::write(&policy, &|id| names[id as usize].clone());
    assert_eq!(reader::read(&written, None).unwrap().resolve(id_of), policy);
    Some(())
}

fn geojson(bytes: &[u8]) -> Option<()> {
    let start = br#"{"what": {"resource": "a", "action": "b"}, "where": {"geojson": "#;
    file(&[start, bytes, b"}}"].concat())
}

/// Whatever decodes as a policy, sound or not, is checked, evaluated and described.
fn scale(mut bytes: &[u8]) -> Option<()> {
    let (scene, policy) = <(Scene, Policy)>::decode(&mut bytes).ok()?;
    let findings = policy.evaluate(&scene);
    let (decision, opening) = (policy.decide(&findings), policy.next_opening(scene.now, &findings));
    Words::default().clauses(&policy).into_iter().for_each(|(_, text)| assert_harmless(text));

    policy.check().ok()?;
    reader::write(&policy, &|_| policy.what.action.clone());
    if decision == Decision::Allow {
        assert_eq!(opening, Some(scene.now));
        assert!(policy.expires_at().is_none_or(|end| scene.now < end));
    }
    Some(())
}

/// A time or a fix is printed as text that reads as the same.
fn typed(bytes: &[u8]) -> Option<()> {
    let text = str::from_utf8(bytes).ok()?;
    if let Ok(time) = reader::parse_time(text) {
        assert_eq!(reader::parse_time(&reader::format_time(time)), Ok(time));
        return Some(());
    }
    let fix: Fix = text.parse().ok()?;
    assert!(fix.position.is_on_earth());
    assert_eq!(fix.to_string().parse(), Ok(fix));
    Some(())
}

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
