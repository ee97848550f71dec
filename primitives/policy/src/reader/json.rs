//! JSON, with comments and trailing commas, that remembers where each key and value stands and
//! keeps a repeated key.

use std::ops::Range;

use jsonc_parser::{
    ast::{self, Comment, CommentKind},
    common::Ranged,
    errors::{ParseError, ParseErrorKind},
    parse_to_ast, CollectOptions, CommentCollectionStrategy, ParseOptions,
};
use serde_json::Value;

use super::error::{quote, Fault};

/// The deepest nesting of objects and lists: room for the deepest policy, with GeoJSON in it.
const MAX_NESTING: usize = 64;
const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};
/// Some editors start a new line at these, but they do not end a comment.
const RARE_LINE_ENDS: [char; 5] = ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];
const NOT_A_VALUE: &str = "expected a finite number, text in quotes or an object";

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
    let collect = CollectOptions { comments: CommentCollectionStrategy::Separate, tokens: false };
    let parsed =
        parse_to_ast(text, &collect, &DIALECT).map_err(|error| explain(&error, text, title))?;
    parsed.comments.iter().flat_map(|found| found.all_comments()).try_for_each(check_comment)?;
    let root = parsed.value.ok_or_else(|| Fault::new(0..0, format!("{title} is empty")))?;
    node(root, 0, title)
}

/// Refuses a comment that could hide a clause which an editor shows on a line of its own.
fn check_comment(comment: &Comment) -> Result<(), Fault> {
    if comment.kind() == CommentKind::Line && comment.text().contains(RARE_LINE_ENDS) {
        let message = "this comment holds an unusual line end: type a plain one";
        return Err(Fault::new(span(comment), message));
    }
    Ok(())
}

fn node(value: ast::Value, depth: usize, title: &str) -> Result<Node, Fault> {
    let place = span(&value);
    let inner = |value| node(value, depth + 1, title);
    let member = |ast::ObjectProp { name, value }| {
        Ok(Member { span: span(&name), key: name.into_string(), value: inner(value)? })
    };
    let content = match value {
        ast::Value::Object(_) | ast::Value::Array(_) if depth >= MAX_NESTING => {
            return Err(too_deep(place.start, title))
        }
        ast::Value::Object(object) => {
            Content::Object(object.properties.into_iter().map(member).collect::<Result<_, _>>()?)
        }
        ast::Value::Array(list) => {
            Content::List(list.elements.into_iter().map(inner).collect::<Result<_, _>>()?)
        }
        ast::Value::NumberLit(number) => {
            let number = number.value.parse().map_err(|_| invalid(place.start, NOT_A_VALUE))?;
            Content::Plain(Value::Number(number))
        }
        ast::Value::StringLit(text) => Content::Plain(text.value.into()),
        ast::Value::BooleanLit(flag) => Content::Plain(flag.value.into()),
        ast::Value::NullKeyword(_) => Content::Plain(Value::Null),
    };
    Ok(Node { span: place, content })
}

fn explain(error: &ParseError, text: &str, title: &str) -> Fault {
    use ParseErrorKind::*;

    let offset = error.range().start;
    let cut_short = format!("the text ends before {title} does");
    let other = error.kind().to_string().to_lowercase();
    let cause = match (error.kind(), text.get(offset..).and_then(|rest| rest.chars().next())) {
        (NestingDepthExceeded, _) => return too_deep(offset, title),
        (UnterminatedCommentBlock, _) => "this comment has no `*/`",
        (UnterminatedObject | UnterminatedArray, _) | (_, None) => &cut_short,
        (String(_), Some('"')) if error.range().end == text.len() => &cut_short,
        (String(_), Some('\n' | '\r')) => "the line ends before the closing quote",
        (String(_), _) => &other,
        (_, Some('/' | '#')) => "a comment starts with `//` or `/*`",
        (ExpectedStringObjectProperty, _) | (_, Some('\'' | '“' | '”' | '„' | '‘' | '’')) => {
            "keys and text take straight double quotes"
        }
        (_, Some('`')) => "remove the Markdown fence",
        (MultipleRootJsonValues, _) => "trailing characters",
        (UnexpectedWord | NonFiniteNumbersNotAllowed, _) => NOT_A_VALUE,
        (UnexpectedToken | UnexpectedTokenInObject, Some(found)) => {
            &format!("unexpected {}: check the quotes and commas here", quote(&found.to_string()))
        }
        (ExpectedColonAfterObjectKey, _) => "expected `:` after the key",
        _ => &other,
    };
    invalid(offset, cause)
}

fn invalid(offset: usize, cause: &str) -> Fault {
    Fault::new(offset..offset, format!("not valid JSON: {cause}"))
}

fn too_deep(offset: usize, title: &str) -> Fault {
    let limit = format!("more than {MAX_NESTING} objects and lists within each other");
    Fault::new(offset..offset, format!("{title} is nested too deeply: {limit}"))
}

fn span(part: &impl Ranged) -> Range<usize> {
    part.start()..part.end()
}
