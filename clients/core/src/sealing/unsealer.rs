//! Puts what is sealed back into audit entries, for a reader who can open it.

use std::collections::BTreeMap;

use tokoin_protocol::{
    audit::Step,
    listing::Recorded,
    seal::{Note, SealId},
    tokoin::{TokoinId, VisitId},
};
use tokoin_seal::{Grounds, Topic};
use tokoin_words::told::SealedEntry;

use super::{open_all, Keyring, Opened};
use crate::{narration::Narrator, story::Told, Node, Result};

/// How many opened policies are kept between pages.
const CAPACITY: usize = 1024;

/// Keeps the policies that it has opened, for the later entries of their trails.
#[derive(Default)]
pub struct Unsealer(BTreeMap<(TokoinId, SealId), Opened>);

impl Unsealer {
    /// Opens as much of these entries as the keyring can.
    pub async fn unseal<N: Node>(
        &mut self,
        node: &N,
        keyring: &Keyring,
        entries: &mut [Told],
    ) -> Result<(), N::Error> {
        if self.0.len() > CAPACITY {
            self.0.clear();
        }
        let sealed = entries.iter().filter_map(|told| Some((name(told)?, told.sealed.as_ref()?)));
        let new = BTreeMap::from_iter(sealed.filter(|(name, _)| !self.0.contains_key(name)));
        let wanted = Vec::from_iter(new.iter().map(|((id, _), it)| (id, &it.public_part)));
        let opened = open_all(node, keyring, &wanted).await?;
        self.0.extend(new.into_keys().zip(opened).filter_map(|(name, it)| Some((name, it?))));
        entries.iter_mut().for_each(|told| self.apply(told));
        Ok(())
    }

    /// Takes a policy that was opened in some other way.
    pub fn learn(&mut self, tokoin: TokoinId, seal: SealId, opened: Opened) {
        self.0.insert((tokoin, seal), opened);
    }

    /// Opens an entry whose policy it has already.
    pub fn apply(&self, told: &mut Told) {
        let Some(opened) = name(told).and_then(|name| self.0.get(&name)) else { return };
        let Some(sealed) = &mut told.sealed else { return };
        let Recorded { tokoin, entry, .. } = &mut told.recorded;
        if let Some(step) = unsealed(tokoin, &entry.step, sealed, opened) {
            (entry.step, sealed.is_opened) = (step, true);
        }
    }
}

fn name(told: &Told) -> Option<(TokoinId, SealId)> {
    Some((told.recorded.tokoin.clone(), told.sealed.as_ref()?.public_part.seal()?))
}

/// The step as a plain tokoin's trail would have it.
fn unsealed(tokoin: &TokoinId, step: &Step, sealed: &SealedEntry, opened: &Opened) -> Option<Step> {
    let (Opened { key, policy }, note) = (opened, sealed.note.as_ref());
    // A public part has the count of transfers as it was minted.
    let whole = || tokoin_policy::Policy {
        conditions: policy.conditions.clone(),
        ..sealed.public_part.clone()
    };
    Some(match step.clone() {
        Step::Created { .. } => Step::Created { policy: whole() },
        Step::Modified { .. } => Step::Modified { policy: whole() },
        Step::Transferred { from, to, .. } => {
            let position = key.read(&Topic::Transfer { tokoin, from: &from, to: &to }, note?)?;
            Step::Transferred { from, to, position }
        }
        Step::Claimed { visit, .. } => {
            Step::Claimed { visit, fix: grounds(opened, tokoin, visit, note?)?.fix }
        }
        Step::Refused { subject, visit, refusal: public } => {
            let grounds = grounds(opened, tokoin, visit?, note?)?;
            let refusal = grounds.decide(policy, &sealed.public_part, &subject).err();
            let refusal = refusal.filter(|it| Grounds::public_refusal(*it) == public)?;
            Step::Refused { subject, visit, refusal }
        }
        _ => return None,
    })
}

pub(super) fn grounds(opened: &Opened, id: &TokoinId, visit: u32, note: &Note) -> Option<Grounds> {
    opened.key.read(&Topic::Decision(&VisitId { tokoin: id.clone(), entry: visit }), note)
}

/// One entry, such as a door's refusal, with all of it that the keyring opens.
pub async fn explain<N: Node>(
    node: &N,
    keyring: &Keyring,
    recorded: Recorded,
) -> Result<Recorded, N::Error> {
    let mut told = Narrator::default().tell(node, vec![recorded.clone()]).await?;
    Unsealer::default().unseal(node, keyring, &mut told).await?;
    Ok(told.pop().map_or(recorded, |told| told.recorded))
}
