//! What a contract returns and emits, from SCALE into JSON and words.
//!
//! scale-value would follow a type that contains itself until the stack ends, and has no aliases.

use codec::{Compact, Decode};
use jiff::SignedDuration;
use scale_info::{TypeDef, TypeDefPrimitive};
use serde_json::{json, Map, Value};
use tokoin::{
    contracts::{DryRun, Emitted},
    printable, Error, Result,
};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{tokoin::TokoinId, AccountId};
use tokoin_words::json::hex;

use super::{
    amount,
    metadata::{
        integer, is_std, prose, Familiar, Field, Function, Metadata, Slot, Variant, MAX_DEPTH,
    },
};

/// The most parts in one value. Some take no bytes, so the input's length is no bound.
const MAX_PARTS: usize = 100_000;

type Decoded<T = Value> = Result<T, String>;

struct Decoder<'a> {
    metadata: &'a Metadata,
    bytes: &'a [u8],
    depth: usize,
    parts: usize,
}

/// What the function returned, less its `Ok`s. An `Err` or a revert is a refusal.
pub fn returned(metadata: &Metadata, function: &Function, trial: &DryRun) -> Result<Value> {
    let mut decoder = Decoder::new(metadata, &trial.output);
    let outcome = decoder.outcome(function.return_type.slot()).and_then(|o| decoder.finish(o));
    match outcome {
        Ok(Err(refusal)) => Err(refusal),
        _ if trial.reverted => Err(Error::refused("Reverted", "the contract reverted")),
        Ok(value) => value,
        Err(cause) => Err(Error::bad_input(format!(
            "the contract's answer does not fit this metadata: {}",
            printable(cause)
        ))),
    }
}

/// An event's name and fields; or its bytes, if the metadata does not explain it.
pub fn event(metadata: &Metadata, emitted: &Emitted) -> (String, Value) {
    let signature = emitted.topics.first().copied();
    let known = (metadata.spec.events.iter())
        .find(|event| signature.is_some() && event.signature_topic == signature)
        .and_then(|event| {
            let mut decoder = Decoder::new(metadata, &emitted.data);
            let fields = decoder.object(event.args.iter().map(|arg| (&arg.label, arg.ty.slot())));
            Some((event.label.clone(), decoder.finish(fields.ok()?).ok()?))
        });
    known.unwrap_or_else(|| ("unknown".into(), hex(&emitted.data).into()))
}

/// A value on one line, punctuated as an argument is.
pub fn words(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => printable(text),
        Value::Array(items) => format!("[{}]", Vec::from_iter(items.iter().map(words)).join(", ")),
        Value::Object(fields) => {
            let field = |(name, value)| format!("{}={}", printable(name), words(value));
            format!("{{{}}}", Vec::from_iter(fields.iter().map(field)).join(", "))
        }
        other => other.to_string(),
    }
}

impl<'a> Decoder<'a> {
    fn new(metadata: &'a Metadata, bytes: &'a [u8]) -> Self {
        Decoder { metadata, bytes, depth: 0, parts: 0 }
    }

    fn finish<T>(&self, value: T) -> Decoded<T> {
        self.bytes.is_empty().then_some(value).ok_or_else(|| "bytes are left over".into())
    }

    fn next<T: Decode>(&mut self) -> Decoded<T> {
        T::decode(&mut self.bytes).map_err(|_| "it is malformed or cut short".into())
    }

    fn take(&mut self, length: usize) -> Decoded<&'a [u8]> {
        self.bytes.split_off(..length).ok_or_else(|| "it is cut short".into())
    }

    fn variant(&mut self, variants: &'a [Variant]) -> Decoded<&'a Variant> {
        let index: u8 = self.next()?;
        let variant = variants.iter().find(|variant| variant.index == index);
        variant.ok_or_else(|| format!("it has no variant {index}"))
    }

    fn outcome(&mut self, mut slot: Slot<'a>) -> Decoded<Result<Value>> {
        loop {
            let ty = self.metadata.resolve(slot)?;
            let (TypeDef::Variant(choice), true) = (&ty.type_def, is_std(ty, "Result")) else {
                return self.value(slot).map(Ok);
            };
            let variant = self.variant(&choice.variants)?;
            slot = Slot::of(variant.fields.first().ok_or("a Result is empty")?);
            if variant.name == "Err" {
                return self.refusal(slot).map(Err);
            }
        }
    }

    fn refusal(&mut self, slot: Slot) -> Decoded<Error> {
        let ty = self.metadata.resolve(slot)?;
        let TypeDef::Variant(choice) = &ty.type_def else {
            let error = words(&self.value(slot)?);
            return Ok(Error::refused("Reverted", format!("the contract's error is {error}")));
        };
        let variant = self.variant(&choice.variants)?;
        let mut reason = printable(&variant.name);
        if !variant.fields.is_empty() {
            reason = format!("{reason} {}", words(&self.fields(&variant.fields)?));
        }
        if ty.path.segments == ["ink_primitives", "LangError"] {
            reason = "the contract does not understand the call: is this its metadata?".into();
        } else if !variant.docs.is_empty() {
            reason = format!("{reason}: {}", prose(&variant.docs));
        }
        Ok(Error::refused(&variant.name, reason))
    }

    fn value(&mut self, slot: Slot) -> Decoded {
        (self.depth, self.parts) = (self.depth + 1, self.parts + 1);
        if self.depth > MAX_DEPTH || self.parts > MAX_PARTS {
            return Err(format!("it nests deeper than {MAX_DEPTH} or has over {MAX_PARTS} parts"));
        }
        let value = match self.metadata.familiar(slot) {
            Some(familiar) => self.familiar(familiar).map(Value::from),
            None => self.by_shape(slot),
        };
        self.depth -= 1;
        value
    }

    fn familiar(&mut self, familiar: Familiar) -> Decoded<String> {
        Ok(match familiar {
            Familiar::Account => self.next::<AccountId>()?.to_string(),
            Familiar::Tokoin => self.next::<TokoinId>()?.to_string(),
            Familiar::Balance => amount::format(self.next()?),
            Familiar::Timestamp => format_time(self.next()?),
            Familiar::Duration => {
                format!("{:#}", SignedDuration::from_millis_i128(self.next::<u64>()?.into()))
            }
        })
    }

    fn by_shape(&mut self, slot: Slot) -> Decoded {
        let ty = self.metadata.resolve(slot)?;
        match &ty.type_def {
            TypeDef::Primitive(primitive) => self.scalar(primitive),
            TypeDef::Compact(_) => Ok(self.next::<Compact<u128>>()?.0.to_string().into()),
            TypeDef::Sequence(list) => {
                let Compact(length) = self.next::<Compact<u32>>()?;
                self.list(Slot::bare(list.type_param.id), length)
            }
            TypeDef::Array(array) => self.list(Slot::bare(array.type_param.id), array.len),
            TypeDef::Tuple(tuple) if tuple.fields.is_empty() => Ok(Value::Null),
            TypeDef::Tuple(tuple) => {
                tuple.fields.iter().map(|ty| self.value(Slot::bare(ty.id))).collect()
            }
            TypeDef::Composite(composite) => self.fields(&composite.fields),
            TypeDef::Variant(choice) => match self.variant(&choice.variants)? {
                variant if is_std(ty, "Option") => self.fields(&variant.fields),
                variant if variant.fields.is_empty() => Ok(variant.name.as_str().into()),
                variant => Ok(json!({ &variant.name: self.fields(&variant.fields)? })),
            },
            TypeDef::BitSequence(_) => Err("a sequence of bits cannot be shown".into()),
        }
    }

    fn list(&mut self, item: Slot, length: u32) -> Decoded {
        match self.metadata.is_byte(item) {
            true => Ok(hex(self.take(length as usize)?).into()),
            false => (0..length).map(|_| self.value(item)).collect(),
        }
    }

    fn fields(&mut self, fields: &[Field]) -> Decoded {
        match fields {
            [] => Ok(Value::Null),
            [only @ Field { name: None, .. }] => self.value(Slot::of(only)),
            [Field { name: None, .. }, ..] => {
                fields.iter().map(|f| self.value(Slot::of(f))).collect()
            }
            _ => self.object(fields.iter().filter_map(|f| Some((f.name.as_ref()?, Slot::of(f))))),
        }
    }

    fn object<'f>(&mut self, fields: impl Iterator<Item = (&'f String, Slot<'f>)>) -> Decoded {
        let fields = fields.map(|(name, slot)| Ok((name.clone(), self.value(slot)?)));
        fields.collect::<Decoded<Map<_, _>>>().map(Value::Object)
    }

    fn scalar(&mut self, primitive: &TypeDefPrimitive) -> Decoded {
        let (width, signed) = match primitive {
            TypeDefPrimitive::Bool => return self.next().map(Value::Bool),
            TypeDefPrimitive::Str => return self.next().map(Value::String),
            other => integer(other).ok_or_else(|| format!("a {other:?} cannot be shown"))?,
        };
        let bytes = self.take(width)?;
        let is_negative = signed && bytes.last().is_some_and(|byte| *byte >= 0x80);
        let number = (bytes.iter().rev())
            .fold(-i128::from(is_negative), |n, byte| n << 8 | i128::from(*byte));
        // Write the widest numbers as text. Few readers of JSON keep 128 bits.
        Ok(match (width, signed) {
            (16, true) => number.to_string().into(),
            (16, false) => number.cast_unsigned().to_string().into(),
            (_, true) => (number as i64).into(),
            (_, false) => (number as u64).into(),
        })
    }
}
