//! `invite`, `accept` and `invitation`: tokoins for somebody who has only a link.

use std::{io::IsTerminal, path::PathBuf};

use clap::{Args, Subcommand};
use qrcodegen::{QrCode, QrCodeEcc};
use serde_json::{json, Value};
use tokoin::{
    invitations::{at_doors, new_secret, Link, Standing},
    sealing::SealingSecret,
    Client, Receipt, Result, Signer,
};
use tokoin_client_core::{invitation::parse_wallet, sealing::open_all, search::parse_label};
use tokoin_policy::{Name, Policy};
use tokoin_protocol::{
    invitation::{InvitationId, InvitationSecret},
    AccountId,
};
use tokoin_words::{json::merged, opened_json, warnings_json, OPENED};

use crate::{
    input,
    names::{learn_groups, name},
    output::{table, Exit},
    sealing::warn_if_unkeyed,
    session::Session,
    tokoins::{to_mint, Minting},
};

/// The blank modules around a QR code.
const QUIET_ZONE: i32 = 4;

/// Mint a tokoin for whoever first opens a link, who needs no enrolment
#[derive(Args)]
#[command(after_help = "\
Example:
  tokoin --key host invite stay.json --wallet https://tap.example/
  tokoin --key agency invite cleaning.json --door flat-1 --door flat-2")]
pub struct Invite {
    /// The policy file, or - for standard input
    policy: PathBuf,
    /// Cover this resource in place of the policy's; give it once for each of up to 32
    #[arg(long = "door", value_name = "RESOURCE", value_parser = name)]
    doors: Vec<Name>,
    /// As a manager, invite to this owner's doors
    #[arg(long, value_name = "ACCOUNT")]
    owner: Option<String>,
    /// Give it a label that stays on this machine
    #[arg(long, value_name = "TEXT", value_parser = parse_label)]
    label: Option<String>,
    #[command(flatten)]
    wallet: WalletArg,
}

#[derive(Args)]
pub struct WalletArg {
    /// Where TAP is hosted, so that the link opens on a phone
    #[arg(long, env = "TOKOIN_WALLET", value_name = "URL", value_parser = parse_wallet)]
    wallet: Option<String>,
}

/// Take an invitation for your account, which need not be enrolled
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key guest accept 'https://tap.example/#/invite/…'")]
pub struct Accept {
    /// The link, or - to read it from standard input
    link: String,
    /// Only show what it offers, and leave it unused
    #[arg(long)]
    dry_run: bool,
}

/// Show, cancel or reissue an invitation
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin invitation show host/1")]
pub enum Command {
    /// Show whether it is accepted, and by whom
    #[command(after_help = "Example:\n  tokoin invitation show host/1")]
    Show {
        /// Any of its tokoins, as OWNER/NUMBER
        id: String,
    },
    /// Revoke all its tokoins, accepted or not
    #[command(after_help = "Example:\n  tokoin --key host invitation cancel host/1")]
    Cancel {
        /// Any of its tokoins, as OWNER/NUMBER
        id: String,
    },
    /// Cancel it, and give a new link to the visits that were left
    #[command(after_help = "Example:\n  tokoin --key host invitation reissue host/1")]
    Reissue {
        /// Any of its tokoins, as OWNER/NUMBER
        id: String,
        #[command(flatten)]
        wallet: WalletArg,
    },
}

impl WalletArg {
    pub fn link(&self, link: &Link) -> String {
        link.at(self.wallet.as_deref())
    }

    pub fn warn_if_absent(&self, session: &Session) {
        if self.wallet.is_none() {
            session
                .out
                .note("note: for a link that opens on a phone, give --wallet or TOKOIN_WALLET");
        }
    }
}

impl Invite {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let file = input::policy(&self.policy, session.out)?;
        let (owner, inviter) = (session.account_or_own(self.owner.as_deref())?, session.signer()?);
        let client = session.client().await?;
        let Minting { policy, is_sealed } = to_mint(session, &client, &file).await?;
        let policies = policies(session, &policy, &self.doors)?;
        let label = session.draft_label(&client, self.label.as_deref())?;
        let (link, receipt) =
            invite(session, &client, &inviter, &owner, (&policies, is_sealed), new_secret())
                .await?;
        session.set_label(&client, &link.invitation, label);
        invited(
            session,
            &self.wallet,
            &link,
            &receipt,
            json!({ "warnings": warnings_json(&file.draft) }),
        )
    }
}

/// Mints an invitation, under seals if asked.
pub async fn invite(
    session: &Session,
    client: &Client,
    inviter: &Signer,
    owner: &AccountId,
    (policies, is_sealed): (&[Policy], bool),
    secret: InvitationSecret,
) -> Result<(Link, Receipt)> {
    if !is_sealed {
        return client.invite(inviter, owner, policies, secret).await;
    }
    session.prepare_to_seal(client);
    let (link, receipt) = client.invite_sealed(inviter, owner, policies, secret).await?;
    warn_if_unkeyed(session, client, &link.invitation, [owner]).await;
    Ok((link, receipt))
}

/// Those of one invitation.
pub fn policies(session: &Session, policy: &Policy, doors: &[Name]) -> Result<Vec<Policy>> {
    if policy.accounts().next().is_some() || policy.groups().next().is_some() {
        session
            .out
            .note("warning: the policy names who may come in, so a new guest may be refused");
    }
    at_doors(policy, doors)
}

fn invited(
    session: &Session,
    wallet: &WalletArg,
    link: &Link,
    receipt: &Receipt,
    more: Value,
) -> Result<Exit> {
    let created = receipt.events.iter().filter(|event| event.is("Tokoin", "Created"));
    let tokoins = Vec::from_iter(created.filter_map(|it| Some(it.entry.as_ref()?.0.to_string())));
    let (id, link) = (link.invitation.to_string(), wallet.link(link));
    wallet.warn_if_absent(session);
    let json = json!({ "invitation": id, "tokoin": id, "tokoins": tokoins, "link": link });
    let text = format!(
        "{}{link}\nThe first to accept it gets {id}; it is not shown again",
        qr_code(&link)
    );
    session.out.finalized(receipt, merged(json, more), text)
}

/// Two modules to a character, light on dark.
fn qr_code(text: &str) -> String {
    let Ok(code) = QrCode::encode_text(text, QrCodeEcc::Low) else { return String::new() };
    let range = -QUIET_ZONE..code.size() + QUIET_ZONE;
    let cell = |x, y| match (code.get_module(x, y), code.get_module(x, y + 1)) {
        (false, false) => '█',
        (false, true) => '▀',
        (true, false) => '▄',
        (true, true) => ' ',
    };
    // Set the colours, since a light terminal would invert the code.
    let (start, end) =
        if std::io::stdout().is_terminal() { ("\x1b[97;40m", "\x1b[0m") } else { ("", "") };
    let row = |y| format!("{start}{}{end}\n", String::from_iter(range.clone().map(|x| cell(x, y))));
    range.clone().step_by(2).map(row).collect()
}

impl Accept {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let link: Link = input::argument(&self.link)?.parse()?;
        let guest = (!self.dry_run).then(|| session.account_or_own(None)).transpose()?;
        let client = session.client().await?;
        client.keyring().add(SealingSecret::of_link(&link.secret), None);
        let mut standing = Standing::of_link(&client, &link).await?;
        if let Some(guest) = &guest {
            let key = if standing.is_sealed() { session.own_sealing_key()? } else { None };
            standing = client.accept_invitation(&link, guest, key).await?;
        }
        let exit = show(session, &client, &link.invitation, &standing).await?;
        Ok(if standing.state() == "over" { Exit::Refused } else { exit })
    }
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Show { id } => {
                let (id, client) = (session.tokoin(&id)?, session.client().await?);
                let (id, standing) = client.invitation(&id).await?;
                if standing.is_sealed() {
                    session.read_with_key(&client);
                }
                show(session, &client, &id, &standing).await
            }
            Command::Cancel { id } => {
                let (id, inviter) = (session.tokoin(&id)?, session.signer()?);
                let client = session.client().await?;
                let (id, _) = client.invitation(&id).await?;
                let receipt = client.cancel_invitation(&inviter, &id).await?;
                session.out.finalized(
                    &receipt,
                    json!({ "invitation": id.to_string() }),
                    format!("cancelled {id}"),
                )
            }
            Command::Reissue { id, wallet } => {
                let (id, inviter) = (session.tokoin(&id)?, session.signer()?);
                let client = session.sealing_client().await?;
                let label = session.labels(&client).and_then(|it| it.get(&id)).ok().flatten();
                let label = session.draft_label(&client, label.as_deref())?;
                let (link, receipt) = client.reissue_invitation(&inviter, &id).await?;
                session.set_label(&client, &link.invitation, label);
                invited(session, &wallet, &link, &receipt, json!({}))
            }
        }
    }
}

async fn show(
    session: &Session,
    client: &Client,
    id: &InvitationId,
    standing: &Standing,
) -> Result<Exit> {
    let (mut words, guest) = (session.words(), standing.invitation.guest.as_ref());
    let mut rows = vec![("invitation", id.to_string()), ("state", standing.state().into())];
    rows.extend(guest.map(|guest| ("guest", words.account(guest))));
    let mut tokoins = Vec::new();
    let wanted = Vec::from_iter(standing.live.iter().map(|urpo| (&urpo.tokoin, &urpo.policy)));
    for (urpo, opened) in
        standing.live.iter().zip(open_all(client, client.keyring(), &wanted).await?)
    {
        let policy = opened.as_ref().map_or(&urpo.policy, |opened| &opened.policy);
        learn_groups(&mut words, client, policy).await?;
        rows.push(("tokoin", urpo.tokoin.to_string()));
        rows.extend(words.clauses(policy).into_iter().filter(|(key, _)| *key != "transfers"));
        rows.extend(opened.as_ref().map(|_| ("sealed", OPENED.into())));
        let json = opened.iter().fold(words.policy_json(policy), |json, _| opened_json(json));
        tokoins.push(json!({ "tokoin": urpo.tokoin.to_string(), "policy": json }));
    }
    let json = json!({
        "invitation": id.to_string(), "state": standing.state(), "guest": guest,
        "tokoin": standing.live.first().map(|urpo| urpo.tokoin.to_string()), "tokoins": tokoins,
    });
    session.out.done(json, table(rows))
}
