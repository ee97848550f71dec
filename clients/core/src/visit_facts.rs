//! What the records beside a trail say of one visit.

use std::time::Duration;

use tokoin_policy::Millis;
use tokoin_protocol::{
    message::Verdict,
    passage::{Passage, Reach, RecordedPassage, RecordedUnlock},
    record::TrailRecord,
    rpc, storage,
    terms::RecordedTerms,
    tokoin::TokoinId,
};
use tokoin_words::terms::{passage_text, TERMS_CHANGED};

use crate::{
    listing::served,
    node::{read, RETRY_PAUSE},
    visit::Outcome,
    Node, Result,
};

/// A door sends its passage just ahead of its verdict, which can overtake it between nodes.
pub(crate) const PASSAGE_PATIENCE: Duration = Duration::from_secs(1);
/// More records than the newest visit usually has.
const FIRST_WINDOW: u32 = 8;

/// A chain or a door of the first release records none of these.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VisitFacts {
    pub terms: Option<RecordedTerms>,
    /// When the chain heard that the lock had opened.
    pub unlocked: Option<Millis>,
    pub passage: Option<Passage>,
}

impl VisitFacts {
    /// `attempt` is the index of the visit's `Presented` entry, or of the chain's own refusal.
    pub fn of<'a>(attempt: u32, records: impl IntoIterator<Item = &'a TrailRecord>) -> Self {
        let mut facts = VisitFacts::default();
        for TrailRecord { time, entries, record, .. } in records {
            if entries.checked_sub(1) == Some(attempt) {
                facts.terms = facts.terms.or(record.read());
            }
            if record.read() == Some(RecordedUnlock { visit: attempt }) {
                facts.unlocked = Some(*time);
            }
            let passage = record.read::<RecordedPassage>().filter(|it| it.visit == attempt);
            facts.passage = facts.passage.or(passage.map(|it| it.passage));
        }
        facts
    }

    /// As they stand now, on the node's word. It reads from the newest record backwards.
    pub async fn read<N: Node>(
        node: &N,
        tokoin: &TokoinId,
        attempt: u32,
    ) -> Result<Self, N::Error> {
        let count = read(node, &storage::trail_records(tokoin)).await?.unwrap_or_default().entries;
        let (mut records, mut end, mut window) = (Vec::<TrailRecord>::new(), count, FIRST_WINDOW);
        while end > 0 && records.first().is_none_or(|first| first.entries > attempt) {
            let start = end.saturating_sub(window);
            records.splice(..0, served(node, rpc::AUDIT_RECORDS, tokoin, start..end).await?);
            (end, window) = (start, window.saturating_mul(4));
        }
        Ok(VisitFacts::of(attempt, &records))
    }

    /// The same for a visit with this outcome, after a short wait for a passage that is due.
    pub async fn read_final<N: Node>(
        node: &N,
        tokoin: &TokoinId,
        attempt: u32,
        has_verdict: bool,
    ) -> Result<Self, N::Error> {
        let start = node.now();
        loop {
            let facts = VisitFacts::read(node, tokoin, attempt).await?;
            let is_due = has_verdict && facts.awaits_passage();
            if !is_due || node.now().saturating_sub(start) >= PASSAGE_PATIENCE {
                return Ok(facts);
            }
            node.pause(RETRY_PAUSE).await;
        }
    }

    /// Whether the unlock is recorded, and the passage is not.
    pub(crate) fn awaits_passage(&self) -> bool {
        self.unlocked.is_some() && self.passage.is_none()
    }

    /// Known only once the door has said so at the end of the visit.
    pub fn reach(&self) -> Option<Reach> {
        self.passage?.reach()
    }

    /// Whether the chain refused because the holder named other terms.
    pub fn is_disagreement(&self) -> bool {
        self.terms.as_ref().is_some_and(RecordedTerms::is_disagreement)
    }

    /// The name of a refusal's cause, where these facts give a closer one than the entry.
    pub fn code(&self) -> Option<&'static str> {
        self.is_disagreement().then_some("TermsChanged")
    }

    /// The outcome as a sentence, with all that these facts add.
    pub fn reason(&self, outcome: Outcome) -> String {
        match (outcome, self.passage) {
            _ if self.is_disagreement() => TERMS_CHANGED.into(),
            (Outcome::Verdict(Verdict::Success), Some(passage)) => match passage.reach() {
                Some(Reach::Entered) if passage.opened != Some(false) => {
                    "the subject entered, and kept to the policy".into()
                }
                _ => passage_text(passage).into(),
            },
            (Outcome::Verdict(Verdict::Overtime | Verdict::Unconfirmed), Some(passage)) => {
                format!("{}; {}", outcome.reason(), passage_text(passage))
            }
            _ => outcome.reason(),
        }
    }
}
