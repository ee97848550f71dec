//! An account's keys, and their recovery.

use std::collections::BTreeSet;

use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_keyring::Sr25519Keyring::{self as Person, *};
use sp_runtime::transaction_validity::InvalidTransaction;
use tokoin_protocol::{
    account::{transaction_text, Guardians, KeySignature, Keys, MAX_KEYS},
    storage,
};
use tokoin_runtime::{try_state, AccountId, Registry};

use crate::{chain::*, door::*, signers::*};

const DELAY: u64 = 86_400_000;
const NEW: Key = Key::Passkey(9);

fn owner() -> AccountId {
    OWNER.to_account_id()
}

fn adding(key: Key) -> RegistryCall {
    RegistryCall::add_key { consent: key.consent(&owner()) }
}

fn removing(key: AccountId) -> RegistryCall {
    RegistryCall::remove_key { key }
}

fn guarding(accounts: &[Person], threshold: u8) -> RegistryCall {
    let accounts = list(accounts.iter().map(|it| it.to_account_id()));
    let delay_seconds = (DELAY / 1000) as u32;
    RegistryCall::set_guardians {
        guardians: Some(Guardians { accounts, threshold, delay_seconds }),
    }
}

fn backing(key: Key) -> RegistryCall {
    RegistryCall::back_recovery { account: owner(), consent: key.consent(&owner()) }
}

fn start_recovery() {
    send(OWNER, guarding(&[Bob, Charlie, Dave], 2)).unwrap();
    [Bob, Dave].into_iter().for_each(|guardian| send(guardian, backing(NEW)).unwrap());
}

#[test]
fn each_kind_of_key_is_an_account_once_it_is_enrolled() {
    with_chain(|| {
        for key in KINDS {
            let account = key.address();
            assert_eq!(key.send(&account, remark()), invalid(InvalidTransaction::BadSigner));
            send(Alice, RegistryCall::enrol { account: account.clone() }).unwrap();
            assert_eq!(key.send(&account, remark()), DONE);
            assert_eq!(apply(keyed(&account, remark(), |_| key.sign(b"another text"))), BAD_PROOF);
            assert_eq!(key.send(&owner(), remark()), BAD_PROOF);
        }
    });
}

#[test]
fn a_passkey_counts_only_for_its_challenge_type_site_and_a_verified_user() {
    let client = |client_data| Assertion { client_data, ..ASSERTION };
    let taken = [
        Assertion { flags: 0b1_1101, ..ASSERTION },
        client(
            r#"{"origin":"https:\/\/tap.example:8443","more":[{}],"crossOrigin":false,"challenge":"CHALLENGE","type":"webauthn.get"}"#,
        ),
    ];
    let refused = [
        Assertion { flags: 0b001, ..ASSERTION },
        Assertion { flags: 0b100, ..ASSERTION },
        Assertion {
            site: "other.example",
            ..client(
                r#"{"type":"webauthn.get","challenge":"CHALLENGE","origin":"https://other.example"}"#,
            )
        },
        client(
            r#"{"type":"webauthn.create","challenge":"CHALLENGE","origin":"https://tap.example"}"#,
        ),
        client(
            r#"{"type":"webauthn.get","challenge":"CHALLENGE=","origin":"https://tap.example"}"#,
        ),
        client(
            r#"{"type":"webauthn.get","challenge":"","more":{"challenge":"CHALLENGE"},"origin":"https://tap.example"}"#,
        ),
        client(
            r#"{"type":"webauthn.get","challenge":"","challenge":"CHALLENGE","origin":"https://tap.example"}"#,
        ),
        client(
            r#"{"type":"webauthn.get","challenge":"CHALLENGE","origin":"https://blog.tap.example"}"#,
        ),
        client(r#"{"type":"webauthn.get","challenge":"CHALLENGE","origin":"http://tap.example"}"#),
        client(
            r#"{"type":"webauthn.get","challenge":"CHALLENGE","origin":"https://tap.example","crossOrigin":true}"#,
        ),
        client("CHALLENGE"),
    ];
    with_chain(|| {
        send(OWNER, adding(NEW)).unwrap();
        let result = |it: &Assertion| {
            apply(keyed(&owner(), remark(), |payload| {
                it.sign(9, &transaction_text(&owner(), payload))
            }))
        };
        taken.iter().for_each(|it| assert_eq!(result(it), DONE, "{}", it.client_data));
        refused.iter().for_each(|it| assert_eq!(result(it), BAD_PROOF, "{}", it.client_data));
        let cut_short = keyed(&owner(), remark(), |payload| {
            let mut signed = NEW.sign(&transaction_text(&owner(), payload));
            let KeySignature::Passkey { authenticator_data, .. } = &mut signed else {
                unreachable!()
            };
            authenticator_data.truncate(32);
            signed
        });
        assert_eq!(apply(cut_short), BAD_PROOF);
    });
}

#[test]
fn a_removed_first_key_does_nothing_and_the_doors_and_tokoins_stay() {
    with_chain(|| {
        let (door, ids) = (Door::of(OWNER), [issue(policy([])), issue(policy([]))]);
        fails(OWNER, removing(owner()), RegistryError::LastKey);
        send(OWNER, adding(NEW)).unwrap();
        send(OWNER, remark()).unwrap();
        assert_eq!(NEW.send(&owner(), removing(owner())), DONE);

        assert_eq!(apply(signed(OWNER, remark())), BAD_PROOF);
        let by_old_key = keyed(&owner(), remark(), |payload| {
            let signature = OWNER.sign(&transaction_text(&owner(), payload)).0;
            KeySignature::Sr25519 { key: OWNER.public().0, signature }
        });
        assert_eq!(apply(by_old_key), BAD_PROOF);
        assert_eq!(NEW.send(&owner(), Call::revoke { id: ids[0].clone() }), DONE);
        door.open(&ids[1]);
        let stored = read(storage::account::keys(&owner()));
        assert_eq!(Keys::at(stored, &owner(), now()), [NEW.address()]);
    });
}

#[test]
fn a_key_is_added_only_with_its_consent_once_and_up_to_a_limit() {
    with_chain(|| {
        fails(Bob, adding(NEW), RegistryError::BadConsent);
        fails(OWNER, removing(NEW.address()), RegistryError::UnknownKey);
        (1..MAX_KEYS as u8).for_each(|seed| send(OWNER, adding(Key::P256(seed))).unwrap());
        fails(OWNER, adding(Key::P256(1)), RegistryError::KeyAlreadyAdded);
        fails(OWNER, adding(NEW), RegistryError::TooManyKeys);
    });
}

#[test]
fn a_transaction_for_one_account_is_none_for_another_that_has_the_same_key() {
    with_chain(|| {
        let [one, other] = [Charlie, Dave].map(|person| {
            let account = person.to_account_id();
            send(person, RegistryCall::add_key { consent: NEW.consent(&account) }).unwrap();
            account
        });
        let for_one = |payload: &[u8]| NEW.sign(&transaction_text(&one, payload));
        assert_eq!(apply(keyed(&other, remark(), for_one)), BAD_PROOF);
        assert_eq!(apply(keyed(&one, remark(), for_one)), DONE);
    });
}

#[test]
fn an_added_key_shares_its_accounts_suspension() {
    with_chain(|| {
        send(OWNER, adding(NEW)).unwrap();
        send(Alice, RegistryCall::suspend { account: owner() }).unwrap();
        assert_eq!(NEW.send(&owner(), remark()), invalid(InvalidTransaction::BadSigner));
    });
}

#[test]
fn enough_guardians_replace_every_key_after_the_delay() {
    with_chain(|| {
        fails(Bob, backing(NEW), RegistryError::NotGuardian);
        send(OWNER, guarding(&[Bob, Charlie, Dave], 2)).unwrap();
        fails(Alice, backing(NEW), RegistryError::NotGuardian);
        for (guardian, key) in [(Bob, NEW), (Bob, NEW), (Charlie, Key::P256(1))] {
            send(guardian, backing(key)).unwrap();
        }
        wait(DELAY);
        assert_eq!(NEW.send(&owner(), remark()), BAD_PROOF);

        send(Dave, backing(NEW)).unwrap();
        wait(DELAY - 1);
        assert_eq!(NEW.send(&owner(), remark()), BAD_PROOF);
        wait(1);
        assert_eq!(apply(signed(OWNER, RegistryCall::cancel_recovery {})), BAD_PROOF);
        assert_eq!(NEW.send(&owner(), adding(Key::P256(1))), DONE);
        assert_eq!(apply(signed(OWNER, remark())), BAD_PROOF);
    });
}

#[test]
fn a_remaining_key_or_a_suspension_stops_a_recovery() {
    let stops: [fn(); 4] = [
        || send(OWNER, RegistryCall::cancel_recovery {}).unwrap(),
        || send(OWNER, RegistryCall::set_guardians { guardians: None }).unwrap(),
        || {
            send(OWNER, adding(Key::P256(1))).unwrap();
            send(OWNER, removing(Key::P256(1).address())).unwrap();
        },
        || {
            send(Alice, RegistryCall::suspend { account: owner() }).unwrap();
            fails(Bob, backing(NEW), RegistryError::NotParticipant);
            send(Alice, RegistryCall::enrol { account: owner() }).unwrap();
        },
    ];
    for stop in stops {
        with_chain(|| {
            start_recovery();
            wait(DELAY - 1);
            stop();
            wait(DELAY);
            assert_eq!(NEW.send(&owner(), remark()), BAD_PROOF);
            fails(OWNER, RegistryCall::cancel_recovery {}, RegistryError::NoRecovery);
        });
    }
}

#[test]
fn guardians_that_a_stolen_key_has_named_leave_a_day_to_stop_them() {
    with_chain(|| {
        let guardians = Guardians { accounts: list([Bob.into()]), threshold: 1, delay_seconds: 1 };
        send(OWNER, RegistryCall::set_guardians { guardians: Some(guardians) }).unwrap();
        send(OWNER, adding(Key::P256(1))).unwrap();
        assert_eq!(Key::P256(1).send(&owner(), removing(owner())), DONE);
        send(Bob, backing(NEW)).unwrap();
        wait(DELAY - 1);
        assert_eq!(Key::P256(1).send(&owner(), RegistryCall::cancel_recovery {}), DONE);
    });
}

#[test]
fn setting_the_time_back_undoes_no_recovery_and_holds_none_up() {
    for (waited, left) in [(DELAY, 0), (1, DELAY)] {
        with_chain(|| {
            let right = now();
            wait(100 * DELAY);
            start_recovery();
            wait(waited);
            Registry::redate_recoveries(right);
            pallet_timestamp::Now::<tokoin_runtime::Runtime>::put(right);
            assert_eq!(Registry::signs_for(&owner(), &owner()), left > 0);
            pallet_timestamp::Now::<tokoin_runtime::Runtime>::put(right + left);
            assert!(Registry::signs_for(&NEW.address(), &owner()));
        });
    }
}

#[test]
fn guardians_are_distinct_other_participants_and_enough_for_their_threshold() {
    with_chain(|| {
        send(Alice, RegistryCall::suspend { account: One.to_account_id() }).unwrap();
        for accounts in [[Bob, Bob], [Bob, OWNER], [Bob, One]] {
            fails(OWNER, guarding(&accounts, 1), RegistryError::BadGuardians);
        }
        for threshold in [0, 3] {
            fails(OWNER, guarding(&[Bob, Dave], threshold), RegistryError::BadThreshold);
        }
    });
}

/// Written from the rules: the keys, each of two guardians' choice, and the recovery under way.
#[derive(Default)]
struct Model {
    keys: Vec<Key>,
    backed: [Option<Key>; 2],
    recovery: Option<(Key, u64)>,
}

#[test]
fn random_changes_of_keys_agree_with_a_model() {
    let mut recovered = BTreeSet::new();
    for seed in 0..8 {
        with_chain(|| {
            let (mut random, keys) = (ChaCha8Rng::seed_from_u64(seed), &KINDS[1..]);
            send(OWNER, guarding(&[Bob, Dave], 2)).unwrap();
            send(OWNER, adding(keys[0])).unwrap();
            send(OWNER, removing(owner())).unwrap();
            let mut model = Model { keys: vec![keys[0]], ..Model::default() };
            for _ in 0..120 {
                let [by, key] = [(); 2].map(|()| *keys.choose(&mut random).unwrap());
                let (may, has) = (model.keys.contains(&by), model.keys.contains(&key));
                let does = |call, is_allowed: bool| {
                    assert_eq!(by.send(&owner(), call) == DONE, may && is_allowed, "seed {seed}");
                    may && is_allowed
                };
                match random.gen_range(0..12) {
                    0 if does(adding(key), !has && model.recovery.is_none_or(|it| it.0 != key)) => {
                        model.keys.push(key)
                    }
                    1 if does(removing(key.address()), has && model.keys.len() > 1) => {
                        model.keys.retain(|it| *it != key);
                        model = Model { keys: model.keys, ..Model::default() };
                    }
                    2 if does(
                        RegistryCall::cancel_recovery {},
                        model.recovery.is_some() || model.backed != [None; 2],
                    ) =>
                    {
                        model = Model { keys: model.keys, ..Model::default() }
                    }
                    guardian @ 3..=8 => {
                        let is_new = !has && model.recovery.is_none_or(|it| it.0 != key);
                        assert_eq!(send([Bob, Dave][guardian % 2], backing(key)).is_ok(), is_new);
                        if is_new {
                            model.backed[guardian % 2] = Some(key);
                        }
                        if model.backed == [Some(key); 2] {
                            (model.backed, model.recovery) =
                                ([None; 2], Some((key, now() + DELAY)));
                        }
                    }
                    9.. => drop(wait(DELAY / 2)),
                    _ => {}
                }
                if let Some((key, _)) = model.recovery.take_if(|it| it.1 <= now()) {
                    model.keys = vec![key];
                    recovered.insert(seed);
                }
                for key in keys {
                    assert_eq!(
                        Registry::signs_for(&key.address(), &owner()),
                        model.keys.contains(key)
                    );
                }
                assert_eq!(try_state(), Ok(()));
            }
        });
    }
    assert!(recovered.len() >= 4, "{recovered:?}");
}
