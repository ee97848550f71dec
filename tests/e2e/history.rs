//! Reading the record on real nodes: a framed courier, a door's history, and a past holder.

use std::process::Command;

use serde_json::{json, Value};
use tokoin_protocol::listing::Selection;

use crate::{delivery::redeem, door::Door, network::*, process::*};

const SHRUNK: &str = "the zone was mud-area: 0,0,170,240, and is mud-area: 0,0,60,240";

fn set_zone(network: &Network, door: &Door, x1: u16) {
    door.set("zones", &format!("{{ mud-area = [0, 0, {x1}, 240] }}"));
    door.request(network);
    network.tokoin("--key //Eve device accept request.txt").exits(0);
}

fn event<'a>(reply: &'a Reply, event: &str) -> &'a Value {
    reply.lines.iter().find(|line| line["event"] == event).unwrap()
}

#[tokio::test]
async fn an_owner_who_shrinks_the_zone_for_one_visit_is_shown_up_by_trail_evidence_and_history() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    door.run().await.terminate();
    let id = network.tokoin("--key //Eve create delivery.json --to //Dave").text("tokoin");
    network.tokoin(&format!("--key //Dave transfer {id} //Ferdie")).exits(0);
    network.tokoin(&format!("label {id} parcel")).exits(0);
    set_zone(&network, &door, 60);
    let taco = door.run().await;
    let visit = redeem(&network, &id);
    assert_eq!(visit.exits(1)["outcome"], "over-privileged");
    taco.terminate();
    set_zone(&network, &door, 170);
    let digest = event(&visit, "attested")["evidence"].as_str().unwrap();
    succeed(door.taco("export").arg(digest).arg(network.path("visit.bundle")));

    let audit = network.tokoin("audit --verify --evidence visit.bundle");
    let (summary, courier) = (audit.exits(0), signer("//Ferdie").account().to_string());
    let widths = ["created", "presented"].map(|it| &event(&audit, it)["terms"]["zone"]["x1"]);
    assert_eq!(widths, [170, 60]);
    assert_eq!(summary["remarks"][0]["kind"], "terms-changed");
    let evidence = &summary["evidence"];
    assert_eq!(json!([evidence["zone"]["x1"], evidence["changes"]]), json!([60, [SHRUNK]]));
    let alert = event(&audit, "alerted")["text"].as_str().unwrap();
    assert!(alert.contains(&format!("{courier} at front-door")) && alert.contains(SHRUNK));

    // The shop passed it on before the visit.
    assert_eq!(network.tokoin("audit --account //Dave").events(), ["transferred"; 2]);
    for flags in ["", " --verify", " --export held.json --part-size 500"] {
        let held = network.tokoin(&format!("audit --held //Dave{flags}"));
        assert_eq!(held.events(), audit.events()[1..]);
        assert_eq!(event(&held, "attested"), event(&audit, "attested"));
    }

    network.tokoin("--key //Eve device retire front-door").exits(0);
    let history =
        network.tokoin("--key //Eve device history front-door --zone UTC --from 2020-01-01");
    let row = history.exits(0);
    let facts = json!([history.lines.len(), row["subject"], row["reached"], row["label"]]);
    assert_eq!(facts, json!([1, courier, "entered", "parcel"]));
    assert!(row["in"].as_str().unwrap() <= row["out"].as_str().unwrap());
    network.tokoin("--key //Eve device history frontdoor --zone UTC").exits(1);
}

#[tokio::test]
async fn a_released_database_gets_the_listings_by_holder_that_a_new_node_has() {
    let mut network = Network::new().await;
    let stored = repository().join("tests/released/0.1.0/stored.tar.zst");
    let mut tar = Command::new("tar");
    succeed(tar.current_dir(&network.folder).args(["--zstd", "-xf"]).arg(stored));
    network.start("alice", &["--dev"]).await;
    let (client, courier) = (&network.node("alice").client, signer("//Ferdie"));
    let held = Selection::Held(courier.account());
    let listed = client.listing_of(&held).next().await.unwrap().unwrap();
    // A verified audit selects from the trails, with no such index.
    let verified = network.tokoin("audit --held //Ferdie --verify");
    assert_eq!(verified.exits(0)["entries"], listed.len());
    assert_eq!(network.tokoin("audit --held //Ferdie").lines, verified.lines[..listed.len()]);
    assert_eq!(event(&verified, "attested")["resource"], "front-door");

    let end = listed.len() as u64;
    let mut watcher = client.watch_of(&held, Some(end)).await.unwrap();
    network.tokoin("--key //Ferdie transfer //Eve/3 //Dave").exits(0);
    network.tokoin("--key //Eve revoke //Eve/3").exits(0);
    let heard = [watcher.next().await.unwrap().index, watcher.next().await.unwrap().index];
    assert_eq!((heard, watcher.cursor()), ([2, 3], end + 2));
}
