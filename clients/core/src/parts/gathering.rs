//! Gathers a proof in parts from a node that need not be trusted.
//!
//! Each piece is verified as it comes, so only a count that validators signed makes it read on.

use std::{
    collections::{BTreeSet, VecDeque},
    ops::Range,
};

use codec::{Decode, Encode};
use futures::future::{try_join, try_join_all};
use tokoin_policy::GroupId;
use tokoin_protocol::{
    audit::{Entry, Trail},
    bundle::{Anchor, BundleError},
    finality::SetId,
    listing::{Scope, Selection},
    proof::{ProvedState, StateProof},
    record::TrailRecord,
    rpc::{self, AUDIT_PAGE, MAX_PROOF_KEYS},
    storage::{self, Key},
    tokoin::TokoinId,
    BlockNumber, Version,
};

use super::{trail::Due, Head, Piece, Verifier, MAX_PART_BYTES, PART_BYTES};
use crate::{
    findings::{Findings, Summary},
    listing::{no_such_tokoin, served, Cursor},
    node::{ask, read},
    proving::{first_trusted_set, handovers, prove},
    unproved, Error, Node, Result,
};

/// Each has two running hashes.
const TRAILS_A_PROOF: usize = MAX_PROOF_KEYS / 2;

struct Gathering<'a, N, T> {
    node: &'a N,
    verifier: Verifier,
    take: T,
    part_bytes: usize,
    /// The part that is being filled, and what it shows.
    part: Vec<u8>,
    findings: Findings,
    parts: u64,
    /// The validators whose handover comes next.
    set: SetId,
    groups: BTreeSet<GroupId>,
}

/// Verifies a selection of any length from `anchor`, and hands `take` each part of the proof with
/// its findings. They are proved only if this succeeds.
///
/// `part_bytes` is at most [`PART_BYTES`]. It also sets how many tokoins' ids are held at once:
/// twice that number. A listing with more is read once for each such share.
pub async fn gather<N: Node>(
    node: &N,
    selection: &Selection,
    anchor: &Anchor,
    part_bytes: usize,
    take: impl AsyncFnMut(Vec<u8>, Findings) -> Result<(), N::Error>,
) -> Result<Summary, N::Error> {
    let trusted = first_trusted_set(node, anchor).await?;
    let genesis_proof = ask(node, rpc::GENESIS_PROOF, Vec::new(), node.timeout()).await?;
    let mut gathering = Gathering {
        node,
        verifier: Verifier::new(anchor.clone(), Some(selection.clone())),
        take,
        part_bytes: part_bytes.clamp(1, PART_BYTES),
        part: Vec::new(),
        findings: Findings::default(),
        parts: 0,
        // With the whole lineage, the proof serves a reader who has any anchor.
        set: if genesis_proof.is_some() { 0 } else { trusted },
        groups: BTreeSet::new(),
    };
    let (genesis, scope) = (node.genesis(), selection.scope());
    gathering.add(Piece::Start { genesis, scope: scope.clone(), genesis_proof }).await?;
    match scope {
        Scope::Tokoin(tokoin) => gathering.add_trails(&[tokoin], true).await?,
        scope => gathering.add_listing(scope).await?,
    }
    gathering.add_group_names().await?;
    gathering.add(Piece::End).await?;
    gathering.hand_over_part().await?;
    Ok(gathering.verifier.finish()?)
}

impl<N, T> Gathering<'_, N, T>
where
    N: Node,
    T: AsyncFnMut(Vec<u8>, Findings) -> Result<(), N::Error>,
{
    async fn add_listing(&mut self, scope: Scope) -> Result<(), N::Error> {
        // The audit speaks as of its first proof's block, so the listing is read after that.
        let (now, journal) = (storage::now(), storage::journal_length());
        let (block, state) = self.add_proof(&[now.bytes(), journal.bytes()]).await?;
        let longest = state.read(&journal).map_err(unproved)?.unwrap_or(0);
        let mut after = None;
        loop {
            let (tokoins, is_all) = self.tokoins_in(&scope, block, longest, after).await?;
            for tokoins in tokoins.chunks(TRAILS_A_PROOF) {
                self.add_trails(tokoins, false).await?;
            }
            if is_all {
                return Ok(());
            }
            after = tokoins.last().cloned();
        }
    }

    /// The next share of the tokoins that are listed up to `block`, and whether it is the last.
    async fn tokoins_in(
        &self,
        scope: &Scope,
        block: BlockNumber,
        longest: u64,
        after: Option<TokoinId>,
    ) -> Result<(Vec<TokoinId>, bool), N::Error> {
        let (mut cursor, mut tokoins) = (Cursor::new(scope.clone()), BTreeSet::new());
        let (mut listed, mut is_all) = (0, true);
        'listing: while let Some(page) = cursor.next(self.node).await? {
            for recorded in page {
                if recorded.entry.block > block {
                    break 'listing;
                }
                listed += 1;
                if listed > longest {
                    let cause = format!("the node lists more than the chain's {longest} entries");
                    return Err(unproved(cause).into());
                }
                if Some(&recorded.tokoin) > after.as_ref() {
                    tokoins.insert(recorded.tokoin);
                }
                if tokoins.len() > 2 * self.part_bytes {
                    tokoins.pop_last();
                    is_all = false;
                }
            }
        }
        Ok((Vec::from_iter(tokoins), is_all))
    }

    async fn add_trails(&mut self, tokoins: &[TokoinId], is_first: bool) -> Result<(), N::Error> {
        let keys = tokoins.iter().map(|id| [storage::trail(id), storage::trail_records(id)]);
        let (keys, now) = (Vec::from_iter(keys), storage::now());
        let wanted = keys.iter().flatten().map(Key::bytes).chain(is_first.then(|| now.bytes()));
        let (_, state) = self.add_proof(&Vec::from_iter(wanted)).await?;
        let mut first_pages = Vec::new();
        for (tokoin, [entries, records]) in tokoins.iter().zip(&keys) {
            let entries = state.read(entries).map_err(unproved)?;
            let entries: Trail = entries.ok_or_else(|| no_such_tokoin(tokoin))?;
            let records = state.read(records).map_err(unproved)?.unwrap_or_default();
            first_pages.push(try_join(
                page(self.node, rpc::AUDIT, tokoin, 0..entries.entries),
                page(self.node, rpc::AUDIT_RECORDS, tokoin, 0..records.entries),
            ));
        }
        for (tokoin, (entries, records)) in tokoins.iter().zip(try_join_all(first_pages).await?) {
            self.add_trail(tokoin, entries, records).await?;
        }
        Ok(())
    }

    /// Stops at an item that the node does not serve. The next piece then fails.
    async fn add_trail(
        &mut self,
        tokoin: &TokoinId,
        mut entries: Served<Entry>,
        mut records: Served<TrailRecord>,
    ) -> Result<(), N::Error> {
        self.add(Piece::Trail(tokoin.clone())).await?;
        while let Some(due) = self.verifier.due() {
            let piece = match due {
                Due::Entry(left) => entries.next(self.node, tokoin, left).await?.map(Piece::Entry),
                Due::Record(left) => {
                    records.next(self.node, tokoin, left).await?.map(Piece::Record)
                }
            };
            let Some(piece) = piece else { return self.add(Piece::End).await };
            if let Piece::Entry(entry) = &piece {
                self.groups.extend(entry.step.policy().into_iter().flat_map(|it| it.groups()));
            }
            self.add(piece).await?;
        }
        Ok(())
    }

    async fn add_group_names(&mut self) -> Result<(), N::Error> {
        let groups = Vec::from_iter(std::mem::take(&mut self.groups));
        for groups in groups.chunks(MAX_PROOF_KEYS) {
            let mut names = Vec::new();
            for group in groups {
                names.extend(read(self.node, &storage::group(*group)).await?.map(|it| it.name));
            }
            let keys = Vec::from_iter(names.iter().map(storage::group_named));
            self.add_proof(&Vec::from_iter(keys.iter().map(Key::bytes))).await?;
            for name in names {
                self.add(Piece::Group(name)).await?;
            }
        }
        Ok(())
    }

    /// Adds a proof after the handovers that lead to it, and yields what it has been found to prove.
    async fn add_proof(&mut self, keys: &[&[u8]]) -> Result<(BlockNumber, ProvedState), N::Error> {
        let proof: StateProof = prove(self.node, keys).await?;
        let deciders = proof.header.decided_by().unwrap_or(0);
        while self.set < deciders {
            let (page, set) = (handovers(self.node, self.set).await?, self.set);
            for (handover, set) in page.into_iter().zip(set..deciders) {
                if handover.header.decided_by() != Some(set) {
                    return Err(unproved(BundleError::NoHandover(set)).into());
                }
                self.add(Piece::Handover(handover)).await?;
                self.set = set + 1;
            }
            if self.set == set {
                break;
            }
        }
        let proved = (proof.header.number, proof.claimed_state());
        self.add(Piece::Proof(proof)).await?;
        Ok(proved)
    }

    async fn add(&mut self, piece: Piece) -> Result<(), N::Error> {
        if self.part.len() >= self.part_bytes {
            self.hand_over_part().await?;
        }
        if self.part.is_empty() {
            self.parts += 1;
            Head { version: Version, number: self.parts }.encode_to(&mut self.part);
        }
        piece.encode_to(&mut self.part);
        if self.part.len() > MAX_PART_BYTES {
            return Err(Error::bad_answer("a piece of its proof is too large").into());
        }
        Ok(self.verifier.take_piece(piece, &mut self.findings)?)
    }

    async fn hand_over_part(&mut self) -> Result<(), N::Error> {
        (self.take)(std::mem::take(&mut self.part), std::mem::take(&mut self.findings)).await
    }
}

/// A trail's entries or records, a page at a time.
struct Served<T> {
    method: &'static str,
    items: VecDeque<T>,
    /// Whether the node had less than was asked for.
    is_short: bool,
}

impl<T: Decode> Served<T> {
    async fn next<N: Node>(
        &mut self,
        node: &N,
        tokoin: &TokoinId,
        left: Range<u32>,
    ) -> Result<Option<T>, N::Error> {
        if self.items.is_empty() && !self.is_short {
            *self = page(node, self.method, tokoin, left).await?;
        }
        Ok(self.items.pop_front())
    }
}

async fn page<N: Node, T: Decode>(
    node: &N,
    method: &'static str,
    tokoin: &TokoinId,
    Range { start, end }: Range<u32>,
) -> Result<Served<T>, N::Error> {
    let range = start..end.min(start.saturating_add(AUDIT_PAGE));
    let items = served(node, method, tokoin, range.clone()).await?;
    Ok(Served { method, is_short: items.len() < range.len(), items: items.into() })
}
