//! Which evidence is deleted, for the cap or for a full disk. Visits with no violation go first,
//! oldest first. The newest visit, and the one that is under way, stay.

use std::{collections::BTreeMap, fs, path::PathBuf};

use taco_core::evidence::Evidence;
use tokoin_protocol::{message::Verdict, Hash};

use super::{digest_in, name, Archive, Damage, Entry, Room, EVIDENCE, PICTURE, SEAL, TRIMMED};
use crate::failure::{Context, Result};

/// The files to delete. Making a plan changes nothing.
pub struct Plan {
    left: BTreeMap<String, Entry>,
    left_bytes: u64,
    doomed: Vec<PathBuf>,
    freed: Room,
    visits: usize,
    newest: Option<Evidence>,
}

impl Archive {
    /// Once over the cap, deletes down to nine tenths of it, and yields how many visits went. The
    /// newest visit loses at most its pictures.
    pub fn trim(&mut self, max_bytes: u64, current: Option<&Evidence>) -> Result<usize> {
        if self.tally.is_some_and(|tally| tally <= max_bytes) {
            return Ok(0);
        }
        if *self.tally.insert(self.size()?) <= max_bytes {
            return Ok(0);
        }
        let mut plan = self.plan(current, |plan| plan.left_bytes <= max_bytes / 10 * 9)?;
        for digest in plan.newest.iter().flat_map(Evidence::pictures).collect::<Vec<_>>() {
            if plan.left_bytes > max_bytes {
                // Mark it, so that it does not count as lost. A full disk may refuse the mark, and
                // the picture must go all the same.
                fs::File::create(self.path(&digest, TRIMMED)).ok();
                plan.add(&name(&digest, PICTURE));
            }
        }
        self.carry_out(plan)
    }

    /// How to free this much, if half of the most that the archive has held can stay. A program
    /// that takes whatever is freed must not cost all the evidence.
    pub fn plan_room(&mut self, wanted: Room, current: Option<&Evidence>) -> Result<Option<Plan>> {
        let is_enough = |plan: &Plan| wanted.less(plan.freed).is_none();
        let plan = self.plan(current, is_enough)?;
        self.peak = self.peak.max(plan.left_bytes + plan.freed.bytes);
        let keeps_half = plan.visits == 0 || plan.left_bytes >= self.peak / 2;
        Ok((is_enough(&plan) && keeps_half).then_some(plan))
    }

    /// Yields how many visits went.
    pub fn carry_out(&mut self, plan: Plan) -> Result<usize> {
        self.tally = None;
        for path in &plan.doomed {
            fs::remove_file(path).or_out_of_reach(format!("cannot delete {path:?}"))?;
        }
        self.tally = Some(plan.left_bytes);
        Ok(plan.visits)
    }

    fn plan(&self, current: Option<&Evidence>, is_enough: impl Fn(&Plan) -> bool) -> Result<Plan> {
        let (left, mut damage) = (self.entries()?, Damage::default());
        let mut visits = self.visits(&mut damage)?;
        let newest = current.or(visits.last()).cloned();
        visits.retain(|visit| Some(visit) != newest.as_ref());
        visits.sort_by_key(|it| !matches!(it.verdict(), Verdict::Success | Verdict::NotOpened));
        let mut uses = BTreeMap::<Hash, usize>::new();
        for digest in visits.iter().chain(&newest).flat_map(Evidence::pictures) {
            *uses.entry(digest).or_default() += 1;
        }

        let is_waste = |(name, entry): &(&String, &Entry)| match digest_in(name, PICTURE)
            .or(digest_in(name, TRIMMED))
        {
            // Keep all pictures if any evidence is unreadable. That file may name any picture.
            Some(digest) => damage.is_empty() && !uses.contains_key(&digest),
            // A draft that a crash left.
            None => name.ends_with(".new") && entry.path.is_file(),
        };
        let waste = Vec::from_iter(left.iter().filter(is_waste).map(|(name, _)| name.clone()));
        let left_bytes = left.values().map(|entry| entry.room.bytes).sum();
        let mut plan = Plan {
            left,
            left_bytes,
            doomed: Vec::new(),
            freed: Room::default(),
            visits: 0,
            newest,
        };
        waste.iter().for_each(|name| plan.add(name));

        for visit in &visits {
            if is_enough(&plan) {
                break;
            }
            plan.visits += 1;
            // The seal goes first. One that a crash left alone would tell of lost evidence.
            plan.add(&name(&visit.digest(), SEAL));
            plan.add(&name(&visit.digest(), EVIDENCE));
            for digest in visit.pictures() {
                if *uses.entry(digest).and_modify(|uses| *uses -= 1).or_default() == 0 {
                    plan.add(&name(&digest, PICTURE));
                    plan.add(&name(&digest, TRIMMED));
                }
            }
        }
        Ok(plan)
    }
}

impl Plan {
    fn add(&mut self, name: &str) {
        if let Some(Entry { path, room }) = self.left.remove(name) {
            self.left_bytes -= room.bytes;
            self.freed = self.freed + room;
            self.doomed.push(path);
        }
    }
}
