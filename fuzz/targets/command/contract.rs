//! A contract's metadata, the arguments that a user types, and what the contract answers.

#[path = "../../../clients/rust/src/contract/amount.rs"]
mod amount;
#[path = "../../../clients/rust/src/contract/arguments.rs"]
mod arguments;
#[path = "../../../clients/rust/src/contract/metadata.rs"]
mod metadata;
#[path = "../../../clients/rust/src/contract/results.rs"]
mod results;
#[path = "../../../clients/rust/src/contract/syntax.rs"]
mod syntax;

use std::sync::LazyLock;

use metadata::{Function, Metadata};
use scale_info::{meta_type, PortableRegistry, Registry, TypeInfo};
use serde_json::json;
use tokoin_fuzz::{as_file, assert_harmless};

use crate::{contracts::DryRun, session::Session};

type Balance = u128;
type Timestamp = u64;
type DurationMillis = u64;

/// A type of each kind that can be typed.
#[derive(TypeInfo)]
enum Value {
    Nothing,
    Numbers(u8, i16, i128, #[codec(compact)] u64),
    Terms { price: Balance, from: Timestamp, period: DurationMillis },
    Text(Option<String>, bool),
    Bytes([u8; 2], Vec<u8>),
    List(Vec<(Value, ())>),
}

const TYPED: [&str; 6] = [
    "nothing",
    "Numbers(255, -1, 7, 64)",
    "Terms{price=0.5, period=1h 30m, from=2027-03-04T09:00Z}",
    r#"value=Text(Some("a, \"b\""), yes)"#,
    "Bytes(0x0102, [1, 2])",
    "List([(Text(none, no), ()), (Nothing, ())])",
];

static EVERY_KIND: LazyLock<Metadata> =
    LazyLock::new(|| Metadata::read(&as_file("every-kind.json", &metadata_seed())).unwrap());

/// A contract whose one message takes a [`Value`], and returns it or fails with it.
pub fn metadata_seed() -> Vec<u8> {
    let mut registry = Registry::new();
    let [value, outcome] = [meta_type::<Value>(), meta_type::<Result<Value, Value>>()]
        .map(|ty| json!({ "type": registry.register_type(&ty).id, "displayName": [] }));
    let message = json!({
        "label": "echo", "selector": "0x00000000", "docs": [], "payable": false,
        "args": [{ "label": "value", "type": value }], "returnType": outcome,
    });
    let file = json!({
        "version": 5,
        "contract": { "name": "echo" },
        "source": { "wasm": "0x00" },
        "spec": { "constructors": [], "messages": [message], "events": [] },
        "types": json!(PortableRegistry::from(registry))["types"],
    });
    file.to_string().into_bytes()
}

pub fn call_seeds() -> Vec<Vec<u8>> {
    let answers = TYPED.map(|text| encode(&EVERY_KIND, &EVERY_KIND.spec.messages[0], text));
    TYPED.map(Vec::from).into_iter().chain(answers.map(Option::unwrap)).collect()
}

/// Whatever types a file describes, arguments and answers are read by them.
pub fn metadata_file(bytes: &[u8]) -> Option<()> {
    let metadata =
        Metadata::read(&as_file("contract.json", bytes)).map_err(assert_harmless).ok()?;
    metadata.wasm().ok();
    let function = metadata.message("echo").map_err(assert_harmless).ok()?;
    assert_harmless(function.signature());
    for answer in TYPED.iter().filter_map(|text| encode(&metadata, function, text)) {
        decode(&metadata, function, &answer);
    }
    decode(&metadata, function, &[1; 40]);
    Some(())
}

/// The bytes serve as an answer and as an argument. An argument that is taken is a value of its type.
pub fn call(bytes: &[u8]) -> Option<()> {
    let (metadata, function) = (&*EVERY_KIND, &EVERY_KIND.spec.messages[0]);
    decode(metadata, function, bytes);
    let answer = encode(metadata, function, str::from_utf8(bytes).ok()?)?;
    let trial = DryRun { output: answer, reverted: false };
    // An answer may nest one less deeply than an argument.
    let returned = results::returned(metadata, function, &trial);
    assert!(returned.as_ref().err().is_none_or(|it| it.to_string().contains("nests deeper")));
    Some(())
}

/// The argument, as a contract would return it under `Ok`.
fn encode(metadata: &Metadata, function: &Function, text: &str) -> Option<Vec<u8>> {
    let input = arguments::input(&Session, metadata, function, &[text.into()]);
    Some([&[0], &input.map_err(assert_harmless).ok()?[4..]].concat())
}

fn decode(metadata: &Metadata, function: &Function, output: &[u8]) {
    let trial = DryRun { output: output.into(), reverted: false };
    match results::returned(metadata, function, &trial) {
        Ok(value) => assert_harmless(results::words(&value)),
        Err(error) => assert_harmless(error),
    }
}
