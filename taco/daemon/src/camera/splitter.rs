//! Finds JPEG images in a stream by their own markers. Cameras differ too much in their multipart
//! boundaries and lengths for those to be relied on.

use std::io::{self, BufRead, Read};

use super::MAX_JPEG_BYTES;

const MARKER: u8 = 0xff;
const START: u8 = 0xd8;
const END: u8 = 0xd9;

/// The next image, or `None` at the end of the stream. One that is cut off by the next is skipped.
pub fn next_jpeg(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut input = input.take(MAX_JPEG_BYTES as u64);
    let (mut jpeg, mut has_begun) = (Vec::new(), false);
    loop {
        input.read_until(MARKER, &mut jpeg)?;
        let kind = match input.fill_buf()?.first().copied() {
            Some(MARKER) => continue,
            Some(kind) => kind,
            None if input.limit() == 0 => {
                return Err(io::Error::other(format!("no whole frame in {MAX_JPEG_BYTES} bytes")));
            }
            None if has_begun => return Err(io::Error::other("it stops in the middle of a frame")),
            None => return Ok(None),
        };
        input.consume(1);
        jpeg.push(kind);
        match kind {
            START => (jpeg, has_begun) = (vec![MARKER, START], true),
            _ if !has_begun => jpeg.clear(),
            END => return Ok(Some(jpeg)),
            // An escaped byte, and the markers with no length.
            0x00 | 0x01 | 0xd0..=0xd7 => {}
            // Skip it by its length. A segment may hold a whole thumbnail.
            _ => {
                let mut length = [0; 2];
                input.read_exact(&mut length)?;
                jpeg.extend(length);
                let content = u16::from_be_bytes(length).saturating_sub(2);
                input.by_ref().take(content.into()).read_to_end(&mut jpeg)?;
            }
        }
    }
}
