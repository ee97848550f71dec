//! `taco export`

use std::{collections::BTreeSet, path::Path};

use serde_json::json;
use taco_core::evidence::{Bundle, Evidence, Seal};
use tokoin_protocol::{device::DeviceKey, Hash};

use crate::{
    account::tokoin_text,
    archive::{Archive, Damage},
    config::Config,
    device::read_checkpoint,
    failure::{Context, Failure, Outcome, Result},
    output::{remark, timestamp, Format},
    state::{create, StateFolder},
};

const MIN_DIGEST_DIGITS: usize = 8;

/// With a visit, writes its bundle; without, lists the visits. Does all that the sound files
/// allow, and then fails if any was damaged, or a visit's evidence is lost.
pub fn export(path: &Path, wanted: Option<(&str, &Path)>, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    let (archive, mut damage) = (Archive::new(&config.state), Damage::default());
    match wanted {
        None => list(&config, &archive, &mut damage, format)?,
        Some((digest, destination)) => {
            let bundle = bundle(&config, &archive, choose(&archive, digest)?, &mut damage)?;
            create(destination, &bundle.to_bytes())?;
            name_lost_pictures(&archive, std::slice::from_ref(&bundle.evidence));
            if bundle.missing_pictures() > 0 {
                remark(&format!(
                    "warning: the device no longer has {} of the pictures",
                    bundle.missing_pictures()
                ));
            }
            print(&bundle.evidence, format);
        }
    }
    damage.into_result().map(|()| Outcome::Done).map_err(|damage| match wanted {
        Some((_, file)) => Failure::BadInput(format!("{damage}; {file:?} holds all the rest")),
        None => damage,
    })
}

fn list(config: &Config, archive: &Archive, damage: &mut Damage, format: Format) -> Result<()> {
    let visits = archive.visits(damage)?;
    // A seal is written before its evidence, which the state holds meanwhile.
    let state = StateFolder::new(&config.state).read_state().ok().flatten();
    let pending = state.and_then(|state| state.visit).map(|visit| visit.evidence().digest());
    for (digest, fault) in archive.lost_visits()? {
        if Some(digest) != pending {
            damage.add(fault);
        }
    }
    if visits.is_empty() && damage.is_empty() {
        remark("there is no evidence yet");
    }
    for evidence in visits.iter().take_while(|evidence| print(evidence, format)) {
        archive.check(evidence, damage);
    }
    name_lost_pictures(archive, &visits);
    Ok(())
}

/// Only a warning: after a crash on a full disk, evidence names key frames that were never written.
fn name_lost_pictures(archive: &Archive, visits: &[Evidence]) {
    for path in BTreeSet::from_iter(visits.iter().flat_map(|it| archive.lost_pictures(it))) {
        remark(&format!("warning: {path:?} is missing, though evidence names this picture"));
    }
}

/// Signs afresh if the seal is missing or damaged.
fn bundle(
    config: &Config,
    archive: &Archive,
    evidence: Evidence,
    damage: &mut Damage,
) -> Result<Bundle> {
    let seal = match damage.note(archive.seal(&evidence)) {
        Some(seal) => seal,
        None => {
            let secret = StateFolder::new(&config.state).read_key()?;
            let genesis = read_checkpoint(config)?.genesis;
            Seal::new(&evidence, genesis, DeviceKey::of(&secret).first_id(), &secret)
        }
    };
    let pictures = evidence.pictures();
    let pictures = pictures.iter().filter_map(|digest| damage.note(archive.picture(digest)));
    Bundle::new(evidence, seal, pictures.collect()).or_bad_input("the stored files make no bundle")
}

fn choose(archive: &Archive, digest: &str) -> Result<Evidence> {
    let start = digest.trim().trim_start_matches("0x").to_ascii_lowercase();
    if start.len() < MIN_DIGEST_DIGITS {
        let cause = format!("give at least {MIN_DIGEST_DIGITS} digits of the evidence's digest");
        return Err(Failure::BadInput(cause));
    }
    let mut digests = archive.digests()?;
    let is_wanted = |digest: &Hash| format!("{digest:x}").starts_with(&start);
    digests.retain(is_wanted);
    let lost = archive.lost_visits()?.into_iter().find(|(digest, _)| is_wanted(digest));
    if let Some((_, fault)) = lost.filter(|_| digests.is_empty()) {
        return Err(Failure::BadInput(fault));
    }
    if digests.len() > 1 {
        return Err(Failure::BadInput(format!("several digests start with {digest:?}")));
    }
    digests.first().map_or(Ok(None), |digest| archive.evidence(digest))?.ok_or_else(|| {
        Failure::BadInput(format!(
            "no evidence has the digest {digest:?}; `taco export CONFIG` lists what there is"
        ))
    })
}

fn print(evidence: &Evidence, format: Format) -> bool {
    let (digest, verdict) = (format!("{:#x}", evidence.digest()), evidence.verdict());
    let (tokoin, time) = (tokoin_text(&evidence.visit.tokoin), timestamp(evidence.time));
    format.print(
        &format!("{digest} {} {tokoin} {}", time.as_deref().unwrap_or_default(), verdict.graded()),
        &json!({ "digest": digest, "time": time, "tokoin": tokoin, "verdict": verdict.to_string() }),
    )
}
