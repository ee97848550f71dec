//! Redeeming a tokoin, and following the visit to its outcome.

use tokoin_client_core::{
    redemption,
    visit::{self, role_of, Role},
    visit_facts::VisitFacts,
};
use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::Step,
    pass, storage,
    terms::Terms,
    tokoin::{Credentials, DoorCode, Refusal, TokoinId, VisitId},
    AccountId, Hash,
};

use super::{tokoins::Status, Client};
use crate::{Call, Error, Follower, Outcome, Receipt, Recorded, Result, Signer};

/// A redemption that the chain has recorded.
#[derive(Clone, Debug)]
pub struct Redemption {
    pub receipt: Receipt,
    /// Its entry: `Presented` or `Refused`.
    pub recorded: Recorded,
}

/// Yields the entries of one visit that follow its presentation.
pub struct VisitFollower {
    client: Client,
    trail: Follower,
    visit: VisitId,
    /// Whether the visit is claimed, and its unlock is not told yet.
    awaits_unlock: bool,
    /// An entry that comes after the unlock that was just told.
    held_back: Option<Recorded>,
}

/// What happens next in a visit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum VisitNews {
    /// The last one comes with the outcome.
    Entry(Box<Recorded>, Option<Outcome>),
    /// The lock has opened, as the chain heard at this time. A door of the first release never says.
    Unlocked(Millis),
}

impl Redemption {
    /// Why the chain did not present the tokoin, if it did not.
    pub fn refusal(&self) -> Option<Refusal> {
        match self.recorded.entry.step {
            Step::Refused { refusal, .. } => Some(refusal),
            _ => None,
        }
    }

    /// Whether the chain refused because the holder named other terms.
    pub fn has_other_terms(&self) -> bool {
        self.receipt.events.iter().any(|event| event.is("Tokoin", "TermsChanged"))
    }

    /// The visit, if the chain presented the tokoin.
    pub fn visit(&self) -> Option<VisitId> {
        let Recorded { tokoin, index, entry } = &self.recorded;
        matches!(entry.step, Step::Presented { .. })
            .then(|| VisitId { tokoin: tokoin.clone(), entry: *index })
    }
}

impl Client {
    /// Redeems with the witnesses that the policy needs, and the code that the door shows, on
    /// whatever terms hold then. See [`Client::redeem_on_terms`].
    ///
    /// A holder's refused attempt is recorded, so it is `Ok`; anyone else's is an error.
    pub async fn redeem(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
    ) -> Result<Redemption> {
        self.redeem_naming(holder, tokoin, code, None).await
    }

    /// All that a visit with this tokoin would be judged by, if it can open its door.
    pub async fn terms(&self, tokoin: &TokoinId) -> Result<Option<Terms>> {
        redemption::terms(self, tokoin).await
    }

    /// Redeems only on the terms with this digest. If they are others by then, the refusal is
    /// `Stale`, and the attempt's [`VisitFacts`] say why.
    pub async fn redeem_on_terms(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
        terms: Hash,
    ) -> Result<Redemption> {
        self.redeem_naming(holder, tokoin, code, Some(terms)).await
    }

    /// The terms of a visit or of a refused attempt, and how far it went. With its outcome, this
    /// waits a moment for what the door sends with its verdict.
    pub async fn visit_facts(
        &self,
        tokoin: &TokoinId,
        attempt: u32,
        outcome: Option<Outcome>,
    ) -> Result<VisitFacts> {
        let has_verdict = matches!(outcome, Some(Outcome::Verdict(_)));
        VisitFacts::read_final(self, tokoin, attempt, has_verdict).await
    }

    async fn redeem_naming(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
        terms: Option<Hash>,
    ) -> Result<Redemption> {
        let mut retries = 0;
        loop {
            let subject = holder.account();
            let can_name =
                async { Ok(terms.is_some() && self.has_call("Tokoin", "redeem_on_terms").await?) };
            let shown = async {
                match code {
                    Some(code) if self.has_call("Tokoin", "redeem_with_sealed_code").await? => {
                        let shown = redemption::credentials_and_code(
                            self,
                            &subject,
                            tokoin,
                            code,
                            rand::random(),
                        );
                        shown.await.map(|(credentials, _, sealed)| (credentials, sealed))
                    }
                    _ => Ok((self.credentials(&subject, tokoin, code).await?, None)),
                }
            };
            let ((credentials, sealed_code), can_name) = tokio::try_join!(shown, can_name)?;
            if let (Some(terms), false) = (terms, can_name) {
                redemption::check_terms(self, tokoin, terms).await?;
            }
            let call = match (terms.filter(|_| can_name), sealed_code) {
                (terms, Some(code)) => Call::new(
                    "Tokoin",
                    "redeem_with_sealed_code",
                    (tokoin, credentials, terms, code),
                ),
                (Some(terms), None) => {
                    Call::new("Tokoin", "redeem_on_terms", (tokoin, credentials, terms))
                }
                (None, None) => Call::new("Tokoin", "redeem", (tokoin, credentials)),
            };
            let attempt = self.present(holder, tokoin, &call).await?;
            match attempt.refusal().map(visit::code) {
                Some(code) if redemption::is_retried(&code, retries) => retries += 1,
                _ => return Ok(attempt),
            }
        }
    }

    /// Redeems with exactly these credentials.
    pub async fn redeem_with(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        credentials: &Credentials,
    ) -> Result<Redemption> {
        self.present(holder, tokoin, &Call::new("Tokoin", "redeem", (tokoin, credentials))).await
    }

    async fn present(&self, holder: &Signer, tokoin: &TokoinId, call: &Call) -> Result<Redemption> {
        let receipt = self.submit(holder, call).await?;
        let index = (receipt.events.iter())
            .filter(|event| event.name == "Presented" || event.name == "Refused")
            .find_map(|event| event.entry.as_ref().filter(|(id, _)| id == tokoin))
            .map(|(_, index)| *index)
            .ok_or_else(|| Error::bad_answer("the redemption left no audit entry"))?;
        Ok(Redemption { recorded: self.entry(tokoin, index).await?, receipt })
    }

    /// A checked witness for each of the policy's groups that has `subject` as a member, and the time
    /// after which the redemption must not open the door.
    pub async fn credentials(
        &self,
        subject: &AccountId,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
    ) -> Result<Credentials> {
        Ok(redemption::credentials(self, subject, tokoin, code).await?.0)
    }

    /// The subject's pass to a guarded web service, for the visit that `tokoin` has open. Only an
    /// account's first sr25519 key gives one of this length: see [`Client::pass`].
    pub async fn visit_pass(&self, subject: &Signer, tokoin: &TokoinId) -> Result<[u8; 64]> {
        let longer = |_| Error::bad_input("this key gives a longer pass");
        self.pass(subject, tokoin).await?.try_into().map_err(longer)
    }

    /// The same by any of the subject's keys.
    pub async fn pass(&self, subject: &Signer, tokoin: &TokoinId) -> Result<Vec<u8>> {
        let visit = match self.status(tokoin).await? {
            Status::Live(urpo) => self.read(&storage::visit(&urpo.device)).await?,
            Status::Ended(_) => None,
        };
        let visit = visit
            .filter(|visit| visit.id.tokoin == *tokoin && visit.subject == subject.account())
            .ok_or_else(|| Error::refused("NoVisit", "you have no visit open with this tokoin"))?;
        if !tokoin_client_core::keys::signing(self, &subject.account())
            .await?
            .contains(&subject.key())
        {
            return Err(Error::refused("UnknownKey", "this key does not sign for the account"));
        }
        let text = pass::payload(&self.genesis(), &visit.id);
        let bare = subject.plain().map(|pair| pair.sign(&text).0.into());
        Ok(bare.unwrap_or_else(|| codec::Encode::encode(&subject.sign_text(&text))))
    }

    /// Follows a visit from its presentation on.
    pub async fn follow_visit(&self, visit: &VisitId) -> Result<VisitFollower> {
        let trail = self.follow(&visit.tokoin, visit.entry.saturating_add(1)).await?;
        let (client, visit) = (self.clone(), visit.clone());
        Ok(VisitFollower { client, trail, visit, awaits_unlock: false, held_back: None })
    }

    /// Waits for the end of a redemption.
    pub async fn outcome(&self, redemption: &Redemption) -> Result<Outcome> {
        let Some(visit) = redemption.visit() else {
            let neither = || Error::bad_answer("the tokoin was neither presented nor refused");
            return redemption.refusal().map(Outcome::Refused).ok_or_else(neither);
        };
        let mut visit = self.follow_visit(&visit).await?;
        loop {
            if let (_, Some(outcome)) = visit.next().await? {
                return Ok(outcome);
            }
        }
    }
}

impl VisitFollower {
    /// Waits for the visit's next entry. The last one comes with the outcome.
    pub async fn next(&mut self) -> Result<(Recorded, Option<Outcome>)> {
        loop {
            let recorded = match self.held_back.take() {
                Some(recorded) => recorded,
                None => self.trail.next().await?,
            };
            if let Some(entry) = self.judge(recorded) {
                return Ok(entry);
            }
        }
    }

    /// The same, and it also tells when the lock has opened.
    pub async fn news(&mut self) -> Result<VisitNews> {
        loop {
            let VisitFollower { client, trail, visit, awaits_unlock, held_back } = self;
            let entry = async {
                match held_back.take() {
                    None => trail.poll().await,
                    held_back => Ok(held_back),
                }
            };
            let unlock = async {
                match *awaits_unlock {
                    true => {
                        Ok(VisitFacts::read(client, &visit.tokoin, visit.entry).await?.unlocked)
                    }
                    false => Ok(None),
                }
            };
            let (entry, unlock) = tokio::try_join!(entry, unlock)?;
            self.held_back = entry;
            if let Some(time) = unlock {
                self.awaits_unlock = false;
                return Ok(VisitNews::Unlocked(time));
            }
            match self.held_back.take().map(|recorded| self.judge(recorded)) {
                Some(Some((entry, outcome))) => return Ok(VisitNews::Entry(entry.into(), outcome)),
                Some(None) => {}
                None => self.trail.await_block().await?,
            }
        }
    }

    /// The entry with its outcome, if it belongs to this visit.
    fn judge(&mut self, recorded: Recorded) -> Option<(Recorded, Option<Outcome>)> {
        let (role, outcome) = role_of(self.visit.entry, recorded.index, &recorded.entry.step);
        self.awaits_unlock |= matches!(recorded.entry.step, Step::Claimed { .. });
        (role != Role::Unrelated).then_some((recorded, outcome))
    }
}
