//! `taco watch` on drawn scenes.

use std::{fs, path::Path};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use crate::{
    camera::colour_at,
    example,
    scene::{Canvas, Scene, WIDTH},
    taco, Ran,
};

const ZONE: &str = "0,0,170,240";

/// From a pixel's column, the frame's number and the pixel's brightness to its new brightness.
type Light = fn(f32, f32, f32) -> f32;

const LIGHTS: [(&str, Light); 6] = [
    ("off", |_, frame, grey| if frame < 3.0 { grey } else { grey * 0.25 }),
    ("on", |_, frame, grey| if frame < 3.0 { grey * 0.3 } else { grey * 1.4 }),
    ("one lamp", |x, frame, grey| if frame < 3.0 { grey } else { grey * (0.9 - x / 600.0) }),
    ("exposure", |_, frame, grey| grey * (0.5 + frame / 8.0)),
    ("infrared", |_, frame, grey| if frame < 3.0 { grey } else { 30.0 + 11.0 * grey.sqrt() }),
    (
        "shadow",
        |x, frame, grey| if x > 100.0 && x < 100.0 + frame * 22.0 { grey * 0.55 } else { grey },
    ),
];

fn watch(folder: &Path) -> Ran {
    taco(&[&"watch", &"--background", &example("pattern.jpg"), &"--zone", &ZONE, &folder])
}

fn film(frames: impl IntoIterator<Item = Canvas>) -> TempDir {
    let (folder, mut rng) = (TempDir::new().unwrap(), ChaCha8Rng::seed_from_u64(2));
    for (number, frame) in frames.into_iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.jpg")), frame.jpeg(&mut rng).unwrap())
            .unwrap();
    }
    folder
}

fn lit(light: Light, courier_from: u8) -> TempDir {
    film((0..8).map(|frame| {
        let courier = (frame >= courier_from).then_some(200.0 + 4.0 * f32::from(frame));
        let mut canvas = Scene { courier, ..Scene::default() }.draw();
        canvas.paint(|x, _, grey| light(x, frame.into(), grey));
        canvas
    }))
}

/// The example's delivery, with `count` frames after the tenth that `frame` supplies.
fn interrupted(count: usize, frame: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for entry in fs::read_dir(example("delivery")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    for number in 0..count {
        fs::write(folder.path().join(format!("009x{number}.jpg")), frame).unwrap();
    }
    folder
}

fn verdict(ran: &Ran) -> (i32, &str, Option<&str>) {
    (ran.code, ran.lines[0]["verdict"].as_str().unwrap(), ran.lines[0]["frame"].as_str())
}

#[test]
fn the_door_leaf_a_shadow_and_the_parcel_are_no_violation() {
    assert_eq!(verdict(&watch(&example("delivery"))), (0, "success", None));
    assert_eq!(verdict(&watch(&example("trespass"))), (1, "over-privileged", Some("009.jpg")));
}

#[test]
fn a_change_of_light_with_nobody_there_is_no_violation() {
    for (name, light) in LIGHTS {
        assert_eq!(verdict(&watch(lit(light, u8::MAX).path())), (0, "success", None), "{name}");
    }
}

#[test]
fn a_change_of_light_does_not_hide_a_person_outside_the_zone() {
    for (name, light) in LIGHTS {
        assert_eq!(verdict(&watch(lit(light, 3).path())).1, "over-privileged", "{name}");
    }
}

/// A hall with a tiled floor and wall, across which a patch of light grows.
fn sunny(light: f32, courier: Option<f32>) -> TempDir {
    film((0..8_u8).map(|frame| {
        let mut canvas = Scene::default().draw();
        canvas.paint(|x, y, grey| grey * [0.3, 0.38][(x as usize / 16 + y as usize / 16) % 2]);
        let (room, reach) =
            (canvas.0.clone(), if frame == 0 { 0.0 } else { 240.0 + f32::from(frame) * 9.0 });
        if let Some(x) = courier.filter(|_| frame > 3) {
            let (empty, full) =
                (Scene::default().draw(), Scene { courier: Some(x), ..Scene::default() }.draw());
            let pixels = room.iter().zip(empty.0.iter().zip(full.0));
            canvas.0 =
                pixels.map(|(room, (was, is))| if *was == is { *room } else { is * 0.3 }).collect();
        }
        canvas.paint(|x, y, grey| {
            let is_lit = y > 70.0 && x > 175.0 + y / 9.0 && x < reach;
            grey * if is_lit { light } else { 1.0 }
        });
        canvas
    }))
}

#[test]
fn a_patch_of_sun_or_deep_shade_is_no_violation_and_hides_nobody() {
    for light in [2.8, 0.3] {
        for (courier, expected) in [(None, "success"), (Some(225.0), "over-privileged")] {
            let folder = sunny(light, courier);
            let pattern = folder.path().join("0.jpg");
            let ran =
                taco(&[&"watch", &"--background", &pattern, &"--zone", &ZONE, &folder.path()]);
            assert_eq!(verdict(&ran).1, expected, "light {light}");
        }
    }
}

#[test]
fn the_picture_shows_the_motion_and_the_zone_and_replaces_no_file() {
    let folder = TempDir::new().unwrap();
    let (pattern, file) = (example("pattern.jpg"), folder.path().join("motion.jpg"));
    let draw = || {
        let frames = example("trespass");
        taco(&[&"watch", &"--background", &pattern, &"--zone", &ZONE, &"--picture", &file, &frames])
    };
    assert_eq!(draw().code, 1);
    let colours = [(190, 130), (169, 10), (300, 10)].map(|place| colour_at(&file, place));
    assert_eq!(colours, ["red", "green", "grey"]);
    draw().assert_fails(2, "exists already");
}

#[test]
fn a_camera_that_shakes_by_a_pixel_is_no_violation() {
    let folder = film([0, 1, 0, WIDTH, WIDTH + 1].map(|shift| {
        let mut canvas = Scene::default().draw();
        canvas.0.copy_within(shift.., 0);
        canvas
    }));
    assert_eq!(verdict(&watch(folder.path())), (0, "success", None));
}

#[test]
fn a_person_who_stands_outside_from_the_first_frame_is_seen() {
    let folder = film([Scene { courier: Some(230.0), ..Scene::default() }.draw()]);
    assert_eq!(verdict(&watch(folder.path())), (1, "over-privileged", Some("0.jpg")));
}

#[test]
fn frames_that_freeze_for_five_seconds_are_monitoring_lost() {
    let frame = fs::read(example("delivery/009.jpg")).unwrap();
    assert_eq!(verdict(&watch(interrupted(23, &frame).path())).1, "success");
    assert_eq!(
        verdict(&watch(interrupted(25, &frame).path())),
        (1, "monitoring-lost", Some("009x24.jpg"))
    );
}

#[test]
fn a_covered_lens_or_unreadable_frames_are_monitoring_lost_after_three_seconds() {
    let cover = |shade: fn(f32, f32) -> f32| {
        let mut canvas = Scene::default().draw();
        canvas.paint(|x, y, _| shade(x, y));
        canvas.jpeg(&mut ChaCha8Rng::seed_from_u64(3)).unwrap()
    };
    let cut = fs::read(example("delivery/009.jpg")).unwrap()[..1500].to_vec();
    for frame in [
        cover(|_, _| 6.0),
        cover(|_, _| 250.0),
        cover(|x, y| 200.0 - x / 4.0 - y / 3.0),
        cut,
        vec![],
    ] {
        assert_eq!(verdict(&watch(interrupted(15, &frame).path())).1, "success");
        assert_eq!(
            verdict(&watch(interrupted(16, &frame).path())),
            (1, "monitoring-lost", Some("009x0.jpg"))
        );
        let ends_covered = interrupted(0, &[]);
        fs::write(ends_covered.path().join("999.jpg"), &frame).unwrap();
        assert_eq!(verdict(&watch(ends_covered.path())), (1, "monitoring-lost", Some("999.jpg")));
    }
}

/// As a USB camera sends it: 4:2:2, coded with the standard Huffman tables, which it leaves out.
fn usb_frame(courier: Option<f32>) -> Vec<u8> {
    let canvas = Scene { courier, ..Scene::default() }.draw();
    let pixels = Vec::from_iter(canvas.0.iter().flat_map(|grey| [*grey as u8, *grey as u8, 90]));
    let (mut jpeg, height) = (Vec::new(), canvas.0.len() / WIDTH);
    let mut encoder = jpeg_encoder::Encoder::new(&mut jpeg, 75);
    encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::R_4_2_2);
    encoder.encode(&pixels, WIDTH as u16, height as u16, jpeg_encoder::ColorType::Rgb).unwrap();
    let whole = jpeg.len();
    while let Some(at) = jpeg.windows(2).position(|marker| marker == [0xff, 0xc4]) {
        jpeg.drain(at..at + 2 + usize::from(u16::from_be_bytes([jpeg[at + 2], jpeg[at + 3]])));
    }
    assert!(jpeg.len() + 400 < whole);
    jpeg
}

#[test]
fn frames_with_no_huffman_tables_are_read_with_the_standard_ones() {
    for (courier, expected) in [(70.0, "success"), (230.0, "over-privileged")] {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("0.jpg"), usb_frame(None)).unwrap();
        fs::write(folder.path().join("1.jpg"), usb_frame(Some(courier))).unwrap();
        let ran = watch(folder.path());
        assert_eq!((verdict(&ran).1, ran.stderr.as_str()), (expected, ""));
    }
}

/// `ffmpeg -i examples/door/trespass/%03d.jpg %03d.jpg` samples all three components 1x2.
#[test]
fn a_frame_as_ffmpeg_writes_it_by_default_is_read() {
    let ran = watch(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/taco-daemon/watch"));
    assert_eq!((verdict(&ran).1, ran.stderr.as_str()), ("over-privileged", ""));
}

#[test]
fn colour_frames_are_read_however_they_are_sampled() {
    use jpeg_encoder::{ColorType, Encoder, SamplingFactor::*};
    let canvas = Scene { courier: Some(70.0), ..Scene::default() }.draw();
    let pixels = Vec::from_iter(canvas.0.iter().flat_map(|grey| [*grey as u8, 120, 140]));
    for sampling in [F_1_1, F_1_2, F_2_1, F_2_2, F_4_1, F_4_2, F_1_4, F_2_4] {
        let (folder, height) = (TempDir::new().unwrap(), canvas.0.len() / WIDTH);
        let mut encoder = Encoder::new_file(folder.path().join("0.jpg"), 75).unwrap();
        encoder.set_sampling_factor(sampling);
        encoder.encode(&pixels, WIDTH as u16, height as u16, ColorType::Ycbcr).unwrap();
        let ran = watch(folder.path());
        assert_eq!((verdict(&ran).1, ran.stderr.as_str()), ("success", ""), "{sampling:?}");
    }
}

#[test]
fn bad_input_is_named() {
    let with = |background: &Path, zone: &str| {
        taco(&[&"watch", &"--background", &background, &"--zone", &zone, &example("delivery")])
    };
    with(&example("pattern.jpg"), "0,0,321,240").assert_fails(2, "X1 <= 320");
    with(&example("pattern.jpg"), "90,0,10,240").assert_fails(2, "X0 < X1");
    with(&example("gps.nmea"), ZONE).assert_fails(2, "not a JPEG");
    let mut wall = Scene::default().draw();
    wall.paint(|_, _, _| 128.0);
    with(&film([wall]).path().join("0.jpg"), ZONE).assert_fails(2, "too little detail");
    watch(film([]).path()).assert_fails(2, "holds no .jpg");

    let mut small = Vec::new();
    jpeg_encoder::Encoder::new(&mut small, 75)
        .encode(&[9; 1600], 40, 40, jpeg_encoder::ColorType::Luma)
        .unwrap();
    watch(interrupted(1, &small).path())
        .assert_fails(2, "is 40x40 pixels, but the standard pattern is 320x240");
}
