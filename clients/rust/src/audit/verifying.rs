//! Verifies an audit at a node, and writes its bundle on the way.

use tokoin::{
    audit::{
        findings::{of_review, Findings, Summary},
        parts::{self, PART_BYTES},
    },
    Client, Error, Result,
};
use tokoin_client_core::proving::{gather_within, review, TOO_LARGE};
use tokoin_protocol::{
    bundle::{Anchor, MAX_BUNDLE_BYTES},
    listing::Selection,
};

use super::{
    bundle::{self, Destination},
    report::Report,
};

pub struct Verification<'a> {
    pub client: &'a Client,
    pub selection: &'a Selection,
    pub anchor: &'a Anchor,
    /// The user's size for a part, which then also limits a proof in one piece.
    pub part_bytes: Option<usize>,
}

impl Verification<'_> {
    pub async fn run(
        &self,
        report: &mut Report,
        mut to: Option<&mut Destination>,
    ) -> Result<Summary> {
        if let Some(to) = &mut to {
            if let Some(summary) = self.export_whole(report, to).await? {
                return Ok(summary);
            }
            bundle::parts::begin(to)?;
        }
        let take = async |part: Vec<u8>, findings: Findings| {
            if let Some(to) = &mut to {
                bundle::parts::write(to, &part, &findings.timeline)?;
            }
            report.take(findings)
        };
        let part_bytes = self.part_bytes.unwrap_or(PART_BYTES);
        let summary =
            parts::gather(self.client, self.selection, self.anchor, part_bytes, take).await?;
        to.map_or(Ok(()), |to| bundle::parts::end(to, &summary)).map(|()| summary)
    }

    /// `None` if the bundle does not fit version 1.
    async fn export_whole(
        &self,
        report: &mut Report,
        to: &mut Destination,
    ) -> Result<Option<Summary>> {
        let (scope, limit) = (self.selection.scope(), self.part_bytes.unwrap_or(MAX_BUNDLE_BYTES));
        let proof = match gather_within(self.client, &scope, self.anchor, limit).await {
            Err(Error::Refused { name, .. }) if name == TOO_LARGE => return Ok(None),
            proof => proof?,
        };
        let review = review(&proof, self.anchor)?;
        if !bundle::whole::write(to, &review.verified, &proof)? {
            return Ok(None);
        }
        of_review(&proof, &review, Some(self.selection), |findings| report.take(findings)).map(Some)
    }
}
