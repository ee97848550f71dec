//! `taco watch`

use std::{mem::discriminant, path::Path};

use serde_json::json;
use taco_core::vision::{Rectangle, Watch};
use tokoin_protocol::message::{Verdict, Violation};

use crate::{
    camera::{read_pattern, Fps, Recording},
    failure::{Failure, Outcome, Result},
    output::{remark, Format},
};

pub fn watch(
    background: &Path,
    zone: Rectangle,
    fps: Fps,
    folder: &Path,
    format: Format,
) -> Result<Outcome> {
    let (pattern, _) = read_pattern(background)?;
    pattern.check_zone(&zone).map_err(Failure::bad_input)?;
    if folder.to_string_lossy().contains("://") {
        return Err(Failure::bad_input("this version reads frames from a folder, not from a URL"));
    }

    let mut watch = Watch::new(Some(zone));
    let mut breaches: Vec<(Violation, String)> = Vec::new();
    let mut blind_since = None;
    for shot in Recording::list(folder, fps)?.shots() {
        shot.picture_for(&pattern)?;
        if let Some(fault) = &shot.fault {
            remark(&format!("warning: {fault}"));
        }
        let violation = watch.observe(&pattern, shot.frame.taken, shot.frame.picture);
        blind_since = watch.is_blind().then(|| blind_since.unwrap_or_else(|| shot.name.clone()));
        if let Some(violation) = violation.filter(|new| breaches.iter().all(|(old, _)| old != new))
        {
            breaches.push((violation, blind_since.clone().unwrap_or(shot.name)));
        }
    }
    // Nobody can say how a recording that ends in the dark went on.
    breaches.extend(blind_since.map(|name| (Violation::MonitoringLost, name)));

    let verdicts = breaches.iter().map(|(violation, _)| Verdict::from(*violation));
    let verdict = verdicts.fold(Verdict::Success, Verdict::or_graver);
    // The first step over the line, even if a graver one followed.
    let kind = discriminant(&verdict);
    let first = breaches.iter().find(|(breach, _)| discriminant(&Verdict::from(*breach)) == kind);
    let frame = first.map(|(_, name)| name);

    let seen = frame.map(|name| format!(", first in {name}")).unwrap_or_default();
    format.print(
        &format!("{}{seen}", verdict.graded()),
        &json!({ "verdict": verdict.to_string(), "severity": verdict.severity_name(), "frame": frame }),
    );
    Ok(if verdict == Verdict::Success { Outcome::Done } else { Outcome::Violated })
}
