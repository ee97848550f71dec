use std::net::TcpListener;

use crate::user::{User, ALICE};

#[test]
fn every_help_has_an_example() {
    let (user, mut commands, mut seen) = (User::new(), vec![String::new()], Vec::new());
    while let Some(command) = commands.pop() {
        let help = user.run(&format!("{command} --help")).out;
        assert!(help.contains("Example:\n  tokoin "), "{help}");
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names = (listed.take_while(|line| !line.is_empty()))
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !["", "help"].contains(name));
        commands.extend(names.map(|name| format!("{command} {name}")));
        seen.push(command);
    }
    assert!(seen.contains(&" group remove".into()), "{seen:?}");
}

#[test]
fn every_command_that_needs_a_node_exits_3_without_one() {
    let user = User::new();
    user.write("policy.json", r#"{"what": {"resource": "gate", "action": "open"}}"#);
    for command in [
        "create policy.json",
        "transfer //Alice/1 //Bob --position=-33.9,151.2",
        "modify //Alice/1 policy.json",
        "revoke //Alice/1",
        "redeem //Alice/1",
        "show //Alice/1",
        "list",
        "audit //Alice/1 --verify",
        "watch",
        "status",
        "account enrol //Bob",
        "account suspend //Bob",
        "group create couriers",
        "group add couriers //Bob //Eve",
        "group remove couriers //Bob",
        "group show couriers",
        "device checkpoint",
        "device show gate",
        "consortium show",
    ] {
        let failure = user.run(&format!("--key //Alice --json {command}")).json(3);
        assert_eq!(failure["kind"], "unreachable");
        assert!(failure["error"].as_str().unwrap().contains(&user.url), "{failure}");
    }
}

#[test]
fn a_password_in_the_url_is_never_printed() {
    let mut user = User::new();
    user.url = user.url.replace("ws://", "ws://door:sesame@");
    for (line, status) in [("consortium show", 3), ("--help", 0), ("--url a:sesame@b watch", 2)] {
        let ran = user.run(line);
        assert!(ran.status == status && !format!("{ran:?}").contains("sesame"), "{ran:?}");
    }
}

#[test]
fn every_command_line_of_version_1_is_still_understood() {
    let user = User::new();
    user.write("policy.json", r#"{"what": {"resource": "gate", "action": "open"}}"#);
    user.write("staff.csv", ALICE);
    user.write("runtime.wasm", "\0asm");
    user.write("secret.txt", "//Bob");
    let recorded = include_str!("command-lines-version-1.txt");
    for (status, line) in recorded.lines().filter_map(|line| line.split_once(" tokoin ")) {
        let ran = user.run(line);
        let is_usage_error = ran.err.contains("try '--help'");
        assert!(ran.status.to_string() == status && !is_usage_error, "{line}: {ran:?}");
    }
    let help = user.run("--help").out;
    for variable in ["URL", "KEY", "TIMEOUT", "HOME", "PASSPHRASE"] {
        assert!(help.contains(&format!("TOKOIN_{variable}")), "{help}");
    }
}

#[test]
fn a_node_that_never_answers_is_given_up() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let user = User::at(&format!("ws://{}", silent.local_addr().unwrap()));
    user.run("--timeout 1 consortium show").fails(3, "no answer within 1s");
}

#[test]
fn bad_input_exits_2_with_its_cause_in_text_and_in_json() {
    let user = User::new();
    user.write("cut.txt", "tokoin-device-request-1:0x00");
    user.write("huge.json", " ".repeat(1024 * 1024 + 1));
    let crowd = format!("group add couriers {}", "//Bob ".repeat(33));
    for (command, cause) in [
        ("mint", "unrecognized subcommand"),
        ("revoke //Alice/1", "--key"),
        ("show 7", "a slash and a number"),
        ("show //Alice/one", "a slash and a number"),
        ("create absent.json", "absent.json"),
        ("create huge.json", "larger than the limit"),
        ("transfer //Alice/1 //Bob --position=121.5,25", "swap"),
        ("policy check - --at 2027-03-01T09:00", "--at"),
        ("device accept cut.txt", "cut short"),
        ("audit //Alice/1 --verify --checkpoint cut.txt", "tokoin-checkpoint-1"),
        ("audit //Alice/1 --checkpoint cut.txt", "--verify"),
        ("--url localhost consortium show", "is not a node's URL"),
        ("--timeout 0 consortium show", "1..=3600"),
        (&crowd, "no more were expected"),
    ] {
        user.run(command).fails(2, cause);
        let failure = user.run(&format!("--json {command}")).json(2);
        assert_eq!(failure["kind"], "bad-input");
        assert!(failure["error"].as_str().unwrap().contains(cause), "{failure}");
    }
}

#[test]
fn foreign_text_cannot_steer_the_terminal() {
    assert_eq!(tokoin::printable("door\u{1b}[2J\nit's \"é\""), "door\\u{1b}[2J\\nit's \"é\"");
    assert_eq!(tokoin::printable("x".repeat(5000)).chars().count(), 401);
}
