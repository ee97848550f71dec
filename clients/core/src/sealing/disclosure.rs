//! A disclosure: one tokoin's proved trail with its content keys, for anybody to check offline.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use tokoin_policy::{Millis, Policy};
use tokoin_protocol::{
    audit::{Entry, Step},
    bundle::{Anchor, MAX_BUNDLE_BYTES},
    listing::Scope,
    message::Verdict,
    review::{AuditProof, Review},
    seal::{Note, RecordedNote, SEALED_CONDITION, SEAL_UNOPENED},
    tokoin::{Refusal, TokoinId, CLAIM_WINDOW},
    AccountId, Hash,
};
use tokoin_seal::{ContentKey, Grounds};
use tokoin_words::json::hex;

use super::{opening::Archive, sealed_refusal, unsealer::grounds, Keyring, Opened, Unsealer};
use crate::{
    node::bytes_of,
    proving::{gather, review},
    unproved, Error, Node, Result,
};

/// The longest file that is read.
pub const MAX_DISCLOSURE_BYTES: usize = 4 * MAX_BUNDLE_BYTES;
const FORMAT: &str = "tokoin-disclosure";
const VERSION: u32 = 1;

/// An unknown or repeated key is refused: it would be text that nobody has checked.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u32,
    tokoin: String,
    /// The content key of each seal, under the index of the entry that set it.
    keys: BTreeMap<u32, String>,
    proof: String,
}

/// Nothing in it is believed until it is verified.
pub struct Disclosure {
    pub tokoin: TokoinId,
    pub proof: AuditProof,
    keys: BTreeMap<u32, ContentKey>,
}

/// What a disclosure shows.
pub struct Disclosed {
    pub review: Review,
    /// It opens the trail's entries.
    pub unsealer: Unsealer,
    /// The entries whose policies it opens, and those whose policies stay sealed.
    pub opened: Vec<u32>,
    pub withheld: Vec<u32>,
    /// How many of the door's decisions were held against the terms.
    pub decisions: u32,
}

/// The terms in force, and the visit that is open.
struct Checking<'a> {
    tokoin: &'a TokoinId,
    terms: Option<(&'a Policy, Opened)>,
    presented: Option<(&'a AccountId, Millis)>,
    /// The visits that were claimed after their hours had ended, and so must not have opened.
    lapsed: BTreeSet<u32>,
}

impl Disclosure {
    /// With each of the tokoin's seals that the keyring opens.
    pub async fn gather<N: Node>(
        node: &N,
        keyring: &Keyring,
        tokoin: &TokoinId,
        anchor: &Anchor,
    ) -> Result<Self, N::Error> {
        let proof = gather(node, &Scope::Tokoin(tokoin.clone()), anchor).await?;
        let mut disclosure = Disclosure { tokoin: tokoin.clone(), proof, keys: BTreeMap::new() };
        let (archive, mut keys) = (disclosure.archive(), BTreeMap::new());
        let policies =
            (0..).zip(disclosure.entries()).filter_map(|(at, it)| Some((at, it.step.policy()?)));
        let sealed = Vec::from_iter(policies.filter(|(_, policy)| policy.seal().is_some()));
        for (entry, policy) in &sealed {
            keys.extend(
                archive.open(keyring, &node.genesis(), (tokoin, policy)).map(|it| (*entry, it.key)),
            );
        }
        match (sealed.is_empty(), keys.is_empty()) {
            (true, _) => Err(Error::refused(
                "NotSealed",
                format!("{tokoin} is not sealed: anybody can audit it"),
            )
            .into()),
            (_, true) => Err(sealed_refusal(tokoin).into()),
            _ => {
                disclosure.keys = keys;
                Ok(disclosure)
            }
        }
    }

    /// The file, as JSON.
    pub fn to_json(&self) -> Value {
        json!(File {
            format: FORMAT.into(),
            version: VERSION,
            tokoin: self.tokoin.to_string(),
            keys: self.keys.iter().map(|(entry, key)| (*entry, hex(key.expose()))).collect(),
            proof: hex(self.proof.to_bytes()),
        })
    }

    pub fn from_text(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            format: String,
            version: u32,
        }

        let damaged = |cause: &dyn std::fmt::Display| {
            Error::bad_input(format!(
                "not a disclosure, or a damaged one: {}",
                crate::printable(cause)
            ))
        };
        let Head { format, version } = serde_json::from_str(text).map_err(|it| damaged(&it))?;
        if format != FORMAT {
            return Err(Error::bad_input("not a disclosure; `tokoin disclose` writes one"));
        } else if version != VERSION {
            return Err(Error::bad_input(format!(
                "version {version} of a disclosure needs a later release"
            )));
        }
        let file: File = serde_json::from_str(text).map_err(|it| damaged(&it))?;
        let bytes = |text: String| {
            bytes_of(&text.into()).map_err(|_| damaged(&"a value is not 0x and hexadecimal digits"))
        };
        let key = |(entry, text)| {
            let key = bytes(text)?.try_into().map_err(|_| damaged(&"a key has 32 bytes"))?;
            Ok((entry, ContentKey::from_bytes(key)))
        };
        Ok(Disclosure {
            tokoin: file.tokoin.parse().map_err(|it| damaged(&it))?,
            keys: file.keys.into_iter().map(key).collect::<Result<_>>()?,
            proof: AuditProof::from_bytes(&bytes(file.proof)?).map_err(unproved)?,
        })
    }

    /// The chain that the file itself says it is of.
    pub fn genesis(&self) -> Hash {
        self.proof.bundle.genesis
    }

    /// Proves the trail from `anchor`, opens its seals, and makes each of the door's decisions again.
    pub fn verify(&self, anchor: &Anchor) -> Result<Disclosed> {
        let (review, tokoin) = (review(&self.proof, anchor)?, &self.tokoin);
        let records = review.trails.get(tokoin).and_then(|trail| trail.records.as_ref());
        let records = records.filter(|_| review.verified.scope == Scope::Tokoin(tokoin.clone()));
        let records =
            records.ok_or_else(|| unproved(format!("the proof is not that of {tokoin}")))?;
        let notes = records.iter().filter_map(|it| it.record.read());
        let notes = BTreeMap::from_iter(notes.map(|RecordedNote { entry, note }| (entry, note)));

        let (archive, mut unsealer) = (self.archive(), Unsealer::default());
        let mut checking =
            Checking { tokoin, terms: None, presented: None, lapsed: BTreeSet::new() };
        let (mut opened, mut withheld, mut decisions) = (Vec::new(), Vec::new(), 0);
        for (index, entry) in (0..).zip(self.entries()) {
            let fault = |cause: &str| unproved(format!("entry {index} of {tokoin}: {cause}"));
            let Some(policy) = entry.step.policy() else {
                decisions += u32::from(checking.take(entry, notes.get(&index)).map_err(fault)?);
                continue;
            };
            checking.terms = None;
            let Some(seal) = policy.seal() else { continue };
            let Some(key) = self.keys.get(&index).cloned() else {
                withheld.push(index);
                continue;
            };
            let whole = archive.seal(seal).and_then(|seal| key.unseal(policy, &seal));
            let whole = whole.ok_or_else(|| {
                fault("the key does not open the terms that the chain committed to")
            })?;
            unsealer.learn(
                tokoin.clone(),
                seal,
                Opened { key: key.clone(), policy: whole.clone() },
            );
            checking.terms = Some((policy, Opened { key, policy: whole }));
            opened.push(index);
        }
        match opened.len() == self.keys.len() && !opened.is_empty() {
            true => Ok(Disclosed { review, unsealer, opened, withheld, decisions }),
            false => {
                Err(unproved("the disclosure has no key, or one for an entry that sets no seal"))
            }
        }
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        let trails = self.proof.bundle.parts.iter().flat_map(|part| &part.trails);
        trails.filter(|(id, _)| *id == self.tokoin).flat_map(|(_, entries)| entries)
    }

    fn archive(&self) -> Archive {
        Archive::of(self.proof.records.get(&self.tokoin).into_iter().flatten())
    }
}

impl<'a> Checking<'a> {
    /// Says whether the entry is a decision on terms that are open.
    fn take(&mut self, entry: &'a Entry, note: Option<&Note>) -> Result<bool, &'static str> {
        let (visit, said) = match entry.step {
            Step::Presented { ref subject } => {
                self.presented = Some((subject, entry.time));
                return Ok(false);
            }
            Step::Attested { visit, verdict, .. } if self.lapsed.contains(&visit) => {
                let has_opened = matches!(
                    verdict,
                    Verdict::Success | Verdict::Overtime | Verdict::OverPrivileged(_)
                );
                return if has_opened {
                    Err("the door opened after the terms' hours had ended")
                } else {
                    Ok(false)
                };
            }
            Step::Claimed { visit, .. } => (visit, None),
            Step::Refused { refusal: SEAL_UNOPENED, .. } => return Ok(false),
            Step::Refused {
                visit: Some(visit),
                refusal: refusal @ Refusal::Policy { condition: SEALED_CONDITION, .. },
                ..
            } => (visit, Some(refusal)),
            _ => return Ok(false),
        };
        let (Some((public_part, opened)), Some((subject, since))) = (&self.terms, self.presented)
        else {
            return Ok(false);
        };
        let grounds = note.and_then(|note| grounds(opened, self.tokoin, visit, note));
        let grounds = grounds.ok_or("the door gave no grounds for its decision")?;
        if !(since..=entry.time).contains(&grounds.time) {
            return Err("the door decided by a time that is not its visit's");
        }
        let due =
            grounds.decide(&opened.policy, public_part, subject).err().map(Grounds::public_refusal);
        let reopens = opened.policy.next_opening(entry.time, &[]);
        let is_closed = reopens.is_none_or(|time| time > entry.time.saturating_add(CLAIM_WINDOW));
        self.lapsed.extend((said.is_none() && is_closed).then_some(visit));
        match said {
            _ if said == due => Ok(true),
            None => Err("the door claimed a visit that the terms did not allow"),
            Some(_) => Err("the terms do not give the door's refusal"),
        }
    }
}
