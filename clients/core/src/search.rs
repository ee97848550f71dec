//! Finding tokoins by their private labels, holders, doors and times.

use tokoin_policy::{moves_cursor, Millis, Policy};
use tokoin_protocol::AccountId;
use unicode_normalization::{char::is_combining_mark, UnicodeNormalization};

use crate::{Error, Result};

/// The most characters in a label.
pub const MAX_LABEL_CHARS: usize = 200;

/// What a user asks of a list. A tokoin must meet every part that is given.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// Each of its words is in the label, the door's name or a person's, or is an end of a person's address.
    pub search: Option<String>,
    /// Each of its words is in the label.
    pub label: Option<String>,
    pub holder: Option<AccountId>,
    pub door: Option<String>,
    /// The policy's times let it open at some moment from `from` on, and before `until`.
    pub from: Option<Millis>,
    pub until: Option<Millis>,
}

/// A tokoin as its user knows it.
pub struct Candidate<'a> {
    pub label: Option<&'a str>,
    pub holder: &'a AccountId,
    /// Its owner, and the accounts that its policy names.
    pub others: &'a [AccountId],
    /// The user's own names for all these people.
    pub names: &'a str,
    pub door: &'a str,
}

impl Filter {
    /// Whether it leaves no tokoin out.
    pub fn is_empty(&self) -> bool {
        matches!(
            self,
            Filter { search: None, label: None, holder: None, door: None, from: None, until: None }
        )
    }

    /// All but the times, which need the whole policy.
    pub fn matches_names(&self, candidate: &Candidate) -> bool {
        let &Candidate { label, holder, others, names, door } = candidate;
        let label = label.unwrap_or_default();
        let is_found = |words: &String| {
            let names = format!("{label} {names} {door}");
            let is_address =
                |word| others.iter().chain([holder]).any(|it| is_end_of_address(word, it));
            (words.split(|it: char| it.is_whitespace() || it == '…'))
                .all(|word| has_words(&names, word) || is_address(word))
        };
        self.holder.as_ref().is_none_or(|wanted| wanted == holder)
            && self.door.as_ref().is_none_or(|wanted| wanted == door)
            && self.label.as_ref().is_none_or(|words| has_words(label, words))
            && self.search.as_ref().is_none_or(is_found)
    }

    pub fn matches_times(&self, policy: &Policy) -> bool {
        let opening = || policy.next_opening(self.from.unwrap_or(0), &[]);
        self.from.or(self.until).is_none()
            || opening().is_some_and(|time| self.until.is_none_or(|until| time < until))
    }
}

/// A label as it is stored: one line, with no space around it.
pub fn parse_label(text: &str) -> Result<String> {
    let label = text.trim();
    if !(1..=MAX_LABEL_CHARS).contains(&label.chars().count()) {
        return Err(Error::bad_input(format!("a label has 1 to {MAX_LABEL_CHARS} characters")));
    }
    match label.chars().any(moves_cursor) {
        true => Err(Error::bad_input("a label is one line, with no control characters")),
        false => Ok(label.into()),
    }
}

/// Addresses are shown by their ends. A shorter word, or one from the middle, would find strangers.
fn is_end_of_address(word: &str, account: &AccountId) -> bool {
    word.len() >= 4 && {
        let address = account.to_string();
        address.starts_with(word) || address.ends_with(word)
    }
}

/// A number matches only a whole number, so that "flat 7" does not find flat 17.
fn has_words(text: &str, words: &str) -> bool {
    let text = folded(text);
    folded(words).split_whitespace().all(|word| match word.chars().all(char::is_numeric) {
        true => text.split(|it: char| !it.is_alphanumeric()).any(|whole| whole == word),
        false => text.contains(word),
    })
}

/// Without case or accents, so that "muller" finds Müller.
fn folded(text: &str) -> String {
    text.nfd().filter(|it| !is_combining_mark(*it)).flat_map(char::to_lowercase).collect()
}
