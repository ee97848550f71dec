use codec::Encode;
use proptest::{prelude::*, sample::select};
use tokoin_policy::{
    parse_address,
    reader::{describe, describe_rule, read, MAX_POLICY_BYTES},
    Condition, Name,
};

use crate::{accepted, file, policy, refusal, seeded, ALICE, DELIVERY};

#[test]
fn the_delivery_example_means_what_it_says() {
    let couriers: Name = "couriers".parse().unwrap();
    assert_eq!(read(DELIVERY, None).unwrap().group_names(), std::slice::from_ref(&couriers));

    let delivery = accepted(DELIVERY);
    let conditions = delivery.conditions.iter().map(|c| describe(c, &|_| Some(couriers.clone())));
    assert_eq!(
        conditions.chain(delivery.how.iter().map(describe_rule)).collect::<Vec<_>>(),
        [
            "the subject is in the group couriers",
            "the time is from 2026-01-01T05:00:00Z until 2046-01-01T05:00:00Z",
            "the device is within 50 m of 38.9,-77.0489",
            "the visit ends within 5m",
            "the subject stays in the zone mud-area",
        ]
    );
}

#[test]
fn the_stored_form_of_a_policy_never_changes() {
    let fields = [
        (&b"front-door"[..], &b"unlock"[..]).encode(),
        vec![3 << 2],
        (1u8, 7u32).encode(),
        (2u8, Some(1_767_243_600_000u64), Some(2_398_395_600_000u64)).encode(),
        (3u8, 389_000_000i32, -770_489_000i32, 5000u32).encode(),
        vec![2 << 2],
        (0u8, 300u32, 1u8, &b"mud-area"[..]).encode(),
        (1u32, None::<u32>).encode(),
    ];
    assert_eq!(accepted(DELIVERY).encode(), fields.concat());
}

#[test]
fn only_what_is_required() {
    assert_eq!(accepted(r#"{"what": {"resource": "door", "action": "unlock"}}"#), policy([]));
    assert_eq!(refusal("{}"), "line 1, column 1: the policy needs `what`");
}

#[test]
fn an_account_uses_and_transfers_are_read() {
    let read =
        accepted(&file(&format!(r#""who": {{"account": "{ALICE}"}}, "uses": 2, "transfers": 0"#)));
    assert_eq!(read.conditions[..], [Condition::Account(parse_address(ALICE).unwrap())]);
    assert_eq!((read.uses, read.transfers), (2, Some(0)));
}

#[test]
fn a_mark_crlf_and_the_case_of_keys_change_nothing() {
    let shouted = DELIVERY.replace("when", "WHEN").replace("radius_m", "Radius_M");
    assert_eq!(accepted(&format!("\u{feff}{}", shouted.replace('\n', "\r\n"))), accepted(DELIVERY));
}

#[test]
fn a_mistake_is_refused_with_its_line_column_and_cause() {
    for (clauses, column, message) in [
        (
            r#""when": {"untill": "2027"}"#,
            10,
            "unknown key `untill` in `when`: did you mean `until`?",
        ),
        (
            r#""when": {"timezone": 1}"#,
            10,
            "unknown key `timezone` in `when`: did you mean `zone`?",
        ),
        (r#""how": {"x": 1}"#, 9, "unknown key `x` in `how`, which takes `within`, `stay_in`"),
        (r#""uses": 1,   "uses": 2"#, 14, "`uses` is given twice in the policy"),
        (r#""uses": 1, "US\u0045S": 2"#, 12, "`uses` is given twice in the policy"),
        (r#""who": {"group": "größe", "group": "b"}"#, 27, "`group` is given twice in `who`"),
        (r#""who": {}"#, 8, "`who` needs one of `group`, `account`"),
        (r#""who": {"group": "a", "account": "b"}"#, 34, "`group` with `account` is ambiguous"),
        (r#""who": {"account": "//Alice"}"#, 20, "`account` is `//Alice`: not an SS58 address"),
        (r#""who": null"#, 8, "`who` must be an object that takes `group`, `account`, `all`"),
        (r#""when": {"until": null}"#, 19, "`until` must be text in quotes, not `null`"),
        (r#""when": {"zone": "UTC"}"#, 9, "`when` needs one of `from`, `until`, `days`, `between`"),
        (r#""where": {"circle": {"lat": 1, "lon": 2}}"#, 21, "`circle` needs `radius_m`"),
        (r#""where": {"circle": {"lat": 1, "lon": 200, "radius_m": 5}}"#, 39, "a latitude is"),
        (r#""where": {"circle": {"lat": 1, "lon": 2, "radius_m": -5}}"#, 54, "the radius must"),
        (r#""uses" :  0"#, 11, "`uses` must be from 1 to 1000000"),
        (r#""uses": 4294967297"#, 9, "`uses` must be from 1 to 1000000"),
        (r#""uses": 1.5"#, 9, "`uses` must be a whole number"),
        (r#""uses": "two""#, 9, "`uses` must be a number such as 50"),
        (r#""transfers": -1"#, 14, "`transfers` must be from 0 to 4294967295"),
        (r#""uses": NaN"#, 9, "not valid JSON: expected a finite number"),
        ("```", 1, "not valid JSON: remove the Markdown fence"),
        (r#""uses": 1,,"#, 11, "not valid JSON: "),
        (r#""uses": 1 "transfers": 1"#, 10, "not valid JSON: expected comma"),
        (r#""uses" 1"#, 8, "not valid JSON: expected `:` after the key"),
        (r#""uses": *"#, 9, "not valid JSON: unexpected `*`"),
        (r#"uses: 1"#, 1, "not valid JSON: keys and text take straight double quotes"),
        (r#""uses": '1'"#, 9, "not valid JSON: keys and text take straight double quotes"),
        (r#""uses": 1} {"#, 12, "not valid JSON: trailing characters"),
        (r#""uses": 1 # once"#, 11, "not valid JSON: a comment starts with `//` or `/*`"),
        (r#""uses": 1 /* once"#, 11, "not valid JSON: this comment has no `*/`"),
        (r#"/* größe */ "uses": 0,"#, 21, "`uses` must be from 1 to 1000000"),
        (r#"“uses”: 1"#, 1, "not valid JSON: keys and text take straight double quotes"),
    ] {
        let error = read(&file(clauses), None).unwrap_err();
        assert_eq!((error.line, error.column), (2, column), "{error}");
        assert!(error.message.starts_with(message), "{error}");
    }
}

#[test]
fn a_slip_in_any_clause_is_underlined_with_what_was_meant() {
    for (clauses, underlined, message) in [
        (
            r#""when": {"zone": "UTC", "days": ["mon", "teusday"]}"#,
            r#""teusday""#,
            "did you mean `tuesday`?",
        ),
        (r#""when": {"zone": "UTC", "days": ["mon", 2 ]}"#, "2", "`days` must be text in quotes"),
        (r#""when": {"zone": "UTC", "days": []}"#, "[]", "`days` has no days"),
        (r#""when": {"days": ["mon"]}"#, r#"["mon"]"#, "days and hours need a `zone`"),
        (
            r#""when": {"zone": "EST", "days": "mon"}"#,
            r#""EST""#,
            "did you mean `America/New_York`?",
        ),
        (
            r#""when": {"zone": "new york", "days": "mon"}"#,
            r#""new york""#,
            "did you mean `America/New_York`?",
        ),
        (r#""when": {"zone": "UTC", "between": "9-5"}"#, r#""9-5""#, "takes a start and an end"),
        (
            r#""when": {"zone": "UTC", "between": ["9", "17:00"]}"#,
            r#""9""#,
            "expected a time of day",
        ),
        (
            r#""when": {"zone": "UTC", "between": ["09:00Z", "17:00"]}"#,
            r#""09:00Z""#,
            "with no offset",
        ),
        (r#""when": {"zone": "UTC", "between": ["9:00", "9 am"]}"#, r#""9 am""#, "never or always"),
        (r#""when": {"zone": "UTC", "between": ["24:00", "6:00"]}"#, r#""24:00""#, "write 00:00"),
        (r#""who": {"any": []}"#, "[]", "`any` has no conditions"),
        (r#""who": {"any": {"group": "a"}}"#, r#"{"group": "a"}"#, "a list of conditions"),
        (r#""who": {"not": [{"group": "a"}]}"#, r#"[{"group": "a"}]"#, "`not` must be an object"),
        (
            r#""who": {"any": [{"group": "a"}, {"grup": "b"}]}"#,
            r#""grup""#,
            "did you mean `group`?",
        ),
        (r#""who": {"any": [{"group": "a", "Group": "b"}]}"#, r#""Group""#, "given twice"),
        (r#""who": {"any": [{"when": {}}]}"#, r#""when""#, "unknown key `when` in `any`"),
        (r#""who": {"not": {"group": "a"}}"#, r#"{"group": "a"}"#, "can never be true"),
        (r#""if": {}"#, "{}", "`if` needs one of `who`, `when`, `where`, `contract`"),
        (r#""if": {"contract": "rental"}"#, r#""rental""#, "not an SS58 address"),
        (r#""presence": "yes""#, r#""yes""#, "must be true or false"),
        (
            r#""how": {"steps": [{"do": "unlock"}, {"await": "door-closd"}]}"#,
            r#""door-closd""#,
            "did you mean `door-closed`?",
        ),
        (
            r#""how": {"steps": [{"do": "unlock", "within": "1s"}]}"#,
            r#"{"do": "unlock", "within": "1s"}"#,
            "a step has `do` alone",
        ),
        (
            r#""how": {"steps": [{"do": "lock"}]}"#,
            r#"[{"do": "lock"}]"#,
            "start with their only `unlock`",
        ),
    ] {
        let error = read(&file(clauses), None).unwrap_err();
        let (line, span) = &error.excerpt;
        assert_eq!(&line[span.clone()], underlined, "{error}");
        assert_eq!((error.line, error.column), (2, span.start + 1), "{error}");
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn steps_and_presence_are_read() {
    let read = accepted(&file(
        r#""presence": true, "how": {"steps": [
            {"do": "Unlock"}, {"await": "door closed", "within": "4 min"}, {"do": "lock"}]}"#,
    ));
    assert_eq!(read.conditions[..], [Condition::Presence]);
    assert_eq!(describe_rule(&read.how[0]), "unlock, then await door-closed within 4m, then lock");
    assert_eq!(
        accepted(&file(r#""presence": false, "$schema": "policy.schema.json""#)),
        policy([])
    );
}

#[test]
fn the_reader_admits_each_limit_and_refuses_one_more() {
    let leaf = r#"{"from": "2027-01-01T00:00Z"}"#;
    let nested =
        |depth| format!(r#""when": {}{leaf}{}"#, r#"{"all": ["#.repeat(depth), "]}".repeat(depth));
    let wide =
        |count: usize| format!(r#""when": {{"any": [{}]}}"#, vec![leaf; count - 1].join(","));
    let listed = |count| {
        format!(r#""if": {{"all": [{}]}}"#, vec![format!(r#"{{"when": {leaf}}}"#); count].join(","))
    };
    let groups = |count| {
        let groups = Vec::from_iter((0..count).map(|n| format!(r#"{{"group": "{n}"}}"#)));
        format!(r#""who": {{"any": [{}]}}"#, groups.join(","))
    };
    let steps = |count: usize| {
        format!(
            r#""how": {{"steps": [{{"do": "unlock"}}{}]}}"#,
            r#", {"await": "left"}"#.repeat(count - 1)
        )
    };
    let limits: [(&dyn Fn(usize) -> String, _, _); 5] = [
        (&nested, 16, "nest at most 16 deep"),
        (&wide, 64, "at most 64 conditions"),
        (&listed, 64, "at most 64 conditions"),
        (&groups, 8, "at most 8 groups"),
        (&steps, 16, "at most 16 steps"),
    ];
    for (clauses, limit, message) in limits {
        assert!(read(&file(&clauses(limit)), None).is_ok(), "{message}");
        assert!(refusal(&file(&clauses(limit + 1))).contains(message), "{message}");
    }
    assert!(refusal(&file(&wide(10_000))).contains("at most 64 conditions"));
}

#[test]
fn an_empty_cut_or_huge_file_is_refused() {
    assert!(refusal(" \n").ends_with("the policy is empty"));
    assert!(refusal(&DELIVERY[..70]).ends_with("the text ends before the policy does"));
    let padded = |size: usize| DELIVERY.to_owned() + &" ".repeat(size - DELIVERY.len());
    assert_eq!(accepted(&padded(MAX_POLICY_BYTES)), accepted(DELIVERY));
    assert!(refusal(&padded(MAX_POLICY_BYTES + 1)).contains("larger than the limit"));
}

#[test]
fn deep_nesting_overflows_no_stack() {
    for opening in ["[", r#"{"not":"#, r#"[{"a":"#] {
        assert!(refusal(&opening.repeat(100_000)).contains("nested too deeply"), "{opening}");
    }
    let nots = format!(
        r#""who": {}{{"group": "a"}}{}"#,
        r#"{"not": "#.repeat(100_000),
        "}".repeat(100_000)
    );
    assert!(refusal(&file(&nots)).contains("nested too deeply"));
}

#[test]
fn the_users_text_cannot_break_or_flood_a_message() {
    let message = refusal(&file(&format!(r#""a\n\u001b[2J{}": 1"#, "b".repeat(100_000))));
    assert!(message.contains(r"`a\n\u{1b}[2Jbbb") && message.len() < 250, "{message}");
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_gives_a_sound_policy_or_one_line_that_points_into_it(
        start in 0..DELIVERY.len(),
        cut in 0..4usize,
        patch in select(vec![
            "", "\"", "{", "}", "[", ",", ":", "-", ".", "9", "e99", "e999", "é", "\\", "\n", "\0", "T",
            "/*", "/**/",
        ]),
    ) {
        let mut text = DELIVERY.to_owned();
        text.replace_range(start..(start + cut).min(DELIVERY.len()), patch);
        match read(&text, None) {
            Ok(draft) => {
                let policy = draft.resolve(|_| 0);
                prop_assert_eq!((policy.check(), policy.conditions.len()), (Ok(()), 3));
            }
            Err(error) => {
                prop_assert!(!error.message.contains(char::is_control), "{error:?}");
                let line = text.split('\n').nth(error.line - 1).unwrap();
                prop_assert!(error.column <= line.chars().count() + 1, "{error:?}");
            }
        }
    }
}
