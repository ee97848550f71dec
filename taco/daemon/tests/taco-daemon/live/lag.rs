//! A stream that is faster than its link.

use std::{
    collections::VecDeque,
    io::Write,
    sync::{
        atomic::{AtomicUsize, Ordering},
        Arc,
    },
    thread,
    time::Duration,
};

use super::watch;
use crate::{
    cable::Cable,
    camera::{Camera, View},
    doctor::assert_finds,
    door::Door,
    program::eventually,
    web::{reply, serve},
};

/// Films a frame each 40 ms, and queues what a link of so many bytes in that time cannot carry. It
/// takes `start` to begin, and is busy after so many connections.
fn stream(
    camera: &Camera,
    bytes: usize,
    start: Duration,
    connections: usize,
) -> (Cable, Arc<AtomicUsize>) {
    let (eye, count) = (camera.eye(), Arc::new(AtomicUsize::new(0)));
    let counted = count.clone();
    let cable = serve(move |_, stream| {
        if counted.fetch_add(1, Ordering::SeqCst) >= connections {
            return reply(stream, "503 Busy", b"");
        }
        thread::sleep(start);
        stream.write_all(b"HTTP/1.0 200 OK\r\n\r\n")?;
        let mut queue = VecDeque::new();
        loop {
            queue.extend([b"--b\r\n\r\n", eye()].concat());
            stream.write_all(&Vec::from_iter(queue.drain(..bytes.min(queue.len()))))?;
            thread::sleep(Duration::from_millis(40));
        }
    });
    (cable, count)
}

/// The link carries a quarter of the stream.
fn slow_stream(camera: &Camera, connections: usize) -> (Cable, Arc<AtomicUsize>) {
    stream(camera, camera.eye()().len() / 4, Duration::ZERO, connections)
}

#[test]
fn a_trespass_behind_a_queue_of_old_frames_is_seen() {
    let (door, camera) = (Door::new(), Camera::start());
    let (link, connections) = slow_stream(&camera, usize::MAX);
    camera.fit(&door, &format!("http://{}", link.address));
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("unlocked");
    eventually("a new connection", || connections.load(Ordering::SeqCst) > 1);
    camera.show(View::InTheRoom);
    assert_eq!(daemon.until("alert")["violation"], "over-privileged");
}

#[test]
fn a_lagging_stream_that_cannot_be_renewed_is_monitoring_lost_and_the_link_is_named() {
    let camera = Camera::start();
    let (link, _) = slow_stream(&camera, 1);
    let ran = watch(&format!("https://{}", link.secure_host()), "30");
    assert_eq!(ran.lines[0]["verdict"], "monitoring-lost");
    assert!(ran.stderr.contains("may queue on a slow link"), "{}", ran.stderr);
}

#[test]
fn a_lagging_stream_that_is_slow_to_start_again_is_monitoring_lost() {
    let camera = Camera::start();
    let (link, _) = stream(&camera, camera.eye()().len() / 4, Duration::from_secs(1), usize::MAX);
    let ran = watch(&format!("http://{}", link.address), "30");
    assert_eq!(ran.lines[0]["verdict"], "monitoring-lost");
    assert!(ran.stderr.contains("too much goes unseen"), "{}", ran.stderr);
}

#[test]
fn a_stream_whose_link_keeps_up_stays_on_its_one_connection() {
    let camera = Camera::start();
    let (link, connections) = stream(&camera, usize::MAX, Duration::ZERO, 1);
    let ran = watch(&format!("https://{}", link.secure_host()), "5");
    assert_eq!((ran.code, connections.load(Ordering::SeqCst)), (0, 1), "{}", ran.stderr);
}

#[test]
fn a_link_that_brings_no_whole_frame_in_time_is_named() {
    let camera = Camera::start();
    let (link, _) = stream(&camera, 1, Duration::ZERO, usize::MAX);
    let (door, url) = (Door::new(), format!("http://{}", link.address));
    camera.fit(&door, &url);
    door.register();
    assert_finds(&door, "camera", "too slow to bring one frame");
}

#[test]
fn doctor_names_a_link_that_is_slower_than_its_stream() {
    let (door, camera) = (Door::new(), Camera::start());
    let (link, _) = slow_stream(&camera, usize::MAX);
    camera.fit(&door, &format!("http://{}", link.address));
    door.register();
    assert_finds(&door, "camera", "may queue on a slow link");
}
