//! JSON that remembers where each key and value stands, and keeps a repeated key.
//!
//! serde_json parses, but tells no positions. It takes one byte at a time from a reader, so a
//! reader that counts them knows where the parser is.

use std::{cell::Cell, fmt, io};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::error::Fault;

/// The deepest nesting of objects. serde_json bounds lists, at 128.
const MAX_DEPTH: usize = 32;
const TOO_DEEP: &str = "the policy is nested too deeply";

pub(super) struct Node {
    pub offset: usize,
    pub content: Content,
}

pub(super) enum Content {
    Object(Vec<Member>),
    Other(Value),
}

pub(super) struct Member {
    pub offset: usize,
    pub key: String,
    pub value: Node,
}

pub(super) fn parse(text: &str) -> Result<Node, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new(0, "the policy is empty"));
    }
    let taken = Cell::new(0);
    let source = Source { text: text.as_bytes(), taken: &taken };
    let mut parser = serde_json::Deserializer::from_reader(source);
    (Seed { source, depth: 0 }.deserialize(&mut parser))
        .and_then(|root| parser.end().map(|()| root))
        .map_err(|error| explain(&error, text))
}

fn explain(error: &serde_json::Error, text: &str) -> Fault {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    if cause == TOO_DEEP || cause.starts_with("recursion limit") {
        return Fault::new(offset, TOO_DEEP);
    }
    let cause = match text.get(offset..).and_then(|rest| rest.chars().next()) {
        _ if error.is_eof() => "the text ends before the policy does",
        Some('/' | '#') => "JSON has no comments",
        Some('\'' | '“' | '”' | '„' | '‘' | '’') => {
            "keys and text take straight double quotes"
        }
        Some('\u{a0}') => "this is a no-break space: type a plain one",
        Some('`') => "remove the Markdown fence around the policy",
        _ if cause == "expected value" => "expected a finite number, text in quotes or an object",
        _ => cause,
    };
    Fault::new(offset, format!("not valid JSON: {cause}"))
}

#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a [u8],
    taken: &'a Cell<usize>,
}

impl<'a> Source<'a> {
    fn rest(&self) -> &'a [u8] {
        self.text.get(self.taken.get()..).unwrap_or_default()
    }

    fn next_token(&self) -> usize {
        self.text.len() - self.rest().trim_ascii_start().len()
    }
}

impl io::Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.rest().take(1).read(buffer)?;
        self.taken.set(self.taken.get() + count);
        Ok(count)
    }
}

/// Reads the value that comes next.
struct Seed<'a> {
    source: Source<'a>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        let offset = self.source.next_token();
        // Not `deserialize_any`: if any crate asks for `arbitrary_precision`, numbers come as maps.
        let content = match self.source.text.get(offset) {
            Some(b'{') => Content::Object(parser.deserialize_map(self)?),
            _ => Content::Other(Value::deserialize(parser)?),
        };
        Ok(Node { offset, content })
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Vec<Member>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<Member>, A::Error> {
        let Seed { source, depth } = self;
        if depth >= MAX_DEPTH {
            return Err(de::Error::custom(TOO_DEEP));
        }
        let mut members = Vec::new();
        while let Some((offset, key)) = map.next_key_seed(KeySeed(source))? {
            let value = map.next_value_seed(Seed { source, depth: depth + 1 })?;
            members.push(Member { offset, key, value });
        }
        Ok(members)
    }
}

/// Reads the key whose opening quote the parser has just seen.
struct KeySeed<'a>(Source<'a>);

impl<'de> DeserializeSeed<'de> for KeySeed<'_> {
    type Value = (usize, String);

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        Ok((self.0.taken.get().saturating_sub(1), String::deserialize(parser)?))
    }
}
