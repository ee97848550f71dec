//! Records in a ring of flash pages, safe against a power cut at any moment.
//!
//! A record is written after the newest and never over it, and counts only once all its pages are
//! whole. Every page has its own header, so no content can pose as a record. The log-structured
//! stores on crates.io need flash that is programmed by the word; the LPC55's takes whole pages.

use alloc::vec::Vec;
use core::ops::Range;

use codec::{Decode, DecodeAll, Encode};
use crc::{Crc, CRC_32_ISCSI};

/// The unit in which flash is read and written.
pub const PAGE_BYTES: usize = 512;
pub type Page = [u8; PAGE_BYTES];

const FORMAT: u8 = 1;
/// A page is its checksum, its [`Label`] and this much of a record.
const CONTENT_BYTES: usize = PAGE_BYTES - 4 - 8;
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);

pub trait Flash {
    /// `None` for a page that is blank or unreadable.
    fn read(&self, page: usize) -> Option<Page>;
    /// Erases and programs. What came of it is seen by reading back.
    fn write(&mut self, page: usize, bytes: &Page);
}

/// Why a record was not read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StoreFault {
    #[error("the record has {0} bytes, more than its place in flash takes")]
    TooLarge(usize),
    #[error("flash page {0} does not keep what is written to it")]
    Worn(usize),
    #[error("the flash holds a record in a format that this firmware cannot read")]
    Format,
}

/// The pages that hold one kind of record.
pub struct Shelf(pub Range<usize>);

#[derive(Clone, Copy, PartialEq, Eq, Encode, Decode)]
struct Label {
    format: u8,
    part: u8,
    record_bytes: u16,
    serial: u32,
}

/// A whole record.
struct Found {
    first: usize,
    label: Label,
}

impl Label {
    fn pages(&self) -> usize {
        usize::from(self.record_bytes).div_ceil(CONTENT_BYTES).max(1)
    }
}

impl Shelf {
    /// The largest record: half of the ring, so that the next leaves it whole.
    pub const fn capacity(&self) -> usize {
        (self.0.end - self.0.start) / 2 * CONTENT_BYTES
    }

    /// The newest record.
    pub fn newest<T: Decode>(&self, flash: &impl Flash) -> Result<Option<T>, StoreFault> {
        self.all(flash)?.next().transpose()
    }

    /// The records that are left, from the newest back.
    pub fn all<'a, T: Decode>(
        &'a self,
        flash: &'a impl Flash,
    ) -> Result<impl Iterator<Item = Result<T, StoreFault>> + 'a, StoreFault> {
        Ok(whole_records(&self.labels(flash)?).into_iter().map(move |Found { first, label }| {
            let mut bytes = Vec::with_capacity(label.pages() * CONTENT_BYTES);
            for page in (first..first + label.pages()).map(|place| self.page(place)) {
                let whole = flash.read(page).ok_or(StoreFault::Worn(page))?;
                bytes.extend(whole.iter().skip(PAGE_BYTES - CONTENT_BYTES));
            }
            bytes.truncate(label.record_bytes.into());
            T::decode_all(&mut &bytes[..]).map_err(|_| StoreFault::Format)
        }))
    }

    /// Once this succeeds, the record is the newest after any restart.
    pub fn add(&self, flash: &mut impl Flash, record: &impl Encode) -> Result<(), StoreFault> {
        let (bytes, labels) = (record.encode(), self.labels(flash)?);
        let record_bytes =
            u16::try_from(bytes.len()).ok().filter(|_| bytes.len() <= self.capacity());
        let record_bytes = record_bytes.ok_or(StoreFault::TooLarge(bytes.len()))?;
        // Past the serials of torn records too, whose pages must not join this one's.
        let serial = labels.iter().flatten().map(|it| it.serial.wrapping_add(1)).max().unwrap_or(0);
        let first = whole_records(&labels).first().map_or(0, |it| it.first + it.label.pages());

        let label = Label { format: FORMAT, part: 0, record_bytes, serial };
        let mut contents = bytes.chunks(CONTENT_BYTES);
        for part in 0..label.pages() {
            let page = seal(Label { part: part as u8, ..label }, contents.next().unwrap_or(&[]));
            write(flash, self.page(first + part), &page)?;
        }
        Ok(())
    }

    /// Overwrites every record.
    pub fn clear(&self, flash: &mut impl Flash) -> Result<(), StoreFault> {
        self.0.clone().try_for_each(|page| write(flash, page, &[0; PAGE_BYTES]))
    }

    fn page(&self, place: usize) -> usize {
        self.0.start + place % self.0.len()
    }

    fn labels(&self, flash: &impl Flash) -> Result<Vec<Option<Label>>, StoreFault> {
        let label = |page| match flash.read(page).as_ref().and_then(unseal) {
            Some(label) if label.format != FORMAT => Err(StoreFault::Format),
            label => Ok(label),
        };
        self.0.clone().map(label).collect()
    }
}

/// From the newest back.
fn whole_records(labels: &[Option<Label>]) -> Vec<Found> {
    let starts = labels.iter().enumerate();
    let found = starts.filter_map(|(first, label)| Some(Found { first, label: (*label)? })).filter(
        |Found { first, label }| {
            let parts = labels.iter().cycle().skip(*first).take(label.pages()).zip(0..=u8::MAX);
            parts.into_iter().all(|(it, part)| *it == Some(Label { part, ..*label }))
        },
    );
    let order =
        taco_core::sort::sorted(found.map(|it| (core::cmp::Reverse(it.label.serial), it.first)));
    let at = |(_, first): (_, usize)| Some(Found { first, label: (*labels.get(first)?)? });
    order.into_iter().filter_map(at).collect()
}

fn write(flash: &mut impl Flash, page: usize, bytes: &Page) -> Result<(), StoreFault> {
    flash.write(page, bytes);
    (flash.read(page).as_ref() == Some(bytes)).then_some(()).ok_or(StoreFault::Worn(page))
}

fn seal(label: Label, content: &[u8]) -> Page {
    let mut page = [0; PAGE_BYTES];
    let (checksum, rest) = page.split_at_mut(4);
    rest.iter_mut().zip(label.encode().iter().chain(content)).for_each(|(it, byte)| *it = *byte);
    checksum.copy_from_slice(&CHECKSUM.checksum(rest).to_le_bytes());
    page
}

fn unseal(page: &Page) -> Option<Label> {
    let (checksum, mut rest) = page.split_first_chunk()?;
    (CHECKSUM.checksum(rest).to_le_bytes() == *checksum).then(|| Label::decode(&mut rest).ok())?
}
