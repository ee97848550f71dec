//! Objects with a fixed set of keys, and the plain values under them.

use std::fmt::Display;

use serde_json::Value;

use super::{
    error::{closest, quote, Fault},
    json::{Content, Member, Node},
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

    /// An error at this value.
    pub fn fault(&self, message: impl Display) -> Fault {
        Fault::new(self.node.offset, message)
    }

    /// An object with some of `keys`, in any letter case. Those in `later` belong to the policy
    /// language, but this release cannot enforce them.
    pub fn object(self, keys: &[&'static str], later: &[&str]) -> Result<Object<'a>, Fault> {
        let Content::Object(members) = &self.node.content else {
            return Err(self.expected(&format!("an object that takes {}", list(keys))));
        };
        let mut object = Object { field: self, members: Vec::new() };
        for member in members {
            let key = keys.iter().find(|key| key.eq_ignore_ascii_case(&member.key));
            let key = *key.ok_or_else(|| self.stray(member, keys, later))?;
            if object.get(key).is_some() {
                let message = format!("`{key}` is given twice in {}", self.title());
                return Err(Fault::new(member.offset, message));
            }
            object.members.push(Field { key: Some(key), node: &member.value });
        }
        Ok(object)
    }

    /// Text, with no space around it.
    pub fn text(&self) -> Result<&'a str, Fault> {
        match &self.node.content {
            Content::Other(Value::String(text)) => Ok(text.trim()),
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

    pub fn number(&self) -> Result<f64, Fault> {
        match &self.node.content {
            Content::Other(Value::Number(number)) => {
                number.as_f64().ok_or_else(|| self.fault(format!("{} is too large", self.title())))
            }
            _ => Err(self.expected("a number with no quotes")),
        }
    }

    /// A whole number that is not negative. `out_of_range` is the message for any other number.
    pub fn count(&self, out_of_range: impl Display) -> Result<u32, Fault> {
        let number = self.number()?;
        if number.fract() != 0.0 {
            return Err(self.fault(format!("{} must be a whole number", self.title())));
        }
        u32::try_from(number as i64).map_err(|_| self.fault(out_of_range))
    }

    fn title(&self) -> String {
        self.key.map_or("the policy".into(), |key| format!("`{key}`"))
    }

    fn expected(&self, wanted: &str) -> Fault {
        let found = match &self.node.content {
            Content::Object(_) | Content::Other(Value::Object(_)) => "an object".into(),
            Content::Other(Value::Array(_)) => "a list".into(),
            Content::Other(Value::String(text)) => format!("the text {}", quote(text)),
            Content::Other(plain) => quote(&plain.to_string()),
        };
        self.fault(format!("{} must be {wanted}, not {found}", self.title()))
    }

    fn stray(&self, member: &Member, keys: &[&str], later: &[&str]) -> Fault {
        let (key, title) = (quote(&member.key), self.title());
        let abbreviated = || keys.iter().find(|known| shares_stem(known, &member.key));
        let message = if later.iter().any(|known| known.eq_ignore_ascii_case(&member.key)) {
            format!("{key} in {title} is not supported yet")
        } else if let Some(meant) = closest(&member.key, keys.iter()).or_else(abbreviated) {
            format!("unknown key {key} in {title}: did you mean `{meant}`?")
        } else {
            format!("unknown key {key} in {title}, which takes {}", list(keys))
        };
        Fault::new(member.offset, message)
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
}

/// As `lat` and `latitude` do, or `zone` and `timezone`.
fn shares_stem(known: &str, given: &str) -> bool {
    let given = given.to_ascii_lowercase();
    given.starts_with(known) || given.ends_with(known)
}

fn list(keys: &[&str]) -> String {
    format!("`{}`", keys.join("`, `"))
}
