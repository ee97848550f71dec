//! The policy file: JSON in, a checked policy out.
//!
//! Nothing in a file but a comment is ignored, because a clause that is dropped widens the right.
//! Zones and degrees become integers here, so that nothing after the reader needs a database or a
//! float.

mod clauses;
mod clock;
mod conditions;
mod dates;
mod describe;
mod error;
mod fields;
mod geojson;
mod hours;
mod json;
mod place;
mod rules;
mod supposed;
mod time;
mod twelve_hours;
mod warning;
mod when;
mod write;
mod zone_names;
mod zones;

pub use clock::WallClock;
pub use describe::{describe, describe_clause, describe_rule, duration, NameOf};
pub use error::Error;
pub use supposed::Supposed;
pub use time::{format_time, format_time_in, parse_seconds, parse_time, BadTime};
pub use warning::Warning;
pub use write::{write, write_file};

use std::path::Path;

use crate::{Condition, GroupId, Name, Policy};
use error::Fault;

/// The largest policy file, and the largest GeoJSON file that one names.
pub const MAX_POLICY_BYTES: usize = 1024 * 1024;

/// A checked policy that still knows its groups by name. Only the chain knows their ids.
#[derive(Clone, Debug, Eq)]
pub struct Draft {
    /// Each group in it is an index into `groups`.
    policy: Policy,
    groups: Vec<Name>,
    warnings: Vec<Warning>,
}

/// A policy file, for a program that seals what it must.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub draft: Draft,
    /// If so, the draft's conditions must never go to a chain as they are.
    pub is_sealed: bool,
}

/// Two drafts are equal if they mint the same policy, however they are spelt.
impl PartialEq for Draft {
    fn eq(&self, other: &Self) -> bool {
        (&self.policy, &self.groups) == (&other.policy, &other.groups)
    }
}

impl Draft {
    /// What the file says but its writer may not mean, in the order of the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The groups that the policy names, each once.
    pub fn group_names(&self) -> &[Name] {
        &self.groups
    }

    /// The policy, given the id of each of [`Draft::group_names`].
    pub fn resolve(&self, id_of: impl FnMut(&Name) -> GroupId) -> Policy {
        let ids: Vec<GroupId> = self.groups.iter().map(id_of).collect();
        let mut policy = self.policy.clone();
        for condition in &mut policy.conditions {
            if let Condition::Group(group) = condition {
                *group =
                    *ids.get(*group as usize).expect("the reader lists every group it indexes");
            }
        }
        policy
    }
}

/// Reads a policy. [`crate::text::read`] gives the text of a file. A `file` in it is relative to
/// `folder`, and is refused if there is none.
///
/// It refuses a sealed file, since [`Draft::resolve`] gives the policy in the clear.
pub fn read(text: &str, folder: Option<&Path>) -> Result<Draft, Error> {
    parse(text, folder, false).map(|file| file.draft)
}

/// The same, and it takes a sealed file too.
pub fn read_file(text: &str, folder: Option<&Path>) -> Result<File, Error> {
    parse(text, folder, true)
}

fn parse(text: &str, folder: Option<&Path>, can_seal: bool) -> Result<File, Error> {
    let text = text.trim_start_matches('\u{feff}');
    if text.len() > MAX_POLICY_BYTES {
        let message = format!("the policy is larger than the limit of {MAX_POLICY_BYTES} bytes");
        return Err(Fault::new(0..0, message).locate(text));
    }
    json::parse(text, "the policy")
        .and_then(|root| clauses::file(&root, text, folder, can_seal))
        .map_err(|fault| fault.locate(text))
}
