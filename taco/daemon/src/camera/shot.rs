//! One JPEG frame, decoded.

use std::path::Path;

use taco_core::{
    controller::Frame,
    evidence::picture_digest,
    vision::{Pattern, Picture},
};
use tokoin_policy::Millis;
use zune_jpeg::{
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
    JpegDecoder,
};

use crate::{
    failure::{Context, Failure, Result},
    state::read_file,
};

pub const MAX_JPEG_BYTES: usize = 16 << 20;

const START: &[u8] = b"\xff\xd8";
/// Marks a frame as Motion JPEG. Only then does the decoder use the standard Huffman tables in place
/// of missing ones, and USB cameras send neither the tables nor this mark.
const MOTION_JPEG: &[u8] = b"\xff\xe0\x00\x07AVI1\x00";

pub struct Shot {
    /// The name of its file, or its number.
    pub name: String,
    /// What an error calls it.
    origin: String,
    pub jpeg: Vec<u8>,
    pub frame: Frame,
    /// Why the frame has no picture.
    pub fault: Option<Failure>,
}

impl Shot {
    pub fn read(path: &Path, taken: Millis) -> Self {
        let jpeg = read_file(path, MAX_JPEG_BYTES).map_err(|error| error.to_string());
        Shot::decode(file_name(path), &format!("{path:?}"), jpeg, taken)
    }

    /// `origin` names the frame in an error.
    pub(super) fn decode(
        name: String,
        origin: &str,
        jpeg: Result<Vec<u8>, String>,
        taken: Millis,
    ) -> Self {
        let picture = (jpeg.as_deref().map_err(String::clone).and_then(decode_grey)).and_then(
            |(width, height, pixels)| {
                Picture::new(width, height, &pixels).map_err(|error| error.to_string())
            },
        );
        let (picture, fault) = match picture.or_bad_input(format!("cannot read {origin}")) {
            Ok(picture) => (Some(picture), None),
            Err(fault) => (None, Some(fault)),
        };
        let jpeg = jpeg.unwrap_or_default();
        let frame = Frame { taken, digest: picture_digest(&jpeg), picture };
        Shot { name, origin: origin.into(), jpeg, frame, fault }
    }

    /// The picture, if it has the size of the pattern.
    pub fn picture_for(&self, pattern: &Pattern) -> Result<Option<&Picture>> {
        match self.frame.picture.as_ref().map(|picture| (picture.size(), pattern.size())) {
            Some((its, wanted)) if its != wanted => Err(Failure::BadInput(format!(
                "{} is {}x{} pixels, but the standard pattern is {}x{}",
                self.origin, its.0, its.1, wanted.0, wanted.1
            ))),
            _ => Ok(self.frame.picture.as_ref()),
        }
    }

    pub fn shows(&self, pattern: &Pattern) -> bool {
        self.frame.picture.as_ref().is_some_and(|picture| pattern.is_shown_by(picture))
    }

    /// A copy of a frame that could be read.
    pub fn copy(&self) -> Self {
        let frame = Frame { picture: self.frame.picture.clone(), ..self.frame };
        Shot {
            name: self.name.clone(),
            origin: self.origin.clone(),
            jpeg: self.jpeg.clone(),
            frame,
            fault: None,
        }
    }

    /// The frame as a standard pattern.
    pub fn to_pattern(&self) -> Result<Pattern> {
        match &self.frame.picture {
            Some(picture) => Pattern::new(picture.clone())
                .or_bad_input(format!("{} cannot be the standard pattern", self.origin)),
            None => Err(Failure::BadInput(self.fault.iter().map(Failure::to_string).collect())),
        }
    }
}

/// The width, the height, and one byte a pixel.
pub fn decode_grey(jpeg: &[u8]) -> Result<(usize, usize, Vec<u8>), String> {
    let segments = jpeg.strip_prefix(START).ok_or("it is not a JPEG image")?;
    let jpeg = [START, MOTION_JPEG, segments].concat();
    // Decode strictly. A lenient decoder fills a damaged frame with grey, which would look like an
    // intruder.
    let options = DecoderOptions::default().set_strict_mode(true);
    let options = options.jpeg_set_out_colorspace(ColorSpace::Luma);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(jpeg), options);
    let damaged = |error| {
        format!(
            "the JPEG image is damaged, or neither YCbCr nor grey ({})",
            format!("{error}").trim()
        )
    };
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Picture::check_size(width, height).map_err(|error| error.to_string())?;
    if decoder.input_colorspace() != Some(ColorSpace::YCbCr) {
        return Ok((width, height, decoder.decode().map_err(damaged)?));
    }
    // Decode the colours too, and drop them. Asked for grey, the decoder loses its place in a frame
    // that is sampled 1x2.
    decoder.set_options(options.jpeg_set_out_colorspace(ColorSpace::YCbCr));
    Ok((width, height, decoder.decode().map_err(damaged)?.into_iter().step_by(3).collect()))
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
