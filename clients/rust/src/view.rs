//! A tokoin as `show` and `list` see it: with what its door offers it now, and the user's label.

use std::collections::{btree_map::Entry, BTreeMap};

use serde_json::{json, Value};
use tokoin::{Client, Labels, Result, Status};
use tokoin_client_core::{
    door::{Door, Offer},
    extension::last_policy,
};
use tokoin_policy::{Millis, Policy};
use tokoin_protocol::{
    device::DeviceId,
    storage,
    terms::Terms,
    tokoin::{Ended, Ending, State, TokoinId, Urpo},
};
use tokoin_words::{
    json::{hex, merged},
    opened_json,
    terms::terms_json,
    Words,
};

use crate::{label::label_of, names::learn_groups, sealing::opened, session::Session};

pub struct View {
    pub id: TokoinId,
    pub status: Status,
    pub label: Option<String>,
    /// While it is live.
    offer: Option<Offer>,
    /// Its whole policy, if that is sealed and the user's key opens it.
    pub opened: Option<Policy>,
}

/// Asks for each door and each group's name once.
pub struct Viewer<'a> {
    session: &'a Session,
    client: &'a Client,
    labels: Option<Labels>,
    doors: BTreeMap<DeviceId, Option<Door>>,
    now: Option<Millis>,
    pub words: Words,
}

impl<'a> Viewer<'a> {
    pub fn new(session: &'a Session, client: &'a Client) -> Self {
        let (labels, words) = (session.labels(client).ok(), session.words());
        Viewer { session, client, labels, doors: BTreeMap::new(), now: None, words }
    }

    pub async fn view(&mut self, id: TokoinId, status: Status) -> Result<View> {
        let label = self.labels.as_ref().and_then(|labels| label_of(self.session, labels, &id));
        let Status::Live(urpo) = &status else {
            return Ok(View { id, status, label, offer: None, opened: None });
        };
        let opened = opened(self.session, self.client, &id, &urpo.policy).await?;
        let door = match self.doors.entry(urpo.device) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Door::of(self.client, urpo.device).await?),
        };
        // Show it as ended already. The chain takes some blocks to end all the tokoins of a retired
        // device, and knows only the month of a sealed one's end.
        let offer = Offer::of(&urpo.policy, door.as_ref());
        let end =
            opened.as_ref().and_then(Policy::expires_at).filter(|_| urpo.state == State::Held);
        let ending = match (&offer, end) {
            (Offer::Revoked, _) => Ending::Revoked,
            (_, Some(end)) if end <= self.now().await? => Ending::Expired,
            _ => return Ok(View { id, status, label, offer: Some(offer), opened }),
        };
        let status = Status::Ended(Ended { ending, last_holder: urpo.holder.clone() });
        Ok(View { id, status, label, offer: None, opened })
    }

    async fn now(&mut self) -> Result<Millis> {
        let now = match self.now {
            Some(known) => known,
            None => self.client.read(&storage::now()).await?.unwrap_or(0),
        };
        Ok(*self.now.insert(now))
    }

    /// An ended tokoin's policy has left the state, but not the trail. Also says whether it is sealed.
    pub async fn policy(&self, view: &View) -> Result<(Policy, bool)> {
        let (stored, whole) = match view.urpo() {
            Some(urpo) => (urpo.policy.clone(), view.opened.clone()),
            None => {
                let last = last_policy(self.client, &view.id).await?;
                (last.clone(), opened(self.session, self.client, &view.id, &last).await?)
            }
        };
        let is_sealed = stored.seal().is_some();
        Ok((whole.unwrap_or(stored), is_sealed))
    }

    pub async fn json(&mut self, view: &View) -> Result<Value> {
        let json = json!({
            "tokoin": view.id.to_string(), "owner": view.id.owner, "holder": view.status.holder(),
            "state": view.state(), "revoked": view.is_revoked(), "label": view.label,
        });
        let Some(urpo) = view.urpo() else { return Ok(json) };
        let policy = view.opened.as_ref().unwrap_or(&urpo.policy);
        learn_groups(&mut self.words, self.client, policy).await?;
        let policy =
            view.opened.iter().fold(self.words.policy_json(policy), |it, _| opened_json(it));
        let live = json!({
            "uses_left": urpo.uses_left(), "device": hex(view.device().unwrap_or(urpo.device)),
            "urpo": hex(urpo.hash()), "policy": policy, "sealed": urpo.policy.seal().is_some(),
            "stranded": view.stranding(), "terms": view.terms().map(terms_json),
        });
        Ok(merged(json, live))
    }
}

impl View {
    pub fn urpo(&self) -> Option<&Urpo> {
        match &self.status {
            Status::Live(urpo) => Some(urpo),
            Status::Ended(_) => None,
        }
    }

    pub fn terms(&self) -> Option<&Terms> {
        self.offer.as_ref()?.terms()
    }

    /// The device that it opens, which its URPO may not name yet after a replacement.
    pub fn device(&self) -> Option<DeviceId> {
        self.terms().map(|terms| terms.device)
    }

    pub fn state_text(&self) -> String {
        match self.stranding() {
            _ if self.urpo().is_some() && self.is_revoked() => format!("{}, revoked", self.state()),
            Some(reason) => format!("stranded: {reason}"),
            None => self.state(),
        }
    }

    fn stranding(&self) -> Option<&str> {
        match &self.offer {
            Some(Offer::Stranded(reason)) => Some(reason),
            _ => None,
        }
    }

    fn state(&self) -> String {
        match &self.status {
            Status::Live(urpo) => match urpo.state {
                State::Held => "held".into(),
                State::Presented => "presented".into(),
                State::InUse { .. } => "in-use".into(),
            },
            Status::Ended(ended) => ended.ending.to_string(),
        }
    }

    fn is_revoked(&self) -> bool {
        match &self.status {
            Status::Live(urpo) => urpo.state == State::InUse { revoked: true },
            Status::Ended(ended) => ended.ending == Ending::Revoked,
        }
    }
}

/// The tokoin that has taken an expired one's place.
pub async fn reissued_as(client: &Client, id: &TokoinId) -> Result<Option<TokoinId>> {
    let number = client.read(&storage::reissued(id)).await?;
    Ok(number.map(|number| TokoinId { number, ..id.clone() }))
}
