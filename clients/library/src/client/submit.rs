//! Signing a call and following it into a final block.

use std::time::{Duration, Instant};

use codec::{Compact, Decode, Encode};
use futures::{stream, StreamExt};
use rand::Rng;
use subxt::{
    config::DefaultExtrinsicParamsBuilder,
    error::DispatchError,
    ext::scale_encode::{self, EncodeAsFields, FieldIter, TypeResolver},
    rpcs::{self, methods::legacy::TransactionStatus},
    transactions::StaticPayload,
    utils::{AccountId32, MultiSignature},
    ArcMetadata,
};
use tokoin_client_core::transaction::{self, birth, Head, Prospect, Sent, Void, LIFE, SILENCE};
use tokoin_policy::Flaw;
use tokoin_protocol::{
    account::{transaction_text, KEYED},
    storage, BlockNumber, Hash,
};

use super::{events, height, AtBlock, Client, RETRY_PAUSE};
use crate::{printable, Error, Event, Result, Signer};

/// The pause between offers of a transaction that the pool has let go.
const OFFER_PAUSE: Duration = Duration::from_millis(100);
/// So many blocks are searched together. One at a time, a slow link would not catch up with the chain.
const BLOCKS_AT_ONCE: usize = 32;

/// Substrate's RPC error code for a transaction that the runtime finds invalid.
const INVALID: i32 = 1010;
/// Its code for a transaction whose nonce another one in the pool has.
const NONCE_IN_POOL: i32 = 1014;
/// Its code for a transaction that finds the pool full.
const POOL_FULL: i32 = 1016;

/// A call of any pallet.
pub struct Call(StaticPayload<Arguments>);

/// SCALE bytes, which the protocol's types make without the metadata.
struct Arguments(Vec<u8>);

/// A call that succeeded in a final block.
#[derive(Clone, Debug)]
pub struct Receipt {
    pub block: BlockNumber,
    pub block_hash: Hash,
    /// When the signed transaction was handed to the node.
    pub submitted: Instant,
    /// From then until the node reported it final.
    pub final_after: Duration,
    /// The events of this call alone.
    pub events: Vec<Event>,
}

type Extensions = DefaultExtrinsicParamsBuilder<subxt::SubstrateConfig>;

/// A transaction on its way to a block.
struct Pending {
    sent: Sent,
    nonce: u64,
    /// Whether it has the nonce of an outdated one, which the pool may still hold.
    is_renewal: bool,
    signed_at: AtBlock,
}

enum Fate {
    Final(Hash),
    Void(Void),
}

impl Call {
    /// `arguments` is the one argument, or a tuple of them in order.
    pub fn new(pallet: &str, name: &str, arguments: impl Encode) -> Self {
        Call::encoded(pallet, name, arguments.encode())
    }

    pub(super) fn encoded(pallet: &str, name: &str, arguments: Vec<u8>) -> Self {
        Call(StaticPayload::new(pallet, name, Arguments(arguments)))
    }
}

impl EncodeAsFields for Arguments {
    fn encode_as_fields_to<R: TypeResolver>(
        &self,
        _: &mut dyn FieldIter<'_, R::TypeId>,
        _: &R,
        out: &mut Vec<u8>,
    ) -> Result<(), scale_encode::Error> {
        out.extend(&self.0);
        Ok(())
    }
}

impl Client {
    /// Signs and submits a call, and waits until it is final. A call that fails is a refusal.
    ///
    /// Several tasks or processes may sign with one key at once: the call is signed again only on
    /// the node's word that another transaction has taken its nonce, that it was signed for a
    /// runtime that an upgrade has replaced, or that it has expired.
    pub async fn submit(&self, signer: &Signer, call: &Call) -> Result<Receipt> {
        let (mut deadline, mut nonce, mut renewals) = (Instant::now() + self.timeout, None, 0);
        loop {
            let mut pending = self.sign(signer, call, nonce.take()).await?;
            let submitted = Instant::now();
            let fate = self.in_time(self.send(&mut pending)).await.unwrap_or_else(|_| {
                let late = format!("the transaction is not final after {:?}", self.timeout);
                Err(Error::Unreachable(late))
            });
            let final_after = submitted.elapsed();
            match fate.map_err(in_doubt)? {
                Fate::Final(block_hash) => {
                    let (block, events) = self.result_of(&pending, block_hash).await?;
                    return Ok(Receipt { block, block_hash, submitted, final_after, events });
                }
                Fate::Void(void) => {
                    if transaction::is_renewed(void, renewals, Instant::now() >= deadline)? {
                        (deadline, nonce) = (Instant::now() + self.timeout, Some(pending.nonce));
                        renewals += 1;
                    }
                    let pause = rand::thread_rng().gen_range(Duration::ZERO..RETRY_PAUSE);
                    tokio::time::sleep(pause).await;
                }
            }
        }
    }

    /// One call that makes all of these, or none.
    pub async fn all_or_none(&self, calls: &[Call]) -> Result<Call> {
        let at = self.ask(self.chain.at_current_block()).await?;
        let mut bytes = Compact(calls.len() as u32).encode();
        for call in calls {
            bytes.extend(at.transactions().call_data(&call.0).map_err(Error::bad_answer)?);
        }
        Ok(Call(StaticPayload::new("Utility", "batch_all", Arguments(bytes))))
    }

    /// Whether the chain's runtime has a call. An earlier one lacks some.
    pub async fn has_call(&self, pallet: &str, name: &str) -> Result<bool> {
        let metadata = self.ask(self.chain.at_current_block()).await?.metadata();
        Ok(metadata
            .pallet_by_name(pallet)
            .is_some_and(|it| it.call_variant_by_name(name).is_some()))
    }

    /// Signs each call with its signer's given nonce, for `author_submitExtrinsic`. They never expire.
    pub async fn sign_all(
        &self,
        calls: impl IntoIterator<Item = (&Signer, u64, Call)>,
    ) -> Result<Vec<Vec<u8>>> {
        let at = self.ask(self.chain.at_current_block()).await?;
        let sign = |(signer, nonce, call)| seal(&at, signer, &call, Extensions::new().nonce(nonce));
        calls.into_iter().map(sign).collect()
    }

    async fn sign(&self, signer: &Signer, call: &Call, nonce: Option<u64>) -> Result<Pending> {
        let at = self.ask(self.chain.at_current_block()).await?;
        let (account, birth) = (AccountId32(signer.account().into()), birth(at.block_number()));
        let (next_nonce, birth_hash) = tokio::try_join!(
            self.ask(self.methods.system_account_next_index(&account)),
            self.block_hash(birth),
        )?;
        let (is_renewal, nonce) = (nonce.is_some(), nonce.unwrap_or(next_nonce));
        let extensions =
            Extensions::new().nonce(nonce).mortal_from_unchecked(LIFE, birth, birth_hash);
        let (bytes, spec_version) = (seal(&at, signer, call, extensions)?, at.spec_version());
        let sent = Sent { bytes, signer: signer.account(), birth, spec_version, was_pooled: false };
        Ok(Pending { sent, nonce, is_renewal, signed_at: at })
    }

    async fn send(&self, pending: &mut Pending) -> Result<Fate> {
        let answer = self.methods.author_submit_and_watch_extrinsic(&pending.sent.bytes).await;
        let mut statuses = match answer {
            Ok(statuses) => statuses,
            Err(rpcs::Error::User(error)) if error.code == NONCE_IN_POOL && !pending.is_renewal => {
                return Ok(Fate::Void(Void::Overtaken));
            }
            Err(rpcs::Error::User(error))
                if [INVALID, NONCE_IN_POOL, POOL_FULL].contains(&error.code) =>
            {
                return self.fate_outside_pool(pending).await;
            }
            Err(error) => return Err(self.no_answer(error)),
        };
        pending.sent.was_pooled = true;
        loop {
            use TransactionStatus::*;
            let Ok(status) = tokio::time::timeout(SILENCE, statuses.next()).await else {
                // Ask the chain. The pool says nothing when a block gives the nonce to another
                // transaction.
                match self.fate_on_chain(pending).await? {
                    Some(fate) => return Ok(fate),
                    None => continue,
                }
            };
            match status {
                Some(Ok(Finalized(block))) => return Ok(Fate::Final(block)),
                Some(Ok(Future | Ready | Broadcast(_) | InBlock(_) | Retracted(_))) => {}
                Some(Ok(Invalid | Usurped(_) | Dropped | FinalityTimeout(_))) => {
                    return self.fate_outside_pool(pending).await;
                }
                Some(Err(_)) | None => return Err(super::connection_lost()),
            }
        }
    }

    /// The pool's word is not enough for a transaction that it has let go: it gives no cause, drops
    /// good ones along with a bad predecessor, and takes one that is already in a block for stale.
    /// Another node may still hold these bytes, so they are offered again and never signed anew.
    async fn fate_outside_pool(&self, pending: &mut Pending) -> Result<Fate> {
        loop {
            if let Some(fate) = self.fate_on_chain(pending).await? {
                return Ok(fate);
            }
            // Ignore a refusal. A refusal may only mean that gossip has brought it back; the chain
            // will tell.
            let offer = self.methods.author_submit_extrinsic(&pending.sent.bytes).await;
            pending.sent.was_pooled |= offer.is_ok();
            tokio::time::sleep(OFFER_PAUSE).await;
        }
    }

    /// `None` while a block could still take the transaction.
    async fn fate_on_chain(&self, pending: &Pending) -> Result<Option<Fate>> {
        let Pending { sent, signed_at, .. } = pending;
        let at = self.ask(self.chain.at_current_block()).await?;
        let unless_found =
            match transaction::prospect(self, sent, at.block_number(), at.block_hash()).await? {
                Prospect::Open => return Ok(None),
                Prospect::Void(void) => Ok(Some(Fate::Void(void))),
                Prospect::Refused(refusal) => Err(with_advice(refusal)),
            };
        let last = sent.birth.saturating_add(LIFE - 1);
        let search = |number| async move {
            let block = self.block_hash(number).await?;
            Ok::<_, Error>(self.place_in(block, &sent.bytes).await?.map(|_| block))
        };
        let numbers = stream::iter(signed_at.block_number()..=at.block_number().min(last));
        let mut searches = numbers.map(search).buffered(BLOCKS_AT_ONCE);
        while let Some(found) = searches.next().await {
            if let Some(block) = found? {
                return Ok(Some(Fate::Final(block)));
            }
        }
        unless_found
    }

    /// The height of the block and the transaction's index, if the block has it.
    async fn place_in(&self, block: Hash, transaction: &[u8]) -> Result<Option<(u64, u32)>> {
        let body = self.ask(self.methods.chain_get_block(Some(block))).await?;
        let body = body.ok_or_else(|| Error::bad_answer("it lacks a final block"))?.block;
        let found = (0..).zip(body.extrinsics).find(|(_, bytes)| bytes.0 == transaction);
        Ok(found.map(|(index, _)| (body.header.number, index)))
    }

    /// A transaction runs on the runtime that it was signed for, so that one's metadata reads its
    /// events. The block's own is already the next one's, if the block holds an upgrade.
    async fn result_of(&self, pending: &Pending, block: Hash) -> Result<(BlockNumber, Vec<Event>)> {
        let Pending { sent: Sent { bytes, .. }, signed_at, .. } = pending;
        let read = async {
            let key = storage::events();
            let (events, place) = tokio::try_join!(
                self.ask(self.methods.state_get_storage(key.bytes(), Some(block))),
                self.place_in(block, bytes),
            )?;
            let (number, index) = place.ok_or_else(|| Error::bad_answer("the block lacks it"))?;
            let events = signed_at.events().from_bytes(events.unwrap_or_default());
            let mut events = events::decode_events(&events, signed_at.metadata_ref())?;
            events.retain(|event| event.extrinsic == Some(index));
            Ok((number, events))
        };
        let (number, events) = read.await.map_err(|error: Error| {
            Error::Unreachable(format!("the transaction is final, with an unknown result: {error}"))
        })?;
        match events.last() {
            Some(last) if last.is("System", "ExtrinsicSuccess") => Ok((height(number)?, events)),
            Some(last) if last.is("System", "ExtrinsicFailed") => {
                Err(failure(&last.fields, signed_at.metadata()))
            }
            _ => Err(Error::bad_answer("the final transaction neither succeeded nor failed")),
        }
    }
}

fn seal(at: &AtBlock, signer: &Signer, call: &Call, extensions: Extensions) -> Result<Vec<u8>> {
    let mismatch = |cause| {
        let (pallet, name) = (call.0.pallet_name(), call.0.call_name());
        Error::bad_answer(format!("its chain has no {pallet}.{name} of this shape: {cause}"))
    };
    // Read the bytes back by the metadata, so that a changed call is never signed as garbage.
    let transactions = at.transactions();
    let call_data = transactions.call_data(&call.0).map_err(mismatch)?;
    transactions.from_call_data_bytes(&call_data).map_err(mismatch)?;

    let signable = transactions.create_signable_offline(&call.0, extensions.build());
    let mut signable = signable.map_err(Error::bad_answer)?;
    if let Some(pair) = signer.plain() {
        return Ok(signable.sign(pair).map_err(Error::bad_answer)?.into_encoded());
    }
    // subxt knows only Substrate's kinds of signature, so ours takes the place of a blank one.
    let (account, blank) = (signer.account(), MultiSignature::Sr25519([0; 64]));
    let payload = signable.signer_payload().map_err(Error::bad_answer)?;
    let signature = signer.sign_text(&transaction_text(&account, &payload));
    let draft = signable.sign_with_account_and_signature(&AccountId32(account.into()), &blank);
    let mut rest = &draft.map_err(Error::bad_answer)?.into_encoded()[..];
    let ((_, version, kind, account), _) =
        <(Head, MultiSignature)>::decode(&mut rest).map_err(Error::bad_answer)?;
    Ok([&(version, kind, account, KEYED, signature).encode(), rest].concat().encode())
}

fn in_doubt(error: Error) -> Error {
    match error {
        Error::Unreachable(cause) => {
            Error::Unreachable(format!("{cause}; it may still take effect"))
        }
        definite => definite,
    }
}

fn with_advice(refusal: Error) -> Error {
    match refusal {
        Error::Refused { name, reason } if name == "OverRate" || name == "OverBurst" => {
            Error::refused(&name, format!("{reason}; `tokoin account quota` shows it"))
        }
        other => other,
    }
}

/// A pallet's error in the pallet's own words, which are its documentation in the metadata.
pub(super) fn failure(encoded: &[u8], metadata: ArcMetadata) -> Error {
    let error = match DispatchError::decode_from(encoded, metadata) {
        Ok(DispatchError::Module(error)) => error,
        Ok(other) => return Error::refused("Failed", sentence(&other.to_string())),
        Err(_) => return Error::refused("Failed", "the call failed for an unknown cause"),
    };
    let Ok(details) = error.details() else {
        return Error::refused("Failed", printable(error));
    };
    let (name, [_, _, payload @ ..]) = (&details.variant.name, error.bytes());
    let reason = match Flaw::decode(&mut payload.as_slice()) {
        Ok(flaw) if name == "BadPolicy" => flaw.to_string(),
        _ if details.variant.docs.is_empty() => printable(name),
        _ => sentence(&details.variant.docs.join(" ")),
    };
    Error::refused(name, reason)
}

/// Documentation as a message: one line, with no capital and no full stop.
fn sentence(text: &str) -> String {
    let mut text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    printable(text.trim_end_matches('.'))
}
