//! Any bytes give fixes that are on Earth, or none, and never spoil the sentences that follow.

#![no_main]

use taco_core::gps::Reader;
use tokoin_fuzz::{fixture, parsers};

parsers! {
    stream: fixture("examples/door/gps.nmea").chunks(300).map(Vec::from).chain(OTHERS.map(Vec::from)),
}

/// The kinds of sentence that the recorded door lacks.
const OTHERS: [&str; 4] = [
    "$GPGLL,3854.000,N,07702.934,W,120000,A,A",
    "$GNGNS,120000,3854.000,N,07702.934,W,ANNN,08,1.0,10,0,,,V",
    "$GPGSA,A,3,04,05,,09,12,,,24,,,,,2.5,1.3,2.1",
    "$GPGST,120000,1.2,2.0,1.5,30.0,1.8,1.6,3.0",
];
const GOOD: [&str; 2] = [
    "GPGGA,120000,3854.000,N,07702.934,W,1,08,1.0,10,M,0,M,,",
    "GPGGA,120001,3854.000,N,07702.934,W,1,08,1.0,10,M,0,M,,",
];

/// With the right checksum, which the fuzzer would seldom find.
fn sentence(body: &[u8]) -> Vec<u8> {
    let checksum = body.iter().fold(0, |sum, byte| sum ^ byte);
    [b"$", body, format!("*{checksum:02X}\r\n").as_bytes()].concat()
}

fn stream(bytes: &[u8]) -> Option<()> {
    let bodies =
        bytes.split(|byte| *byte == b'$').filter_map(|it| it.split(|byte| *byte == b'*').next());
    let mended = bodies.chain(GOOD.map(str::as_bytes)).flat_map(sentence);
    let mut reader = Reader::default();
    for (now, byte) in (0..).zip(bytes.iter().copied().chain(mended)) {
        if let Some(fix) = reader.push(now, byte).and_then(|reading| reading.fix) {
            assert!(
                fix.position.lat_e7.abs() <= 900_000_000
                    && fix.position.lon_e7.abs() <= 1_800_000_000
            );
        }
    }
    assert_eq!(reader.finish().unwrap().fix.unwrap().position.lat_e7, 389_000_000);
    Some(())
}
