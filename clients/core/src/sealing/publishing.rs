//! Publishes an account's sealing key. It takes one signature, and no transaction of the account.

use codec::Encode;
use futures::future::try_join3;
use serde_json::json;
use tokoin_protocol::{
    account::{sealing_text, KeyId, Publication},
    seal::SealingKey,
    storage::account,
    AccountId,
};
use tokoin_words::json::hex;

use crate::{
    keys::signing,
    node::{read, RETRY_PAUSE},
    Error, Node, Result,
};

/// A bare extrinsic of version 4, and the indices of `Tokoin.publish_sealing_key`.
const PUBLICATION_HEAD: [u8; 3] = [4, 12, 32];

/// The serial and the text that `key` must sign. `None` if it has published this sealing key, or may not.
pub async fn due<N: Node>(
    node: &N,
    (account, key): (&AccountId, &KeyId),
    sealing_key: &SealingKey,
) -> Result<Option<(u32, Vec<u8>)>, N::Error> {
    let stored = read(node, &account::sealing_keys(account)).await?.unwrap_or_default();
    if stored.has(key, sealing_key) {
        return Ok(None);
    }
    let standing = (account::is_suspended(account), account::guest(account));
    let (is_suspended, guest, keys) =
        try_join3(read(node, &standing.0), read(node, &standing.1), signing(node, account)).await?;
    let may_publish = is_suspended.map_or(guest.is_some(), |it| !it) && keys.contains(key);
    let text = sealing_text(&node.genesis(), account, stored.serial, sealing_key);
    Ok(may_publish.then_some((stored.serial, text)))
}

/// The same for a key that only asks to join the account. Its publication goes with its request.
pub async fn request_text<N: Node>(
    node: &N,
    account: &AccountId,
    sealing_key: &SealingKey,
) -> Result<(u32, Vec<u8>), N::Error> {
    let serial = read(node, &account::sealing_keys(account)).await?.unwrap_or_default().serial;
    Ok((serial, sealing_text(&node.genesis(), account, serial, sealing_key)))
}

/// Waits until it is final. Yields false if another of the account's keys took its turn.
pub async fn publish<N: Node>(node: &N, publication: &Publication) -> Result<bool, N::Error> {
    let Publication { account, serial, sealing_key, signature } = publication;
    let extrinsic = hex((PUBLICATION_HEAD, publication).encode().encode());
    let offer = node.request("author_submitExtrinsic", vec![json!(extrinsic)], node.timeout());
    let (offered, start) = (offer.await, node.now());
    loop {
        let stored = read(node, &account::sealing_keys(account)).await?.unwrap_or_default();
        if stored.serial != *serial {
            return Ok(stored.has(&signature.key(), sealing_key));
        }
        if offered.is_err() || node.now().saturating_sub(start) >= node.timeout() {
            let late = Error::Unreachable("the sealing key is not published yet".into());
            return Err(offered.err().unwrap_or(late.into()));
        }
        node.pause(RETRY_PAUSE.max(node.now().saturating_sub(start) / 4)).await;
    }
}
