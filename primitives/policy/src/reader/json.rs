//! JSON that remembers where each key and value stands, and keeps a repeated key.
//!
//! serde_json parses, but tells no positions. It takes one byte at a time from a reader, so a
//! reader that counts them knows where the parser is.

use std::{cell::Cell, fmt, io, ops::Range};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::error::Fault;

/// The deepest nesting of objects and lists: room for the deepest policy, with GeoJSON in it.
const MAX_NESTING: usize = 64;
const TOO_DEEP: &str = "nested too deeply";

pub(super) struct Node {
    pub span: Range<usize>,
    pub content: Content,
}

pub(super) enum Content {
    Object(Vec<Member>),
    List(Vec<Node>),
    Plain(Value),
}

pub(super) struct Member {
    pub span: Range<usize>,
    pub key: String,
    pub value: Node,
}

/// `title` is what messages call the text.
pub(super) fn parse(text: &str, title: &str) -> Result<Node, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new(0..0, format!("{title} is empty")));
    }
    let taken = Cell::new(0);
    let source = Source { text: text.as_bytes(), taken: &taken };
    let mut parser = serde_json::Deserializer::from_reader(source);
    (Seed { source, depth: 0, in_list: false }.deserialize(&mut parser))
        .and_then(|root| parser.end().map(|()| root))
        .map_err(|error| explain(&error, text, title))
}

fn explain(error: &serde_json::Error, text: &str, title: &str) -> Fault {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    if cause == TOO_DEEP {
        let limit = format!("more than {MAX_NESTING} objects and lists within each other");
        return Fault::new(offset..offset, format!("{title} is {TOO_DEEP}: {limit}"));
    }
    let cut_short = format!("the text ends before {title} does");
    let cause = match text.get(offset..).and_then(|rest| rest.chars().next()) {
        _ if error.is_eof() => &cut_short,
        Some('/' | '#') => "JSON has no comments",
        Some('\'' | '“' | '”' | '„' | '‘' | '’') => {
            "keys and text take straight double quotes"
        }
        Some('\u{a0}') => "this is a no-break space: type a plain one",
        Some('`') => "remove the Markdown fence",
        _ if cause == "expected value" => "expected a finite number, text in quotes or an object",
        _ => cause,
    };
    Fault::new(offset..offset, format!("not valid JSON: {cause}"))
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

    fn last_taken(&self) -> usize {
        self.taken.get().saturating_sub(1)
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
#[derive(Clone, Copy)]
struct Seed<'a> {
    source: Source<'a>,
    depth: usize,
    /// The parser takes the first byte of a list's item to see that there is one.
    in_list: bool,
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        let Seed { source, depth, in_list } = self;
        let start = if in_list { source.last_taken() } else { source.next_token() };
        // Not `deserialize_any`: if any crate asks for `arbitrary_precision`, numbers come as maps.
        let content = match source.text.get(start) {
            Some(b'{' | b'[') if depth >= MAX_NESTING => return Err(de::Error::custom(TOO_DEEP)),
            Some(b'{') => parser.deserialize_map(self)?,
            Some(b'[') => parser.deserialize_seq(self)?,
            _ => Content::Plain(Value::deserialize(parser)?),
        };
        // Only the byte after a number shows where it ends.
        let is_number = matches!(content, Content::Plain(Value::Number(_)));
        let end = if is_number { source.last_taken() } else { source.taken.get() };
        Ok(Node { span: start..end, content })
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Content;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Content, A::Error> {
        let value = Seed { depth: self.depth + 1, in_list: false, ..self };
        let mut members = Vec::new();
        while let Some((span, key)) = map.next_key_seed(KeySeed(self.source))? {
            members.push(Member { span, key, value: map.next_value_seed(value)? });
        }
        Ok(Content::Object(members))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Content, A::Error> {
        let item = Seed { depth: self.depth + 1, in_list: true, ..self };
        let items = std::iter::from_fn(|| list.next_element_seed(item).transpose());
        items.collect::<Result<_, _>>().map(Content::List)
    }
}

/// Reads the key whose opening quote the parser has just seen.
struct KeySeed<'a>(Source<'a>);

impl<'de> DeserializeSeed<'de> for KeySeed<'_> {
    type Value = (Range<usize>, String);

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        let (start, key) = (self.0.last_taken(), String::deserialize(parser)?);
        Ok((start..self.0.taken.get(), key))
    }
}
