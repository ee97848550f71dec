//! Arguments and results, against a node whose one contract returns the arguments that it is given.

use std::sync::mpsc;

use codec::{Compact, Decode, Encode};
use jsonrpsee::{
    server::{Server, ServerHandle},
    RpcModule,
};
use scale_info::{meta_type, PortableRegistry, Registry, TypeInfo};
use serde_json::{json, Value};
use sp_core::Bytes;
use tokio::runtime::Runtime;
use tokoin_protocol::Hash;

use crate::{node::account, user::*};

const RENTAL: &str = include_str!("../../../../ink-contracts/metadata/rental.json");
const APPROVAL: &str = include_str!("../../../../ink-contracts/metadata/approval.json");

type Balance = u128;
type Timestamp = u64;
type DurationMillis = u64;

struct Echo {
    user: User,
    /// The arguments of each call.
    heard: mpsc::Receiver<Vec<u8>>,
    _server: (ServerHandle, Runtime),
}

impl Echo {
    fn start() -> Self {
        let (tell, heard) = mpsc::channel();
        let mut module = RpcModule::new(tell);
        module.register_method("chain_getBlockHash", |_, _, _| json!(Hash::zero())).unwrap();
        module
            .register_method("state_call", |params, tell, _| {
                let (_, call, _): (String, Bytes, Value) = params.parse().unwrap();
                // After the caller, the contract, the value and two absent limits.
                let arguments = Vec::<u8>::decode(&mut &call[82..]).unwrap().split_off(4);
                tell.send(arguments.clone()).unwrap();
                json!(Bytes(([0_u8; 4 + 17 + 1 + 1 + 4], arguments, None::<()>).encode()))
            })
            .unwrap();
        let runtime = Runtime::new().unwrap();
        let (url, server) = runtime.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.unwrap();
            (format!("ws://{}", server.local_addr().unwrap()), server.start(module))
        });
        Echo { user: User::at(&url), heard, _server: (server, runtime) }
    }

    /// Calls a message that takes an `A` and returns an `R`.
    fn ask<A: TypeInfo + 'static, R: TypeInfo + 'static>(&self, text: &str) -> Ran {
        let mut registry = Registry::new();
        let mut named = |ty| json!({ "type": registry.register_type(&ty).id, "displayName": [] });
        let echo = json!({
            "label": "Trait::echo", "selector": "0x01020304", "docs": [], "payable": false,
            "mutates": false, "args": [{ "label": "it", "type": named(meta_type::<A>()) }],
            "returnType": named(meta_type::<R>()),
        });
        let metadata = json!({
            "version": 5, "contract": { "name": "echo" },
            "types": json!(PortableRegistry::from(registry))["types"],
            "spec": { "constructors": [], "messages": [echo], "events": [] },
        });
        self.user.write("echo.json", metadata.to_string());
        self.user.run(&format!("--json contract query echo.json {BOB} echo {text}"))
    }

    #[track_caller]
    fn reads<T: Encode + TypeInfo + 'static>(&self, text: &str, value: T, shown: Value) {
        assert_eq!(self.ask::<T, T>(text).json(0)["result"], shown);
        assert_eq!(self.heard.try_recv().unwrap(), value.encode());
    }

    #[track_caller]
    fn rejects<T: TypeInfo + 'static>(&self, text: &str, cause: &str) {
        fails(&self.ask::<T, T>(text), 2, cause);
        assert!(self.heard.try_recv().is_err());
    }
}

#[track_caller]
fn fails(ran: &Ran, status: i32, cause: &str) {
    assert!(ran.json(status)["error"].as_str().unwrap().contains(cause), "{ran:?}");
}

#[derive(Encode, TypeInfo)]
struct Terms {
    price: Balance,
    period: DurationMillis,
    from: Timestamp,
}

#[derive(Encode, TypeInfo)]
enum Shape {
    Dot,
    #[codec(index = 7)]
    Line(u8, String),
    Box {
        wide: bool,
    },
}

#[derive(TypeInfo)]
#[allow(dead_code, reason = "only its description is used")]
struct Endless(Box<Endless>);

#[test]
fn each_kind_of_type_is_read_as_typed_and_shown_again() {
    let echo = Echo::start();
    echo.reads("255", 255_u8, json!(255));
    echo.reads("-32768", i16::MIN, json!(-32768));
    echo.reads(&u128::MAX.to_string(), u128::MAX, json!(u128::MAX.to_string()));
    echo.reads("70000", Compact(70_000_u32), json!("70000"));
    echo.reads("Yes", true, json!(true));
    echo.reads("it=a=[b,", String::from("a=[b,"), json!("a=[b,"));
    echo.reads("0x00fF", vec![0_u8, 255], json!("0x00ff"));
    echo.reads("[]", Vec::<u32>::new(), json!([]));
    echo.reads("[1,2],[3]", vec![vec![1_u16, 2], vec![3]], json!([[1, 2], [3]]));
    echo.reads(r#"a,"b,\"]""#, ["a", "b,\"]"].map(String::from), json!(["a", "b,\"]"]));
    echo.reads("(none,4)", (None::<u8>, Some(4_u8)), json!([null, 4]));
    echo.reads(
        "dot,Line(1,x),Box{wide=no}",
        vec![Shape::Dot, Shape::Line(1, "x".into()), Shape::Box { wide: false }],
        json!(["Dot", { "Line": [1, "x"] }, { "Box": { "wide": false } }]),
    );
    echo.reads(
        "{from=2027-03-01T13:00+01:00,10.05,1d30m}",
        Terms { price: 10_050_000_000_000, period: 88_200_000, from: crate::node::TIME },
        json!({ "price": "10.05", "period": "24h 30m", "from": "2027-03-01T12:00:00Z" }),
    );
}

#[test]
fn a_value_that_does_not_fit_its_type_is_never_sent() {
    let echo = Echo::start();
    echo.rejects::<u8>("256", "from 0 to 255");
    echo.rejects::<u64>("-1", "from 0 to");
    echo.rejects::<i8>("128", "from -128 to 127");
    echo.rejects::<[u8; 2]>("0x010203", "expected 2 items, not 3");
    echo.rejects::<Vec<u8>>("0x1", "pairs of hex digits");
    echo.rejects::<Vec<Vec<u32>>>("[[1],[2]", "brackets");
    echo.rejects::<Vec<u32>>("1,,2", "whole number");
    echo.rejects::<Shape>("Circle", "one of Dot, Line, Box");
    echo.rejects::<Shape>("Dot(1)", "too many");
    echo.rejects::<Endless>("1", "deeper than 32");
}

#[test]
fn an_answer_is_shown_only_if_it_fits_and_an_err_is_a_refusal() {
    let echo = Echo::start();
    fails(&echo.ask::<u8, u16>("1"), 2, "cut short");
    fails(&echo.ask::<u16, u8>("1"), 2, "left over");
    fails(&echo.ask::<u8, Endless>("1"), 2, "deeper than 32");
    fails(&echo.ask::<Compact<u32>, Vec<()>>("4000000000"), 2, "100000 parts");
    fails(&echo.ask::<[u8; 3], Result<Result<(), Shape>, ()>>("0,1,0"), 1, "Dot");
}

#[test]
fn accounts_and_tokoins_are_read_by_name() {
    let echo = Echo::start();
    echo.user.write("approval.json", APPROVAL);
    echo.user
        .run(&format!("contract query approval.json {BOB} tally use-number=2 //Alice/7 {BOB}"));
    let expected = (account("//Alice"), 7_u32, account("//Bob"), 2_u32);
    assert_eq!(echo.heard.try_recv().unwrap(), expected.encode());
}

#[test]
fn bad_input_is_told_with_no_node() {
    let user = User::new();
    user.write("rental.json", RENTAL);
    user.write("old.json", RENTAL.replace(r#""version": 5"#, r#""version": "4""#));
    user.write("cut.json", &RENTAL[..900]);
    user.write("huge.json", " ".repeat((4 << 20) + 1));
    user.write("rental.contract", RENTAL.replace(r#""compiler""#, r#""wasm": "0x00", "compiler""#));
    let (deploy, call) = ("deploy rental.contract", format!("call rental.json {BOB}"));
    for (command, cause) in [
        ("show old.json".into(), "its version is \"4\""),
        ("show cut.json".into(), "line"),
        ("show huge.json".into(), "larger than the limit"),
        ("deploy rental.json".into(), "deploy the .contract file"),
        (format!("{deploy} door 2 1h 24"), "`places` is missing; expected: new resource=String"),
        (format!("{deploy} resourse=door 2 1h 24 1"), "nothing is named `resourse`"),
        (format!("{deploy} door 2 1h places=1 places=2"), "twice"),
        (format!("{deploy} door 2 60 24 1"), "period: expected a duration with its unit"),
        (format!("{deploy} door 2,5 1h 24 1"), "price: expected an amount"),
        (format!("{call} rent 1 --value 0.0000000000001"), "12 decimals"),
        (format!("{call} rent 1 --value {}", "9".repeat(27)), "too large"),
        (format!("{call} withdraw --value 1"), "takes no payment"),
        (format!("{call} terms"), "only reads"),
        (format!("{call} buy"), "it has rent, set_terms"),
    ] {
        fails(&user.run(&format!("--json --key //Alice contract {command}")), 2, cause);
    }
    for command in [format!("{deploy} door 2 1h 24 1"), format!("{call} rent 1"), "balance".into()]
    {
        user.run(&format!("--key //Alice contract {command}")).fails(3, &user.url);
    }
}

#[test]
fn metadata_whose_names_would_multiply_an_answer_is_refused() {
    let user = User::new();
    let long = format!(r#""{}""#, "a".repeat(1025));
    // A field, a variant and a path.
    for name in [r#""renter""#, r#""NotOwner""#, r#""LangError""#] {
        user.write("long.json", RENTAL.replace(name, &long));
        fails(&user.run("--json contract show long.json"), 2, "a name of over 1024 bytes");
    }
}

#[test]
fn show_lists_how_to_use_each_function_however_the_file_was_saved() {
    let user = User::new();
    let utf16 = format!("\u{feff}{RENTAL}").replace('\n', "\r\n");
    user.write("rental.json", Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)));
    let shown = user.run("contract show rental.json").out;
    for line in ["deploy  new resource=String", "call    rent periods=u32 --value", "query   terms"]
    {
        assert!(shown.contains(line), "{shown}");
    }
}
