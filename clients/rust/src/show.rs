//! `show`: one tokoin, with the terms on which it opens.

use clap::Args;
use serde_json::json;
use tokoin::{sealing::sealed_refusal, Error, Result};
use tokoin_client_core::redemption::terms_and_changes;
use tokoin_policy::{reader, Name, Policy};
use tokoin_words::{
    json::{hex, merged},
    terms::terms_rows,
    Groups, OPENED,
};

use crate::{
    names::learn_groups,
    output::{table, Exit},
    session::Session,
    view::{reissued_as, Viewer},
};

/// Show a tokoin's state, holder, policy and terms
#[derive(Args)]
#[command(
    after_help = "Example:\n  tokoin show customer/1\n  tokoin show customer/1 --policy > again.json"
)]
pub struct Show {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// Print only its policy, as a file that mints the same policy
    #[arg(long)]
    policy: bool,
}

impl Show {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, client) = (session.tokoin(&self.id)?, session.client().await?);
        let mut viewer = Viewer::new(session, &client);
        let view = viewer.view(id.clone(), client.status(&id).await?).await?;
        if self.policy {
            let (policy, is_sealed) = viewer.policy(&view).await?;
            if policy.seal().is_some() {
                return Err(sealed_refusal(&id));
            }
            learn_groups(&mut viewer.words, &client, &policy).await?;
            return print_file(session, &policy, is_sealed, &viewer.words.groups);
        }
        let ((_, changed), reissued) =
            tokio::try_join!(terms_and_changes(&client, &id), reissued_as(&client, &id))?;
        let reissued = reissued.map(|new| new.to_string());
        let json = json!({ "changes": changed, "reissued_as": reissued });
        let (json, words) = (merged(viewer.json(&view).await?, json), &viewer.words);
        let mut rows = vec![("tokoin", id.to_string())];
        rows.extend(view.label.clone().map(|label| ("label", label)));
        rows.extend([
            ("state", view.state_text()),
            ("owner", words.account(&id.owner)),
            ("holder", words.account(view.status.holder())),
        ]);
        rows.extend(reissued.map(|new| ("reissued", new)));
        if let Some(urpo) = view.urpo() {
            rows.push(("device", hex(view.device().unwrap_or(urpo.device))));
            let policy = view.opened.as_ref().unwrap_or(&urpo.policy);
            rows.extend(words.outline(policy, &|_| String::new()));
            rows.extend(view.opened.as_ref().map(|_| ("sealed", OPENED.into())));
            let is_own =
                session.account_or_own(None).is_ok_and(|it| it == urpo.holder || it == id.owner);
            if policy.seal().is_some() && is_own && !client.keyring().is_empty() {
                session.out.note(format!(
                    "note: the terms were not sealed for this key; unless it was removed, ask whoever can read them to run `tokoin share {id}`"
                ));
            }
            rows.push(("uses left", urpo.uses_left().to_string()));
        }
        if let Some(terms) = view.terms() {
            rows.extend(terms_rows(terms));
            rows.push(("terms", hex(terms.digest())));
        }
        rows.extend(
            changed.iter().map(|change| ("changed", format!("since it was minted, {change}"))),
        );
        session.out.done(json, table(rows))
    }
}

/// Reads the file back first, so that it never passes for the same policy when it is not.
fn print_file(
    session: &Session,
    policy: &Policy,
    is_sealed: bool,
    groups: &Groups,
) -> Result<Exit> {
    let file = reader::write_file(policy, is_sealed, &|id| {
        groups.get(&id).cloned().expect("each was looked up")
    });
    let id_of =
        |name: &Name| groups.iter().find(|(_, known)| *known == name).map_or(0, |(id, _)| *id);
    if !reader::read_file(&file, None).is_ok_and(|it| it.draft.resolve(id_of) == *policy) {
        session.out.note(
            "note: this file does not mint the very same bytes, so check it before you use it. \
             The policy was not made from a file, or its zone's rules have changed since.",
        );
    }
    session.out.done(serde_json::from_str(&file).map_err(Error::bad_input)?, file)
}
