//! What a holder shows at a redemption, and when they try again.

use futures::future::try_join;
use tokoin_policy::Millis;
use tokoin_protocol::{
    record::TrailRecord,
    rpc,
    seal::{Wrapped, SEALED_CODE},
    storage,
    terms::{RecordedTerms, Terms},
    tokoin::{Credential, Credentials, DoorCode, TokoinId, MAX_CREDENTIALS},
    AccountId, Hash,
};
use tokoin_words::terms::{changes, TERMS_CHANGED};

use crate::{
    door::Offer,
    groups,
    listing::served,
    node::read,
    sealing::{seal_code, Entropy},
    Error, Node, Result,
};

/// How long a redemption and its claim may take together, from the time of the newest block once
/// the witnesses are fetched. On an idle chain that time is a few seconds old.
const PATIENCE: Millis = 30_000;
/// How often to redeem again because a group changed meanwhile.
const RETRIES: u32 = 3;
const MAX_CODE_DIGITS: usize = 9;

/// A checked witness for each of the policy's groups that has `subject` as a member, and the time
/// after which the redemption must not open the door. That time is also returned by itself.
pub async fn credentials<N: Node>(
    node: &N,
    subject: &AccountId,
    tokoin: &TokoinId,
    code: Option<DoorCode>,
) -> Result<(Credentials, Millis), N::Error> {
    let (urpo_key, now_key) = (storage::urpo(tokoin), storage::now());
    let (urpo, mut now) = try_join(read(node, &urpo_key), read(node, &now_key)).await?;
    let groups = Vec::from_iter(urpo.iter().flat_map(|urpo| urpo.policy.groups()));
    let mut credentials = Vec::from_iter(code.map(Credential::DoorCode));
    for &group in &groups {
        let witness = groups::witness(node, group, subject).await?;
        credentials.extend(witness.map(|witness| Credential::Membership { group, witness }));
    }
    // A large group's witness takes long to fetch.
    if !groups.is_empty() {
        now = read(node, &now_key).await?;
    }
    let waits_until = now.unwrap_or(0).saturating_add(PATIENCE);
    credentials.push(Credential::WaitsUntil(waits_until));
    let credentials = credentials.try_into().map_err(|_| {
        Error::bad_input(format!("a redemption shows at most {MAX_CREDENTIALS} credentials"))
    })?;
    Ok((credentials, waits_until))
}

/// The same, with the code encrypted to the door if that has a sealing key.
pub async fn credentials_and_code<N: Node>(
    node: &N,
    subject: &AccountId,
    tokoin: &TokoinId,
    code: DoorCode,
    entropy: Entropy,
) -> Result<(Credentials, Millis, Option<Wrapped>), N::Error> {
    let shown = credentials(node, subject, tokoin, Some(code));
    let ((mut credentials, waits_until), sealed) =
        try_join(shown, seal_code(node, tokoin, subject, code, entropy)).await?;
    for credential in credentials.iter_mut().filter(|_| sealed.is_some()) {
        if let Credential::DoorCode(code) = credential {
            *code = SEALED_CODE;
        }
    }
    Ok((credentials, waits_until, sealed))
}

/// The terms on which a tokoin opens now, if it can.
pub async fn terms<N: Node>(node: &N, tokoin: &TokoinId) -> Result<Option<Terms>, N::Error> {
    let Some(urpo) = read(node, &storage::urpo(tokoin)).await? else { return Ok(None) };
    Ok(Offer::read(node, &urpo).await?.terms().cloned())
}

/// The terms that hold now, and how they differ from the first in the tokoin's trail.
pub async fn terms_and_changes<N: Node>(
    node: &N,
    tokoin: &TokoinId,
) -> Result<(Option<Terms>, Vec<String>), N::Error> {
    let (now, first) = try_join(terms(node, tokoin), first_terms(node, tokoin)).await?;
    let changed = first.zip(now.as_ref()).map(|(first, now)| changes(&first, now));
    Ok((now, changed.unwrap_or_default()))
}

async fn first_terms<N: Node>(node: &N, tokoin: &TokoinId) -> Result<Option<Terms>, N::Error> {
    let count = read(node, &storage::trail_records(tokoin)).await?.unwrap_or_default().entries;
    let records: Vec<TrailRecord> =
        served(node, rpc::AUDIT_RECORDS, tokoin, 0..count.min(1)).await?;
    Ok(records
        .first()
        .and_then(|first| first.record.read())
        .map(|RecordedTerms { terms, .. }| terms))
}

/// What a holder names who was shown these terms. One who was shown none, since the tokoin could
/// not open, names a digest that no terms have.
pub fn digest_of_shown(terms: Option<&Terms>) -> Hash {
    terms.map(Terms::digest).unwrap_or_default()
}

/// Stands in for the chain's own check, where an earlier runtime has none.
pub async fn check_terms<N: Node>(node: &N, tokoin: &TokoinId, seen: Hash) -> Result<(), N::Error> {
    match terms(node, tokoin).await?.is_some_and(|terms| !terms.are_named_by(seen)) {
        true => Err(Error::refused("TermsChanged", TERMS_CHANGED).into()),
        false => Ok(()),
    }
}

/// Whether to redeem once more after the chain's own refusal with this [`code`].
///
/// Each witness was checked, so if the chain turns one away, its group has changed since.
///
/// [`code`]: crate::visit::code
pub fn is_retried(code: &str, retries_so_far: u32) -> bool {
    code == "BadWitness" && retries_so_far < RETRIES
}

/// Reads the code that a door shows. A display may put its digits in groups.
pub fn parse_door_code(text: &str) -> Result<DoorCode> {
    let digits = text.replace(|c: char| c.is_whitespace() || c == '-', "");
    let is_code = digits.len() <= MAX_CODE_DIGITS && digits.bytes().all(|it| it.is_ascii_digit());
    let code = digits.parse().ok().filter(|_| is_code);
    code.ok_or_else(|| Error::bad_input("expected the digits that the door shows"))
}
