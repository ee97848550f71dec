//! Checks the parts of a proof in their order, and keeps no more than one trail's present state.

use std::collections::BTreeMap;

use codec::Decode;
use tokoin_protocol::{
    bundle::{Anchor, BundleError, Lineage},
    listing::{Scope, Selection},
    proof::{ProofError, ProvedState, StateProof},
    storage,
    tokoin::TokoinId,
};

use super::{
    trail::{Due, OpenTrail},
    Head, Piece, MAX_PART_BYTES,
};
use crate::{
    findings::{selection_from, Findings, Summary},
    proving::explained,
    unproved, Result,
};

/// Believes nothing in the parts. After one failure, every call fails.
pub struct Verifier {
    anchor: Anchor,
    wanted: Option<Selection>,
    parts: u64,
    stage: Stage,
}

enum Stage {
    Unstarted,
    Started(Box<Audit>),
    Ended(Box<Summary>),
    Failed,
}

struct Audit {
    summary: Summary,
    lineage: Lineage,
    /// That of the last proof.
    state: Option<ProvedState>,
    proofs: u64,
    open: Option<OpenTrail>,
    last: Option<TokoinId>,
}

impl Verifier {
    /// With `wanted`, the proof must be of just that.
    pub fn new(anchor: Anchor, wanted: Option<Selection>) -> Self {
        Verifier { anchor, wanted, parts: 0, stage: Stage::Unstarted }
    }

    /// Checks the next part, from an untrusted source.
    pub fn take(&mut self, part: &[u8]) -> Result<Findings> {
        self.read(part).inspect_err(|_| self.stage = Stage::Failed)
    }

    /// Whether it has had the last part.
    pub fn is_finished(&self) -> bool {
        matches!(self.stage, Stage::Ended(_))
    }

    /// Only this proves the findings.
    pub fn finish(self) -> Result<Summary> {
        match self.stage {
            Stage::Ended(summary) => Ok(*summary),
            Stage::Failed => Err(unproved("an earlier part has failed")),
            _ => Err(unproved(format!("the proof is cut off after part {}", self.parts))),
        }
    }

    fn read(&mut self, mut part: &[u8]) -> Result<Findings> {
        if part.len() > MAX_PART_BYTES {
            return Err(unproved(format!("a part is larger than {MAX_PART_BYTES} bytes")));
        }
        let malformed = |_| unproved(BundleError::Malformed);
        let Head { number, .. } = Head::decode(&mut part).map_err(malformed)?;
        let due = self.parts + 1;
        if number != due || part.is_empty() {
            return Err(unproved(format!("part {number} stands where part {due} should")));
        }
        self.parts = due;
        let mut findings = Findings::default();
        while !part.is_empty() {
            self.take_piece(Piece::decode(&mut part).map_err(malformed)?, &mut findings)?;
        }
        Ok(findings)
    }

    pub(super) fn take_piece(&mut self, piece: Piece, findings: &mut Findings) -> Result<()> {
        self.stage = match (std::mem::replace(&mut self.stage, Stage::Failed), piece) {
            (Stage::Unstarted, Piece::Start { genesis, scope, genesis_proof }) => {
                let lineage = Lineage::new(&self.anchor, &genesis, genesis_proof.as_ref());
                let lineage = lineage.map_err(explained)?;
                let summary = Summary {
                    genesis,
                    selection: selection_from(&scope, self.wanted.as_ref())?,
                    block: 0,
                    time: 0,
                    handovers: 0,
                    entries: 0,
                    tokoins: 0,
                    trail: None,
                    groups: BTreeMap::new(),
                    is_legal: true,
                    has_records: true,
                    has_genesis_proof: genesis_proof.is_some(),
                };
                let (state, open, last) = (None, None, None);
                Stage::Started(Audit { summary, lineage, state, proofs: 0, open, last }.into())
            }
            (Stage::Started(audit), Piece::End) => {
                Stage::Ended(audit.end(findings).map_err(explained)?.into())
            }
            (Stage::Started(mut audit), piece) => {
                audit.take(piece, findings).map_err(explained)?;
                Stage::Started(audit)
            }
            _ => return Err(unproved(BundleError::Malformed)),
        };
        Ok(())
    }

    /// What the open trail still lacks, by counts that are proved.
    pub(super) fn due(&self) -> Option<Due> {
        let Stage::Started(audit) = &self.stage else { return None };
        audit.open.as_ref()?.due()
    }
}

impl Audit {
    fn take(&mut self, piece: Piece, findings: &mut Findings) -> Result<(), BundleError> {
        if !matches!(piece, Piece::Entry(_) | Piece::Record(_)) {
            self.close(findings)?;
        }
        match (piece, &mut self.open) {
            (Piece::Entry(entry), Some(open)) => open.take_entry(entry, findings),
            (Piece::Record(record), Some(open)) => open.take_record(record, findings),
            (Piece::Handover(handover), _) if self.lineage.is_past(&handover) => Ok(()),
            (Piece::Handover(handover), _) => self.lineage.follow(&handover),
            (Piece::Proof(proof), _) => self.take_proof(&proof),
            (Piece::Trail(tokoin), _) => self.open(tokoin),
            (Piece::Group(name), _) => {
                let id = self.state()?.read(&storage::group_named(&name))?;
                self.summary.groups.insert(id.ok_or(BundleError::NoSuchGroup(name.clone()))?, name);
                Ok(())
            }
            _ => Err(BundleError::Malformed),
        }
    }

    fn take_proof(&mut self, proof: &StateProof) -> Result<(), BundleError> {
        let state = self.lineage.check(proof)?;
        if self.proofs == 0 {
            self.summary.block = proof.header.number;
            self.summary.time = state.read(&storage::now())?.ok_or(ProofError::Incomplete)?;
        }
        (self.state, self.proofs) = (Some(state), self.proofs + 1);
        Ok(())
    }

    fn open(&mut self, tokoin: TokoinId) -> Result<(), BundleError> {
        // Under a later proof, one tokoin's running hash would cover more entries than are shown.
        let is_foreign = self.own().is_some_and(|own| *own != tokoin || self.proofs != 1);
        if is_foreign || self.last.as_ref() >= Some(&tokoin) {
            return Err(BundleError::Misplaced(tokoin.into()));
        }
        self.open = Some(OpenTrail::new(tokoin.clone(), self.state()?, &self.summary)?);
        self.last = Some(tokoin);
        Ok(())
    }

    fn close(&mut self, findings: &mut Findings) -> Result<(), BundleError> {
        self.open.take().map_or(Ok(()), |open| open.close(&mut self.summary, findings))
    }

    fn end(mut self, findings: &mut Findings) -> Result<Summary, BundleError> {
        self.close(findings)?;
        self.state()?;
        if let Some(own) = self.own().filter(|_| self.last.is_none()) {
            return Err(BundleError::Misplaced(own.clone().into()));
        }
        let trail = self.own().and(self.summary.trail);
        Ok(Summary { trail, handovers: self.lineage.followed(), ..self.summary })
    }

    /// The tokoin, if the audit is of one.
    fn own(&self) -> Option<&TokoinId> {
        match &self.summary.selection {
            Selection::Scope(Scope::Tokoin(own)) => Some(own),
            _ => None,
        }
    }

    fn state(&self) -> Result<&ProvedState, BundleError> {
        self.state.as_ref().ok_or(ProofError::Incomplete.into())
    }
}
