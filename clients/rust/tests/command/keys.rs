use std::{fs, os::unix::fs::PermissionsExt};

use serde_json::{json, Value};
use subxt_signer::DEV_PHRASE;
use tokoin::{Keystore, Secret, Signer};

use crate::user::{User, ALICE, BOB};

/// `//Alice` under the passphrase `café au lait`, as the first release stored it.
const VERSION_1: &str = include_str!("key-version-1.json");

fn with_key(file: &str) -> User {
    let user = User::new();
    fs::create_dir(user.path("keys")).unwrap();
    user.write("keys/alice.json", file);
    user
}

fn edited(field: &str, value: Value) -> User {
    let mut file: Value = serde_json::from_str(VERSION_1).unwrap();
    file[field] = value;
    with_key(&file.to_string())
}

#[test]
fn a_new_key_is_private_on_disk_and_its_phrase_recovers_it() {
    let user = User::new();
    let made = user.run("account new courier --json").json(0);
    let phrase = made["phrase"].as_str().unwrap();

    let mode = |name| fs::metadata(user.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("keys"), mode("keys/courier.json")), (0o700, 0o600));
    let file = fs::read_to_string(user.path("keys/courier.json")).unwrap();
    assert!(!file.contains(phrase) && !file.contains(&hex::encode(phrase)));

    assert_eq!(
        user.feed("account import spare --json", phrase).json(0)["address"],
        made["address"]
    );
    let listed = |name| json!({ "name": name, "address": made["address"] });
    assert_eq!(user.run("account list --json").lines(0), [listed("courier"), listed("spare")]);
}

#[test]
fn a_stored_key_is_never_overwritten() {
    let user = with_key(VERSION_1);
    user.run("account new alice").fails(2, "never overwritten");

    // The store itself refuses too, for two commands that race.
    let (name, secret) = ("alice".parse().unwrap(), Secret::generate().unwrap());
    let error = Keystore::at(&user.path("")).store(&name, &secret, "other").unwrap_err();
    assert!(error.to_string().contains("never overwritten"), "{error}");
    assert_eq!(fs::read_to_string(user.path("keys/alice.json")).unwrap(), VERSION_1);
    assert_eq!(fs::read_dir(user.path("keys")).unwrap().count(), 1);
}

#[test]
fn a_version_1_file_opens_however_the_keyboard_composes_accents() {
    let user = with_key(VERSION_1);
    let keystore = Keystore::at(&user.path(""));
    let signer = keystore.unlock(&"alice".parse().unwrap(), "cafe\u{301} au lait").unwrap();
    assert_eq!(signer.account().to_string(), ALICE);
}

#[test]
fn a_version_2_file_opens_as_a_p256_key() {
    let user = with_key(include_str!("key-version-2.json"));
    let signer =
        Keystore::at(&user.path("")).unlock(&"alice".parse().unwrap(), "café au lait").unwrap();
    assert_eq!(signer.account().to_string(), "5D6YCWWXP22XWhfRe5DnarnobmiBNAcfdJJyXvwjfbS2KzgM");
}

#[test]
fn a_wrong_passphrase_signs_nothing() {
    let mut user = with_key(VERSION_1);
    user.passphrase = "tea";
    user.run("--key alice revoke alice/1").fails(2, "wrong passphrase for `alice`");
}

#[test]
fn an_empty_passphrase_stores_nothing() {
    let mut user = User::new();
    user.passphrase = "";
    user.run("account new courier").fails(2, "the passphrase is empty");
    assert!(!user.path("keys").exists());
}

#[test]
fn an_altered_key_file_is_refused_with_its_cause() {
    for (user, cause) in [
        (edited("address", BOB.into()), "the address is not that of the sealed key"),
        (edited("version", 3.into()), "key format 3 needs a newer tokoin"),
        (edited("scrypt_log_n", 60.into()), "scrypt_log_n is outside"),
        (with_key(&VERSION_1[..90]), "not a key file"),
    ] {
        user.run("--key alice revoke //Alice/1").fails(2, cause);
    }
}

#[test]
fn a_damaged_key_file_hides_no_other_key() {
    let user = with_key(VERSION_1);
    user.write("keys/aaron.json", "");
    let ran = user.run("account list");
    assert_eq!(ran.status, 2);
    assert!(ran.out.contains(ALICE) && ran.err.contains("aaron.json"), "{ran:?}");
}

#[test]
fn a_name_cannot_leave_the_folder() {
    User::new().run("account new ../outside").fails(2, "a key's name is 1 to 32");
}

#[test]
fn a_phrase_is_read_in_any_case_and_spacing_but_its_path_is_not() {
    let typed = format!(" {} //Alice\n", DEV_PHRASE.to_uppercase().replace(' ', "\r\n\t"));
    assert_eq!(Signer::from_uri(&typed).unwrap().account().to_string(), ALICE);
    assert_ne!(Signer::from_uri("//alice").unwrap().account().to_string(), ALICE);
}

#[test]
fn a_bad_secret_is_refused_and_never_repeated() {
    let user = User::new();
    for (secret, cause) in [
        (" \n".into(), "the secret is empty"),
        (DEV_PHRASE.replace("obey", "obeys"), "word 3 of the recovery phrase"),
        (DEV_PHRASE.replace("bottom drive", "drive bottom"), "checksum"),
        (DEV_PHRASE.replace(" walk", ""), "not 11"),
        (format!("{DEV_PHRASE}//door\nmy old phone"), "nothing may follow"),
        ("0x1234".into(), "64 hexadecimal digits"),
    ] {
        let ran = user.feed("account import courier", &secret);
        ran.fails(2, cause);
        assert!(!ran.err.contains("curtain"), "{ran:?}");
    }
    let ran = user.run(&format!("--key 0x{} revoke //Alice/1", "ab".repeat(32)));
    ran.fails(2, "account import");
    assert!(!ran.err.contains("abab"), "{ran:?}");
}

#[test]
fn an_account_is_an_address_a_stored_name_or_a_development_key() {
    let user = with_key(VERSION_1);
    for form in [ALICE, "alice", "//Alice", "--key alice"] {
        assert_eq!(user.run(&format!("account address {form}")).out, format!("{ALICE}\n"));
    }
    user.run("account address bob").fails(2, "there is no key named `bob`");
    user.run(&format!("account address {}", ALICE.replace("zXb", "zXc"))).fails(2, "checksum");
}
