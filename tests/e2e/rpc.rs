use codec::Encode;
use jsonrpsee::{
    core::{client::SubscriptionClientT, ClientError},
    rpc_params,
    types::error::INVALID_PARAMS_CODE,
    ws_client::WsClientBuilder,
};
use serde_json::json;
use tokoin_protocol::{
    device::SigningKey,
    message::{Message, Report},
    rpc, storage,
};

use crate::{door::Door, network::*, process::eventually};

#[tokio::test]
async fn the_node_refuses_bad_requests_with_their_cause() {
    let network = Network::dev().await;
    let (id, alice) = (Door::fit(&network).order(&network), network.node("alice"));
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);

    let device =
        alice.client.read(&storage::urpo(&id.parse().unwrap())).await.unwrap().unwrap().device;
    let visit = alice.client.read(&storage::visit(&device)).await.unwrap().unwrap();
    let claim = Message {
        device,
        visit: visit.id,
        report: Report::Claim { nonce: [0; 16], urpo: visit.urpo, fix: None },
    };
    let forged = claim.sign(&alice.client.genesis(), &SigningKey::from_slice(&[1; 32]).unwrap());
    let hex = |bytes: Vec<u8>| format!("0x{}", hex::encode(bytes));

    for (method, params, code, cause) in [
        (rpc::SUBMIT_DEVICE_MESSAGE, json!([hex(forged.encode())]), rpc::REJECTED, "signature"),
        (
            rpc::SUBMIT_DEVICE_MESSAGE,
            json!(["0x00"]),
            INVALID_PARAMS_CODE,
            "not a signed device message",
        ),
        (
            rpc::PROVE,
            json!([vec!["0x00"; rpc::MAX_PROOF_KEYS + 1]]),
            INVALID_PARAMS_CODE,
            "up to 8 keys",
        ),
        (
            rpc::PROVE,
            json!([[hex(vec![0; rpc::MAX_KEY_BYTES + 1])]]),
            INVALID_PARAMS_CODE,
            "256 bytes",
        ),
        (rpc::PROVE, json!([[hex(b":code".into())]]), INVALID_PARAMS_CODE, "larger than"),
        (rpc::AUDIT, json!(["nobody/1", 0]), INVALID_PARAMS_CODE, "a tokoin's id"),
        (rpc::AUDIT_LISTING, json!(["everything", 0]), INVALID_PARAMS_CODE, "a scope is"),
        (rpc::AUDIT_LISTING, json!(["account:é", 0]), INVALID_PARAMS_CODE, "address"),
        (rpc::AUDIT_LISTING, json!(["all", -1]), INVALID_PARAMS_CODE, "Invalid params"),
        (rpc::SUBSCRIBE_AUDIT, json!(["everything", 0]), INVALID_PARAMS_CODE, "a scope is"),
        (rpc::HANDOVERS, json!([]), INVALID_PARAMS_CODE, "Invalid params"),
        (rpc::GROUP_WITNESS, json!([0, "é"]), INVALID_PARAMS_CODE, "address"),
    ] {
        let answer = alice.rpc(method, params).await;
        let as_expected = matches!(&answer, Err(ClientError::Call(error)) if error.code() == code && error.message().contains(cause));
        assert!(as_expected, "{method}: {answer:?}");
    }
    assert_eq!(alice.rpc(rpc::AUDIT, json!([id, u32::MAX])).await.unwrap(), "0x00");
    assert_eq!(alice.rpc(rpc::HANDOVERS, json!([u32::MAX])).await.unwrap(), "0x00");
    assert_eq!(alice.client.read(&storage::visit(&device)).await.unwrap().unwrap().claim, None);
}

#[tokio::test]
async fn audit_subscriptions_past_the_limit_are_refused_until_one_ends() {
    let network = Network::dev().await;
    let socket = WsClientBuilder::new().build(&network.node("alice").url).await.unwrap();
    let subscribe = async || {
        let params = rpc_params!["all", 0];
        socket.subscribe::<String, _>(rpc::SUBSCRIBE_AUDIT, params, rpc::UNSUBSCRIBE_AUDIT).await
    };
    let mut open = Vec::new();
    for _ in 0..256 {
        open.push(subscribe().await.unwrap());
    }
    let refused = subscribe().await;
    assert!(matches!(refused, Err(ClientError::Call(error)) if error.code() == rpc::UNAVAILABLE));
    open.pop().unwrap().unsubscribe().await.unwrap();
    eventually("a free place", async || subscribe().await.ok()).await;
}
