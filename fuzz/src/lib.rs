//! What the targets share. A target is a family of parsers, and an input's first byte picks one.

pub mod liar;
pub mod simulation;

use std::{
    env, fs,
    path::{Path, PathBuf},
    sync::LazyLock,
    time::Duration,
};

use codec::{Decode, Encode};
use rustix::time::{clock_gettime, ClockId};
// The simulator's files look for each other here.
use simulation::{disk, keys, liars, machine, simulator};

/// No input of a few kilobytes may take more. It is processor time, so a busy machine fails nothing.
const MOST_WORK: Duration = Duration::from_secs(2);

/// The one parser to fuzz, if `scripts/fuzz` names one.
static ONLY: LazyLock<Option<String>> =
    LazyLock::new(|| env::var("TOKOIN_PARSER").ok().filter(|name| !name.is_empty()));

/// Reads the bytes and checks the result. `None` means that they were refused.
pub type Parser = fn(&[u8]) -> Option<()>;

/// Declares a target: each parser, with the inputs from which its search starts.
#[macro_export]
macro_rules! parsers {
    ($($parser:ident: $seeds:expr,)+) => {
        libfuzzer_sys::fuzz_target!(
            init: $crate::write_seeds(&[$((stringify!($parser), $parser, Vec::from_iter($seeds)),)+]),
            |input: &[u8]| $crate::run(&[$((stringify!($parser), $parser),)+], input)
        );
    };
}

pub fn run(parsers: &[(&str, Parser)], input: &[u8]) {
    let Some((choice, bytes)) = input.split_first() else { return };
    let (name, parser) = parsers[usize::from(*choice) % parsers.len()];
    if ONLY.as_ref().is_some_and(|only| only != name) {
        return;
    }
    let started = processor_time();
    parser(bytes);
    let work = processor_time() - started;
    assert!(work < MOST_WORK, "{} bytes took {work:?}", bytes.len());
}

/// Adds the seeds to the corpus that `scripts/fuzz` names. A parser that takes none of its seeds
/// would be fuzzed no further than its first error, so that is a failure.
pub fn write_seeds(parsers: &[(&str, Parser, Vec<Vec<u8>>)]) {
    let names = Vec::from_iter(parsers.iter().map(|(name, ..)| *name));
    if let Some(unknown) = ONLY.as_deref().filter(|only| !names.contains(only)) {
        eprintln!("error: there is no parser `{unknown}`; this target has {}", names.join(", "));
        std::process::exit(2);
    }
    let Some(corpus) = env::var_os("TOKOIN_CORPUS").map(PathBuf::from) else { return };
    for (choice, (name, parser, seeds)) in (0..).zip(parsers) {
        for (number, seed) in seeds.iter().enumerate() {
            let input = [&[choice], seed.as_slice()].concat();
            fs::write(corpus.join(format!("{name}-{number}")), input).unwrap();
        }
        assert!(seeds.iter().any(|seed| parser(seed).is_some()), "`{name}` refuses all its seeds");
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap()
}

/// A file of the checkout.
pub fn fixture(path: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).expect(path)
}

pub fn fixture_text(path: &str) -> String {
    String::from_utf8(fixture(path)).unwrap()
}

/// The values in a file of the checkout whose lines end in hex.
pub fn hex_lines(path: &str) -> Vec<Vec<u8>> {
    let text = fixture_text(path);
    let digits = text.lines().filter_map(|line| line.rsplit("0x").next());
    digits.filter_map(|digits| hex::decode(digits).ok()).collect()
}

/// An encoded policy with every kind of clause.
pub fn recorded_policy() -> Vec<u8> {
    hex_lines("primitives/policy/tests/policy/every-clause-version-1.hex").concat()
}

/// The code blocks of one language in a page of the docs.
pub fn examples(page: &str, language: &str) -> Vec<Vec<u8>> {
    let text = fixture_text(page);
    let blocks = text.split("```").filter(|block| block.starts_with(language));
    blocks.filter_map(|block| Some(block.split_once('\n')?.1.into())).collect()
}

pub fn texts<const N: usize>(texts: [&str; N]) -> [Vec<u8>; N] {
    texts.map(Vec::from)
}

/// Puts the bytes in a file, for a parser that takes a path. `scripts/fuzz` gives each run its own
/// temporary folder.
pub fn as_file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = env::temp_dir().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    // On ext4, writing over a file waits for the disk.
    fs::remove_file(&path).ok();
    fs::write(&path, bytes).unwrap();
    path
}

/// Decodes a value from the start of `bytes`, and checks that it has no other encoding.
pub fn canonical<T: Decode + Encode>(bytes: &[u8]) -> Option<T> {
    let mut rest = bytes;
    let value = T::decode(&mut rest).ok()?;
    assert_eq!(value.encode(), bytes[..bytes.len() - rest.len()]);
    Some(value)
}

/// Checks that a message cannot steer a terminal, or forge a line of a log.
pub fn assert_harmless(message: impl ToString) {
    let message = message.to_string();
    assert!(!message.contains(char::is_control), "{message:?}");
}
