//! `disclose`, and `audit --disclosure`: a sealed tokoin, opened for anybody to check.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    audit::findings::{of_review, Summary},
    printable,
    sealing::{
        disclosure::{Disclosed, Disclosure, MAX_DISCLOSURE_BYTES},
        Unsealer,
    },
    Error, Result,
};
use tokoin_policy::text;
use tokoin_protocol::{bundle::Anchor, listing::Selection};
use tokoin_words::json::{hex, merged};

use super::{bundle::Destination, report::Report};
use crate::{input, output::Exit, session::Session};

/// Write a file with which anybody can read one sealed tokoin, and check the door's decisions offline
#[derive(Args)]
#[command(after_help = "\
Example:
  tokoin --key customer disclose customer/1 dispute.json
  tokoin audit --verify --disclosure dispute.json --checkpoint checkpoint.txt")]
pub struct Disclose {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The new file [default: standard output]
    file: Option<PathBuf>,
}

/// What a verified disclosure adds to an audit.
pub struct Verified {
    pub summary: Summary,
    pub unsealer: Unsealer,
    /// As JSON, and in words.
    pub findings: (Value, String),
}

impl Disclose {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let id = session.tokoin(&self.id)?;
        let path = self.file.filter(|path| path != Path::new("-"));
        let destination = path.as_deref().map(Destination::new).transpose()?;
        let (signer, client) = (session.signer()?, session.client().await?);
        client.read_as(&signer);
        let anchor = Anchor::Checkpoint(client.checkpoint().await?);
        let disclosure = Disclosure::gather(&client, client.keyring(), &id, &anchor).await?;
        // It is written all the same. A door that broke the terms is what a disclosure is there to show.
        match disclosure.verify(&anchor) {
            Ok(disclosed) if disclosed.withheld.is_empty() => {}
            Ok(disclosed) => {
                session.out.note(format!("warning: {}", withheld(&disclosed.withheld)))
            }
            Err(error) => session.out.note(format!("warning: {error}")),
        }
        let note = format!("note: whoever has it can read the times and places of {id}");
        let file = disclosure.to_json();
        let Some((mut destination, path)) = destination.zip(path) else {
            session.out.note(note);
            return session.out.done(file.clone(), file);
        };
        destination.write_line(serde_json::to_string_pretty(&file))?;
        destination.keep()?;
        session.out.note(note);
        let path = printable(path.display());
        session.out.done(
            json!({ "tokoin": id.to_string(), "file": path }),
            format!("disclosed {id} in {path}"),
        )
    }
}

/// With no `anchor`, the chain is the one that the file names.
pub fn verify(
    path: &Path,
    wanted: Option<&Selection>,
    anchor: Option<&Anchor>,
    report: &mut Report,
) -> Result<Verified> {
    let text = text::read(path, MAX_DISCLOSURE_BYTES).map_err(Error::bad_input)?;
    let disclosure = Disclosure::from_text(&text).map_err(|error| match error {
        Error::BadInput(cause) => input::in_file(path, cause),
        other => other,
    })?;
    let own = Anchor::Genesis(disclosure.genesis());
    let Disclosed { review, unsealer, opened, withheld: sealed, decisions } =
        disclosure.verify(anchor.unwrap_or(&own))?;
    let summary = of_review(&disclosure.proof, &review, wanted, |findings| report.take(findings))?;

    let mut lines = vec![format!(
        "verified: these were the sealed terms, and each of the door's decisions on them followed them ({decisions} in all)"
    )];
    lines.extend((!sealed.is_empty()).then(|| format!("not shown: {}", withheld(&sealed))));
    lines.extend(anchor.is_none().then(|| format!(
        "not proved: that this is your chain, since anyone can make one up; its genesis hash must be {}, or give --genesis or --checkpoint",
        hex(disclosure.genesis())
    )));
    let json = json!({ "opened": opened, "withheld": sealed, "decisions": decisions });
    let json = json!({ "disclosure": merged(json, json!({ "follows_terms": true })) });
    Ok(Verified { summary, unsealer, findings: (json, lines.join("\n")) })
}

fn withheld(entries: &[u32]) -> String {
    let entries = Vec::from_iter(entries.iter().map(u32::to_string)).join(", ");
    format!("the terms that were set at entry {entries} stay sealed, with the decisions on them")
}
