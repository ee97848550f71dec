//! Tells an owner which tokoins a change of a device ends, strands or gives other terms.

use serde_json::{json, Value};
use tokoin::{Client, Result};
use tokoin_client_core::door::{consequences, Change, Consequence, Fate};
use tokoin_protocol::device::DeviceId;

use crate::{label::label_of, session::Session};

/// The key `tokoins`, and lines to follow the device's own. The key is null if they are not known.
pub struct Listed {
    pub json: Value,
    pub text: String,
}

impl Listed {
    /// A failure is only named. It must not hold up the retirement of a stolen device.
    pub async fn read(
        session: &Session,
        client: &Result<Client>,
        device: DeviceId,
        change: Change<'_>,
    ) -> Self {
        let read = async {
            let client = client.as_ref().map_err(Clone::clone)?;
            Ok::<_, tokoin::Error>(Listed::of(
                session,
                client,
                &consequences(client, device, change).await?,
            ))
        };
        read.await.unwrap_or_else(|error| {
            session.out.note(format!("warning: cannot tell what becomes of its tokoins: {error}"));
            Listed { json: json!({ "tokoins": null }), text: String::new() }
        })
    }

    fn of(session: &Session, client: &Client, consequences: &[Consequence]) -> Self {
        let (words, labels) = (session.words(), session.labels(client).ok());
        let (mut list, mut text) = (Vec::new(), String::new());
        for Consequence { tokoin, holder, fate, reason, is_in_use } in consequences {
            let label = labels.as_ref().and_then(|labels| label_of(session, labels, tokoin));
            let verb = match fate {
                Fate::Ended => "ends",
                Fate::Stranded => "strands",
                Fate::Changed => "changes",
            };
            text += &format!("\n{verb:<10} {tokoin}, with {}", words.account(holder));
            text.extend(label.as_ref().map(|label| format!(" \"{label}\"")));
            text.extend(is_in_use.then_some(", who may be inside now"));
            text.extend(reason.as_ref().map(|reason| format!(": {reason}")));
            list.push(json!({
                "tokoin": tokoin.to_string(), "holder": holder, "label": label,
                "fate": fate.name(), "reason": reason, "in_use": is_in_use,
            }));
        }
        if list.is_empty() {
            text += "\nno live tokoin is ended, stranded or changed";
        }
        Listed { json: json!({ "tokoins": list }), text }
    }
}
