//! A controller that stands still while the chain goes on, and a chain that stands still.

use rustix::process::{kill_process, Pid, Signal};
use serde_json::json;
use tokoin_protocol::{
    storage,
    tokoin::{Credential, Credentials, TokoinId},
};

use crate::{door::Door, network::*, process::*};

fn signal(process: &Process, signal: Signal) {
    kill_process(Pid::from_raw(process.id().try_into().unwrap()).unwrap(), signal).unwrap();
}

#[tokio::test]
async fn a_controller_that_goes_on_after_the_holder_gave_up_does_not_open() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "1000"));
    let (name, mut taco) = (Door::mint(&network, json!({})), door.run().await);
    let (alice, id) = (network.node("alice"), name.parse::<TokoinId>().unwrap());
    let device = alice.client.read(&storage::urpo(&id)).await.unwrap().unwrap().device;
    let chain_time = async || alice.client.read(&storage::now()).await.unwrap().unwrap();

    taco.logged(r#""event":"locked""#).await;
    signal(&taco, Signal::STOP);
    // On a busy machine a redemption may itself come too late, and is refused.
    let waits_until = eventually("a redemption in time", async || {
        alice.transact().await;
        let until = chain_time().await + 3_000;
        let credentials = Credentials::truncate_from(vec![Credential::WaitsUntil(until)]);
        let redemption = alice.client.redeem_with(&signer("//Eve"), &id, &credentials).await;
        let events = redemption.unwrap().receipt.events;
        events.iter().any(|event| event.name == "Presented").then_some(until)
    })
    .await;
    eventually("the holder to give up", async || (chain_time().await > waits_until).then_some(()))
        .await;
    signal(&taco, Signal::CONT);
    eventually("the visit to end", async || {
        alice.client.read(&storage::visit(&device)).await.unwrap().is_none().then_some(())
    })
    .await;
    assert_eq!(door.unlocks(), 0);

    // The use is kept, and the one unlock is that of the holder who comes back.
    let visit = network.tokoin(&format!("--key //Eve redeem {name}"));
    assert_eq!((&visit.exits(0)["outcome"], door.unlocks()), (&json!("success"), 1));
}

#[tokio::test]
async fn a_door_says_that_the_chain_has_halted_and_opens_when_it_goes_on() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "1000"));
    let (id, mut taco) = (door.order(&network), door.run().await);

    network.kill("bob");
    taco.logged(r#""halted":true"#).await;
    assert!(!taco.log().contains(r#""event":"resumed""#));

    network.start_validator("bob").await;
    taco.logged(r#""event":"resumed""#).await;
    let visit = network.tokoin(&format!("--key //Ferdie redeem {id}"));
    assert_eq!(visit.exits(0)["outcome"], "success");
}
