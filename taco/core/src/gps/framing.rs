//! Finds sentences in a stream that may start anywhere and hold anything.

use alloc::string::String;

/// The standard allows 82 characters, and some receivers write more.
const MAX_LENGTH: usize = 102;

/// Collects the bytes from a `$` to the end of the checksum. Line ends play no part, so a sentence
/// that follows a cut one on the same line is still read.
#[derive(Default)]
pub(super) struct Framer {
    text: String,
    collecting: bool,
}

impl Framer {
    pub(super) fn push(&mut self, byte: u8) -> Option<&str> {
        if byte == b'$' {
            self.text.clear();
            self.collecting = true;
        }
        // A NUL leaves the checksum right, so it has to be caught here.
        self.collecting &= matches!(byte, b' '..=b'~') && self.text.len() < MAX_LENGTH;
        if !self.collecting {
            return None;
        }
        self.text.push(char::from(byte));
        self.collecting = !matches!(self.text.as_bytes(), [.., b'*', _, _]);
        (!self.collecting).then_some(&self.text)
    }
}
