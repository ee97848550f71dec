//! Sealed tokoins, and the keys that they are wrapped to.

use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_registry::SEALING_KEY_PAUSE;
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};
use sp_keyring::Sr25519Keyring::{self as Person, *};
use sp_runtime::ApplyExtrinsicResult;
use tokoin_policy::{Condition, Fix, Policy, Position, Reason};
use tokoin_protocol::{
    account::{sealing_text, Publication},
    invitation::GuestReading,
    mandate::Mandate,
    message::{Report, Verdict},
    record::{Description, Record},
    seal::*,
    storage,
    tokoin::{Refusal, TokoinId},
    Hash,
};
use tokoin_runtime::{AccountId, Registry, Runtime};
use tokoin_seal::{ContentKey, SealingSecret};

use crate::{chain::*, door::*, groups, invitations::SECRET, signers::*};

/// The chain opens no envelope, so any bytes do.
fn envelope(seal: SealId, reader: Reader, key: u8) -> Envelope {
    let content_key = Wrapped { encapsulated: [key; 65], ciphertext: list([0; 48]) };
    Envelope { seal, reader, to: Hash::repeat_byte(key), content_key }
}

fn of(person: Person) -> Reader {
    Reader::Account(person.to_account_id())
}

fn note() -> Note {
    Note { nonce: [0; 12], ciphertext: list([0; 176]) }
}

fn sealed(author: Person, whole: &Policy) -> Box<SealedPolicy> {
    let rng = &mut ChaCha20Rng::seed_from_u64(now());
    let (_, seal, public_part) = ContentKey::seal(whole, &author.to_account_id(), rng).unwrap();
    let envelopes =
        list([Reader::Door, of(OWNER), of(COURIER)].map(|it| envelope(seal.id(), it, 0)));
    SealedPolicy { public_part, sealed: Sealed { seal, envelopes } }.into()
}

fn creation(policy: Box<SealedPolicy>) -> Call {
    Call::create_sealed { owner: OWNER.to_account_id(), policy, to: COURIER.to_account_id() }
}

fn issue_sealed(whole: &Policy) -> (TokoinId, SealId) {
    send(OWNER, creation(sealed(OWNER, whole))).unwrap();
    let owner = OWNER.to_account_id();
    let id = TokoinId { number: read(storage::minted(&owner)).unwrap(), owner };
    (id.clone(), urpo(&id).policy.seal().unwrap())
}

fn unsigned_call(call: Call) -> ApplyExtrinsicResult {
    apply(Runtime::create_authorized_transaction(call.into()))
}

fn say_sealed(door: &Door, report: Report) -> ApplyExtrinsicResult {
    let signed = SealedReport::sign(door.message(report), note(), &GENESIS, &door.secret);
    unsigned_call(Call::report_sealed { signed: signed.into() })
}

fn sharing(id: &TokoinId, envelopes: impl IntoIterator<Item = Envelope>) -> Call {
    Call::share { envelopes: list(envelopes.into_iter().map(|it| (id.clone(), it))) }
}

fn readers(id: &TokoinId) -> Vec<Reader> {
    read(storage::envelopes(id)).unwrap().into_iter().map(|it| it.reader).collect()
}

#[test]
fn the_chain_takes_only_a_claim_that_comes_with_a_note_and_without_a_fix() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let (id, seal) = issue_sealed(&policy([until(1000)]));
        let (key, device) = (SealingKey([7; 65]), door.id);
        let description = Description { device, serial: 1, records: list(Record::of(&key)) };
        send(
            OWNER,
            RegistryCall::describe_device { signed: description.sign(&GENESIS, &door.secret) },
        )
        .unwrap();
        let its_own = Envelope { to: key.digest(), ..envelope(seal, Reader::Door, 1) };
        send(COURIER, sharing(&id, [its_own.clone(), envelope(seal, Reader::Door, 2)])).unwrap();
        wait(5000);
        redeem(&id).unwrap();
        let shown = read(storage::sealed_visit(&door.id)).unwrap().sealed.unwrap();
        assert_eq!((shown.0.id(), shown.1), (seal, its_own));

        let fix = Fix { position: Position { lat_e7: 1, lon_e7: 1 }, accuracy_cm: 1 };
        assert!(door.say(door.claim_at(None)).is_err());
        assert!(say_sealed(&door, door.claim_at(Some(fix))).is_err());
        assert_eq!(say_sealed(&door, Report::Refuse(SEALED_REFUSAL)), DONE);
        assert_eq!(urpo(&id).uses_spent, 0);
        redeem(&id).unwrap();
        assert_eq!(say_sealed(&door, door.claim_at(None)), DONE);
        assert!(say_sealed(&door, verdict(Verdict::Success)).is_err());
        door.say(verdict(Verdict::Success)).unwrap();

        redeem(&issue(policy([]))).unwrap();
        assert!(say_sealed(&door, door.claim_at(None)).is_err());
    });
}

#[test]
fn no_call_drops_a_seal_or_takes_anothers() {
    with_chain(|| {
        Door::of(OWNER);
        let whole = policy([until(1000)]);
        let (id, _) = issue_sealed(&whole);
        let public_part = urpo(&id).policy;
        fails(OWNER, Call::modify { id: id.clone(), policy: whole.clone() }, Error::Sealed);
        fails(OWNER, Call::create { policy: public_part.clone() }, Error::SealMissing);
        let plain = issue(whole.clone());
        fails(OWNER, Call::modify { id: plain, policy: public_part }, Error::SealMissing);

        let mandate = Mandate {
            doors: list([name("front-door")]),
            zone: None,
            longest_visit_seconds: None,
            visits: Some(9),
        };
        send(OWNER, Call::set_manager { manager: Dave.to_account_id(), mandate }).unwrap();
        fails(Dave, creation(sealed(OWNER, &whole)), Error::BadSeal);
        let unnamed = SealedPolicy { public_part: whole.clone(), ..*sealed(OWNER, &whole) };
        fails(OWNER, creation(unnamed.into()), Error::BadSeal);
        send(Dave, creation(sealed(Dave, &whole))).unwrap();
    });
}

#[test]
fn only_a_reader_adds_an_envelope_and_only_the_owner_replaces_one() {
    with_chain(|| {
        Door::of(OWNER);
        let (id, seal) = issue_sealed(&policy([]));
        let one = |reader, key| sharing(&id, [envelope(seal, reader, key)]);
        fails(Dave, one(of(OWNER), 1), Error::NothingShared);
        fails(OWNER, one(of(Dave), 1), Error::NothingShared);
        fails(COURIER, one(Reader::Door, 0), Error::NothingShared);
        fails(COURIER, sharing(&id, [envelope([0; 24], of(COURIER), 1)]), Error::NothingShared);
        send(OWNER, one(Reader::Door, 0)).unwrap();

        send(COURIER, sharing(&id, (1..40).map(|key| envelope(seal, Reader::Door, key)))).unwrap();
        let kept = read(storage::envelopes(&id)).unwrap();
        assert!(kept.contains(&envelope(seal, Reader::Door, 0)));
        assert_eq!(kept.len(), 2 + MAX_SEALING_KEYS as usize / 2);
        fails(COURIER, one(Reader::Link, 1), Error::NothingShared);
        send(OWNER, one(Reader::Door, 99)).unwrap();
        assert!(read(storage::envelopes(&id)).unwrap().starts_with(&kept));
    });
}

#[test]
fn an_owner_cannot_swell_an_ended_tokoins_proof_with_past_envelopes() {
    with_chain(|| {
        Door::of(OWNER);
        let (id, seal) = issue_sealed(&policy([]));
        let many = |id| sharing(id, (0..64).map(|key| envelope(seal, of(OWNER), key)));
        send(OWNER, Call::revoke { id: id.clone() }).unwrap();
        for _ in 0..64 {
            wait(60_000);
            send(OWNER, many(&id)).unwrap();
        }
        fails(OWNER, many(&id), Error::NothingShared);
    });
}

#[test]
fn a_sender_serves_a_receiver_later_and_a_transfer_under_an_old_seal_fails() {
    with_chain(|| {
        Door::of(OWNER);
        let (id, seal) = issue_sealed(&policy([]));
        let passing = |to: Person, seal| Call::transfer_sealed {
            id: id.clone(),
            to: to.to_account_id(),
            seal,
            envelopes: list([]),
            note: note(),
        };
        fails(COURIER, passing(Dave, [0; 24]), Error::Changed);
        send(COURIER, passing(Dave, seal)).unwrap();
        send(COURIER, sharing(&id, [envelope(seal, of(Dave), 1)])).unwrap();
        send(Dave, passing(Bob, seal)).unwrap();
        assert_eq!(readers(&id), [Reader::Door, of(OWNER), of(Dave)]);
        fails(COURIER, sharing(&id, [envelope(seal, of(Bob), 1)]), Error::NothingShared);
    });
}

#[test]
fn a_removal_before_the_claim_refuses_it_also_where_the_group_stands_beside_a_time() {
    groups::with_group(&[COURIER], |door, plain| {
        let group = urpo(&plain).policy.conditions[0].clone();
        let (id, _) = issue_sealed(&policy([Condition::Any { operands: 2 }, group, until(1)]));
        redeem_with(&id, groups::credential(&[COURIER], COURIER)).unwrap();
        groups::change(groups::remove(&[COURIER], COURIER));
        assert_eq!(say_sealed(&door, door.claim_at(None)), DONE);
        assert_eq!(
            last_refusal(),
            Some(Refusal::Policy { condition: 1, reason: Reason::BadWitness })
        );
    });
}

#[test]
fn a_watcher_cannot_put_a_key_of_their_own_into_an_acceptance() {
    with_chain(|| {
        Door::of(OWNER);
        let (owner, policy) = (OWNER.to_account_id(), *sealed(OWNER, &policy([])));
        let (seal, reader) = (policy.sealed.seal.id(), SealingSecret::of_link(&SECRET).key());
        send(
            OWNER,
            Call::invite_sealed {
                owner: owner.clone(),
                policies: list([policy]),
                key: SECRET.key(),
                reader,
            },
        )
        .unwrap();
        let (id, guest) = (TokoinId { owner, number: 1 }, AccountId::new([5; 32]));
        let envelopes =
            list([Reader::Door, Reader::Account(guest.clone())].map(|it| envelope(seal, it, 1)));
        let reading = GuestReading { sealing_key: SealingKey([1; 65]), envelopes };
        let honest = SECRET.accept_sealed(&GENESIS, id.clone(), guest.clone(), reading);

        let mut altered = honest.clone();
        altered.reading.sealing_key = SealingKey([2; 65]);
        assert_eq!(
            unsigned_call(Call::accept_sealed_invitation { sealed: altered.into() }),
            BAD_PROOF
        );
        assert_eq!(
            unsigned_call(Call::accept_invitation { acceptance: honest.acceptance.clone() }),
            BAD_PROOF
        );
        assert_eq!(unsigned_call(Call::accept_sealed_invitation { sealed: honest.into() }), DONE);
        assert_eq!(read(storage::account::invitation_reader(&id)), Some(SealingKey([1; 65])));
        assert_eq!(readers(&id), [Reader::Door, of(OWNER), Reader::Account(guest)]);
    });
}

#[test]
fn a_sealing_key_is_published_once_by_a_present_key_and_goes_with_it() {
    with_chain(|| {
        let (first, second) = (Key::Passkey(1), Key::P256(2));
        let account = first.address();
        let publish = |key: Key, serial, byte| {
            let sealing_key = SealingKey([byte; 65]);
            let signature = key.sign(&sealing_text(&GENESIS, &account, serial, &sealing_key));
            let publication =
                Publication { account: account.clone(), serial, sealing_key, signature };
            unsigned_call(Call::publish_sealing_key { publication: publication.into() }) == DONE
        };
        assert!(!publish(first, 0, 0), "not enrolled");
        Registry::activate(&account);
        assert!(publish(first, 0, 0));
        assert!(!publish(first, 0, 1) && !publish(first, 1, 0) && !publish(second, 1, 1));

        assert!((1..MAX_SEALING_KEYS).all(|serial| publish(first, serial, serial as u8)));
        assert!(!publish(first, 16, 16));
        wait(SEALING_KEY_PAUSE);
        assert!(publish(first, 16, 16));

        let consent = second.consent(&account);
        assert_eq!(first.send(&account, RegistryCall::add_key { consent }), DONE);
        assert!(publish(second, 17, 17));
        assert_eq!(second.send(&account, RegistryCall::remove_key { key: account.clone() }), DONE);
        let published = read(storage::account::sealing_keys(&account)).unwrap().published;
        assert_eq!(Vec::from_iter(published.iter().map(|it| it.sealing_key.0[0])), [17]);
    });
}
