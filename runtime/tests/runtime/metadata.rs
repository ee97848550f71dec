//! The runtime's metadata against each release's: anything may be added, and nothing may change.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use codec::Decode;
use frame_metadata::{v15::*, RuntimeMetadata, RuntimeMetadataPrefixed};
use scale_info::{form::PortableForm, Field, TypeDef};
use tokoin_runtime::Runtime;

type Metadata = RuntimeMetadataV15;
type Ids = (u32, u32);

fn decode(bytes: &[u8]) -> Metadata {
    match RuntimeMetadataPrefixed::decode(&mut &bytes[..]).unwrap().1 {
        RuntimeMetadata::V15(metadata) => metadata,
        other => unreachable!("version {}", other.version()),
    }
}

fn current() -> Metadata {
    decode(&crate::chain::new_chain().execute_with(|| Runtime::metadata_at_version(15).unwrap()))
}

/// Walks two versions side by side, and notes what a program written for the old one would miss.
struct Comparison<'a> {
    old: &'a Metadata,
    new: &'a Metadata,
    seen: BTreeSet<Ids>,
    breaks: Vec<String>,
}

fn breaks(old: &Metadata, new: &Metadata) -> Vec<String> {
    let mut comparison = Comparison { old, new, seen: BTreeSet::new(), breaks: Vec::new() };
    comparison.extrinsics();
    for pallet in &old.pallets {
        match new.pallets.iter().find(|it| (&it.name, it.index) == (&pallet.name, pallet.index)) {
            Some(kept) => comparison.pallet(pallet, kept),
            None => comparison.breaks.push(pallet.name.clone()),
        }
    }
    comparison.apis();
    comparison.breaks
}

impl Comparison<'_> {
    fn extrinsics(&mut self) {
        let parts = |it: &Metadata| {
            let extensions = it.extrinsic.signed_extensions.iter();
            let signed = extensions.flat_map(|it| [it.ty.id, it.additional_signed.id]);
            Vec::from_iter(signed.chain([it.extrinsic.address_ty.id, it.extrinsic.signature_ty.id]))
        };
        self.lists("extrinsic", parts(self.old), parts(self.new));
    }

    fn pallet(&mut self, old: &PalletMetadata<PortableForm>, new: &PalletMetadata<PortableForm>) {
        let [kept, olds] = [new, old].map(|pallet| {
            let mut parts = Vec::new();
            parts.extend(pallet.calls.iter().map(|it| ("calls".into(), vec![it.ty.id])));
            parts.extend(pallet.event.iter().map(|it| ("events".into(), vec![it.ty.id])));
            parts.extend(pallet.error.iter().map(|it| ("errors".into(), vec![it.ty.id])));
            parts.extend(pallet.constants.iter().map(|it| (it.name.clone(), vec![it.ty.id])));
            let entries = pallet.storage.iter().flat_map(|storage| &storage.entries);
            parts.extend(entries.map(|entry| match &entry.ty {
                StorageEntryType::Plain(value) => (entry.name.clone(), vec![value.id]),
                StorageEntryType::Map { hashers, key, value } => {
                    (format!("{}{hashers:?}", entry.name), vec![key.id, value.id])
                }
            }));
            parts
        });
        self.named(&old.name, olds, kept);
    }

    fn apis(&mut self) {
        let [olds, kept] = [self.old, self.new].map(|metadata| {
            let methods =
                metadata.apis.iter().flat_map(|api| api.methods.iter().map(move |it| (api, it)));
            Vec::from_iter(methods.map(|(api, method)| {
                let types = method.inputs.iter().map(|it| it.ty.id).chain([method.output.id]);
                (format!("{}_{}", api.name, method.name), types.collect())
            }))
        });
        self.named("api", olds, kept);
    }

    fn named(&mut self, place: &str, old: Vec<(String, Vec<u32>)>, new: Vec<(String, Vec<u32>)>) {
        for (name, types) in old {
            let place = format!("{place}.{name}");
            match new.iter().find(|it| it.0 == name) {
                Some((_, kept)) => self.lists(&place, types, kept.clone()),
                None => self.breaks.push(place),
            }
        }
    }

    fn lists(&mut self, place: &str, old: Vec<u32>, new: Vec<u32>) {
        match old.len() == new.len() {
            true => old.into_iter().zip(new).for_each(|ids| self.types(place, ids)),
            false => self.breaks.push(place.into()),
        }
    }

    fn types(&mut self, place: &str, ids: Ids) {
        if self.seen.insert(ids) {
            let old = shape(&self.old.types.resolve(ids.0).unwrap().type_def);
            let new = shape(&self.new.types.resolve(ids.1).unwrap().type_def);
            self.named(place, old, new);
        }
    }
}

/// A type's forms, one unless it is an enum: what must match to the letter, and the types inside.
fn shape(definition: &TypeDef<PortableForm>) -> Vec<(String, Vec<u32>)> {
    let record = |name: &str, fields: &[Field<PortableForm>]| {
        let names = Vec::from_iter(fields.iter().filter_map(|it| it.name.as_deref()));
        (format!("{name}({})", names.join(", ")), fields.iter().map(|it| it.ty.id).collect())
    };
    let form = match definition {
        TypeDef::Variant(it) => {
            let variants = it.variants.iter();
            return variants
                .map(|it| record(&format!("{}#{}", it.name, it.index), &it.fields))
                .collect();
        }
        TypeDef::Composite(it) => record("", &it.fields),
        TypeDef::Tuple(it) => ("tuple".into(), it.fields.iter().map(|it| it.id).collect()),
        TypeDef::Sequence(it) => ("list".into(), vec![it.type_param.id]),
        TypeDef::Array(it) => (format!("array of {}", it.len), vec![it.type_param.id]),
        TypeDef::Compact(it) => ("compact".into(), vec![it.type_param.id]),
        TypeDef::Primitive(it) => (format!("{it:?}"), Vec::new()),
        TypeDef::BitSequence(it) => {
            ("bits".into(), vec![it.bit_store_type.id, it.bit_order_type.id])
        }
    };
    vec![form]
}

#[test]
fn calls_events_errors_storage_and_apis_are_as_in_every_release() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released");
    let releases = Vec::from_iter(fs::read_dir(releases).unwrap().map(|it| it.unwrap().path()));
    assert!(!releases.is_empty());
    for release in releases {
        let released = decode(&fs::read(release.join("metadata.scale")).unwrap());
        assert_eq!(breaks(&released, &current()), [""; 0], "{release:?}");
    }
}

/// The forms of each of this chain's own types, by path. Calls, events and errors are left out,
/// since programs read those by the metadata.
fn own_types(metadata: &Metadata) -> BTreeMap<String, Vec<String>> {
    let own = [
        "tokoin_protocol",
        "tokoin_policy",
        "pallet_consortium",
        "pallet_registry",
        "pallet_tokoin",
    ];
    let types =
        metadata.types.types.iter().map(|it| (it.ty.path.segments.join("::"), &it.ty.type_def));
    (types.filter(|(path, _)| {
        own.iter().any(|it| path.starts_with(it)) && !path.contains("::pallet::")
    }))
    .map(|(path, it)| (path, shape(it).into_iter().map(|form| form.0).collect()))
    .collect()
}

/// Released programs decode these whole, or compare them. A new fact goes in a record beside them.
#[test]
fn a_released_type_takes_no_new_variant_or_field() {
    let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released/0.1.0+feade14");
    let released = own_types(&decode(&fs::read(release.join("metadata.scale")).unwrap()));
    for name in ["Refusal", "Verdict", "Motion", "Registration", "Visit", "Report", "Condition"] {
        assert!(released.keys().any(|path| path.ends_with(&format!("::{name}"))), "{name}");
    }
    let current = own_types(&current());
    for (path, forms) in &released {
        assert_eq!(current.get(path), Some(forms), "{path}");
    }
}

#[test]
fn a_moved_call_or_a_changed_field_is_a_break_and_a_new_call_is_none() {
    let with_calls = |change: fn(&mut Vec<scale_info::Variant<PortableForm>>)| {
        let mut metadata = current();
        let pallet = metadata.pallets.iter().find(|it| it.name == "Tokoin").unwrap();
        let calls = pallet.calls.as_ref().unwrap().ty.id as usize;
        let TypeDef::Variant(calls) = &mut metadata.types.types[calls].ty.type_def else {
            unreachable!()
        };
        change(&mut calls.variants);
        metadata
    };
    let breaks_once = |old: Metadata, place: &str| {
        let found = breaks(&old, &current());
        assert!(found.len() == 1 && found[0].contains(place), "{found:?}");
    };
    breaks_once(with_calls(|calls| calls[1].index = 99), "transfer#99");
    breaks_once(with_calls(|calls| calls[3].fields[0].ty = calls[1].fields[1].ty), "revoke#3(id)");
    assert_eq!(breaks(&with_calls(|calls| drop(calls.pop())), &current()), [""; 0]);
}
