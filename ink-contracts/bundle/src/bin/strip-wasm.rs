//! `strip-wasm FROM TO` drops the exports that pallet-contracts rejects, and the custom sections.

use std::{env, fs};

use wasm_encoder::{ExportKind, ExportSection, Module, RawSection};
use wasmparser::{Parser, Payload};

fn main() -> bundle::Result {
    let paths = Vec::from_iter(env::args_os().skip(1));
    let [from, to] = paths.as_slice() else { return Err("usage: strip-wasm FROM TO".into()) };
    let wasm = fs::read(from)?;

    let mut module = Module::new();
    for payload in Parser::new(0).parse_all(&wasm) {
        match payload? {
            Payload::CustomSection(_) => {}
            Payload::ExportSection(exports) => {
                let mut kept = ExportSection::new();
                for export in exports {
                    let export = export?;
                    if ["call", "deploy"].contains(&export.name) {
                        kept.export(export.name, ExportKind::Func, export.index);
                    }
                }
                module.section(&kept);
            }
            other => {
                if let Some((id, range)) = other.as_section() {
                    module.section(&RawSection { id, data: wasm.get(range).ok_or("cut short")? });
                }
            }
        }
    }
    Ok(fs::write(to, module.finish())?)
}
