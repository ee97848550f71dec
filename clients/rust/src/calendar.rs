//! `calendar`: keeps one invitation for each booking of an iCalendar file or feed.

mod reissues;
mod source;
mod stays;

use std::{collections::BTreeSet, path::PathBuf};

use clap::Args;
use jiff::civil::Time;
use serde_json::json;
use tokoin::{
    invitations::{new_secret, Link},
    printable, Client, Error, Result, Signer,
};
use tokoin_calendar::{plan, Booking, Change, Feed, Hours, Kept, Stay};
use tokoin_client_core::{period::with_period, storage::read_all};
use tokoin_policy::{reader::WallClock, Name, Policy};
use tokoin_protocol::{
    hash_of, invitation::InvitationSecret, storage, tokoin::TokoinId, AccountId, Hash,
};

use self::{
    source::Source,
    stays::{Invited, Minting, StayFile},
};
use crate::{
    input,
    invite::{invite, policies, WalletArg},
    names::name,
    output::Exit,
    sealing::readable,
    session::Session,
    times::{time_of_day, ZoneArg},
    tokoins::{self, check_offered, to_mint, CLEAR},
};

/// Keep one invitation for each booking in a calendar; run it again whenever that may have changed
#[derive(Args)]
#[command(after_help = "\
Example:
  tokoin --key host calendar bookings.ics stay.json --check-in 15:00 --check-out 11:00 --zone Europe/Lisbon")]
pub struct Calendar {
    /// An iCalendar file, or a feed's address
    source: String,
    /// The policy of each stay, which gets the booking's times
    policy: PathBuf,
    /// When an all-day booking starts on its first day
    #[arg(long, value_name = "TIME", default_value = "15:00", value_parser = time_of_day)]
    check_in: Time,
    /// When it ends on its last
    #[arg(long, value_name = "TIME", default_value = "11:00", value_parser = time_of_day)]
    check_out: Time,
    #[command(flatten)]
    zone: ZoneArg,
    /// Cover this resource in place of the policy's; give it once for each
    #[arg(long = "door", value_name = "RESOURCE", value_parser = name)]
    doors: Vec<Name>,
    /// As a manager, invite to this owner's doors
    #[arg(long, value_name = "ACCOUNT")]
    owner: Option<String>,
    /// Say that the event with this UID is a guest's booking; give it once for each
    #[arg(long = "confirm", value_name = "UID")]
    confirmed: Vec<String>,
    /// Tells this calendar from others for the same doors [default: the feed's host, or "file"]
    #[arg(long)]
    name: Option<String>,
    /// Only show what would change
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    wallet: WalletArg,
}

struct Run<'a> {
    session: &'a Session,
    client: Client,
    owner: AccountId,
    /// None in a dry run.
    signer: Option<Signer>,
    policies: Vec<Policy>,
    is_sealed: bool,
    file: StayFile,
    /// A stay that is dropped leaves a gap, since a plan counts by place.
    stays: Vec<Option<Invited>>,
    /// The places of the stays whose invitations open nothing any more.
    ended: BTreeSet<usize>,
    source: Hash,
    clock: WallClock,
    wallet: &'a WalletArg,
}

impl Calendar {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (template, source) =
            (input::policy(&self.policy, session.out)?, Source::of(&self.source)?);
        let (owner, clock) = (session.account_or_own(self.owner.as_deref())?, self.zone.clock()?);
        let hours =
            Hours { check_in: self.check_in, check_out: self.check_out, zone: clock.zone() };
        let feed = tokoin_calendar::read(&source.read(session.timeout())?, &hours);
        let feed = feed.map_err(|fault| {
            Error::bad_input(format!("the calendar: {fault}; nothing is changed"))
        })?;
        let signer = (!self.dry_run).then(|| session.signer()).transpose()?;
        let client = session.client().await?;
        let tokoins::Minting { policy, is_sealed } = to_mint(session, &client, &template).await?;
        if !is_sealed && !policy.has_time_or_place() {
            session.out.note(CLEAR);
        }
        let policies = policies(session, &policy, &self.doors)?;

        let mut doors = Vec::from_iter(policies.iter().map(|it| it.what.resource.to_string()));
        doors.sort();
        let name = self.name.clone().unwrap_or_else(|| source.name());
        let key = hash_of(&(client.genesis(), &owner, doors, &name));
        let _alone = session.lock(&format!("calendar-{key:x}"))?;
        let file = StayFile(session.home()?.join("calendars").join(format!("{key:x}.json")));
        let (stays, source) = (file.read()?, hash_of(&self.source));
        if self.name.is_none() && is_other_calendar(&stays, source, &feed) {
            return Err(Error::bad_input(format!(
                "this has none of the bookings that another source gave for these doors; for a second calendar give a --name of its own, or to replace the first give --name {name}"
            )));
        }
        if policies.iter().any(|it| it.uses == 1) {
            session
                .out
                .note("warning: the policy has one use, so each guest can come in only once");
        }
        let mut run = Run {
            session,
            client,
            owner,
            signer,
            policies,
            is_sealed,
            file,
            stays: stays.into_iter().map(Some).collect(),
            ended: BTreeSet::new(),
            source,
            clock,
            wallet: &self.wallet,
        };
        run.find_minted().await?;
        run.follow_reissues().await?;
        self.wallet.warn_if_absent(session);

        let mut exit = Exit::Done;
        for event in feed.unreadable() {
            exit = session.out.failure(&Error::bad_input(printable(event)));
        }
        let now = run.client.read(&storage::now()).await?.unwrap_or(0);
        let known = Vec::from_iter(run.stays.iter().flatten().map(|it| it.stay.clone()));
        let mut unchanged = Vec::from_iter(0..known.len());
        for change in plan(&known, &feed, &self.confirmed, now) {
            let (place, stay) = subject(&change, &known);
            unchanged.retain(|it| Some(*it) != place);
            match (run.apply(&change).await, stay) {
                (Err(Error::Refused { reason, .. }), Some(stay)) => {
                    run.report("refused", &stay, None, Some(reason))?;
                    exit = Exit::Refused;
                }
                (done, _) => done?,
            }
        }
        unchanged.into_iter().try_for_each(|place| run.report_stay("unchanged", place, None))?;
        Ok(exit)
    }
}

/// Whether following the feed would revoke the guests of another.
fn is_other_calendar(stays: &[Invited], source: Hash, feed: &Feed) -> bool {
    let is_shared = |Invited { stay, .. }: &Invited| {
        feed.bookings
            .iter()
            .any(|it| it.uid == stay.uid || (it.code.is_some() && it.code == stay.code))
    };
    !stays.is_empty()
        && stays.iter().all(|it| it.source.is_some_and(|its| its != source) && !is_shared(it))
}

/// The place of the stay that a change is about, and that stay or the new one.
fn subject(change: &Change, known: &[Stay]) -> (Option<usize>, Option<Stay>) {
    match change {
        Change::Invite(booking) | Change::Confirm(booking) => (None, Some(booking.into())),
        Change::Move { stay, .. }
        | Change::Revoke { stay, .. }
        | Change::Keep { stay, .. }
        | Change::Forget { stay } => (Some(*stay), known.get(*stay).cloned()),
    }
}

impl Run<'_> {
    async fn apply(&mut self, change: &Change) -> Result<()> {
        match change {
            Change::Invite(booking) => self.invite(booking).await,
            Change::Move { stay, booking } => self.move_to(*stay, booking).await,
            Change::Revoke { stay, reason } => {
                if let Some((signer, id)) = self.signer.as_ref().zip(self.invitation(*stay)) {
                    let cancel = async || self.client.cancel_invitation(signer, &id).await;
                    match self.session.within_quota(cancel).await {
                        Err(Error::Refused { name, .. }) if name == "InvitationOver" => {}
                        done => drop(done?),
                    }
                }
                let result = self.said("revoked", "would revoke");
                self.report_stay(result, *stay, Some(reason.to_string()))?;
                self.store(*stay, None)
            }
            Change::Confirm(booking) => {
                let reason = format!(
                    "\"{}\" may be no guest's; if it is, give --confirm and its UID",
                    booking.summary
                );
                self.report("unconfirmed", &booking.into(), None, Some(reason))
            }
            Change::Keep { stay, reason } => {
                let id = self
                    .invitation(*stay)
                    .filter(|_| matches!(reason, Kept::EmptyFeed | Kept::Running));
                let advice = id
                    .map(|id| format!("; if it is cancelled, run `tokoin invitation cancel {id}`"));
                self.report_stay(
                    "kept",
                    *stay,
                    Some(format!("{reason}{}", advice.unwrap_or_default())),
                )
            }
            Change::Forget { stay } => self.store(*stay, None),
        }
    }

    async fn invite(&mut self, booking: &Booking) -> Result<()> {
        let policies =
            self.policies.iter().map(|it| during(it, booking)).collect::<Result<Vec<_>>>()?;
        let Some(signer) = self.signer.clone() else {
            for policy in &policies {
                check_offered(&self.client, &self.owner, policy).await?;
            }
            return self.report("would invite", &booking.into(), None, None);
        };
        let newest = self.client.read(&storage::minted(&self.owner)).await?.unwrap_or(0);
        let (place, secret) = (self.stays.len(), new_secret());
        let invited = Invited {
            stay: booking.into(),
            secret: secret.0,
            minting: Minting::After(newest),
            source: Some(self.source),
        };
        self.stays.push(None);
        self.store(place, Some(invited.clone()))?;
        let (session, wanted) = (self.session, (&policies[..], self.is_sealed));
        let invite =
            async || invite(session, &self.client, &signer, &self.owner, wanted, secret).await;
        let (Link { invitation, .. }, _) = session.within_quota(invite).await?;
        self.store(
            place,
            Some(Invited { minting: Minting::Number(invitation.number), ..invited }),
        )?;
        let label = self.session.draft_label(&self.client, Some(&booking.summary));
        self.session.set_label(&self.client, &invitation, label.ok().flatten());
        self.report_stay("invited", place, None)
    }

    async fn move_to(&mut self, place: usize, booking: &Booking) -> Result<()> {
        let (Some(id), Some(old)) = (self.invitation(place), self.stay(place).cloned()) else {
            return Ok(());
        };
        let (_, standing) = self.client.invitation(&id).await?;
        let now = self.client.read(&storage::now()).await?.unwrap_or(0);
        // One that has expired needs a new link. One that the owner has cancelled stays so.
        if standing.live.is_empty() && old.stay.until <= now {
            self.store(place, None)?;
            return self.invite(booking).await;
        }
        for (signer, urpo) in
            self.signer.iter().flat_map(|it| standing.live.iter().map(move |urpo| (it, urpo)))
        {
            let old = readable(self.session, &self.client, &urpo.tokoin, &urpo.policy).await?;
            let policy = during(&old, booking)?;
            if policy != old {
                self.session.prepare_to_seal(&self.client);
                let modify = async || self.client.modify_from(signer, urpo, &policy).await;
                self.session.within_quota(modify).await?;
            }
        }
        self.store(place, Some(Invited { stay: booking.into(), ..old }))?;
        self.report_stay(self.said("moved", "would move"), place, None)
    }

    /// Settles each invitation that an earlier run did not see minted.
    async fn find_minted(&mut self) -> Result<()> {
        let ids = Vec::from_iter(self.client.minted(&self.owner).await?);
        for slot in &mut self.stays {
            let Some(invited @ &mut Invited { minting: Minting::After(newest), .. }) =
                slot.as_mut()
            else {
                continue;
            };
            let later = ids.get(newest as usize..).unwrap_or_default();
            let keys = Vec::from_iter(later.iter().map(storage::account::invitation));
            let key = InvitationSecret(invited.secret).key();
            let mut found = later.iter().zip(read_all(&self.client, &keys).await?);
            match found.find(|(_, it)| it.as_ref().is_some_and(|it| it.key == key)) {
                Some((id, _)) => invited.minting = Minting::Number(id.number),
                None => *slot = None,
            }
        }
        self.stays.retain(Option::is_some);
        Ok(())
    }

    /// Notes each invitation that has ended, unless the owner has reissued it.
    async fn follow_reissues(&mut self) -> Result<()> {
        let mut successors = None;
        for place in 0..self.stays.len() {
            while let Some(id) = self.invitation(place) {
                let (id, standing) = self.client.invitation(&id).await?;
                if standing.state() != "over" {
                    break;
                }
                if successors.is_none() {
                    successors = Some(reissues::successors(&self.client, &self.owner).await?);
                }
                let next = standing
                    .invitation
                    .tokoins(&id)
                    .find_map(|it| successors.as_ref()?.get(&it.number).copied());
                let key =
                    next.map(|number| storage::account::invitation(&TokoinId { number, ..id }));
                let is_invitation =
                    read_all(&self.client, key.as_slice()).await?.iter().any(Option::is_some);
                let Some((number, stay)) =
                    next.filter(|_| is_invitation).zip(self.stay(place).cloned())
                else {
                    self.ended.insert(place);
                    break;
                };
                self.store(place, Some(Invited { minting: Minting::Reissued(number), ..stay }))?;
            }
        }
        Ok(())
    }

    fn store(&mut self, place: usize, stay: Option<Invited>) -> Result<()> {
        if let Some(slot) = self.stays.get_mut(place) {
            *slot = stay;
        }
        self.signer
            .as_ref()
            .map_or(Ok(()), |_| self.file.write(self.stays.iter().flatten().collect()))
    }

    fn stay(&self, place: usize) -> Option<&Invited> {
        self.stays.get(place)?.as_ref()
    }

    fn invitation(&self, place: usize) -> Option<TokoinId> {
        match self.stay(place)?.minting {
            Minting::Number(number) | Minting::Reissued(number) => {
                Some(TokoinId { owner: self.owner.clone(), number })
            }
            Minting::After(_) => None,
        }
    }

    fn said(&self, done: &'static str, planned: &'static str) -> &'static str {
        self.signer.as_ref().map_or(planned, |_| done)
    }

    fn report_stay(&self, result: &str, place: usize, reason: Option<String>) -> Result<()> {
        let Some(Invited { stay, secret, minting, .. }) = self.stay(place) else { return Ok(()) };
        let (is_revoked, is_ended) = (result.contains("revoke"), self.ended.contains(&place));
        let (result, reason) = match minting {
            _ if is_ended && !is_revoked => {
                ("ended", Some("its invitation was cancelled, or has run out".into()))
            }
            Minting::Reissued(_) => {
                (result, reason.or(Some("it was reissued, with a link of its own".into())))
            }
            _ => (result, reason),
        };
        let secret = (matches!(minting, Minting::Number(_)) && !is_revoked && !is_ended)
            .then_some(InvitationSecret(*secret));
        self.report(result, stay, self.invitation(place).map(|id| (id, secret)), reason)
    }

    fn report(
        &self,
        result: &str,
        stay: &Stay,
        invitation: Option<(TokoinId, Option<InvitationSecret>)>,
        reason: Option<String>,
    ) -> Result<()> {
        let (from, until) = (self.clock.show(stay.from), self.clock.show(stay.until));
        let id = invitation.as_ref().map(|(id, _)| id.to_string());
        let link = invitation.and_then(|(invitation, secret)| {
            Some(self.wallet.link(&Link { invitation, secret: secret? }))
        });
        let rest = String::from_iter(
            reason.iter().chain(&link).map(|it| format!("\n  {}", printable(it))),
        );
        let text = format!("{result}  {from} to {until}  {}{rest}", printable(&stay.uid));
        let json = json!({
            "result": result, "uid": stay.uid, "from": from, "until": until,
            "invitation": id, "link": link, "reason": reason,
        });
        self.session.out.print(json, text)
    }
}

fn during(policy: &Policy, booking: &Booking) -> Result<Policy> {
    with_period(policy, Some(booking.from), Some(booking.until))
}
