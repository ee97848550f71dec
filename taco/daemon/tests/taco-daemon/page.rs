//! The page with the door's code, in a real browser.

use std::{fs, process::Command};

use crate::{
    door::{Daemon, Door},
    web::curl,
};

fn with_page(keys: &str) -> (Door, Daemon, String) {
    let door = Door::new();
    door.add(&format!("[display]\nfile = \"code\"\nlisten = \"127.0.0.1:0\"\n{keys}"));
    let daemon = door.guard();
    let page = daemon.seen.iter().find(|line| line["event"] == "page").unwrap();
    let url = format!("http://{}/", page["address"].as_str().unwrap());
    (door, daemon, url)
}

fn shows_the_code(door: &Door, page: &str) -> bool {
    let code = fs::read_to_string(door.path("code")).unwrap();
    page.contains(&format!("{} {}", &code[..4], &code[4..8]))
}

#[test]
fn the_code_that_is_scanned_from_the_page_opens_the_door_once() {
    let (door, mut daemon, url) = with_page("");
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--no-first-run",
        "--no-proxy-server",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    chromium.arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    chromium.args([
        "--user-data-dir=browser",
        "--screenshot=page.png",
        "--window-size=800,480",
        &url,
    ]);
    assert!(chromium.current_dir(door.path("")).output().unwrap().status.success());
    let scan = Command::new("zbarimg")
        .args(["--quiet", "--raw", "--nodbus"])
        .arg(door.path("page.png"))
        .output();
    let code = String::from_utf8(scan.unwrap().stdout).unwrap().trim().parse().unwrap();

    for event in ["verdict", "refused"] {
        door.node.change(|chain| chain.redeem_with_code(1, Some(code)));
        daemon.until(event);
        daemon.until("closed");
    }
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    assert!(shows_the_code(&door, &curl(&[&url]).1));
}

#[test]
fn the_page_is_kept_from_other_names_and_from_those_without_its_secret() {
    let (_door, _daemon, url) = with_page("");
    assert_eq!(curl(&["-H", "Host: rebound.example", &url]).0, 404);

    let (door, daemon, url) = with_page("secret = \"0123456789abcdef\"");
    assert_eq!([curl(&[&url]).0, curl(&[&format!("{url}0123456789abcdeg")]).0], [404; 2]);
    assert!(shows_the_code(&door, &curl(&[&format!("{url}0123456789abcdef")]).1));
    assert!(!format!("{:?}", daemon.seen).contains("0123456789abcdef"));
}
