//! Splits bytes into content lines, and keeps their numbers for errors.

use std::iter;

use crate::MAX_TEXT;

/// `NAME;PARAMETER=…:value`. Of the parameters, only the time zone matters here.
pub struct Property {
    pub line: usize,
    pub name: String,
    pub zone: Option<String>,
    pub value: String,
}

/// The lines that are not blank. Unfolds before it decodes, since a fold may split a character.
pub fn unfold(bytes: &[u8]) -> impl Iterator<Item = (usize, String)> + '_ {
    let lines = bytes.split(|&byte| byte == b'\n').map(|mut line| {
        while let [rest @ .., b'\r'] = line {
            line = rest;
        }
        line
    });
    let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty()).peekable();
    iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut whole = first.to_vec();
        while let Some((_, more)) = lines.next_if(|(_, line)| matches!(line, [b' ' | b'\t', ..])) {
            whole.extend(more.iter().skip(1));
        }
        let text = String::from_utf8_lossy(&whole);
        Some((number, text.trim_start_matches('\u{feff}').trim().to_owned()))
    })
    .filter(|(_, text)| !text.is_empty())
}

impl Property {
    pub fn parse(line: usize, text: &str) -> Option<Self> {
        let (head, value) = text.split_once(unquoted(':'))?;
        let mut parts = head.split(unquoted(';'));
        let name = parts.next()?.trim().to_ascii_uppercase();
        let zone = parts
            .filter_map(|part| part.split_once('='))
            .find(|(key, _)| key.trim().eq_ignore_ascii_case("TZID"))
            .map(|(_, zone)| zone.trim().trim_matches('"').to_owned());
        Some(Self { line, name, zone, value: value.trim().to_owned() })
    }

    pub fn is(&self, value: &str) -> bool {
        self.value.eq_ignore_ascii_case(value)
    }

    /// The value without its escapes, fit to print.
    pub fn text(&self) -> String {
        let mut chars = self.value.chars();
        let plain = iter::from_fn(|| match chars.next()? {
            '\\' => chars.next().map(|c| if matches!(c, 'n' | 'N') { ' ' } else { c }),
            c => Some(c),
        });
        printable(&plain.collect::<String>())
    }
}

/// Short, and without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.chars().take(MAX_TEXT).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

fn unquoted(mark: char) -> impl FnMut(char) -> bool {
    let mut quoted = false;
    move |c| {
        quoted ^= c == '"';
        c == mark && !quoted
    }
}
