//! The paper's Auditing: checks that trails are whole, that the records beside them are, and that
//! each step was legal.

use alloc::{collections::BTreeMap, vec::Vec};

use codec::{Decode, DecodeAll, Encode};

use crate::{
    audit::Trail,
    bundle::{Anchor, Bundle, BundleError, Verified, MAX_BUNDLE_BYTES},
    life_cycle::{replay, Legality},
    proof::ProofError,
    record::TrailRecord,
    storage,
    tokoin::TokoinId,
    Version,
};

/// A bundle, and the records beside its trails.
///
/// Parts with no trail of their own follow the trails, and prove their records' running hashes in
/// the same order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AuditProof {
    pub bundle: Bundle,
    /// Only for the tokoins that have any.
    pub records: BTreeMap<TokoinId, Vec<TrailRecord>>,
}

/// What an [`AuditProof`] shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Review {
    pub verified: Verified,
    /// One for each of `verified.trails`.
    pub trails: BTreeMap<TokoinId, TrailReview>,
}

/// What is found of one whole trail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrailReview {
    pub legality: Legality,
    /// `None` if the proof leaves the records out, as one from an earlier release does.
    pub records: Option<Vec<TrailRecord>>,
}

#[derive(Encode, Decode)]
struct WithRecords<B, R>(Version<2>, B, R);

impl AuditProof {
    /// With no records, these are the bytes of the bundle alone, which every release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        match self.records.is_empty() {
            true => self.bundle.encode(),
            false => WithRecords(Version, &self.bundle, &self.records).encode(),
        }
    }

    /// Decodes bytes from an untrusted source.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, BundleError> {
        if bytes.len() > MAX_BUNDLE_BYTES || !bytes.starts_with(&Version::<2>.encode()) {
            return Ok(AuditProof { bundle: Bundle::from_bytes(bytes)?, records: BTreeMap::new() });
        }
        let WithRecords(_, bundle, records) =
            DecodeAll::decode_all(&mut bytes).map_err(|_| BundleError::Malformed)?;
        Ok(AuditProof { bundle, records })
    }

    /// Verifies the bundle and the records from `anchor`, and replays each trail.
    pub fn review(&self, anchor: &Anchor) -> Result<Review, BundleError> {
        // Each tokoin so far, and the running hash of the records of the first few.
        let (mut tokoins, mut proved) = (Vec::new(), Vec::new());
        let verified = self.bundle.verify_parts(anchor, |part, state| {
            tokoins.extend(part.trails.iter().map(|(tokoin, _)| tokoin.clone()));
            if !part.trails.is_empty() || !part.groups.is_empty() {
                return Ok(());
            }
            for tokoin in tokoins.get(proved.len()..).unwrap_or_default() {
                match state.read(&storage::trail_records(tokoin)) {
                    Err(ProofError::Incomplete) => break,
                    read => proved.push(read?.unwrap_or_default()),
                }
            }
            Ok(())
        })?;

        let (mut trails, mut proved) = (BTreeMap::new(), proved.into_iter());
        for (tokoin, entries) in self.bundle.parts.iter().flat_map(|part| &part.trails) {
            let records = self.records_of(tokoin, proved.next())?;
            let legality = replay(&tokoin.owner, entries, records.as_deref().unwrap_or_default());
            trails.insert(tokoin.clone(), TrailReview { legality, records });
        }
        if let Some(stray) = self.records.keys().find(|tokoin| !trails.contains_key(tokoin)) {
            return Err(BundleError::Misplaced(stray.clone().into()));
        }
        trails.retain(|tokoin, _| verified.trails.contains_key(tokoin));
        Ok(Review { verified, trails })
    }

    fn records_of(
        &self,
        tokoin: &TokoinId,
        proved: Option<Trail>,
    ) -> Result<Option<Vec<TrailRecord>>, BundleError> {
        let shown = self.records.get(tokoin);
        let records = shown.cloned().unwrap_or_default();
        let hash = records.iter().fold(Trail::default(), |hash, it| it.extend(tokoin, hash));
        match (proved == Some(hash), shown) {
            (true, _) => Ok(Some(records)),
            (false, None) => Ok(None),
            (false, Some(_)) => Err(BundleError::Altered(tokoin.clone().into())),
        }
    }
}

impl TrailReview {
    /// The records of kinds that this release cannot read.
    pub fn unknown_records(&self) -> impl Iterator<Item = &TrailRecord> {
        self.records.iter().flatten().filter(|it| !it.is_known())
    }
}
