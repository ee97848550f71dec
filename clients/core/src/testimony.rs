//! Holds what a door's evidence says of a visit against what the trail recorded of it.

use serde_json::{json, Value};
use tokoin_protocol::{
    audit::Step,
    passage::{Passage, Reach},
    terms::{RecordedTerms, Terms},
    tokoin::VisitId,
};
use tokoin_words::{
    terms::{naming, passage_text, terms_json, terms_line, zone_json},
    told::changed,
};

use crate::{story::Told, unproved, Result};

/// What the evidence says, beside its verdict.
pub struct Testimony<'a> {
    /// Whether the door judged by these terms. `None` if the evidence does not say what by.
    pub follows: Option<&'a dyn Fn(&Terms) -> bool>,
    pub passage: Passage,
    /// False if the door lost monitoring, as in a restart. It may then have known more earlier.
    pub is_whole: bool,
}

/// Whether this entry is the verdict on that visit.
pub fn is_verdict_on(visit: &VisitId, Told { recorded, .. }: &Told) -> bool {
    recorded.tokoin == visit.tokoin
        && matches!(recorded.entry.step, Step::Attested { visit: it, .. } if it == visit.entry)
}

impl Testimony<'_> {
    /// Fails if the proved `verdict` entry tells another story. Otherwise yields what the visit was
    /// judged by, as JSON and as lines. `has_records` is the audit's summary's.
    pub fn check(&self, verdict: &Told, has_records: bool) -> Result<(Value, Vec<String>)> {
        let terms = verdict.terms.as_ref().map(|it| &it.terms);
        if let Some((terms, _)) = terms.zip(self.follows).filter(|(terms, follows)| !follows(terms))
        {
            return Err(unproved(format!(
                "the door judged by other terms than the trail has for this visit: {}",
                terms_line(terms)
            )));
        }
        if let Some(recorded) = verdict.passage.filter(|recorded| self.contradicts(*recorded)) {
            return Err(unproved(format!(
                "the evidence contradicts how far the trail says that the visit went: \
                 in the evidence, {}; in the trail, {}",
                passage_text(self.passage),
                passage_text(recorded)
            )));
        }
        let json = json!({
            "terms": terms.map(terms_json),
            "zone": terms.and_then(|terms| terms.zone.as_ref()).map(zone_json),
            "terms_named": verdict.terms.as_ref().map(RecordedTerms::is_named_whole),
            "follows_terms": terms.and(self.follows).map(|_| true),
            "changes": verdict.changes, "reached": self.passage.reach().map(Reach::name),
        });
        Ok((json, self.lines(verdict, has_records)))
    }

    fn lines(&self, verdict: &Told, has_records: bool) -> Vec<String> {
        let Some(recorded @ RecordedTerms { terms, .. }) = &verdict.terms else {
            let cause = match has_records {
                true => "the trail has none for this visit, as on a chain of the first release",
                false => "the bundle leaves out the records that hold them",
            };
            return vec![format!("not proved: the terms that the visit was judged by; {cause}")];
        };
        let did = naming(recorded).trim_end_matches(',');
        let mut lines =
            vec![format!("judged by terms that the holder {did}: {}", terms_line(terms))];
        lines.extend(changed(verdict));
        if self.follows.is_none() {
            lines.push("not proved: that the door kept to them; its evidence does not say".into());
        } else if terms.judging.is_none() {
            let unseen = "the door judged by limits of its own, which the holder could not see; \
                          `taco evidence` shows them";
            lines.push(unseen.into());
        }
        lines
    }

    fn contradicts(&self, recorded: Passage) -> bool {
        let differ = |ours: Option<bool>, its| ours.zip(its).is_some_and(|(ours, its)| ours != its);
        match self.is_whole {
            true => self.passage != recorded,
            false => {
                differ(self.passage.opened, recorded.opened)
                    || differ(self.passage.entered, recorded.entered)
            }
        }
    }
}
