//! Any bytes give an error that points into them, or a sound policy that survives being written.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tokoin_policy::{reader, text, Name};

fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = text::decode(bytes) else { return };
    let draft = match reader::read(&text, None) {
        Ok(draft) => draft,
        Err(reader::Error { message, excerpt: (line, span), .. }) => {
            return assert!(!message.contains(char::is_control) && line.get(span).is_some());
        }
    };
    let names = draft.group_names();
    let id_of = |name: &Name| names.iter().position(|known| known == name).unwrap() as u32;
    let policy = draft.resolve(id_of);
    assert_eq!(policy.check(), Ok(()));

    let written = reader::write(&policy, &|id| names[id as usize].clone());
    assert_eq!(reader::read(&written, None).unwrap().resolve(id_of), policy);
});
