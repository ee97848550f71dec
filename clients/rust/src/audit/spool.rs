//! Sorts any number of items in bounded memory, through temporary files that have no name.

use std::{
    cmp::Reverse,
    collections::BinaryHeap,
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write},
};

use tokoin::{Error, Result};

/// So many sorted files are merged into one.
const FAN_IN: usize = 32;
/// About what an item takes in memory beside its bytes.
const ITEM_BYTES: usize = 80;

/// A key and its value.
type Item = (Vec<u8>, Vec<u8>);
type Run = Box<dyn Iterator<Item = io::Result<Item>>>;

pub struct Spool {
    waiting: Vec<Item>,
    bytes: usize,
    max_bytes: usize,
    count: u64,
    /// Each file of one level holds [`FAN_IN`] of the level before.
    levels: Vec<Vec<Run>>,
}

struct Merge {
    runs: Vec<Run>,
    /// The next item of each run that has one.
    heads: BinaryHeap<Reverse<(Item, usize)>>,
}

impl Spool {
    /// It makes no file until it has `max_bytes`.
    pub fn new(max_bytes: usize) -> Self {
        Spool { waiting: Vec::new(), bytes: 0, max_bytes, count: 0, levels: Vec::new() }
    }

    /// Items with the same key keep their order.
    pub fn push(&mut self, key: &[u8], value: Vec<u8>) -> Result<()> {
        let key = [key, &self.count.to_be_bytes()].concat();
        self.count += 1;
        self.bytes += key.len() + value.capacity() + ITEM_BYTES;
        self.waiting.push((key, value));
        match self.bytes >= self.max_bytes {
            true => self.spill().map_err(failure),
            false => Ok(()),
        }
    }

    /// The values in the order of their keys.
    pub fn sorted(mut self) -> Result<impl Iterator<Item = Result<Vec<u8>>>> {
        let last = self.take_waiting();
        let merge = Merge::of(self.levels.into_iter().flatten().chain([last]).collect());
        Ok(merge.map_err(failure)?.map(|item| item.map(|(_, value)| value).map_err(failure)))
    }

    fn take_waiting(&mut self) -> Run {
        self.bytes = 0;
        self.waiting.sort_unstable();
        Box::new(std::mem::take(&mut self.waiting).into_iter().map(Ok))
    }

    fn spill(&mut self) -> io::Result<()> {
        let mut run = on_disk(self.take_waiting())?;
        for level in &mut self.levels {
            level.push(run);
            if level.len() < FAN_IN {
                return Ok(());
            }
            run = on_disk(Merge::of(std::mem::take(level))?)?;
        }
        self.levels.push(vec![run]);
        Ok(())
    }
}

impl Merge {
    fn of(runs: Vec<Run>) -> io::Result<Self> {
        let mut merge = Merge { runs, heads: BinaryHeap::new() };
        (0..merge.runs.len()).try_for_each(|run| merge.refill(run))?;
        Ok(merge)
    }

    fn refill(&mut self, run: usize) -> io::Result<()> {
        let next = self.runs.get_mut(run).and_then(Iterator::next).transpose()?;
        self.heads.extend(next.map(|item| Reverse((item, run))));
        Ok(())
    }
}

impl Iterator for Merge {
    type Item = io::Result<Item>;

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse((item, run)) = self.heads.pop()?;
        Some(self.refill(run).map(|()| item))
    }
}

fn on_disk(items: impl Iterator<Item = io::Result<Item>>) -> io::Result<Run> {
    let mut file = BufWriter::new(tempfile::tempfile()?);
    for item in items {
        for bytes in <[_; 2]>::from(item?) {
            file.write_all(&bytes.len().to_ne_bytes())?;
            file.write_all(&bytes)?;
        }
    }
    let mut file = file.into_inner()?;
    file.rewind()?;
    let mut file = BufReader::new(file);
    Ok(Box::new(std::iter::from_fn(move || read_item(&mut file).transpose())))
}

fn read_item(file: &mut BufReader<File>) -> io::Result<Option<Item>> {
    if file.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut read = || {
        let mut length = [0; size_of::<usize>()];
        file.read_exact(&mut length)?;
        let mut bytes = vec![0; usize::from_ne_bytes(length)];
        file.read_exact(&mut bytes).map(|()| bytes)
    };
    Ok(Some((read()?, read()?)))
}

pub fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Unreachable(format!("cannot keep the audit in a temporary file ({cause}): see TMPDIR"))
}
