//! A frame is a payload's length, its CRC-32, the CRC-32 of those two, and the payload.

use std::io;

use codec::{Decode, Encode};

pub fn wrap(payload: &[u8]) -> io::Result<Vec<u8>> {
    let length = u32::try_from(payload.len()).map_err(io::Error::other)?;
    let mut frame = (length, crc32fast::hash(payload)).encode();
    crc32fast::hash(&frame).encode_to(&mut frame);
    frame.extend(payload);
    Ok(frame)
}

/// The payload of the whole, sound frame that `bytes` start with, and what follows it.
pub fn unwrap(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, checksum, rest) = head(bytes)?;
    rest.split_at_checked(length).filter(|(payload, _)| crc32fast::hash(payload) == checksum)
}

/// Whether something was written after the bad frame that `bytes` start with. If so, that frame was
/// once whole and has been acted on.
pub fn is_followed_by_frame(bytes: &[u8]) -> bool {
    match head(bytes) {
        Some((length, _, rest)) => rest.len() > length,
        None => (1..bytes.len()).any(|start| bytes.get(start..).and_then(unwrap).is_some()),
    }
}

fn head(bytes: &[u8]) -> Option<(usize, u32, &[u8])> {
    let mut rest = bytes;
    let (length, checksum, head_checksum) = <(u32, u32, u32)>::decode(&mut rest).ok()?;
    (crc32fast::hash(bytes.get(..8)?) == head_checksum).then_some((length as usize, checksum, rest))
}
