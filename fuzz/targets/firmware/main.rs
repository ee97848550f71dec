//! What a board reads: its camera's wire, its console, its flash, and its node's WebSocket.

#![no_main]

extern crate alloc;
extern crate self as taco_gateway;

#[allow(dead_code)]
#[path = "../../../taco/firmware/network/src/message.rs"]
mod message;
mod surroundings;
#[allow(dead_code)]
#[path = "../../../taco/firmware/network/src/websocket.rs"]
mod websocket;

use std::{convert::Infallible, sync::LazyLock};

use codec::{DecodeAll, Encode};
use crc::{Crc, CRC_32_ISCSI};
use embedded_io_async::{ErrorType, Read, Write};
use futures::executor::block_on;
use surroundings::{lost, patiently, secure, Lost, Route};
use taco_drivers::{
    jpeg::decode_grey,
    settings::{first_word, Settings},
    shelf::{Flash, Page, Shelf, PAGE_BYTES},
    store,
    vc0706::{Camera, FRAME_SIZE, MAX_JPEG_BYTES},
};
use tokoin_fuzz::{canonical, fixture, fixture_text, hex_lines, parsers};
use tokoin_protocol::device::DeviceKey;

static RECORDED: LazyLock<Image> = LazyLock::new(|| {
    Image(fixture("taco/drivers/tests/taco-drivers/flash-1.bin").as_chunks().0.to_vec())
});
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);
const KEY: DeviceKey = DeviceKey([2; 33]);

parsers! {
    jpeg: [store::settings(&*RECORDED).unwrap().unwrap().pattern.unwrap()],
    camera: [hex::decode("76003600007600340004000000047600320000ffd8ffd97600320000").unwrap()],
    console: [format!(
        "owner 5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY\ncheckpoint {}\n\
         node wss://node.example:443/rpc 04{}\nresource door\naction open\nzone mat 0,0,85,120\n\
         zone none\ncontact yes\nopen 5\nquiet 1\nalarm 9\nnode ws://node",
        fixture_text("taco/daemon/tests/taco-daemon/door-1/checkpoint.txt").trim(),
        "ab".repeat(64),
    )
    .into_bytes()],
    stored_settings: hex_lines("taco/drivers/tests/taco-drivers/settings-1.hex")
        .into_iter()
        .chain([store::settings(&*RECORDED).unwrap().unwrap().encode()]),
    shelf: [b"\x01\x00\x04\x00\x07\x00\x00\x00\x0cabc".to_vec(), vec![1; 48]],
    connection: [
        r#"{"jsonrpc":"2.0","id":1,"result":"0x01ab"}"#,
        r#"{"id":2,"error":{"code":-32000,"message":"no"}}"#,
    ]
    .map(|json| {
        let start = b"HTTP/1.1 101 OK\r\n\r\n\x89\x01a\x01\x00\x80";
        [&start[..], &[json.len() as u8], json.as_bytes()].concat()
    }),
}

fn jpeg(bytes: &[u8]) -> Option<()> {
    assert_eq!(decode_grey(bytes, FRAME_SIZE).ok()?.len(), FRAME_SIZE.0 * FRAME_SIZE.1);
    Some(())
}

fn camera(bytes: &[u8]) -> Option<()> {
    let frame = block_on(Camera(Wire(bytes)).capture()).ok()?;
    assert!((1..=MAX_JPEG_BYTES.min(bytes.len())).contains(&frame.len()));
    Some(())
}

/// A refused line changes nothing, and what is taken can be stored and read again.
fn console(bytes: &[u8]) -> Option<()> {
    let mut settings = Settings::default();
    for (name, value) in str::from_utf8(bytes).ok()?.lines().map(first_word) {
        let before = settings.clone();
        assert!(settings.set(name, value).is_ok() || settings == before);
    }
    assert_eq!(Settings::decode_all(&mut &settings.encode()[..]).unwrap(), settings);
    // These go into the head of an HTTP request.
    let node = settings.door(KEY).ok()?.node;
    assert!((node.host + &node.path).bytes().all(|byte| byte.is_ascii_graphic()));
    Some(())
}

fn stored_settings(bytes: &[u8]) -> Option<()> {
    canonical::<Settings>(bytes)?.door(KEY).ok().map(drop)
}

/// Whatever the pages hold under sound checksums, a record that is added is the newest.
fn shelf(bytes: &[u8]) -> Option<()> {
    let (shelf, mut flash) = (Shelf(0..8), Image(vec![[0; PAGE_BYTES]; 8]));
    for (page, start) in flash.0.iter_mut().zip(bytes.chunks(12)) {
        page[4..][..start.len()].copy_from_slice(start);
        // The top of the serial number: no flash lasts for four billion writes.
        page[11] &= 0x7f;
        let checksum = CHECKSUM.checksum(&page[4..]);
        page[..4].copy_from_slice(&checksum.to_le_bytes());
    }
    shelf.all::<Vec<u8>>(&flash).ok()?.for_each(drop);
    shelf.add(&mut flash, &bytes).ok()?;
    assert_eq!(shelf.newest(&flash), Ok(Some(bytes.to_vec())));
    Some(())
}

/// The secure world gets at most a byte for each two that the node sends.
fn connection(bytes: &[u8]) -> Option<()> {
    let route = Route { host: "node".into(), path: "/".into() };
    let (mut wire, mut incoming) = (Wire(bytes), message::Incoming::default());
    block_on(websocket::open(&route, &mut wire, &mut Wire(&[]))).ok()?;
    let mut taken = None;
    while let Ok(received) = block_on(websocket::receive(&mut wire, |text| incoming.take(text))) {
        if matches!(received, websocket::Received::Message) {
            taken = incoming.finish().ok().map(drop);
        }
    }
    assert!(secure::APPENDED.take() <= bytes.len() / 2);
    taken
}

/// A serial port that gives these bytes, and takes any.
struct Wire<'a>(&'a [u8]);

impl ErrorType for Wire<'_> {
    type Error = Infallible;
}

impl Read for Wire<'_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        self.0.read(buffer).await
    }
}

impl Write for Wire<'_> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        Ok(bytes.len())
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

struct Image(Vec<Page>);

impl Flash for Image {
    fn read(&self, page: usize) -> Option<Page> {
        self.0.get(page).copied()
    }

    fn write(&mut self, page: usize, bytes: &Page) {
        self.0[page] = *bytes;
    }
}
