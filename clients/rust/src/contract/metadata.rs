//! ink! 5 metadata: a contract's `.json` file, or the `.contract` file that also has its Wasm.

use std::path::Path;

use scale_info::{form::PortableForm, PortableRegistry, TypeDef, TypeDefPrimitive};
use serde::Deserialize;
use tokoin::{printable, Error, Result};
use tokoin_policy::text;
use tokoin_protocol::Hash;

/// Many times the chain's largest contract, in hex and as UTF-16.
const MAX_FILE_BYTES: usize = 4 << 20;
const VERSION: u64 = 5;
/// How deep a value's types may nest. A file may describe a type that contains itself.
pub const MAX_DEPTH: usize = 32;
/// The longest name or path in a type. A value repeats them for each of its parts.
const MAX_NAME_BYTES: usize = 1024;
/// As many as one byte tells apart.
const MAX_VARIANTS: usize = 256;

pub type Type = scale_info::Type<PortableForm>;
pub type Field = scale_info::Field<PortableForm>;
pub type Variant = scale_info::Variant<PortableForm>;

#[derive(Deserialize)]
pub struct Metadata {
    pub contract: About,
    #[serde(default)]
    source: Source,
    pub spec: Spec,
    #[serde(flatten)]
    registry: PortableRegistry,
}

#[derive(Deserialize)]
pub struct About {
    pub name: String,
}

#[derive(Default, Deserialize)]
struct Source {
    wasm: Option<String>,
}

#[derive(Deserialize)]
pub struct Spec {
    pub constructors: Vec<Function>,
    pub messages: Vec<Function>,
    pub events: Vec<Event>,
}

/// A constructor or a message.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Function {
    pub label: String,
    #[serde(deserialize_with = "selector")]
    pub selector: [u8; 4],
    pub args: Vec<Argument>,
    pub return_type: Named,
    pub docs: Vec<String>,
    pub payable: bool,
    /// Absent for a constructor.
    pub mutates: Option<bool>,
    #[serde(default)]
    pub default: bool,
}

#[derive(Deserialize)]
pub struct Event {
    pub label: String,
    pub args: Vec<Argument>,
    pub signature_topic: Option<Hash>,
}

#[derive(Deserialize)]
pub struct Argument {
    pub label: String,
    #[serde(rename = "type")]
    pub ty: Named,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Named {
    #[serde(rename = "type")]
    id: u32,
    display_name: Vec<String>,
}

/// A type, with the name that the source gives it here: only that tells a `Balance` from a `u128`.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub id: u32,
    pub alias: &'a str,
}

/// The types that people write in a form of their own.
#[derive(Clone, Copy)]
pub enum Familiar {
    Account,
    Tokoin,
    Balance,
    Timestamp,
    Duration,
}

impl Metadata {
    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<serde_json::Value>,
        }

        let text = text::read(path, MAX_FILE_BYTES).map_err(Error::bad_input)?;
        let bad = |cause: String| {
            let (path, cause) = (printable(path.display()), printable(cause));
            Error::bad_input(format!("{path} is not the metadata of an ink! 5 contract: {cause}"))
        };
        let malformed = |error: serde_json::Error| bad(error.to_string());
        match serde_json::from_str::<Versioned>(&text).map_err(malformed)?.version {
            Some(version) if version == VERSION => {}
            Some(version) => return Err(bad(format!("its version is {version}"))),
            None => return Err(bad("it has no version".into())),
        }
        let metadata: Metadata = serde_json::from_str(&text).map_err(malformed)?;
        match metadata.registry.types.iter().find(|it| !is_within_limits(&it.ty)) {
            Some(it) => Err(bad(format!(
                "type {} has a name of over {MAX_NAME_BYTES} bytes, or over {MAX_VARIANTS} variants",
                it.id
            ))),
            None => Ok(metadata),
        }
    }

    pub fn wasm(&self) -> Result<Vec<u8>> {
        let wasm = self.source.wasm.as_deref().ok_or_else(|| {
            Error::bad_input(
                "the file has no Wasm: deploy the .contract file, which scripts/build-contracts \
                 or cargo-contract writes",
            )
        })?;
        unhex(wasm).ok_or_else(|| Error::bad_input("the file's Wasm is damaged"))
    }

    /// The constructor with this label; with none, the default one or the only one.
    pub fn constructor(&self, label: Option<&str>) -> Result<&Function> {
        let all = self.spec.constructors.as_slice();
        match (label, all) {
            (Some(label), _) => find("constructor", all, label),
            (None, [only]) => Ok(only),
            (None, _) => all.iter().find(|function| function.default).ok_or_else(|| {
                Error::bad_input(format!("choose a --constructor: {}", labels(all)))
            }),
        }
    }

    pub fn message(&self, label: &str) -> Result<&Function> {
        find("message", &self.spec.messages, label)
    }

    pub fn resolve(&self, slot: Slot) -> Result<&Type, String> {
        self.registry.resolve(slot.id).ok_or_else(|| format!("the metadata lacks type {}", slot.id))
    }

    pub fn familiar(&self, slot: Slot) -> Option<Familiar> {
        use TypeDefPrimitive::{U128, U64};
        let ty = self.resolve(slot).ok()?;
        let path = Vec::from_iter(ty.path.segments.iter().map(String::as_str));
        match (path.as_slice(), slot.alias, &ty.type_def) {
            (["ink_primitives", .., "AccountId"], ..) => Some(Familiar::Account),
            (["policy_contract", "TokoinId"], ..) => Some(Familiar::Tokoin),
            (_, "Balance", TypeDef::Primitive(U128)) => Some(Familiar::Balance),
            (_, "Timestamp", TypeDef::Primitive(U64)) => Some(Familiar::Timestamp),
            (_, "DurationMillis", TypeDef::Primitive(U64)) => Some(Familiar::Duration),
            _ => None,
        }
    }

    pub fn is_byte(&self, slot: Slot) -> bool {
        self.resolve(slot).is_ok_and(|ty| ty.type_def == TypeDef::Primitive(TypeDefPrimitive::U8))
    }
}

impl Function {
    /// Such as `rent periods=u32`.
    pub fn signature(&self) -> String {
        let arguments =
            self.args.iter().map(|arg| format!(" {}={}", arg.label, arg.ty.slot().alias));
        printable(self.label.clone() + &String::from_iter(arguments))
    }
}

impl Named {
    pub fn slot(&self) -> Slot<'_> {
        Slot { id: self.id, alias: self.display_name.last().map_or("", String::as_str) }
    }
}

impl<'a> Slot<'a> {
    pub fn bare(id: u32) -> Self {
        Slot { id, alias: "" }
    }

    pub fn of(field: &'a Field) -> Self {
        let name = field.type_name.as_deref().unwrap_or_default();
        Slot { id: field.ty.id, alias: name.rsplit("::").next().unwrap_or(name) }
    }
}

/// Whether this is the standard library's type of that name.
pub fn is_std(ty: &Type, name: &str) -> bool {
    ty.path.segments == [name]
}

/// An integer's width in bytes, and whether it has a sign.
pub fn integer(primitive: &TypeDefPrimitive) -> Option<(usize, bool)> {
    use TypeDefPrimitive::*;
    let width = match primitive {
        U8 | I8 => 1,
        U16 | I16 => 2,
        U32 | I32 => 4,
        U64 | I64 => 8,
        U128 | I128 => 16,
        _ => return None,
    };
    Some((width, matches!(primitive, I8 | I16 | I32 | I64 | I128)))
}

/// Documentation as one line.
pub fn prose(docs: &[String]) -> String {
    printable(Vec::from_iter(docs.iter().flat_map(|line| line.split_whitespace())).join(" "))
}

pub fn unhex(text: &str) -> Option<Vec<u8>> {
    hex::decode(text.strip_prefix("0x")?).ok()
}

fn is_within_limits(ty: &Type) -> bool {
    let (fields, variants): (&[Field], &[Variant]) = match &ty.type_def {
        TypeDef::Composite(composite) => (&composite.fields, &[]),
        TypeDef::Variant(choice) => (&[], &choice.variants),
        _ => (&[], &[]),
    };
    let fields = fields.iter().chain(variants.iter().flat_map(|variant| &variant.fields));
    let names = fields.flat_map(|field| field.name.iter().chain(&field.type_name));
    let (path, variant_names) = (ty.path.segments.join("::"), variants.iter().map(|it| &it.name));
    variants.len() <= MAX_VARIANTS
        && names.chain(variant_names).chain([&path]).all(|name| name.len() <= MAX_NAME_BYTES)
}

/// A trait's message, `Trait::name`, also goes by `name` if no other does.
fn find<'a>(kind: &str, all: &'a [Function], label: &str) -> Result<&'a Function> {
    let suffix = format!("::{label}");
    let short = Vec::from_iter(all.iter().filter(|function| function.label.ends_with(&suffix)));
    match (all.iter().find(|function| function.label == label), short.as_slice()) {
        (Some(function), _) | (None, &[function]) => Ok(function),
        _ => Err(Error::bad_input(format!(
            "the contract has no {kind} `{}`; it has {}",
            printable(label),
            labels(all)
        ))),
    }
}

fn labels(all: &[Function]) -> String {
    printable(Vec::from_iter(all.iter().map(|function| function.label.as_str())).join(", "))
}

fn selector<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<[u8; 4], D::Error> {
    let bytes = unhex(&String::deserialize(deserializer)?).and_then(|bytes| bytes.try_into().ok());
    bytes.ok_or_else(|| serde::de::Error::custom("a selector is four bytes in hex"))
}
