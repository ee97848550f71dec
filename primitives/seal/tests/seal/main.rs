//! Seals, envelopes and notes, and the public part beside them.

#![cfg(test)]

mod public_part;

use codec::{DecodeAll, Encode};
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};
use tokoin_policy::{reader, Condition, Finding, Findings, Fix, Policy, Position, Reason};
use tokoin_protocol::{
    seal::*,
    tokoin::{TokoinId, VisitId},
    AccountId, Hash,
};
use tokoin_seal::*;

const OWNER: AccountId = AccountId::new([1; 32]);
const OTHER: AccountId = AccountId::new([2; 32]);
const GENESIS: Hash = Hash::repeat_byte(9);
const HOURS: &str = r#""when": {"days": "mon-fri", "between": ["09:00", "12:00"], "zone": "UTC"}"#;

fn policy(clauses: &str) -> Policy {
    let file = format!(r#"{{"what": {{"resource": "door", "action": "unlock"}}, {clauses}}}"#);
    reader::read(&file, None).unwrap().resolve(|name| name.to_string().len() as u32)
}

fn rng() -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(22)
}

fn value(file: &str, name: &str) -> Vec<u8> {
    let digits = file.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    hex::decode(digits.unwrap()).unwrap()
}

#[test]
fn the_vector_of_rfc_9180_opens() {
    let value = |name| value(include_str!("rfc9180.txt"), name);
    let secret = SealingSecret::from_key_material(&value("ikmR"));
    assert_eq!(secret.key().0.to_vec(), value("pkRm"));
    let (encapsulated, ciphertext) =
        (value("enc").try_into().unwrap(), value("ct").try_into().unwrap());
    let opened = secret.unwrap(
        &Purpose(value("info")),
        &Wrapped { encapsulated, ciphertext },
        &value("aad"),
    );
    assert_eq!(*opened.unwrap(), value("pt"));
}

#[test]
fn a_seal_of_version_1_opens() {
    let value = |name| value(include_str!("seal-version-1.txt"), name);
    let SealedPolicy { public_part, sealed } =
        DecodeAll::decode_all(&mut &value("policy")[..]).unwrap();
    let key =
        SealingSecret::from_seed(b"door").open(&GENESIS, &OWNER, &sealed.envelopes[0]).unwrap();
    assert_eq!(key.unseal(&public_part, &sealed.seal), Some(policy(HOURS)));
    let visit = VisitId { tokoin: TokoinId { owner: OWNER, number: 1 }, entry: 2 };
    let note = DecodeAll::decode_all(&mut &value("note")[..]).unwrap();
    assert_eq!(key.read(&Topic::Decision(&visit), &note), Some(largest_grounds()));
}

#[test]
fn an_envelope_opens_only_for_its_key_chain_owner_seal_and_reader() {
    let (secret, rng) = (SealingSecret::from_seed(b"door"), &mut rng());
    let (key, seal, _) = ContentKey::seal(&policy(HOURS), &OWNER, rng).unwrap();
    let envelope =
        key.envelope((&GENESIS, &OWNER, seal.id()), (Reader::Door, &secret.key()), rng).unwrap();
    assert_eq!(secret.open(&GENESIS, &OWNER, &envelope), Some(key));

    let stranger = SealingSecret::from_seed(b"stranger");
    let readdressed = Envelope { to: stranger.key().digest(), ..envelope.clone() };
    let of_another_author = Seal { author: OTHER, ..seal }.id();
    for opened in [
        stranger.open(&GENESIS, &OWNER, &readdressed),
        secret.open(&Hash::zero(), &OWNER, &envelope),
        secret.open(&GENESIS, &OTHER, &envelope),
        secret.open(&GENESIS, &OWNER, &Envelope { seal: of_another_author, ..envelope.clone() }),
        secret.open(&GENESIS, &OWNER, &Envelope { reader: Reader::Link, ..envelope.clone() }),
    ] {
        assert_eq!(opened, None);
    }
    assert!(wrap(&SealingKey([4; 65]), &Purpose(Vec::new()), &[], rng).is_none());
}

#[test]
fn a_seal_opens_only_whole_with_its_key_and_its_public_part() {
    let (whole, rng) = (policy(HOURS), &mut rng());
    let (key, seal, public_part) = ContentKey::seal(&whole, &OWNER, rng).unwrap();
    assert_eq!(key.unseal(&public_part, &seal).as_ref(), Some(&whole));
    let (other_key, other_seal, _) = ContentKey::seal(&whole, &OWNER, rng).unwrap();
    assert_eq!(other_key.unseal(&public_part, &seal), None);
    assert_eq!(other_key.unseal(&public_part, &other_seal), None);

    let bytes = seal.encode();
    for place in AccountId::encode(&OWNER).len()..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1;
        let Ok(changed) = Seal::decode_all(&mut &changed[..]) else { continue };
        let naming_it = whole.public_part(changed.id()).unwrap();
        assert_eq!(key.unseal(&naming_it, &changed), None, "byte {place}");
    }
}

#[test]
fn a_seals_length_tells_only_its_class() {
    let circle = r#""where": {"circle": {"lat": 1, "lon": 2, "radius_m": 50}}"#;
    let ring = |corners: u32| {
        let corner =
            |at| (f64::from(at % corners) / f64::from(corners) * std::f64::consts::TAU).sin_cos();
        let ring =
            Vec::from_iter((0..=corners).map(corner).map(|(x, y)| format!("[{x:.6}, {y:.6}]")));
        format!(
            r#""where": {{"geojson": {{"type": "Polygon", "coordinates": [[{}]]}}}}"#,
            ring.join(",")
        )
    };
    let lengths =
        [r#""uses": 1"#, HOURS, circle, &ring(60), &ring(400), &ring(900)].map(|clauses| {
            let (_, seal, public_part) =
                ContentKey::seal(&policy(clauses), &OWNER, &mut rng()).unwrap();
            assert!(seal.is_padded() && public_part.conditions.len() == 2);
            let parts = Vec::from_iter(seal.parts().into_iter().flat_map(|part| part.bytes));
            assert_eq!(Seal::from_parts(seal.id(), &parts).as_ref(), Some(&seal));
            seal.ciphertext.len() - TAG_BYTES
        });
    assert_eq!(lengths, [384, 384, 384, 4096, 4096, 16384]);
}

fn largest_grounds() -> Grounds {
    let unknown = Finding::Unknown(Reason::NoFix);
    let fix = Some(Fix { position: Position { lat_e7: 1, lon_e7: 2 }, accuracy_cm: 3 });
    Grounds {
        time: 4,
        fix,
        presence: unknown,
        findings: Findings::truncate_from(vec![unknown; 99]),
    }
}

#[test]
fn every_note_has_one_length_and_opens_only_for_its_topic() {
    let (key, tokoin) = (ContentKey::from_bytes([7; 32]), TokoinId { owner: OWNER, number: 1 });
    let [visit, later] = [2, 5].map(|entry| VisitId { tokoin: tokoin.clone(), entry });
    let decision = key.note(&Topic::Decision(&visit), &largest_grounds(), [1; 12]).unwrap();
    let transfer = Topic::Transfer { tokoin: &tokoin, from: &OWNER, to: &OTHER };
    let nowhere = key.note(&transfer, &None::<Position>, [2; 12]).unwrap();
    assert_eq!(decision.ciphertext.len(), nowhere.ciphertext.len());
    assert_eq!(key.read(&Topic::Decision(&visit), &decision), Some(largest_grounds()));
    assert_eq!(key.read::<Grounds>(&Topic::Decision(&later), &decision), None);
}

#[test]
fn a_sealed_file_never_resolves_by_the_released_reader() {
    let file = include_str!("../../../../examples/delivery.json");
    assert!(reader::read(file, None).unwrap_err().message.contains("cannot seal"));
    let read = reader::read_file(file, None).unwrap();
    let whole = read.draft.resolve(|_| 0);
    assert!(read.is_sealed && whole.conditions.contains(&Condition::Group(0)));
    let written = reader::write_file(&whole, true, &|_| "couriers".parse().unwrap());
    assert_eq!(reader::read_file(&written, None).unwrap(), read);
}
