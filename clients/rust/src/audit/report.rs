//! Holds back a verification's findings until all has verified, and then prints them in order.

use std::{cell::RefCell, fmt};

use codec::{DecodeAll, Encode};
use serde_json::{json, Value};
use tokoin::{
    audit::{
        findings::{entry_key, remark_key, Findings, Summary},
        testimony::is_verdict_on,
        Told,
    },
    Result,
};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    listing::{Scope, Selection},
    tokoin::VisitId,
};
use tokoin_words::json::{hex, merged};

use super::{
    spool::{failure, Spool},
    timeline::Timeline,
};
use crate::output::{Exit, Output};

/// Each spool keeps as much in memory as this many parts have.
const PARTS_IN_MEMORY: usize = 32;
const UNSEALED_AT_ONCE: usize = 256;

pub struct Report {
    out: Output,
    entries: Spool,
    /// The remarks' sentences, and with `--json` the remarks too.
    notes: Spool,
    remarks: Spool,
    /// The visit that the evidence is of, and its verdict once that has come.
    visit: Option<VisitId>,
    pub verdict: Option<Told>,
}

/// The summary with its `remarks`, of which there may be more than fit in memory.
struct LastLine<I> {
    summary: Value,
    remarks: RefCell<I>,
    read: RefCell<Result<()>>,
}

impl Report {
    pub fn new(out: Output, part_bytes: usize, visit: Option<VisitId>) -> Self {
        let [entries, notes, remarks] = [(); 3].map(|()| Spool::new(part_bytes * PARTS_IN_MEMORY));
        Report { out, entries, notes, remarks, visit, verdict: None }
    }

    pub fn take(&mut self, findings: Findings) -> Result<()> {
        for told in findings.entries {
            if self.visit.as_ref().is_some_and(|visit| is_verdict_on(visit, &told)) {
                self.verdict.get_or_insert_with(|| told.clone());
            }
            self.entries.push(&entry_key(&told.recorded), pack(told))?;
        }
        for (tokoin, remark) in findings.remarks {
            let (key, text) = (remark_key(&tokoin, &remark), remark.get("text"));
            self.notes.push(&key, text.and_then(Value::as_str).unwrap_or_default().into())?;
            if self.out.json {
                self.remarks.push(&key, remark.to_string().into())?;
            }
        }
        Ok(())
    }

    /// `more` is what is proved of evidence or of a disclosure, as JSON and in words.
    pub async fn print(
        self,
        mut timeline: Timeline,
        (summary, trust): (&Summary, &str),
        mut unseal: impl AsyncFnMut(&mut [Told]) -> Result<()>,
        more: impl IntoIterator<Item = (Value, String)>,
    ) -> Result<Exit> {
        timeline.name_groups(summary.groups.clone());
        let mut entries = self.entries.sorted()?.map(|packed| unpack(&packed?)).peekable();
        while entries.peek().is_some() {
            let mut page = entries.by_ref().take(UNSEALED_AT_ONCE).collect::<Result<Vec<_>>>()?;
            unseal(&mut page).await?;
            page.iter().try_for_each(|told| timeline.print(told))?;
        }
        for note in self.notes.sorted()? {
            self.out.note(String::from_utf8_lossy(&note?));
        }
        let (mut json, mut text) = describe(summary, trust);
        if summary.is_legal {
            text.insert_str(0, "replayed: each step is legal\n");
        }
        for (keys, words) in more {
            (json, text) = (merged(json, keys), format!("{text}\n{words}"));
        }
        if self.out.json {
            let (remarks, read) = (self.remarks.sorted()?.into(), Ok(()).into());
            let line = LastLine { summary: json, remarks, read };
            Output { json: false }.print(Value::Null, &line)?;
            line.read.into_inner()?;
        } else {
            timeline.conclude(text)?;
        }
        timeline.end()
    }
}

impl<I: Iterator<Item = Result<Vec<u8>>>> fmt::Display for LastLine<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = self.summary.to_string();
        write!(f, r#"{},"remarks":["#, summary.strip_suffix('}').unwrap_or_default())?;
        for (index, remark) in self.remarks.borrow_mut().by_ref().enumerate() {
            // The line then stays unfinished, so that no script takes it for a whole one.
            let Ok(remark) = remark.map_err(|it| self.read.replace(Err(it))) else { return Ok(()) };
            write!(f, "{}{}", if index > 0 { "," } else { "" }, String::from_utf8_lossy(&remark))?;
        }
        f.write_str("]}")
    }
}

fn pack(told: Told) -> Vec<u8> {
    let Told {
        recorded,
        resource,
        subject,
        terms,
        changes,
        passage,
        unlocked,
        notices,
        reissue,
        manager,
        sealed,
    } = told;
    let mut bytes = (
        recorded, resource, subject, terms, changes, passage, unlocked, notices, reissue, manager,
        sealed,
    )
        .encode();
    bytes.shrink_to_fit();
    bytes
}

fn unpack(mut bytes: &[u8]) -> Result<Told> {
    let (
        recorded,
        resource,
        subject,
        terms,
        changes,
        passage,
        unlocked,
        notices,
        reissue,
        manager,
        sealed,
    ) = DecodeAll::decode_all(&mut bytes).map_err(failure)?;
    Ok(Told {
        recorded,
        resource,
        subject,
        terms,
        changes,
        passage,
        unlocked,
        notices,
        reissue,
        manager,
        sealed,
    })
}

/// What was proved, and on whose word.
fn describe(summary: &Summary, trust: &str) -> (Value, String) {
    let Summary { genesis, selection, entries, tokoins, block, handovers, .. } = summary;
    let time = format_time(summary.time);
    let json = json!({
        "verified": true, "entries": entries, "block": block, "time": time, "trust": trust,
        "genesis": hex(genesis), "handovers": handovers, "legal": summary.is_legal,
    });
    let successors = if *handovers > 0 { "the successors of " } else { "" };
    let certified = format!(
        "as of block {block} ({time}), \
         certified by {successors}the validators that the {trust} names"
    );
    let (keys, text) = match (selection, summary.trail) {
        (Selection::Scope(Scope::Tokoin(id)), Some(trail)) => (
            json!({ "tokoin": id.to_string(), "hash": hex(trail.hash), "complete": true }),
            format!("verified: the trail is whole {certified}"),
        ),
        _ => (
            json!({ "scope": selection.to_string(), "tokoins": tokoins, "complete": false }),
            format!(
                "verified: each tokoin above has all its entries for {selection} {certified}\n\
                 not proved: that no tokoin was left out"
            ),
        ),
    };
    let left_out = "\nnot shown: terms, passages and notices, whose records the bundle leaves out";
    (merged(json, keys), text + if summary.has_records { "" } else { left_out })
}
