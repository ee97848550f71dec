//! A door's visits, one row each, on the node's word.

use std::collections::BTreeMap;

use serde_json::{json, Value};
use tokoin_policy::{Millis, Name};
use tokoin_protocol::{
    audit::Step,
    listing::{Recorded, Scope, Selection},
    notice::Incident,
    passage::{Passage, Reach},
    tokoin::{TokoinId, VERDICT_GRACE},
    AccountId,
};
use tokoin_words::{
    terms::{passage_text, TERMS_CHANGED},
    told::changed,
    Words,
};

use crate::{
    csv::as_text,
    listing::{check_known, position_at, Cursor},
    narration::Narrator,
    sealing::{Keyring, Unsealer},
    story::Told,
    visit::Outcome,
    Error, Node, Result,
};

/// The first row of CSV.
pub const COLUMNS: [&str; 14] = [
    "in", "out", "resource", "subject", "name", "verdict", "severity", "late", "reached", "tokoin",
    "visit", "label", "notices", "text",
];
/// The columns that hold text of a user's choice.
const USERS_TEXT: [&str; 3] = ["resource", "name", "label"];
/// The most rows that wait behind one whose verdict may still come.
const MAX_WAITING: usize = 65_536;

/// Which visits are wanted. A visit belongs to the moment of its claim.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub from: Option<Millis>,
    pub until: Option<Millis>,
    /// Also the attempts that were refused.
    pub refused: bool,
}

/// One visit, or one refused attempt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The claim or the refusal.
    pub told: Told,
    /// The index of its `Presented` entry, or of the chain's own refusal.
    pub visit: u32,
    /// `None` while the visit is open.
    pub outcome: Option<Outcome>,
    pub is_late: bool,
    /// When a verdict came in time.
    pub out: Option<Millis>,
}

/// Yields a door's visits, oldest first.
pub struct History {
    wanted: Wanted,
    /// `None` once all that is needed has been read.
    cursor: Option<Cursor>,
    narrator: Narrator,
    /// By their order, each with the time until which it can still change.
    rows: BTreeMap<u64, (Row, Millis)>,
    unfinished: BTreeMap<(TokoinId, u32), u64>,
    count: u64,
}

impl History {
    /// Fails if the owner never had this resource.
    pub async fn open<N: Node>(
        node: &N,
        owner: AccountId,
        name: Name,
        wanted: Wanted,
    ) -> Result<Self, N::Error> {
        if wanted.from.zip(wanted.until).is_some_and(|(from, until)| from >= until) {
            return Err(Error::bad_input("the period must start before it ends").into());
        }
        let selection = Selection::from(Scope::Resource { owner, name });
        check_known(node, &selection).await?;
        let start = match wanted.from {
            Some(from) => position_at(node, &selection, from).await?,
            None => 0,
        };
        Ok(History {
            wanted,
            cursor: Some(Cursor::at(selection, start)),
            narrator: Narrator::default(),
            rows: BTreeMap::new(),
            unfinished: BTreeMap::new(),
            count: 0,
        })
    }

    /// The next rows, or `None` after the last.
    pub async fn next<N: Node>(&mut self, node: &N) -> Result<Option<Vec<Row>>, N::Error> {
        while let Some(cursor) = &mut self.cursor {
            let Some(page) = cursor.next(node).await? else { break };
            let now = page.last().map_or(0, |recorded| recorded.entry.time);
            let starts = page.iter().filter(|it| self.start_of(it).is_some()).cloned().collect();
            for told in self.narrator.tell(node, starts).await? {
                self.begin(told);
            }
            page.iter().for_each(|recorded| self.conclude(recorded));
            let rows = self.take_finished(now);
            if self.rows.is_empty() && self.wanted.until.is_some_and(|until| until <= now) {
                self.cursor = None;
            }
            if !rows.is_empty() {
                return Ok(Some(rows));
            }
        }
        self.cursor = None;
        Ok(Some(self.take_finished(Millis::MAX)).filter(|rows| !rows.is_empty()))
    }

    /// The visit and its outcome so far, if this entry starts a wanted row.
    fn start_of(&self, Recorded { index, entry, .. }: &Recorded) -> Option<(u32, Option<Outcome>)> {
        let Wanted { from, until, refused } = self.wanted;
        match entry.step {
            _ if !(from.unwrap_or(0)..until.unwrap_or(Millis::MAX)).contains(&entry.time) => None,
            Step::Claimed { visit, .. } => Some((visit, None)),
            Step::Refused { visit, refusal, .. } if refused => {
                Some((visit.unwrap_or(*index), Some(Outcome::Refused(refusal))))
            }
            _ => None,
        }
    }

    fn begin(&mut self, told: Told) {
        let Some((visit, outcome)) = self.start_of(&told.recorded) else { return };
        if outcome.is_none() {
            self.unfinished.insert((told.recorded.tokoin.clone(), visit), self.count);
        }
        let changes_until = if outcome.is_none() { Millis::MAX } else { 0 };
        let row = Row { told, visit, outcome, is_late: false, out: None };
        self.rows.insert(self.count, (row, changes_until));
        self.count += 1;
    }

    fn conclude(&mut self, Recorded { tokoin, entry, .. }: &Recorded) {
        let (Step::Attested { visit, .. } | Step::Unattested { visit }) = entry.step else {
            return;
        };
        let place = self.unfinished.get(&(tokoin.clone(), visit));
        let Some((row, changes_until)) = place.and_then(|it| self.rows.get_mut(it)) else { return };
        if let Step::Attested { verdict, late, .. } = entry.step {
            (row.outcome, row.is_late) = (Some(Outcome::Verdict(verdict)), late);
            (row.out, *changes_until) = ((!late).then_some(entry.time), 0);
        } else {
            row.outcome = Some(Outcome::Unattested);
            *changes_until = entry.time.saturating_add(VERDICT_GRACE);
        }
    }

    fn take_finished(&mut self, now: Millis) -> Vec<Row> {
        let mut rows = Vec::new();
        loop {
            let is_full = self.rows.len() > MAX_WAITING;
            let first = self.rows.first_entry().filter(|first| is_full || first.get().1 <= now);
            let Some((row, _)) = first.map(|first| first.remove()) else { return rows };
            self.unfinished.remove(&(row.told.recorded.tokoin.clone(), row.visit));
            rows.push(row);
        }
    }
}

impl Row {
    /// The recorded unlock, or else the claim or the refusal.
    pub fn entered(&self) -> Millis {
        self.told.unlocked.unwrap_or(self.told.recorded.entry.time)
    }

    /// The row as JSON. `text` has how it went, and `time` gives each time its form.
    pub fn json(&self, words: &Words, time: impl Fn(Millis) -> Value) -> Value {
        let Row { told, visit, outcome, is_late, out } = self;
        let severity = match outcome {
            Some(Outcome::Verdict(verdict)) => verdict.severity_name(),
            _ => None,
        };
        let notices = Vec::from_iter(self.incidents().map(Incident::name));
        json!({
            "tokoin": told.recorded.tokoin.to_string(), "visit": visit, "subject": told.subject,
            "name": told.subject.as_ref().and_then(|subject| words.accounts.get(subject)),
            "resource": told.resource.as_ref().map(Name::to_string),
            "in": time(self.entered()), "out": out.map(&time),
            "verdict": outcome.map_or("open".into(), Outcome::name), "severity": severity,
            "late": is_late, "reached": told.passage.and_then(Passage::reach).map(Reach::name),
            "notices": notices, "changes": told.changes, "text": self.text(),
        })
    }

    /// How it went, as a sentence.
    pub fn text(&self) -> String {
        let outcome = match self.outcome {
            None => "open: there is no verdict yet".into(),
            Some(_) if self.told.is_disagreement() => format!("refused: {TERMS_CHANGED}"),
            Some(Outcome::Verdict(verdict)) if self.is_late => {
                format!("{}, by a late verdict", verdict.graded())
            }
            Some(Outcome::Verdict(verdict)) => verdict.graded(),
            Some(other) => format!("{}: {}", other.name(), other.reason()),
        };
        let mut clauses = vec![outcome];
        clauses.extend(self.told.passage.map(|passage| passage_text(passage).into()));
        clauses.extend(self.incidents().map(|incident| incident.to_string()));
        clauses.extend(changed(&self.told));
        clauses.join("; ")
    }

    fn incidents(&self) -> impl Iterator<Item = Incident> + '_ {
        self.told.notices.iter().copied().filter_map(Incident::of_code)
    }
}

/// Gives each refusal under a seal its true cause, if the keyring opens that.
pub async fn unseal<N: Node>(
    node: &N,
    keyring: &Keyring,
    rows: &mut [Row],
) -> Result<(), N::Error> {
    let is_refused = |row: &&mut Row| matches!(row.outcome, Some(Outcome::Refused(_)));
    let refused = Vec::from_iter(rows.iter_mut().filter(is_refused));
    let mut entries = Vec::from_iter(refused.iter().map(|row| row.told.clone()));
    Unsealer::default().unseal(node, keyring, &mut entries).await?;
    for (row, told) in refused.into_iter().zip(entries) {
        if let Step::Refused { refusal, .. } = told.recorded.entry.step {
            (row.outcome, row.told) = (Some(Outcome::Refused(refusal)), told);
        }
    }
    Ok(())
}

/// The cells of CSV for a row's JSON, to which the caller has added any `label`.
pub fn cells(row: &Value) -> [String; COLUMNS.len()] {
    COLUMNS.map(|column| match row.get(column).unwrap_or(&Value::Null) {
        Value::Null => String::new(),
        Value::String(text) if USERS_TEXT.contains(&column) => as_text(text.clone()),
        Value::String(text) => text.clone(),
        Value::Array(words) => Vec::from_iter(words.iter().filter_map(Value::as_str)).join(" "),
        other => other.to_string(),
    })
}
