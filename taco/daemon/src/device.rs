//! What a configuration says that the device is: its chain, its pattern and its registration.

use std::path::Path;

use rand::{rngs::OsRng, Rng};
use taco_core::{
    controller::{Setup, Stored},
    registration,
    vision::{Pattern, Rectangle},
};
use tokoin_policy::{text, Name};
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, SigningKey, Zone, MAX_ZONES},
    proof::Checkpoint,
    ticket::{Ticket, MAX_TICKET_BYTES},
    AccountId, BoundedVec,
};

use crate::{
    camera::Shot,
    config::{Config, Ledger},
    failure::{Context, Failure, Result},
    state::StateFolder,
};

/// The parts of a configuration that lie in other files, read and checked against each other.
pub struct Device {
    pub checkpoint: Checkpoint,
    pub pattern: Option<Pattern>,
    pub pattern_shot: Option<Shot>,
    owner: AccountId,
    pub resource: Resource,
}

impl Device {
    pub fn read(config: &Config) -> Result<Self> {
        let checkpoint = read_checkpoint(config)?;
        let pattern_shot = config.camera.as_ref().map(|camera| Shot::read(&camera.pattern, 0));
        let pattern = pattern_shot.as_ref().map(Shot::to_pattern).transpose()?;
        let resource = resource(config, pattern.as_ref())?;
        Ok(Device { checkpoint, pattern, pattern_shot, owner: config.owner.clone(), resource })
    }

    /// What a controller starts with, but for the machine's clock.
    pub fn setup(&self, config: &Config, folder: &StateFolder) -> Result<Setup> {
        let key = folder.read_key()?;
        Ok(Setup {
            registration: self.registration(&key, 0),
            checkpoint: self.checkpoint.clone(),
            stored: self.stored(folder, &key)?,
            key,
            pattern: self.pattern.clone(),
            has_display: config.display.is_some(),
            hardware: config.hardware(),
            timing: config.timing(),
            calendar: None,
            entropy: OsRng.gen(),
        })
    }

    pub fn registration(&self, secret: &SigningKey, revision: u32) -> Registration {
        let (owner, resource) = (self.owner.clone(), self.resource.clone());
        let pattern = self.pattern_shot.as_ref().map(|shot| shot.frame.digest);
        Registration {
            revision,
            ..registration::first(DeviceKey::of(secret), owner, resource, pattern)
        }
    }

    /// The stored state, if there is any, provided that it is this device's on this chain.
    pub fn stored(&self, folder: &StateFolder, secret: &SigningKey) -> Result<Option<Stored>> {
        let Some(stored) = folder.read_state()? else { return Ok(None) };
        let advice = format!("to start afresh, move {:?} away", folder.state_file());
        (stored.check(&DeviceKey::of(secret).first_id(), &self.checkpoint))
            .map_err(|mismatch| Failure::BadInput(format!("{mismatch}; {advice}")))?;
        Ok(Some(stored))
    }
}

pub fn read_checkpoint(config: &Config) -> Result<Checkpoint> {
    match config.ledger()? {
        Ledger::Tokoin { checkpoint, .. } => read_ticket(checkpoint),
        #[cfg(feature = "ethereum")]
        Ledger::Ethereum(ethereum) => Ok(crate::ethereum::checkpoint(ethereum)),
    }
}

fn read_ticket(path: &Path) -> Result<Checkpoint> {
    let advice = "`tokoin device checkpoint` writes this file";
    // UTF-16 doubles the size.
    let ticket = text::read(path, 2 * MAX_TICKET_BYTES + 2)
        .map_err(|error| Failure::BadInput(format!("{error}; {advice}")))?;
    Checkpoint::from_ticket(&ticket)
        .map_err(|error| Failure::BadInput(format!("{path:?}: {error}; {advice}")))
}

/// The configured resource, if its zones fit `pattern`.
pub fn resource(config: &Config, pattern: Option<&Pattern>) -> Result<Resource> {
    let action = config.resource.action.as_deref().unwrap_or("unlock");
    let action: Name = action.parse().or_bad_input("`resource.action`")?;
    let zones = config.resource.zones.iter().map(|(name, corners)| zone(name, corners, pattern));
    let zones = zones.collect::<Result<Vec<_>>>()?.try_into();
    Ok(Resource {
        name: config.resource.name.clone(),
        actions: BoundedVec::truncate_from(vec![action]),
        zones: zones
            .map_err(|_| Failure::BadInput(format!("a resource has at most {MAX_ZONES} zones")))?,
    })
}

fn zone(name: &str, corners: &[u16], pattern: Option<&Pattern>) -> Result<Zone> {
    let place = format!("zone {name:?}");
    let &[x0, y0, x1, y1] = corners else {
        return Err("expected [x0, y0, x1, y1]").or_bad_input(place);
    };
    let pattern = pattern.ok_or("a zone needs a [camera]").or_bad_input(&place)?;
    pattern.check_zone(&Rectangle { x0, y0, x1, y1 }).or_bad_input(&place)?;
    Ok(Zone { name: name.parse().or_bad_input(&place)?, x0, y0, x1, y1 })
}
