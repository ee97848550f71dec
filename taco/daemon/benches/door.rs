//! What the controller costs: vision for a frame, the daemon's memory, and a start after a month.

#![allow(dead_code, reason = "the tests' door does more than is needed here")]
#![allow(
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic ends the run"
)]

#[path = "../tests/taco-daemon/broker.rs"]
mod broker;
#[path = "../tests/taco-daemon/cable.rs"]
mod cable;
#[path = "../tests/taco-daemon/camera.rs"]
mod camera;
#[path = "../../core/tests/taco-core/chain.rs"]
mod chain;
#[path = "../tests/taco-daemon/door.rs"]
mod door;
#[path = "../tests/taco-daemon/node.rs"]
mod node;
#[path = "../tests/taco-daemon/program.rs"]
mod program;
#[path = "../examples/draw-door/scene.rs"]
mod scene;
#[path = "../tests/taco-daemon/smart_lock.rs"]
mod smart_lock;
#[path = "../tests/taco-daemon/web.rs"]
mod web;

use std::{fs, hint::black_box, path::Path, time::Instant};

use camera::{Camera, View};
use door::Door;
use program::{command, example, taco, Ran};
use serde_json::{json, Value};
use taco_core::vision::{Pattern, Picture, Rectangle, Watch};
use tokoin_protocol::ticket::Ticket;
use zune_jpeg::{
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
    JpegDecoder,
};

const DAY: u64 = 24 * 60 * 60_000;
const BLOCKS_A_DAY: u32 = 24 * 60 * 20;

fn main() {
    let mut results = vec![vision("drawn", &example("pattern.jpg"), &example("trespass"))];
    if let Some(data) = std::env::var_os("TOKOIN_FIELD_DATA") {
        let office = Path::new(&data).join("video/office");
        results.push(vision("office", &office.join("background.jpg"), &office.join("frames")));
    }
    results.extend([memory(), month_off()]);
    let as_json = std::env::args().any(|argument| argument == "--json");
    for result in results {
        println!(
            "{}",
            if as_json { result.to_string() } else { result["text"].as_str().unwrap().into() }
        );
    }
}

fn decode(path: &Path) -> (usize, usize, Vec<u8>) {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::Luma);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(fs::read(path).unwrap()), options);
    let pixels = decoder.decode().unwrap();
    let (width, height) = decoder.dimensions().unwrap();
    (width, height, pixels)
}

fn vision(name: &str, background: &Path, folder: &Path) -> Value {
    let (width, height, pixels) = decode(background);
    let pattern = Pattern::new(Picture::new(width, height, &pixels).unwrap()).unwrap();
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    let frames: Vec<_> = files.iter().map(|file| decode(file).2).collect();
    let mut times = Vec::new();
    while times.len() < 2_000 {
        let mut watch = Watch::new(Some(Rectangle { x0: 0, y0: 0, x1: 170, y1: 240 }));
        for (taken, pixels) in (0..).step_by(200).zip(&frames) {
            let start = Instant::now();
            black_box(watch.observe(&pattern, taken, Picture::new(width, height, pixels).ok()));
            times.push(start.elapsed().as_micros());
        }
    }
    times.sort_unstable();
    let (median, p99) = (times[times.len() / 2], times[times.len() * 99 / 100]);
    let text =
        format!("vision, {name}, {width}x{height}: median {median} µs a frame, p99 {p99} µs");
    json!({ "measure": "vision", "footage": name, "median_us": median, "p99_us": p99, "text": text })
}

/// With an MJPEG camera, an MQTT lock, Home Assistant and the page.
fn memory() -> Value {
    let (door, broker, camera) = (Door::new(), broker::Broker::start(), Camera::start());
    let _lock = smart_lock::SmartLock::fit(&door, &broker, smart_lock::Preset::Zigbee2mqtt, "");
    camera.fit(&door, &camera.url("/stream"));
    door.edit(
        "[mqtt]",
        "[display]\nlisten = \"127.0.0.1:0\"\n[mqtt]\ndiscovery = \"homeassistant\"",
    );
    let mut daemon = door.guard();
    for view in [View::OnTheMat, View::InTheRoom].repeat(5) {
        door.redeem();
        daemon.until("unlocked");
        camera.dwell_on(view);
        camera.show(View::Empty);
        daemon.until("closed");
    }
    let status = fs::read_to_string(format!("/proc/{}/status", daemon.child.0.id())).unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    let megabytes = (peak.parse::<f64>().unwrap() * 1024.0 / 1e5).round() / 10.0;
    let text = format!("memory: at most {megabytes} MB resident over ten visits");
    json!({ "measure": "memory", "peak_mb": megabytes, "text": text })
}

/// The validators change once a day.
fn month_off() -> Value {
    let door = Door::new();
    door.node.change(|chain| chain.time -= 30 * DAY);
    fs::write(door.path("checkpoint.txt"), door.node.chain().checkpoint().to_ticket()).unwrap();
    door.guard().terminate();
    door.node.change(|chain| {
        for _ in 0..30 {
            (chain.number, chain.time) = (chain.number + BLOCKS_A_DAY, chain.time + DAY);
            chain.hand_over(1);
        }
    });
    let start = Instant::now();
    door.start().until("ready");
    let millis = start.elapsed().as_millis();
    let text = format!("ready after a month off and 30 changes of validators: {millis} ms");
    json!({ "measure": "month-off", "ready_ms": millis, "text": text })
}
