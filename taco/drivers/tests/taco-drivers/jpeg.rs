use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
use proptest::prelude::*;
use taco_drivers::jpeg::{decode_grey, BadJpeg};
use zune_jpeg::{
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
    JpegDecoder,
};

use crate::seeded;

/// A chequered room with a gradient of colour.
pub fn encoded(size: (usize, usize), set: impl FnOnce(&mut Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let pixel = |index| {
        let (x, y) = (index % size.0, index / size.0);
        [if (x / 11 + y / 13) % 2 == 0 { 30 } else { 220 }, (x + y) as u8, (3 * y) as u8]
    };
    let (pixels, mut jpeg): (Vec<u8>, _) = ((0..size.0 * size.1).flat_map(pixel).collect(), vec![]);
    let mut encoder = Encoder::new(&mut jpeg, 70);
    set(&mut encoder);
    encoder.encode(&pixels, size.0 as u16, size.1 as u16, ColorType::Rgb).unwrap();
    jpeg
}

#[track_caller]
fn agrees_with_a_library(jpeg: &[u8], size: (usize, usize)) {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::Luma);
    let expected = JpegDecoder::new_with_options(ZCursor::new(jpeg), options).decode().unwrap();
    let pixels = decode_grey(jpeg, size).unwrap();
    assert_eq!(pixels.len(), expected.len());
    let worst = pixels.iter().zip(&expected).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= 2, "off by {worst}");
}

#[test]
fn each_sampling_size_and_restart_interval_gives_the_pixels_that_a_library_does() {
    use SamplingFactor::*;
    for sampling in [R_4_4_4, R_4_2_2, R_4_4_0, R_4_2_0] {
        for (size, restart) in [((160, 120), 0), ((160, 120), 3), ((37, 51), 1)] {
            let jpeg = encoded(size, |it| {
                it.set_sampling_factor(sampling);
                it.set_restart_interval(restart);
            });
            agrees_with_a_library(&jpeg, size);
        }
    }
    agrees_with_a_library(include_bytes!("../../../../examples/door/pattern.jpg"), (320, 240));
}

#[test]
fn a_frame_with_no_huffman_tables_is_read_with_the_standard_ones() {
    let size = (160, 120);
    let whole = encoded(size, |_| ());
    let mut bare = whole.clone();
    while let Some(at) = bare.windows(2).position(|marker| marker == [0xff, 0xc4]) {
        bare.drain(at..at + 2 + usize::from(u16::from_be_bytes([bare[at + 2], bare[at + 3]])));
    }
    assert!(bare.len() + 400 < whole.len());
    assert_eq!(decode_grey(&bare, size).unwrap(), decode_grey(&whole, size).unwrap());
}

#[test]
fn another_size_a_progressive_image_and_each_cut_are_refused_by_name() {
    let (size, plain) = ((40, 32), |_: &mut Encoder<&mut Vec<u8>>| ());
    assert_eq!(decode_grey(&encoded(size, plain), (160, 120)), Err(BadJpeg::Size(40, 32)));
    let progressive = encoded(size, |it| it.set_progressive(true));
    assert_eq!(decode_grey(&progressive, size), Err(BadJpeg::Unsupported));
    let jpeg = encoded(size, plain);
    for length in 0..jpeg.len() {
        assert_eq!(decode_grey(&jpeg[..length], size), Err(BadJpeg::Damaged), "{length}");
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn damage_gives_an_error_or_a_whole_picture(damage: Vec<(prop::sample::Index, u8)>, count in 1..6_usize) {
        let mut jpeg = encoded((40, 32), |it| it.set_restart_interval(2));
        for (place, byte) in damage.into_iter().take(count) {
            *place.get_mut(&mut jpeg) = byte;
        }
        prop_assert!(decode_grey(&jpeg, (40, 32)).map_or(true, |pixels| pixels.len() == 40 * 32));
    }
}
