//! Draws the GPS log and the frames of `examples/door`, the same every time:
//!
//! ```sh
//! cargo run --release --example draw-door -- examples/door
//! ```

mod scene;

use std::{error::Error, fs, path::PathBuf};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use scene::Scene;

const SEED: u64 = 1;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name the folder to draw in")?);
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);

    for (name, turns_at, steps) in [("delivery", 118.0, 5), ("trespass", 244.0, 8)] {
        fs::create_dir_all(folder.join(name))?;
        for (number, scene) in visit(turns_at, steps).iter().enumerate() {
            fs::write(
                folder.join(format!("{name}/{number:03}.jpg")),
                scene.draw().jpeg(&mut rng)?,
            )?;
        }
    }
    fs::write(folder.join("pattern.jpg"), Scene::default().draw().jpeg(&mut rng)?)?;
    fs::write(folder.join("gps.nmea"), gps_log(&mut rng))?;
    Ok(())
}

/// The door opens, the courier walks in to a column and back, the parcel stays, the door shuts.
fn visit(turns_at: f32, steps: u8) -> Vec<Scene> {
    const DOORWAY: f32 = 68.0;
    let (before, after) = (Scene::default(), Scene { parcel_is_down: true, ..Scene::default() });
    let walk =
        (0..=steps).map(|step| DOORWAY + (turns_at - DOORWAY) * f32::from(step) / f32::from(steps));

    let mut scenes = Vec::from([0.0, 0.0, 0.4, 0.8].map(|door| Scene { door, ..before }));
    scenes.extend(walk.clone().map(|x| Scene {
        door: 1.0,
        courier: Some(x),
        parcel_is_down: x > 130.0,
    }));
    scenes.extend(walk.rev().map(|x| Scene { door: 1.0, courier: Some(x), ..after }));
    scenes.extend([0.8, 0.4, 0.0, 0.0, 0.0, 0.0].map(|door| Scene { door, ..after }));
    scenes
}

/// Half a minute of a receiver that wanders by a few metres around 38.9,-77.0489.
fn gps_log(rng: &mut impl Rng) -> String {
    let mut log = String::new();
    for second in 0..30 {
        let (lat, lon) =
            (54.0 + rng.gen_range(-0.0015..0.0015), 2.934 + rng.gen_range(-0.002..0.002));
        let (time, place) =
            (format!("1500{second:02}.00"), format!("38{lat:08.5},N,077{lon:08.5},W"));
        let hdop: f32 = rng.gen_range(0.8..1.2);
        for body in [
            format!("GNRMC,{time},A,{place},0.0,,010327,,,A,V"),
            format!("GNGGA,{time},{place},1,09,{hdop:.1},21.4,M,-33.4,M,,"),
        ] {
            let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
            log += &format!("${body}*{checksum:02X}\r\n");
        }
    }
    log
}
