//! The punctuation of arguments: `name=value`, commas, brackets and quotes.

/// Each character that is outside quotes, with its offset and the depth of brackets after it.
fn punctuation(text: &str) -> impl Iterator<Item = (usize, char, isize)> + '_ {
    let (mut depth, mut quoted, mut escaped) = (0, false, false);
    text.char_indices().filter_map(move |(offset, c)| {
        match c {
            _ if escaped => escaped = false,
            '\\' if quoted => escaped = true,
            '"' => quoted = !quoted,
            _ if quoted => {}
            _ => {
                depth += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
                return Some((offset, c, depth));
            }
        }
        None
    })
}

/// The inside of the text, if one pair of these brackets is around all of it.
pub fn within<'a>(text: &'a str, openers: &[char]) -> &'a str {
    let closed_at = punctuation(text).find(|(.., depth)| *depth == 0).map(|(offset, ..)| offset);
    let inside = text.strip_prefix(openers).and_then(|rest| rest.strip_suffix([')', ']', '}']));
    inside.filter(|_| closed_at.is_some_and(|offset| offset + 1 == text.len())).unwrap_or(text)
}

/// Splits at the commas that are outside brackets and quotes.
pub fn items(text: &str) -> Result<Vec<&str>, String> {
    let (mut items, mut start, mut open) = (Vec::new(), 0, 0);
    for (offset, c, depth) in punctuation(text) {
        open = depth;
        if depth < 0 {
            break;
        }
        if (c, depth) == (',', 0) {
            items.extend(text.get(start..offset));
            start = offset + 1;
        }
    }
    if open != 0 {
        return Err("its brackets do not match".into());
    }
    items.extend(text.get(start..).filter(|last| !last.trim().is_empty()));
    Ok(items)
}

/// Text in double quotes is read as JSON reads it.
pub fn unquote(text: &str) -> Result<String, String> {
    match text.starts_with('"') {
        true => serde_json::from_str(text).map_err(|_| "its quotes do not match".into()),
        false => Ok(text.into()),
    }
}

/// One text for each name. Those that are given with no name fill the rest, in order.
pub fn assign<'a>(
    names: &[&str],
    given: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<&'a str>, String> {
    let (mut texts, mut unnamed) = (vec![None; names.len()], Vec::new());
    for text in given {
        let Some((name, value)) = named(text) else {
            unnamed.push(text);
            continue;
        };
        let place = names.iter().zip(&mut texts).find(|(known, _)| **known == name);
        let (_, place) = place.ok_or_else(|| format!("nothing is named `{name}`"))?;
        if place.replace(value).is_some() {
            return Err(format!("`{name}` is given twice"));
        }
    }
    let mut unnamed = unnamed.into_iter();
    let texts = names.iter().zip(texts).map(|(name, text)| {
        text.or_else(|| unnamed.next()).ok_or_else(|| match *name {
            "" => "a value is missing".into(),
            name => format!("`{name}` is missing"),
        })
    });
    let texts = texts.collect::<Result<_, String>>()?;
    unnamed.next().map_or(Ok(texts), |_| Err("there are too many values".into()))
}

fn named(text: &str) -> Option<(String, &str)> {
    let (name, value) = text.split_once('=')?;
    let name = name.trim().replace('-', "_");
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_name.then_some((name, value))
}
