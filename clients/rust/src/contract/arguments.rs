//! Arguments as people type them, into SCALE. The type says how to read the text.

use codec::{Compact, Encode};
use jiff::{Span, SpanRelativeTo};
use scale_info::{TypeDef, TypeDefPrimitive};
use tokoin::{printable, Error, Result};
use tokoin_policy::reader::parse_time;

use super::{
    amount,
    metadata::{integer, is_std, unhex, Familiar, Field, Function, Metadata, Slot, MAX_DEPTH},
    syntax::{assign, items, unquote, within},
};
use crate::session::Session;

type Encoded<T = Vec<u8>> = Result<T, String>;

struct Encoder<'a> {
    metadata: &'a Metadata,
    session: &'a Session,
    depth: usize,
}

/// The selector and the arguments, which are given in order or as `name=value`.
pub fn input(
    session: &Session,
    metadata: &Metadata,
    function: &Function,
    given: &[String],
) -> Result<Vec<u8>> {
    let names = Vec::from_iter(function.args.iter().map(|argument| argument.label.as_str()));
    let texts = assign(&names, given.iter().map(String::as_str)).map_err(|cause| {
        Error::bad_input(format!("{}; expected: {}", printable(cause), function.signature()))
    })?;
    let mut input = function.selector.to_vec();
    for (argument, text) in function.args.iter().zip(texts) {
        let encoded = Encoder { metadata, session, depth: 0 }.value(argument.ty.slot(), text);
        let bad = |cause| Error::bad_input(printable(format!("{}: {cause}", argument.label)));
        input.extend(encoded.map_err(bad)?);
    }
    Ok(input)
}

impl Encoder<'_> {
    fn inner(&self, slot: Slot, text: &str) -> Encoded {
        if self.depth == MAX_DEPTH {
            return Err(format!("it nests deeper than {MAX_DEPTH}"));
        }
        Encoder { depth: self.depth + 1, ..*self }.value(slot, text)
    }

    fn value(&self, slot: Slot, raw: &str) -> Encoded {
        let text = raw.trim();
        if let Some(familiar) = self.metadata.familiar(slot) {
            return self.familiar(familiar, &unquote(text)?);
        }
        let ty = self.metadata.resolve(slot)?;
        match &ty.type_def {
            TypeDef::Primitive(TypeDefPrimitive::Str) if self.depth == 0 => Ok(raw.encode()),
            TypeDef::Primitive(primitive) => scalar(primitive, text),
            TypeDef::Compact(compact) => {
                let mut bytes = self.inner(Slot::bare(compact.type_param.id), text)?;
                bytes.resize(16, 0);
                Ok(Compact(bytes.iter().rev().fold(0_u128, |n, byte| n << 8 | u128::from(*byte)))
                    .encode())
            }
            TypeDef::Sequence(list) => {
                let (length, bytes) = self.list(Slot::bare(list.type_param.id), text)?;
                Ok([Compact(length as u64).encode(), bytes].concat())
            }
            TypeDef::Array(array) => match self.list(Slot::bare(array.type_param.id), text)? {
                (length, bytes) if length == array.len as usize => Ok(bytes),
                (length, _) => Err(format!("expected {} items, not {length}", array.len)),
            },
            TypeDef::Tuple(tuple) => {
                let fields = tuple.fields.iter().map(|ty| ("", Slot::bare(ty.id)));
                self.record(&Vec::from_iter(fields), text)
            }
            TypeDef::Composite(composite) => match composite.fields.as_slice() {
                [only @ Field { name: None, .. }] => self.inner(Slot::of(only), text),
                fields => self.fields(fields, text),
            },
            TypeDef::Variant(choice) => {
                let (name, rest) = text.split_at(text.find(['(', '{']).unwrap_or(text.len()));
                let by_name = |name: &str| {
                    choice.variants.iter().find(|variant| variant.name.eq_ignore_ascii_case(name))
                };
                let exact = choice.variants.iter().find(|variant| variant.name == name.trim());
                let (variant, rest) =
                    match (exact.or_else(|| by_name(name.trim())), by_name("Some")) {
                        (Some(variant), _) => (variant, rest.to_owned()),
                        (None, Some(some)) if is_std(ty, "Option") => (some, format!("({})", text)),
                        _ => {
                            let names = choice.variants.iter().map(|variant| variant.name.as_str());
                            return Err(format!(
                                "expected one of {}",
                                Vec::from_iter(names).join(", ")
                            ));
                        }
                    };
                Ok([vec![variant.index], self.fields(&variant.fields, &rest)?].concat())
            }
            TypeDef::BitSequence(_) => Err("a sequence of bits cannot be typed".into()),
        }
    }

    fn familiar(&self, familiar: Familiar, text: &str) -> Encoded {
        fn encoded(value: Result<impl Encode, impl ToString>) -> Encoded {
            value.map(|value| value.encode()).map_err(|error| error.to_string())
        }
        match familiar {
            Familiar::Account => encoded(self.session.account(text)),
            Familiar::Tokoin => encoded(self.session.tokoin(text)),
            Familiar::Balance => encoded(amount::parse(text)),
            Familiar::Timestamp => encoded(parse_time(text)),
            Familiar::Duration => encoded(
                millis(text).ok_or("expected a duration with its unit, such as 90s, 1h 30m or 7d"),
            ),
        }
    }

    /// The number of items, and their bytes.
    fn list(&self, item: Slot, text: &str) -> Encoded<(usize, Vec<u8>)> {
        if self.metadata.is_byte(item) && text.starts_with("0x") {
            let bytes = unhex(text).ok_or("expected pairs of hex digits after 0x")?;
            return Ok((bytes.len(), bytes));
        }
        let texts = items(within(text, &['[']))?;
        let encoded = texts.iter().map(|text| self.inner(item, text));
        Ok((texts.len(), encoded.collect::<Encoded<Vec<_>>>()?.concat()))
    }

    fn fields(&self, fields: &[Field], text: &str) -> Encoded {
        let fields = fields.iter().map(|f| (f.name.as_deref().unwrap_or_default(), Slot::of(f)));
        self.record(&Vec::from_iter(fields), text)
    }

    fn record(&self, fields: &[(&str, Slot)], text: &str) -> Encoded {
        let names = Vec::from_iter(fields.iter().map(|(name, _)| *name));
        let texts = assign(&names, items(within(text, &['(', '{']))?)?;
        let encoded = fields.iter().zip(texts).map(|((_, slot), text)| self.inner(*slot, text));
        Ok(encoded.collect::<Encoded<Vec<_>>>()?.concat())
    }
}

fn millis(text: &str) -> Option<u64> {
    let span: Span = text.to_ascii_lowercase().parse().ok()?;
    let duration = span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
    duration.as_millis().try_into().ok().filter(|_| duration.subsec_nanos() % 1_000_000 == 0)
}

fn scalar(primitive: &TypeDefPrimitive, text: &str) -> Encoded {
    let (width, signed) = match primitive {
        TypeDefPrimitive::Str => return Ok(unquote(text)?.encode()),
        TypeDefPrimitive::Bool => {
            return match text.to_ascii_lowercase().as_str() {
                "true" | "yes" => Ok(true.encode()),
                "false" | "no" => Ok(false.encode()),
                _ => Err("expected true or false".into()),
            };
        }
        other => integer(other).ok_or_else(|| format!("a {other:?} cannot be typed"))?,
    };
    let unused_bits = 128 - 8 * width;
    let (least, most) = match signed {
        true => (i128::MIN >> unused_bits, u128::MAX >> (unused_bits + 1)),
        false => (0, u128::MAX >> unused_bits),
    };
    let positive = text.parse().ok().filter(|number| *number <= most).map(u128::to_le_bytes);
    let negative = text.parse().ok().filter(|number| (least..0).contains(number));
    let bytes = positive.or(negative.map(i128::to_le_bytes));
    let bytes = bytes.ok_or_else(|| format!("expected a whole number from {least} to {most}"))?;
    Ok(bytes.into_iter().take(width).collect())
}
