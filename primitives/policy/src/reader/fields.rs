//! Objects with a fixed set of keys, and the plain values under them.

use std::fmt::Display;

use serde_json::Value;

use super::{
    error::{closest, quote, Fault},
    json::{Content, Member, Node},
    warning::Doubt,
};
use crate::Name;

/// A value, with the key by which messages call it.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    key: Option<&'static str>,
    node: &'a Node,
}

/// An object in which every key is known, and none is repeated.
pub(super) struct Object<'a> {
    field: Field<'a>,
    members: Vec<Field<'a>>,
}

impl<'a> Field<'a> {
    pub fn root(node: &'a Node) -> Self {
        Field { key: None, node }
    }

    pub fn named(key: &'static str, node: &'a Node) -> Self {
        Field { key: Some(key), node }
    }

    /// An error at this value.
    pub fn fault(&self, message: impl Display) -> Fault {
        Fault::new(self.node.span.clone(), message)
    }

    /// A warning at this value.
    pub fn doubt(&self, message: impl Display) -> Doubt {
        let (offset, key) = (self.node.span.start, self.key.unwrap_or_default());
        Doubt { offset, key, message: message.to_string() }
    }

    /// An object with some of `keys`, in any letter case, and no others.
    pub fn object(self, keys: &[&'static str]) -> Result<Object<'a>, Fault> {
        self.members(keys, |stray| Err(self.stray(stray, keys)))
    }

    /// Likewise, but other keys are passed over.
    pub fn open_object(self, keys: &[&'static str]) -> Result<Object<'a>, Fault> {
        self.members(keys, |_| Ok(()))
    }

    /// The items of a list, which messages call by the list's key.
    pub fn items(&self) -> Result<Vec<Field<'a>>, Fault> {
        match &self.node.content {
            Content::List(items) => Ok(items.iter().map(|node| Field { node, ..*self }).collect()),
            _ => Err(self.expected("a list in [ ]")),
        }
    }

    /// A list of at least one of these things.
    pub fn list(&self, things: &str) -> Result<Vec<Field<'a>>, Fault> {
        let items =
            self.items().map_err(|_| self.expected(&format!("a list of {things} in [ ]")))?;
        match items.is_empty() {
            true => Err(self.fault(format!("{} has no {things}", self.title()))),
            false => Ok(items),
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.node.content, Content::Plain(Value::Null))
    }

    pub fn flag(&self) -> Result<bool, Fault> {
        match self.node.content {
            Content::Plain(Value::Bool(flag)) => Ok(flag),
            _ => (self.text().ok().and_then(|text| text.to_ascii_lowercase().parse().ok()))
                .ok_or_else(|| self.expected("true or false")),
        }
    }

    /// Text, with no space around it.
    pub fn text(&self) -> Result<&'a str, Fault> {
        match &self.node.content {
            Content::Plain(Value::String(text)) => Ok(text.trim()),
            _ => Err(self.expected("text in quotes")),
        }
    }

    /// Text, read by `parser`.
    pub fn parse<T, E: Display>(
        &self,
        parser: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Fault> {
        let text = self.text()?;
        parser(text)
            .map_err(|why| self.fault(format!("{} is {}: {why}", self.title(), quote(text))))
    }

    pub fn name(&self) -> Result<Name, Fault> {
        self.parse(str::parse)
    }

    /// A number, with or without quotes.
    pub fn number(&self) -> Result<f64, Fault> {
        match &self.node.content {
            Content::Plain(Value::Number(number)) => {
                number.as_f64().ok_or_else(|| self.fault(format!("{} is too large", self.title())))
            }
            _ => (self.text().ok().and_then(parse_decimal))
                .ok_or_else(|| self.expected("a number such as 50 or 38.9, with no unit or comma")),
        }
    }

    /// Degrees in units of 10⁻⁷. The cast saturates, so a huge number fails the check of its range.
    pub fn degrees_e7(&self) -> Result<i64, Fault> {
        self.number().map(|degrees| (degrees * 1e7).round() as i64)
    }

    /// A whole number that is not negative. `out_of_range` is the message for any other number.
    pub fn count(&self, out_of_range: impl Display) -> Result<u32, Fault> {
        let number = self.number()?;
        // Refuse a point in quotes too. Much of the world writes a thousand as "1.000".
        if number.fract() != 0.0 || self.text().is_ok_and(|text| text.contains('.')) {
            return Err(self.fault(format!("{} must be a whole number", self.title())));
        }
        u32::try_from(number as i64).map_err(|_| self.fault(out_of_range))
    }

    fn members(
        self,
        keys: &[&'static str],
        on_stray: impl Fn(&Member) -> Result<(), Fault>,
    ) -> Result<Object<'a>, Fault> {
        let Content::Object(members) = &self.node.content else {
            return Err(self.expected(&format!("an object that takes {}", list(keys))));
        };
        let mut object = Object { field: self, members: Vec::new() };
        for member in members {
            match keys.iter().find(|key| key.eq_ignore_ascii_case(&member.key)) {
                None => on_stray(member)?,
                Some(key) if object.get(key).is_some() => {
                    let message = format!("`{key}` is given twice in {}", self.title());
                    return Err(Fault::new(member.span.clone(), message));
                }
                Some(key) => object.members.push(Field::named(key, &member.value)),
            }
        }
        Ok(object)
    }

    fn title(&self) -> String {
        self.key.map_or("the policy".into(), |key| format!("`{key}`"))
    }

    fn expected(&self, wanted: &str) -> Fault {
        let found = match &self.node.content {
            Content::Object(_) => "an object".into(),
            Content::List(_) => "a list".into(),
            Content::Plain(Value::String(text)) => format!("the text {}", quote(text)),
            Content::Plain(plain) => quote(&plain.to_string()),
        };
        self.fault(format!("{} must be {wanted}, not {found}", self.title()))
    }

    fn stray(&self, member: &Member, keys: &[&str]) -> Fault {
        let (key, title) = (quote(&member.key), self.title());
        let abbreviated = || keys.iter().find(|known| shares_stem(known, &member.key));
        let message = if let Some(meant) = closest(&member.key, keys.iter()).or_else(abbreviated) {
            format!("unknown key {key} in {title}: did you mean `{meant}`?")
        } else {
            format!("unknown key {key} in {title}, which takes {}", list(keys))
        };
        Fault::new(member.span.clone(), message)
    }
}

impl<'a> Object<'a> {
    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.members.iter().copied().find(|member| member.key == Some(key))
    }

    pub fn require(&self, key: &str) -> Result<Field<'a>, Fault> {
        let missing = || self.field.fault(format!("{} needs `{key}`", self.field.title()));
        self.get(key).ok_or_else(missing)
    }

    /// The one of `keys` that it has. Two could mean both or either.
    pub fn one_of(
        &self,
        keys: &[&'static str],
    ) -> Result<Option<(&'static str, Field<'a>)>, Fault> {
        let mut present = keys.iter().filter_map(|key| Some((*key, self.get(key)?)));
        match (present.next(), present.next()) {
            (Some((first, _)), Some((second, field))) => Err(field.fault(format!(
                "`{first}` with `{second}` is ambiguous: list them under `all` or `any`"
            ))),
            (only, _) => Ok(only),
        }
    }

    /// The error for an object that has none of `keys`.
    pub fn lacks<'k>(&self, keys: impl Iterator<Item = &'k &'k str>) -> Fault {
        let keys = list(&Vec::from_iter(keys.copied()));
        self.field.fault(format!("{} needs one of {keys}", self.field.title()))
    }
}

/// The choice that `text` spells, in any letter case and with `-`, `_` or a space between words.
pub(super) fn parse_word<T: Copy>(
    text: &str,
    choices: &[T],
    spell: impl Fn(T) -> &'static str,
) -> Result<T, String> {
    let text = text.replace(['_', ' '], "-");
    let found = choices.iter().copied().find(|choice| spell(*choice).eq_ignore_ascii_case(&text));
    found.ok_or_else(|| {
        let words = Vec::from_iter(choices.iter().copied().map(spell));
        match closest(&text, words.iter()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("expected one of {}", list(&words)),
        }
    })
}

/// Reads digits with a sign and a point. The minus may be the one that web pages print.
fn parse_decimal(text: &str) -> Option<f64> {
    let text = text.replace('−', "-");
    let is_plain = text.chars().all(|c| c.is_ascii_digit() || "+-.".contains(c));
    text.parse().ok().filter(|number: &f64| is_plain && number.is_finite())
}

/// As `lat` and `latitude` do, or `zone` and `timezone`.
fn shares_stem(known: &str, given: &str) -> bool {
    let given = given.to_ascii_lowercase();
    given.starts_with(known) || given.ends_with(known)
}

fn list(keys: &[&str]) -> String {
    format!("`{}`", keys.join("`, `"))
}
