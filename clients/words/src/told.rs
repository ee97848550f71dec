//! An audit entry with what the rest of its trail, and the records beside it, add to it.

use codec::{Decode, Encode};
use serde_json::{json, Value};
use tokoin_policy::{Millis, Name, Policy};
use tokoin_protocol::{
    audit::Step,
    listing::Recorded,
    notice::IncidentCode,
    passage::{Passage, Reach},
    seal::Note,
    terms::RecordedTerms,
    tokoin::{Reissue, TokoinId},
    AccountId,
};

use crate::{
    audit::line,
    json::merged,
    opened_json,
    terms::{naming, passage_json, passage_text, terms_json, terms_line, TERMS_CHANGED},
    Words,
};

/// An entry in its setting. A chain of the first release gives only `resource` and `subject`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Told {
    pub recorded: Recorded,
    /// That of its visit, or else of the tokoin at the time.
    pub resource: Option<Name>,
    /// For each entry of a visit, and for a refusal.
    pub subject: Option<AccountId>,
    /// Those recorded at this entry, or at the start of its visit.
    pub terms: Option<RecordedTerms>,
    /// How the door's side of them differs from the last creation, modification or claimed visit.
    pub changes: Vec<String>,
    /// For a claim and for a verdict.
    pub passage: Option<Passage>,
    /// For a claim: when the chain heard that the lock had opened.
    pub unlocked: Option<Millis>,
    /// For a claim: what the door said of itself afterwards.
    pub notices: Vec<IncidentCode>,
    pub reissue: Option<Reissue>,
    /// Who signed it for the owner.
    pub manager: Option<AccountId>,
    /// For an entry that has a sealed part.
    pub sealed: Option<SealedEntry>,
}

/// What an entry keeps under a seal: its policy, or a note.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct SealedEntry {
    /// That of the policy in force.
    pub public_part: Policy,
    pub note: Option<Note>,
    /// Whether the entry now has that part, as a plain tokoin's would.
    pub is_opened: bool,
}

impl Told {
    /// Whether this is the refusal of a redemption that named other terms.
    pub fn is_disagreement(&self) -> bool {
        matches!(self.recorded.entry.step, Step::Refused { visit: None, .. })
            && self.terms.as_ref().is_some_and(RecordedTerms::is_disagreement)
    }

    /// Whether the terms were recorded at this very entry.
    pub fn states_terms(&self) -> bool {
        use Step::*;
        let step = &self.recorded.entry.step;
        self.is_disagreement()
            || self.terms.is_some()
                && matches!(step, Created { .. } | Modified { .. } | Presented { .. })
    }
}

impl Words {
    /// An entry in its setting as JSON, and as a line for people.
    pub fn tell(&self, told: &Told) -> (Value, String) {
        let (mut json, bare) = self.entry_json(&told.recorded);
        let step = &told.recorded.entry.step;
        let mut clauses = vec![self.opening(told).unwrap_or(bare)];
        let mut add = |keys: Value, clause: Option<String>| {
            json = merged(json.take(), keys);
            clauses.extend(clause);
        };
        add(json!({ "resource": told.resource.as_ref().map(Name::to_string) }), None);
        if let Some(subject) = &told.subject {
            add(json!({ "subject": subject }), None);
        }
        if let Some(manager) = &told.manager {
            let clause = format!("signed by the manager {}", self.account(manager));
            add(json!({ "signed_by": manager }), Some(clause));
        }
        if let Some(SealedEntry { is_opened, .. }) = told.sealed {
            let policy = step.policy().filter(|_| is_opened);
            let policy = policy.map(|it| json!({ "policy": opened_json(self.policy_json(it)) }));
            let clause = policy.as_ref().map(|_| "sealed".into());
            let keys = json!({ "sealed": true, "readable": is_opened });
            add(policy.into_iter().fold(keys, merged), clause);
        }
        if told.is_disagreement() {
            add(json!({ "reason": TERMS_CHANGED, "terms_changed": true }), None);
        }
        if let Step::Attested { .. } = step {
            let reached = told.passage.and_then(Passage::reach).map(Reach::name);
            let keys = json!({ "reached": reached, "passage": told.passage.map(passage_json) });
            add(keys, told.passage.map(|passage| passage_text(passage).into()));
        }
        let is_judged = matches!(step, Step::Alerted { .. } | Step::Attested { .. });
        if told.terms.is_some() && (told.states_terms() || is_judged) {
            add(json!({ "changes": told.changes }), changed(told));
        }
        if let Some(recorded @ RecordedTerms { terms, .. }) =
            told.terms.as_ref().filter(|_| told.states_terms())
        {
            if let Step::Presented { .. } = step {
                let clause = format!("the holder {} the terms", naming(recorded));
                add(json!({ "terms_named": recorded.is_named_whole() }), Some(clause));
            }
            add(
                json!({ "terms": terms_json(terms) }),
                Some(format!("terms: {}", terms_line(terms))),
            );
        }
        if let Some(Reissue { expired, new }) = told.reissue {
            let own = &told.recorded.tokoin;
            let id = |number| TokoinId { owner: own.owner.clone(), number }.to_string();
            let (key, words, other) = match own.number == expired {
                true => ("reissued_as", "later reissued as", id(new)),
                false => ("reissue_of", "a reissue of", id(expired)),
            };
            add(json!({ key: other }), Some(format!("{words} {other}")));
        }
        let text = clauses.join("; ");
        (merged(json, json!({ "text": text })), line(&told.recorded, &text))
    }

    /// The start of the sentence, where the entry alone would say too little.
    fn opening(&self, told: &Told) -> Option<String> {
        let subject = self.account(told.subject.as_ref()?);
        let at = told.resource.as_ref().map(|name| format!(" at {name}")).unwrap_or_default();
        let bare = || self.entry_json(&told.recorded).1;
        match told.recorded.entry.step {
            _ if told.is_disagreement() => Some(format!("refused to {subject}: {TERMS_CHANGED}")),
            Step::Presented { .. } => Some(format!("{}{at}", bare())),
            Step::Alerted { .. } | Step::Attested { .. } | Step::Unattested { .. } => {
                Some(format!("{}, in the visit of {subject}{at}", bare()))
            }
            _ => None,
        }
    }
}

/// What the door's side had changed by this entry, as a clause.
pub fn changed(Told { recorded, changes, .. }: &Told) -> Option<String> {
    let when = match recorded.entry.step {
        Step::Modified { .. } => "this modification",
        Step::Refused { .. } => "this attempt",
        _ => "this visit",
    };
    (!changes.is_empty())
        .then(|| format!("the door's terms changed before {when}: {}", changes.join("; ")))
}
