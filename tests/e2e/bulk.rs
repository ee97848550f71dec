//! Many tokoins at once, from a CSV file and from a calendar.

use std::{
    fs,
    io::{Read, Write},
    net::TcpListener,
};

use serde_json::json;

use crate::{audit::estate::Estate, invitations::write_policy, network::*};

const CALENDAR: &str = "--key //Eve calendar bookings.ics stay.json --zone Europe/Lisbon";

async fn with_estate() -> Network {
    let network = Network::dev().await;
    Estate::register(&network.node("alice").client).await;
    write_policy(&network, "gate", "open", json!({ "uses": 20, "transfers": 0 }));
    network
}

fn results(reply: &Reply, status: i32) -> Vec<&str> {
    reply.exits(status);
    reply.lines.iter().filter_map(|line| line["result"].as_str()).collect()
}

fn count(network: &Network) -> usize {
    network.tokoin("--key //Eve list --all").lines.len()
}

pub fn calendar(events: &[(&str, &str, &str, &str)]) -> String {
    let event = |(uid, from, until, summary): &(_, _, _, _)| {
        let dates = format!("DTSTART;VALUE=DATE:{from}\r\nDTEND;VALUE=DATE:{until}");
        format!("BEGIN:VEVENT\r\nUID:{uid}\r\n{dates}\r\nSUMMARY:{summary}\r\nEND:VEVENT\r\n")
    };
    format!("BEGIN:VCALENDAR\r\n{}END:VCALENDAR\r\n", String::from_iter(events.iter().map(event)))
}

#[tokio::test]
async fn a_sheet_mints_each_row_once_and_revokes_the_same_rows() {
    let network = with_estate().await;
    let run = |words: &str, sheet: &str| {
        fs::write(network.path("guests.csv"), sheet).unwrap();
        network.tokoin(&format!("--key //Eve {words} --csv guests.csv --zone Asia/Tokyo"))
    };
    let sheet = "Account;From;Until;Door;Label\n//Dave;2090-03-01 15:00;2090-03-04;;Ann\n\
        //Ferdie;;2090-03-02 11:00;shed;\n//stranger;;;;\n//Dave;;2020-01-01;;\n";
    for (fault, cause) in [
        (sheet.replace("Until", "Untill"), "row 1: `Untill` is no column"),
        (sheet.replace("2090-03-02", "2090-13-02"), "row 3: until"),
        (sheet.replace("2090-03-04", "2090-02-04"), "row 2"),
        (format!("{sheet}//stranger;;;;\n"), "row 6: an earlier row is the same"),
    ] {
        assert!(run("create stay.json", &fault).exits(2).to_string().contains(cause), "{cause}");
    }
    let dry = run("create stay.json --dry-run", sheet);
    assert_eq!(
        (results(&dry, 1), count(&network)),
        (vec!["would create", "would create", "refused", "over"], 0)
    );
    assert_eq!(
        results(&run("create stay.json", sheet), 1),
        ["created", "created", "refused", "over"]
    );
    network.tokoin("--key //Alice account enrol //stranger").exits(0);
    assert_eq!(
        results(&run("create stay.json", sheet), 0),
        ["exists", "exists", "created", "over"]
    );
    let first = network.tokoin("show //Eve/1").exits(0).clone();
    let period = "the time is from 2090-03-01T06:00:00Z until 2090-03-04T15:00:00Z";
    assert_eq!(
        (&first["policy"]["conditions"], &first["label"]),
        (&json!([period]), &json!("Ann"))
    );

    let two = String::from_iter(sheet.split_inclusive('\n').take(3));
    for (words, result) in
        [("revoke --dry-run", "would revoke"), ("revoke", "revoked"), ("revoke", "ended")]
    {
        assert_eq!(results(&run(words, &two), 0), [result; 2]);
    }
    assert_eq!(results(&run("revoke", "account\n//Bob\n"), 1), ["refused"]);
    assert_eq!(results(&run("create stay.json", &two), 0), ["ended"; 2]);
    assert_eq!(network.tokoin("show //Eve/3").text("state"), "held");
}

#[tokio::test]
async fn an_edited_row_warns_of_the_tokoin_that_it_may_replace() {
    let network = with_estate().await;
    let warns = |from: &str, until: &str| {
        let sheet = format!("account,from,until\n//Dave,{from},{until}\n");
        fs::write(network.path("guests.csv"), sheet).unwrap();
        let reply = network.tokoin("--key //Eve create stay.json --csv guests.csv --zone UTC");
        assert_eq!(results(&reply, 0), ["created"]);
        reply.transcript.contains("if this row replaces it")
    };
    assert!(!warns("2090-03-01", "2090-03-04"));
    assert!(warns("2090-03-01", "2090-03-05"));
    assert!(!warns("2090-04-01", "2090-04-02"));
}

#[tokio::test]
async fn invitations_follow_a_calendar_and_a_broken_one_revokes_nothing() {
    let network = with_estate().await;
    let sync = |text: &str, flags: &str| {
        fs::write(network.path("bookings.ics"), text).unwrap();
        network.tokoin(&format!("{CALENDAR}{flags}"))
    };
    let (ann, bob) =
        (("a", "20900701", "20900705", "Reserved"), ("b", "20900801", "20900802", "Reserved"));
    let blocked = ("x", "20900901", "20900905", "Airbnb (Not available)");
    let closed = ("c", "20901001", "20901005", "CLOSED - Not available");
    let first = calendar(&[ann, bob, blocked, closed]);
    assert_eq!(
        results(&sync(&first, " --dry-run"), 0),
        ["would invite", "would invite", "unconfirmed"]
    );
    assert_eq!(count(&network), 0);
    let invited = sync(&first, "");
    assert_eq!(results(&invited, 0), ["invited", "invited", "unconfirmed"]);
    let link = invited.lines[0]["link"].as_str().unwrap();
    let id = network.tokoin(&format!("--key //ann accept {link}")).text("tokoin");
    let again = sync(&first, " --confirm c");
    assert_eq!(
        (results(&again, 0), &again.lines[1]["link"]),
        (vec!["invited", "unchanged", "unchanged"], &json!(link))
    );

    assert_eq!(results(&sync(&calendar(&[]), ""), 0), ["kept"; 3]);
    assert!(sync(&first[..first.len() / 3], "")
        .exits(2)
        .to_string()
        .contains("nothing is changed"));
    let later = calendar(&[("a", "20900701", "20900707", "Reserved"), closed]);
    assert_eq!(results(&sync(&later, ""), 0), ["moved", "revoked", "unchanged"]);
    let stay = network.tokoin(&format!("show {id}")).exits(0).clone();
    let period = "the time is from 2090-07-01T14:00:00Z until 2090-07-07T10:00:00Z";
    assert_eq!(
        (&stay["policy"]["conditions"], &stay["holder"]),
        (&json!([period]), &json!(signer("//ann").account()))
    );
    assert_eq!(
        (network.tokoin("show //Eve/2").text("state"), count(&network)),
        ("revoked".into(), 3)
    );
}

#[tokio::test]
async fn a_run_that_did_not_see_its_invitation_minted_leaves_no_double_and_loses_no_link() {
    let network = with_estate().await;
    fs::write(network.path("bookings.ics"), calendar(&[("a", "20900701", "20900705", "Reserved")]))
        .unwrap();
    let link = network.tokoin(CALENDAR).text("link");
    let file =
        fs::read_dir(network.path("home/calendars")).unwrap().next().unwrap().unwrap().path();
    let stored = fs::read_to_string(&file).unwrap();
    assert!(
        stored.starts_with(r#"{"version":1,"stays":[{"uid":"a","#)
            && stored.contains(r#"{"number":1}"#),
        "{stored}"
    );
    fs::write(file, stored.replace(r#"{"number":1}"#, r#"{"after":0}"#)).unwrap();
    assert_eq!((network.tokoin(CALENDAR).text("link"), count(&network)), (link, 1));
}

#[tokio::test]
async fn a_calendar_follows_a_reissue_gives_no_dead_link_and_leaves_anothers_guests_alone() {
    let network = with_estate().await;
    let sync = |file: &str, events, flags: &str| {
        fs::write(network.path(file), calendar(events)).unwrap();
        network.tokoin(&(CALENDAR.replace("bookings.ics", file) + flags))
    };
    let both =
        [("a", "20900701", "20900705", "Reserved"), ("b", "20900801", "20900802", "Reserved")];
    sync("one.ics", &both[..], "").exits(0);
    for words in ["reissue //Eve/1", "reissue //Eve/3", "cancel //Eve/2"] {
        network.tokoin(&format!("--key //Eve invitation {words}")).exits(0);
    }
    let again = sync("one.ics", &both, "");
    assert_eq!(results(&again, 0), ["unchanged", "ended"]);
    assert!(again.lines.iter().all(|line| line["link"].is_null()));

    let other = [("c", "20900901", "20900902", "Reserved")];
    assert!(sync("two.ics", &other, "").exits(2).to_string().contains("--name"));
    assert_eq!(results(&sync("two.ics", &other, " --name two"), 0), ["invited"]);
    assert_eq!(network.tokoin("show //Eve/4").text("state"), "held");
    assert_eq!(results(&sync("one.ics", &both[1..], ""), 0), ["revoked", "ended"]);
    assert_eq!(network.tokoin("show //Eve/4").text("state"), "revoked");
}

#[tokio::test]
async fn stays_of_version_1_open_and_give_their_link() {
    let network = with_estate().await;
    let sync = |events| {
        fs::write(network.path("bookings.ics"), calendar(events)).unwrap();
        network.tokoin(CALENDAR)
    };
    sync(&[("other", "20910701", "20910705", "Reserved")]).exits(0);
    let file =
        fs::read_dir(network.path("home/calendars")).unwrap().next().unwrap().unwrap().path();
    fs::write(file, include_str!("calendar-1.json")).unwrap();
    assert!(sync(&[("a", "20900701", "20900705", "Reserved")])
        .text("link")
        .ends_with(&format!("/1/{}", "07".repeat(16))));
}

#[tokio::test]
async fn a_feed_is_read_from_its_address_which_no_error_gives_away() {
    let (network, server) = (with_estate().await, TcpListener::bind("127.0.0.1:0").unwrap());
    let url = format!("http://{}/feed.ics?s=hidden", server.local_addr().unwrap());
    let feed = calendar(&[("a", "20900701", "20900705", "Reserved")]);
    std::thread::spawn(move || {
        for (status, mut stream) in [200, 503].into_iter().zip(server.incoming().flatten()) {
            assert!(stream.read(&mut [0; 4096]).unwrap() > 0);
            write!(stream, "HTTP/1.1 {status} \r\ncontent-length: {}\r\n\r\n{feed}", feed.len())
                .unwrap();
        }
    });
    let sync = || network.tokoin(&CALENDAR.replace("bookings.ics", &url));
    assert_eq!(results(&sync(), 0), ["invited"]);
    let error = sync().exits(3).to_string();
    assert!(error.contains("503") && !error.contains("hidden"), "{error}");
}
