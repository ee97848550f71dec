//! Verified audits, whose proof is in one piece or in parts.

use js_sys::{Array, Reflect};
use serde::Deserialize;
use serde_json::json;
use tokoin_client_core::{
    findings::{of_review, Findings, Summary},
    listing::check_known,
    parts::{self, Verifier, PART_BYTES},
    proving::{self, TOO_LARGE},
    sealing::{
        disclosure::{Disclosed, Disclosure, MAX_DISCLOSURE_BYTES},
        Unsealer,
    },
    Node,
};
use tokoin_protocol::{
    bundle::{Anchor, BundleError, MAX_BUNDLE_BYTES},
    listing::{Scope, Selection},
    proof::Checkpoint,
    review::AuditProof,
    ticket::Ticket,
    tokoin::TokoinId,
    Hash,
};
use tokoin_words::{json::hex, Words};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::{
    boundary::{to_js, FromJs, Thrown, ToJs},
    entries,
    node::Connection,
    values::{bytes_of, text_of, Scale},
    Failure,
};

type Result<T> = std::result::Result<T, Thrown>;

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Trusted {
    Genesis(Scale<Hash>),
    Checkpoint(String),
}

/// Hex, or a list of it. It stays in JavaScript's memory, and is read a part at a time.
pub struct Proof(JsValue);

/// Built an entry at a time, since its JSON could be longer than a string.
pub struct Audit(JsValue);

impl Trusted {
    pub fn anchor(self) -> Result<Anchor> {
        Ok(match self {
            Trusted::Genesis(Scale(genesis)) => Anchor::Genesis(genesis),
            Trusted::Checkpoint(ticket) => {
                Anchor::Checkpoint(Checkpoint::from_ticket(&ticket).map_err(Failure::bad_input)?)
            }
        })
    }
}

impl FromJs for Proof {
    fn from_js(_: &str, value: JsValue) -> Result<Self> {
        Ok(Proof(value))
    }
}

impl Proof {
    /// Hands over its findings, which are proved only if this succeeds.
    pub fn verify(
        &self,
        trusted: Trusted,
        wanted: Option<Selection>,
        mut take: impl FnMut(Findings),
    ) -> Result<Summary> {
        let anchor = trusted.anchor()?;
        let Some(parts) = self.0.dyn_ref::<Array>() else {
            let proof = AuditProof::from_bytes(&bytes(self.0.clone())?);
            return review(&proof.map_err(Failure::unproved)?, &anchor, wanted.as_ref(), take);
        };
        let mut verifier = Verifier::new(anchor, wanted);
        for part in parts.iter() {
            take(verifier.take(&bytes(part)?)?);
        }
        Ok(verifier.finish()?)
    }
}

impl Audit {
    fn of(summary: Summary, mut findings: Findings, proof: Proof) -> Result<Self> {
        let Summary { genesis, selection, block, time, handovers, groups, is_legal, .. } = summary;
        findings.sort();
        let (words, entries) = (Words::of_groups(groups), Array::new());
        for told in findings.entries {
            entries.push(&to_js(&entries::told(&told, &words)?));
        }
        let remarks = Array::from_iter(findings.remarks.iter().map(|(_, remark)| to_js(remark)));
        let audit = to_js(&json!({
            "genesis": hex(genesis), "scope": selection.to_string(), "block": block, "time": time,
            "handovers": handovers, "legal": is_legal,
        }));
        let lists = [("remarks", remarks.into()), ("entries", entries.into()), ("proof", proof.0)];
        Audit(audit).with(lists)
    }

    fn with<const N: usize>(self, fields: [(&str, JsValue); N]) -> Result<Self> {
        for (key, value) in fields {
            Reflect::set(&self.0, &key.into(), &value).map_err(Thrown)?;
        }
        Ok(self)
    }
}

impl ToJs for Audit {
    fn into_js(self) -> JsValue {
        self.0
    }
}

pub fn of_proof(proof: Proof, trusted: Trusted, wanted: Option<Selection>) -> Result<Audit> {
    let mut findings = Findings::default();
    let summary = proof.verify(trusted, wanted, |later| findings.extend(later))?;
    Audit::of(summary, findings, proof)
}

/// The proof is in one piece if it fits one, or `part_bytes` if that is given.
pub async fn at_node(
    node: &Connection,
    selection: &Selection,
    trusted: Trusted,
    part_bytes: Option<usize>,
) -> Result<Audit> {
    if part_bytes.is_some_and(|bytes| !(1..=PART_BYTES).contains(&bytes)) {
        return Err(Failure::bad_input(format!("`partBytes` is from 1 to {PART_BYTES}")).into());
    }
    let (anchor, mut findings) = (trusted.anchor()?, Findings::default());
    // On another chain, that is the cause to name.
    if anchor.genesis() == node.genesis() {
        check_known(node, selection).await?;
    }
    let limit = part_bytes.unwrap_or(MAX_BUNDLE_BYTES);
    let gathered = proving::gather_within(node, &selection.scope(), &anchor, limit).await;
    let (summary, proof) = match gathered {
        Ok(proof) => {
            let summary = review(&proof, &anchor, Some(selection), |it| findings.extend(it))?;
            (summary, Proof(hex(proof.to_bytes()).into()))
        }
        Err(error) if error.has_code(TOO_LARGE) => {
            let (proof, part_bytes) = (Array::new(), part_bytes.unwrap_or(PART_BYTES));
            let take = async |part: Vec<u8>, later| {
                proof.push(&hex(part).into());
                findings.extend(later);
                Ok(())
            };
            let summary = parts::gather(node, selection, &anchor, part_bytes, take).await?;
            (summary, Proof(proof.into()))
        }
        Err(error) => return Err(error),
    };
    Unsealer::default().unseal(node, node.keyring(), &mut findings.entries).await?;
    Audit::of(summary, findings, proof)
}

/// The text of a disclosure's file.
pub async fn disclose(node: &Connection, id: TokoinId, trusted: Trusted) -> Result<String> {
    check_known(node, &Scope::Tokoin(id.clone()).into()).await?;
    let disclosure = Disclosure::gather(node, node.keyring(), &id, &trusted.anchor()?).await?;
    Ok(format!("{:#}\n", disclosure.to_json()))
}

/// With no anchor, the chain is the one that the file names.
pub fn of_disclosure(file: &[u8], trusted: Option<Trusted>) -> Result<Audit> {
    let disclosure =
        Disclosure::from_text(&text_of(file, MAX_DISCLOSURE_BYTES, "the disclosure")?)?;
    let anchor = trusted.map_or(Ok(Anchor::Genesis(disclosure.genesis())), Trusted::anchor)?;
    let Disclosed { review, unsealer, opened, withheld, decisions } = disclosure.verify(&anchor)?;
    let mut findings = Findings::default();
    let summary = of_review(&disclosure.proof, &review, None, |later| {
        findings.extend(later);
        Ok(())
    })?;
    findings.entries.iter_mut().for_each(|told| unsealer.apply(told));
    Audit::of(summary, findings, Proof(hex(disclosure.proof.to_bytes()).into()))?.with([
        ("tokoin", disclosure.tokoin.to_string().into()),
        ("opened", to_js(&opened)),
        ("withheld", to_js(&withheld)),
        ("decisions", decisions.into()),
    ])
}

fn review(
    proof: &AuditProof,
    anchor: &Anchor,
    wanted: Option<&Selection>,
    mut take: impl FnMut(Findings),
) -> Result<Summary> {
    let take = |findings| {
        take(findings);
        Ok(())
    };
    Ok(of_review(proof, &proving::review(proof, anchor)?, wanted, take)?)
}

fn bytes(hex: JsValue) -> Result<Vec<u8>> {
    let bytes = bytes_of(&String::from_js("proof", hex)?);
    Ok(bytes.ok_or_else(|| Failure::unproved(BundleError::Malformed))?)
}
