//! `label`: the user's private name for a tokoin.

use clap::Args;
use serde_json::json;
use tokoin::{Labels, Result};
use tokoin_client_core::search::parse_label;
use tokoin_protocol::tokoin::TokoinId;

use crate::{output::Exit, session::Session};

/// Give a tokoin a label that stays on this machine, for `show` and `list`
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin label customer/1 'Ann, flat 7'")]
pub struct Label {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The label
    #[arg(value_parser = parse_label, required_unless_present = "remove")]
    text: Option<String>,
    /// Remove its label
    #[arg(long, conflicts_with = "text")]
    remove: bool,
}

impl Label {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, client) = (session.tokoin(&self.id)?, session.client().await?);
        client.status(&id).await?;
        let labels = session.labels(&client)?;
        labels.set(&id, self.text.as_deref().map(|text| labels.draft(text)).transpose()?)?;
        let done = if self.remove { "removed the label of" } else { "labelled" };
        let json = json!({ "tokoin": id.to_string(), "label": self.text });
        session.out.done(json, format!("{done} {id}"))
    }
}

/// A label that cannot be read is named, and hides no tokoin.
pub fn label_of(session: &Session, labels: &Labels, id: &TokoinId) -> Option<String> {
    labels.get(id).inspect_err(|error| session.out.note(format!("warning: {error}"))).ok()?
}
