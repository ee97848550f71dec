use serde_json::json;

use crate::user::{Ran, User, ALICE, BOB};

/// `@A` and `@B` stand for two addresses.
fn filled(text: &str) -> String {
    text.replace("@A", ALICE).replace("@B", BOB)
}

fn check(content: impl AsRef<[u8]>, flags: &str) -> Ran {
    let user = User::new();
    user.write("staff.csv", content);
    user.run(&format!("group check staff.csv {flags}"))
}

#[track_caller]
fn has_alice_and_bob(content: impl AsRef<[u8]>, flags: &str) {
    let ran = check(&content, flags);
    let content = String::from_utf8_lossy(content.as_ref());
    assert_eq!((ran.status, ran.out), (0, filled("@A\n@B\n")), "{content}: {}", ran.err);
}

#[test]
fn rosters_as_spreadsheets_save_them_read_alike() {
    for text in [
        "@A\n@B",
        "address\r@A\r@B\r",
        "\u{feff}name,address\r\nA,@A\r\nB,@B\r\n",
        "A,@A,day\nB,@B\n",
        "name;address\nLast, First, Jr;@A\nB;@B\n",
        "address\tname\n@A\tA; B, C\n@B\tB\n",
        "sep=:\nname:address\nA:@A\nB:@B\n",
        "\"sep=;\"\n@A;A\n@B;B\n",
        "Staff in March,,\n,,\nname,address,note\nA,@A,\"two\nlines\"\n,,\n\nB,@B,\n,,\n",
        "Staff in March,\nname,Chain address\nA,@A\nB,@B\n",
        "Staff in March\n\naddress\n@A\n@B\n",
        "name, address\nA, \"@A\"\nB,\u{a0}@B\u{200b} \n",
        "'@A\n\"=\"\"@B\"\"\"\n",
        "@A\n@B\n@A\n",
    ] {
        has_alice_and_bob(filled(text), "");
    }
}

#[test]
fn a_roster_reads_alike_in_utf16_and_windows_1252() {
    let text = filled("Prénom;Clé\r\nZoë;@A\r\nRenée;@B\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    let windows = Vec::from_iter(text.chars().map(|c| u8::try_from(c).unwrap()));
    for bytes in [utf16, windows] {
        has_alice_and_bob(&bytes, "");
        has_alice_and_bob(&bytes, "--column clé");
    }
}

#[test]
fn check_says_what_it_took_for_the_header_and_counts_repeats() {
    let ran = User::new().feed("--json group check -", &filled("\nname,key\nA,@A\nB,@B\nC,@A\n"));
    let expected = json!({ "accounts": [ALICE, BOB], "column": 2, "header_row": 2, "repeats": 1 });
    assert_eq!(ran.json(0), expected);
}

#[test]
fn two_columns_of_addresses_need_a_flag() {
    let text = filled("courier,supervisor,note,note\n@A,@B\n@B,@B\n");
    check(&text, "").fails(2, "column 1 (courier) and column 2 (supervisor) hold addresses");
    has_alice_and_bob(&text, "--column Courier");
    has_alice_and_bob(&text, "--column 1");
    assert_eq!(check(&text, "--column 2").out, filled("@B\n"));
    check(&text, "--column driver").fails(2, "no column is headed `driver`");
    check(&text, "--column note").fails(2, "more than one column is headed `note`");
    check(&text, "--column 9").fails(2, "row 2, column 9: the cell is empty");
}

#[test]
fn a_bad_row_is_named_and_never_passed_over() {
    let (mistyped, cut) = (ALICE.replace("Grw", "Gsw"), &ALICE[..30]);
    for (text, cause) in [
        (format!("{mistyped}\n@B"), "row 1, column 1: the address has a wrong checksum"),
        (format!("{cut}\n@B"), "row 1, column 1: not an SS58 address"),
        ("name,key\nA,to follow\nB,@B".into(), "row 2, column 2 (key): not an SS58 address"),
        ("A,\nC,\nD,pending\nB,@B".into(), "row 2, column 2: the cell is empty"),
        ("key\nto follow\n@B".into(), "row 2, column 1 (key): not an SS58 address"),
        (
            "sep=;\nname;key\n\n\"A\nA\";@A\n\n\nB;".into(),
            "row 6, column 2 (key): the cell is empty",
        ),
        ("@A\n@A @B".into(), "row 2, column 1: not an SS58 address"),
        ("@A\n#@B".into(), "row 2, column 1: not an SS58 address"),
        ("@A,\"A\n@B,B".into(), "row 1, column 2: a cell of several lines hides an address"),
        (format!("@A\n{}", "x\n".repeat(30)), "30 rows have no good address"),
        ("name,\x1b[2Jkey\nA,@A\nB,".into(), "column 2 (\\u{1b}[2Jkey)"),
        ("name,address\n".into(), "no cell holds an address"),
        (String::new(), "no cell holds an address"),
        ("PK\x03\x04\0".into(), "save it as CSV"),
    ] {
        check(filled(&text), "").fails(2, cause);
    }
}

#[test]
fn a_roster_past_a_limit_is_refused() {
    check(vec![b'\n'; (64 << 20) + 1], "").fails(2, "larger than the limit");
    check("x\n".repeat(400_002), "").fails(2, "more than 400000 rows");
    check(filled("@A") + &",".repeat(16_384), "").fails(2, "row 1 has more than 16384 columns");
}

#[test]
fn a_roster_is_checked_whole_before_a_node_is_asked() {
    let user = User::new();
    user.write("good.csv", filled("@A\n@B\n"));
    user.write("bad.csv", filled("@A\n@B\nnobody\n"));
    let add = |rest: &str| user.run(&format!("--key //Alice group add couriers {rest}"));
    add("--roster good.csv").fails(3, "cannot reach a node");
    add("--roster bad.csv").fails(2, "row 3, column 1");
    add("--roster absent.csv").fails(2, "absent.csv");
    add("--roster good.csv //Bob").fails(2, "cannot be used with");
    add("--column 2 //Bob").fails(2, "cannot be used with");
}
