//! What the controller writes to its disk: the state, and each visit's evidence.
//!
//! The room for a visit is taken before its claim. What the disk refuses all the same waits in
//! memory, so that the alert and the verdict still go out, and no visit is taken until it is written.

use std::{collections::BTreeMap, io};

use taco_core::{
    controller::{Stored, StoredVisit},
    evidence::{Evidence, Seal, Unlock},
};
use tokoin_protocol::{message::Nonce, Hash};

use super::{Footage, Notifier};
use crate::{
    archive::{check_writable, Archive, Plan, Reserve, Room},
    camera::{Shot, MAX_JPEG_BYTES},
    config::Config,
    failure::{Context, Failure, Result},
    state::{StateFolder, MAX_RECORD_BYTES},
};

/// How often to delete and try again. A folder may need a block that no count foresees.
const MAX_TRIMS: usize = 3;
const UNUSABLE: &str = "no visit can be stored";

pub struct Storage<'a> {
    folder: &'a StateFolder,
    archive: Archive,
    reserve: Reserve,
    max_evidence_bytes: u64,
    /// The controller's newest state, written or not.
    state: Option<Stored>,
    /// The claim in the state that is on the disk.
    written: Option<Claim>,
    waiting_pictures: BTreeMap<Hash, Vec<u8>>,
    waiting_visits: Vec<(Evidence, Seal)>,
    /// Whether the last write failed, so that a failing disk is told of once.
    is_failing: bool,
}

/// What a restart must know of a visit, or it would give back a use that opened the door.
#[derive(Clone, Copy, PartialEq)]
struct Claim {
    nonce: Nonce,
    may_have_opened: bool,
}

impl<'a> Storage<'a> {
    /// Fails if the folder cannot be written. A full disk is left to [`Storage::tidy`].
    pub fn open(config: &Config, folder: &'a StateFolder) -> Result<Self> {
        let mut storage = Storage::read(config, folder)?;
        match storage.take_room() {
            Err(error) if !is_full(&error) && !storage.owes_certain_verdict() => {
                Err(error).or_out_of_reach(UNUSABLE)
            }
            _ => Ok(storage),
        }
    }

    /// Trims to the cap, and takes the room for the next visit. Comes at the start and after each visit.
    pub fn tidy(&mut self, notifier: &Notifier) {
        self.trim_to_cap(notifier);
        self.reserve(notifier).unwrap_or_else(|fault| notifier.announce_disk(fault.to_string()));
    }

    /// Comes before each claim. A failure refuses the visit.
    pub fn reserve(&mut self, notifier: &Notifier) -> Result<()> {
        let mut taken = self.take_room();
        for _ in 0..MAX_TRIMS {
            let Some(error) = taken.as_ref().err().filter(|error| is_full(error)) else { break };
            // Under a quota, the disk's free room is not ours.
            let is_quota = error.kind() == io::ErrorKind::QuotaExceeded;
            let free = if is_quota { Room::default() } else { self.free()? };
            let short = self.lack().less(free);
            let plan = self.plan_room(if short.is_none() { Room::of_file(1) } else { short })?;
            tell_trimmed(self.archive.carry_out(plan)?, notifier);
            taken = self.take_room();
        }
        self.is_failing = taken.is_err();
        taken.iter().for_each(|()| notifier.note_sound_disk());
        taken.or_out_of_reach(UNUSABLE)
    }

    /// A failure stops the controller. It fails only if a claim or an unlock would follow unrecorded.
    pub fn store(
        &mut self,
        stored: &Stored,
        footage: Option<&Footage>,
        notifier: &Notifier,
    ) -> Result<()> {
        let ends_visit = self.current().is_some() && stored.visit.is_none();
        self.state = Some(stored.clone());
        if let Some((visit, footage)) = stored.visit.as_ref().zip(footage) {
            self.hold_pictures(visit.evidence(), footage);
        }
        let (files, state) = (self.write_files(), self.write_state());
        if state.is_err() && self.may_open_unrecorded() {
            return state.or_out_of_reach("the door stays shut");
        }
        self.tell(state.and(files), notifier);
        if ends_visit {
            self.tidy(notifier);
        }
        Ok(())
    }

    /// Evidence that cannot be written waits, and holds up no verdict.
    pub fn keep(&mut self, evidence: &Evidence, seal: &Seal, notifier: &Notifier) -> Result<()> {
        self.waiting_visits.push((evidence.clone(), seal.clone()));
        // Store the verdict first. After a crash in between, a restart would judge the visit anew,
        // and the archive would hold two verdicts on it.
        if let Some(state) = &mut self.state {
            state.visit = Some(StoredVisit::Judged(evidence.clone()));
        }
        match self.write_state().and(self.write_files()) {
            Ok(()) => self.trim_to_cap(notifier),
            failed => self.tell(failed, notifier),
        }
        Ok(())
    }

    /// Writes nothing.
    fn read(config: &Config, folder: &'a StateFolder) -> Result<Self> {
        let (archive, state) = (Archive::new(&config.state), folder.read_state()?);
        Ok(Storage {
            folder,
            reserve: Reserve::new(&archive, picture_bytes(config)),
            archive,
            max_evidence_bytes: config.max_evidence_bytes(),
            written: Claim::of(state.as_ref()),
            state,
            waiting_pictures: BTreeMap::new(),
            waiting_visits: Vec::new(),
            is_failing: false,
        })
    }

    fn visit(&self) -> Option<&StoredVisit> {
        self.state.as_ref()?.visit.as_ref()
    }

    fn current(&self) -> Option<&Evidence> {
        self.visit().map(StoredVisit::evidence)
    }

    /// The visit that has no verdict yet.
    fn unjudged(&self) -> Option<&Evidence> {
        self.current().filter(|_| !matches!(self.visit(), Some(StoredVisit::Judged(_))))
    }

    /// Whether the stored visit can have only one verdict. That is sent even from a read-only disk.
    fn owes_certain_verdict(&self) -> bool {
        self.visit().is_some() && self.unjudged().is_none_or(|it| it.unlock == Unlock::NotSent)
    }

    /// No unlock follows a violation.
    fn may_open_unrecorded(&self) -> bool {
        self.unjudged().is_some_and(|evidence| evidence.breaches.is_empty())
            && Claim::of(self.state.as_ref()) != self.written
    }

    /// Copies the pictures that the evidence names, and drops those that it no longer does.
    fn hold_pictures(&mut self, evidence: &Evidence, footage: &Footage) {
        let visits = self.waiting_visits.iter().map(|(evidence, _)| evidence).chain([evidence]);
        let named = Vec::from_iter(visits.flat_map(Evidence::pictures));
        self.waiting_pictures.retain(|digest, _| named.contains(digest));
        let held = |digest| Some((digest, footage.jpeg_of(&digest)?.to_vec()));
        self.waiting_pictures.extend(evidence.pictures().into_iter().filter_map(held));
    }

    /// Writes all that waits. Key frames change until the visit ends, so until then only a
    /// violation's picture draws on the reserve.
    fn write_files(&mut self) -> io::Result<()> {
        let open = self.unjudged();
        let urgent = open.map(|it| Vec::from_iter(it.breaches.iter().filter_map(|it| it.frame)));
        let mut fault = None;
        let mut fails = |written: io::Result<()>| written.map_err(|it| fault = Some(it)).is_err();
        self.waiting_pictures.retain(|digest, jpeg| {
            match urgent.as_ref().is_none_or(|urgent| urgent.contains(digest)) {
                true => fails(self.archive.keep_picture(digest, jpeg, Some(&self.reserve))),
                false => self.archive.keep_picture(digest, jpeg, None).is_err(),
            }
        });
        (self.waiting_visits)
            .retain(|(evidence, seal)| fails(self.archive.keep(evidence, seal, &self.reserve)));
        fault.map_or(Ok(()), Err)
    }

    fn write_state(&mut self) -> io::Result<()> {
        let state = self.state_to_write();
        self.folder.write_state(state.as_ref())?;
        self.written = Claim::of(state.as_ref());
        Ok(())
    }

    /// A closed visit stays in the state until its evidence is written, so no restart loses that.
    fn state_to_write(&self) -> Option<Stored> {
        let mut state = self.state.clone()?;
        let waiting = self.waiting_visits.first();
        state.visit = state.visit.or(waiting.map(|(it, _)| StoredVisit::Judged(it.clone())));
        Some(state)
    }

    /// Writes all that waits, and takes the room for a visit. Deletes nothing.
    fn take_room(&mut self) -> io::Result<()> {
        self.folder.reserve_state(self.state_to_write().as_ref())?;
        self.reserve.fill()?;
        if !self.waiting_visits.is_empty() || !self.waiting_pictures.is_empty() {
            self.write_files()?;
            self.write_state()?;
            self.reserve.fill()?;
        }
        Ok(())
    }

    /// The room that [`Storage::take_room`] has yet to take.
    fn lack(&self) -> Room {
        let state = self.folder.state_files();
        let state = state.iter().map(|path| Room::to_allocate(path, MAX_RECORD_BYTES as u64));
        let pictures = self.waiting_pictures.values().map(|it| Room::of_file(it.len() as u64));
        state.chain(pictures).sum::<Room>() + self.reserve.lack()
    }

    fn free(&self) -> Result<Room> {
        Room::free_at(self.archive.folder()).or_out_of_reach(UNUSABLE)
    }

    fn plan_room(&mut self, short: Room) -> Result<Plan> {
        let current = self.current().cloned();
        if let Some(plan) = self.archive.plan_room(short, current.as_ref())? {
            return Ok(plan);
        }
        let evidence = match self.archive.digests()?.len() {
            0 => "it holds no evidence to delete",
            1 => "the evidence of its only visit is kept",
            _ => "deleting half of the evidence is not enough",
        };
        let folder = self.archive.folder();
        Err(Failure::OutOfReach(format!(
            "{UNUSABLE}: the disk of {folder:?} is full, and {evidence}; free {short} on it"
        )))
    }

    fn trim_to_cap(&mut self, notifier: &Notifier) {
        let current = self.current().cloned();
        match self.archive.trim(self.max_evidence_bytes, current.as_ref()) {
            Ok(visits) => tell_trimmed(visits, notifier),
            Err(fault) => notifier.announce_disk(fault.to_string()),
        }
    }

    fn tell(&mut self, written: io::Result<()>, notifier: &Notifier) {
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        if let (Err(error), false) = (written, was_failing) {
            notifier.announce_disk(format!(
                "{error}; it waits in memory, so mend the disk before a restart"
            ));
        }
    }
}

impl Claim {
    fn of(state: Option<&Stored>) -> Option<Self> {
        let evidence = state?.visit.as_ref()?.evidence();
        Some(Claim { nonce: evidence.nonce, may_have_opened: evidence.unlock != Unlock::NotSent })
    }
}

/// Whether a visit could be stored. It writes nothing, so the controller may be running.
pub fn examine(config: &Config) -> Result<String> {
    let folder = StateFolder::new(&config.state);
    let mut storage = Storage::read(config, &folder)?;
    let [_, spare] = folder.state_files();
    (check_writable(&config.state).and(check_writable(&spare)))
        .and(storage.reserve.check_writable())
        .or_out_of_reach(UNUSABLE)?;
    let free = storage.free()?;
    let short = storage.lack().less(free);
    let room = match short.is_none() {
        true => "there is room for a visit",
        false => storage.plan_room(short).map(|_| "old evidence will make room for a visit")?,
    };
    let [used, free] = [storage.archive.size()?, free.bytes].map(|bytes| bytes as f64 / 1e6);
    Ok(format!("{room}; the evidence takes {used:.1} MB, and {free:.1} MB are free"))
}

/// The room for one picture: a byte a pixel, or twice the pattern's file if that is more.
fn picture_bytes(config: &Config) -> Option<u64> {
    let pattern = Shot::read(&config.camera.as_ref()?.pattern, 0);
    let (width, height) = pattern.frame.picture?.size();
    let bytes = (width * height).max(2 * pattern.jpeg.len());
    Some(bytes.min(MAX_JPEG_BYTES) as u64)
}

fn is_full(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}

fn tell_trimmed(visits: usize, notifier: &Notifier) {
    if visits > 0 {
        notifier.announce_trimming(visits);
    }
}
