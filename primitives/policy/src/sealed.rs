//! The public part of a policy whose times and places are sealed.
//!
//! Released readers take no new kind of condition, so the public part names its seal as an account
//! that nobody has, under a `not`. Whoever copies the public part copies that name too, and the chain
//! mints no such policy without its seal.

use alloc::vec::Vec;

use sp_core::crypto::AccountId32;

use crate::{zone::first_of_march, Clause, Condition, Flaw, Millis, Policy, LAST_TIME};

/// What the account that names a seal starts with. It has the version of the seal's format.
const PREFIX: &[u8; 8] = b"sealed/1";
const DAY: Millis = 86_400_000;

/// The start of a seal's hash.
pub type SealId = [u8; 24];

impl Condition {
    /// The seal that it names, if it is no true account.
    pub fn seal(&self) -> Option<SealId> {
        let Condition::Account(account) = self else { return None };
        <AccountId32 as AsRef<[u8]>>::as_ref(account).strip_prefix(PREFIX)?.try_into().ok()
    }

    fn is_time_or_place(&self) -> bool {
        use Condition::*;
        matches!(self, Period { .. } | Weekly(_) | Circle { .. } | Area(_))
    }
}

impl Clause<'_> {
    /// Whether it only names a seal.
    pub fn is_seal(&self) -> bool {
        matches!(self.conditions(), [Condition::Not, name] if name.seal().is_some())
    }
}

impl Policy {
    /// The seal that has its times and places, if this is a public part.
    pub fn seal(&self) -> Option<SealId> {
        self.conditions.iter().find_map(Condition::seal)
    }

    /// Whether it has anything that a seal would hide.
    pub fn has_time_or_place(&self) -> bool {
        self.conditions.iter().any(Condition::is_time_or_place)
    }

    /// What the chain sees of it. This is true whenever the whole is, and ends with the month in
    /// which the whole does.
    pub fn public_part(&self, seal: SealId) -> Result<Policy, Flaw> {
        let (mut conditions, mut asked) = (Vec::new(), Vec::new());
        for clause in self.clauses().map(|clause| clause.conditions()) {
            if !clause.iter().any(Condition::is_time_or_place) {
                conditions.extend_from_slice(clause);
                continue;
            }
            for leaf in clause {
                let is_for_chain = matches!(leaf, Condition::Group(_) | Condition::Contract(_));
                if is_for_chain && !asked.contains(leaf) {
                    asked.push(leaf.clone());
                }
            }
        }
        // The chain still answers for a group or a contract that stands beside a time or a place.
        // It puts them under an `any` that always holds, and the door decides with the answers.
        if !asked.is_empty() {
            conditions.push(Condition::Any { operands: asked.len() as u8 + 1 });
            conditions.extend(asked);
            conditions.push(Condition::Period { from: Some(0), until: None });
        }
        let until = self.expires_at().map(end_of_month).filter(|end| *end <= LAST_TIME);
        conditions.extend(until.map(|_| Condition::Period { from: None, until }));
        let mut name = [0; 32];
        name.iter_mut().zip(PREFIX.iter().chain(&seal)).for_each(|(to, from)| *to = *from);
        conditions.extend([Condition::Not, Condition::Account(name.into())]);

        let conditions = conditions.try_into().map_err(|_| Flaw::TooManyConditions)?;
        let public = Policy { conditions, ..self.clone() };
        public.check().map(|()| public)
    }
}

/// The first start of a month in UTC that is not before `time`.
fn end_of_month(time: Millis) -> Millis {
    let day = time.div_ceil(DAY).cast_signed();
    // From March on, five months always have 153 days.
    let starts = |year| (0..12).map(move |month| first_of_march(year) + (153 * month + 2) / 5);
    let start = (1969 + day / 366..).flat_map(starts).find(|start| *start >= day).unwrap_or(day);
    start.cast_unsigned().saturating_mul(DAY)
}
