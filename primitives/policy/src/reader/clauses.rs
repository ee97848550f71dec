//! The outermost keys of a policy file.

use std::path::Path;

use super::{
    conditions::Conditions, error::Fault, fields::Field, json::Node, rules, warning, Draft, File,
};
use crate::{check::check_uses, Condition, Flaw, Policy, Topic, What};

const KEYS: [&str; 11] = [
    "what",
    "who",
    "when",
    "where",
    "presence",
    "if",
    "how",
    "uses",
    "transfers",
    "sealed",
    "$schema",
];

pub(super) fn file(
    root: &Node,
    text: &str,
    folder: Option<&Path>,
    can_seal: bool,
) -> Result<File, Fault> {
    let root = Field::root(root);
    let file = root.object(&KEYS)?;
    file.get("$schema").map(|schema| schema.text()).transpose()?;
    let what = what(file.require("what")?)?;
    let is_sealed = file.get("sealed").map_or(Ok(false), |field| match field.flag()? {
        true if !can_seal => Err(field
            .fault("this program cannot seal a policy, and would publish its times and places")),
        flag => Ok(flag),
    })?;

    let mut found = Conditions::new(folder);
    for topic in Topic::ALL {
        let Some(field) = file.get(topic.key()) else { continue };
        match topic {
            Topic::Presence if field.flag()? => found.push(Condition::Presence, field)?,
            Topic::Presence => {}
            _ => found.read_outermost(field, topic)?,
        }
    }

    let (conditions, origins): (Vec<_>, Vec<_>) = found.list.into_iter().unzip();
    let policy = Policy {
        what,
        conditions: conditions.try_into().map_err(|_| root.fault(Flaw::TooManyConditions))?,
        how: file.get("how").map(rules::how).transpose()?.unwrap_or_default(),
        uses: file.get("uses").map_or(Ok(1), uses)?,
        transfers: file.get("transfers").map(transfers).transpose()?,
    };
    policy.locate_flaw().map_err(|(flaw, condition)| {
        condition.and_then(|index| origins.get(index)).unwrap_or(&root).fault(flaw)
    })?;
    if is_sealed {
        policy.public_part(Default::default()).map_err(|flaw| root.fault(flaw))?;
    }
    let warnings = warning::locate(found.doubts, text);
    Ok(File { draft: Draft { policy, groups: found.groups, warnings }, is_sealed })
}

fn what(field: Field) -> Result<What, Fault> {
    let what = field.object(&["resource", "action"])?;
    Ok(What {
        resource: what.require("resource")?.name()?,
        action: what.require("action")?.name()?,
    })
}

fn uses(field: Field) -> Result<u32, Fault> {
    let uses = field.count(Flaw::UsesOutOfRange)?;
    check_uses(uses).map_err(|flaw| field.fault(flaw))?;
    Ok(uses)
}

fn transfers(field: Field) -> Result<u32, Fault> {
    field.count(format_args!("`transfers` must be from 0 to {}", u32::MAX))
}
