//! A search among tokoins that the caller has listed.

use serde::Deserialize;
use tokoin_client_core::search::{Candidate, Filter};
use tokoin_policy::{Millis, Policy};
use tsify::Tsify;

use crate::values::{Address, Scale};

/// A part that is misspelt is an error, since it would find too much.
#[derive(Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct Wanted {
    #[tsify(optional, type = "string | null")]
    search: Option<String>,
    #[tsify(optional, type = "string | null")]
    label: Option<String>,
    #[tsify(optional, type = "string | null")]
    holder: Option<Address>,
    #[tsify(optional, type = "string | null")]
    door: Option<String>,
    from: Option<Millis>,
    until: Option<Millis>,
}

/// A tokoin as its user knows it.
#[derive(Deserialize, Tsify)]
pub struct Known {
    label: Option<String>,
    holder: Address,
    others: Vec<Address>,
    keywords: String,
    door: String,
}

pub fn by_names(wanted: Wanted, tokoins: &[Known]) -> Vec<bool> {
    let filter = Filter::from(wanted);
    let is_found =
        |Known { label, holder: Address(holder), others, keywords: names, door }: &Known| {
            let others = &Vec::from_iter(others.iter().map(|it| it.0.clone()));
            filter.matches_names(&Candidate {
                label: label.as_deref(),
                holder,
                others,
                names,
                door,
            })
        };
    tokoins.iter().map(is_found).collect()
}

/// A policy that the caller could not encode is kept, so that no search hides its tokoin.
pub fn by_times(wanted: Wanted, policies: &[Option<Scale<Policy>>]) -> Vec<bool> {
    let filter = Filter::from(wanted);
    policies.iter().map(|it| it.as_ref().is_none_or(|it| filter.matches_times(&it.0))).collect()
}

impl From<Wanted> for Filter {
    fn from(Wanted { search, label, holder, door, from, until }: Wanted) -> Self {
        Filter { search, label, holder: holder.map(|it| it.0), door, from, until }
    }
}
