//! Baseline JPEG (ITU-T T.81), read one block of 8×8 pixels at a time. Colour is skipped.
//!
//! The camera's wire is outside input to the secure world. The decoders on crates.io hold whole
//! rows of coefficients, or panic on damaged data.

mod entropy;
mod standard;
mod transform;

use alloc::{vec, vec::Vec};

use entropy::{Bits, Huffman};

/// The bytes cannot be a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadJpeg {
    #[error("it is not a JPEG image, or a damaged one")]
    Damaged,
    #[error("it is not a baseline JPEG image in one scan, grey or YCbCr")]
    Unsupported,
    #[error("it is {0}x{1} pixels, which is not the size that was asked for")]
    Size(usize, usize),
}

use BadJpeg::{Damaged, Unsupported};

/// What the segments before the scan have said.
#[derive(Default)]
struct Header<'a> {
    /// Three bytes each: id, sampling, and the number of its steps.
    components: &'a [[u8; 3]],
    steps: [Option<&'a [u8; 64]>; 4],
    /// By class (DC, AC), then by number.
    codes: [[Option<Huffman<'a>>; 2]; 2],
    restart_interval: usize,
}

struct Component<'a> {
    across: usize,
    down: usize,
    steps: &'a [u8; 64],
    dc: Huffman<'a>,
    ac: Huffman<'a>,
    last_dc: i16,
}

/// One byte a pixel, row by row, of an image that must have this size.
pub fn decode_grey(jpeg: &[u8], size: (usize, usize)) -> Result<Vec<u8>, BadJpeg> {
    let mut rest = jpeg.strip_prefix(&[0xff, 0xd8]).ok_or(Damaged)?;
    let mut header = Header::default();
    header.read_codes(standard::CODES)?;
    loop {
        let [0xff, marker, high, low, tail @ ..] = rest else { return Err(Damaged) };
        let length = word(*high, *low).checked_sub(2).ok_or(Damaged)?;
        let (segment, tail) = tail.split_at_checked(length).ok_or(Damaged)?;
        match (marker, segment) {
            (0xc0, _) => header.read_frame(segment, size)?,
            (0xc4, _) => header.read_codes(segment)?,
            (0xc1..=0xcf, _) => return Err(Unsupported),
            (0xdb, _) => header.read_steps(segment)?,
            (0xdd, [high, low]) => header.restart_interval = word(*high, *low),
            (0xda, _) => {
                return decode_scan(header.scan(segment)?, header.restart_interval, tail, size)
            }
            _ => {}
        }
        rest = tail;
    }
}

fn word(high: u8, low: u8) -> usize {
    u16::from_be_bytes([high, low]).into()
}

fn nibbles(byte: u8) -> (usize, usize) {
    ((byte >> 4).into(), (byte & 15).into())
}

impl<'a> Header<'a> {
    fn read_frame(&mut self, segment: &'a [u8], size: (usize, usize)) -> Result<(), BadJpeg> {
        let [8, h1, h0, w1, w0, count @ (1 | 3), components @ ..] = segment else {
            return Err(Unsupported);
        };
        let (width, height) = (word(*w1, *w0), word(*h1, *h0));
        if (width, height) != size {
            return Err(BadJpeg::Size(width, height));
        }
        self.components = components.as_chunks().0;
        (self.components.len() == usize::from(*count)).then_some(()).ok_or(Damaged)
    }

    fn read_steps(&mut self, mut segment: &'a [u8]) -> Result<(), BadJpeg> {
        while let [number, rest @ ..] = segment {
            let (steps, rest) = rest.split_first_chunk().ok_or(Damaged)?;
            *self.steps.get_mut(usize::from(*number)).ok_or(Unsupported)? = Some(steps);
            segment = rest;
        }
        Ok(())
    }

    fn read_codes(&mut self, mut segment: &'a [u8]) -> Result<(), BadJpeg> {
        while let [place, rest @ ..] = segment {
            let ((class, number), (table, rest)) = (nibbles(*place), Huffman::read(rest)?);
            let slot = self.codes.get_mut(class).and_then(|class| class.get_mut(number));
            *slot.ok_or(Unsupported)? = Some(table);
            segment = rest;
        }
        Ok(())
    }

    fn scan(&self, segment: &[u8]) -> Result<Vec<Component<'a>>, BadJpeg> {
        let [_, choices @ .., 0, 63, 0] = segment else { return Err(Unsupported) };
        if choices.len() != 2 * self.components.len() {
            return Err(Unsupported);
        }
        type Choice<'b> = (usize, (&'b [u8; 3], &'b [u8; 2]));
        let component = |(index, ([id, sampling, steps], [chosen, codes])): Choice| {
            let (across, down) = match (index, self.components.len(), nibbles(*sampling)) {
                (_, 1, _) => (1, 1),
                (0, _, sampling @ (1 | 2, 1 | 2)) | (_, _, sampling @ (1, 1)) => sampling,
                _ => return Err(Unsupported),
            };
            let ([dc_codes, ac_codes], (dc, ac)) = (&self.codes, nibbles(*codes));
            let found = || {
                let steps = (*self.steps.get(usize::from(*steps))?)?;
                let (dc, ac) = ((*dc_codes.get(dc)?)?, (*ac_codes.get(ac)?)?);
                (id == chosen).then_some(Component { across, down, steps, dc, ac, last_dc: 0 })
            };
            found().ok_or(Damaged)
        };
        let pairs = self.components.iter().zip(choices.as_chunks::<2>().0);
        pairs.enumerate().map(|pair: (usize, (&[u8; 3], &[u8; 2]))| component(pair)).collect()
    }
}

fn decode_scan(
    mut components: Vec<Component>,
    restart_interval: usize,
    data: &[u8],
    (width, height): (usize, usize),
) -> Result<Vec<u8>, BadJpeg> {
    let &Component { across, down, .. } = components.first().ok_or(Damaged)?;
    let (columns, rows) = (width.div_ceil(8 * across), height.div_ceil(8 * down));
    let (mut bits, mut pixels) = (Bits::new(data), vec![0; width * height]);
    for unit in 0..columns * rows {
        if unit > 0 && unit.is_multiple_of(restart_interval) {
            bits.expect(0xd0 + ((unit / restart_interval - 1) % 8) as u8)?;
            components.iter_mut().for_each(|component| component.last_dc = 0);
        }
        for (index, component) in components.iter_mut().enumerate() {
            for block in 0..component.across * component.down {
                let coefficients = component.next_block(&mut bits)?;
                if index == 0 {
                    let x = 8 * (unit % columns * across + block % across);
                    let y = 8 * (unit / columns * down + block / across);
                    let lines = pixels.chunks_exact_mut(width).skip(y);
                    for (line, greys) in lines.zip(transform::pixels(&coefficients)) {
                        line.iter_mut().skip(x).zip(greys).for_each(|(it, grey)| *it = grey);
                    }
                }
            }
        }
    }
    // A byte that was lost or changed on the wire rarely lets the scan end just here.
    bits.expect(0xd9).map(|()| pixels)
}

impl Component<'_> {
    /// In zigzag order, scaled by the steps.
    fn next_block(&mut self, bits: &mut Bits) -> Result<[i32; 64], BadJpeg> {
        let size = self.dc.symbol(bits)?;
        self.last_dc = self.last_dc.wrapping_add(bits.value(size)?);
        let (mut block, mut next) = ([0; 64], 1);
        block[0] = self.last_dc.into();
        while next < block.len() {
            let symbol = self.ac.symbol(bits)?;
            if symbol == 0 {
                break;
            }
            next += usize::from(symbol >> 4);
            *block.get_mut(next).ok_or(Damaged)? = bits.value(symbol & 15)?.into();
            next += 1;
        }
        block.iter_mut().zip(self.steps).for_each(|(it, step)| *it *= i32::from(*step));
        Ok(block)
    }
}
