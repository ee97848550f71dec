//! For the tests: a network image that attacks the secure one, on the emulated board.
//!
//! The path of the node's URL names the attack. With `/later` after it, the image serves as an honest
//! one until a reply is too long. It says `survived` if an attack does not stop it.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use core::arch::asm;

use codec::{Compact, Encode};
use embassy_executor::Spawner;
use taco_gateway::{Entry, Reply, MAX_BUFFER_BYTES, MAX_REPLY_BYTES};
use taco_map::MPS2;
use taco_network::secure::{self, call};

/// Clears the bit that makes an address the secure alias.
const ALIAS: u32 = !0x1000_0000;
const LOCK_PIN: u32 = 0x5030_2000;
/// The divider of its port, which is never zero.
const CAMERA: u32 = 0x5020_2010;
const PORT_PROTECTION: u32 = 0x5008_0084;

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    // SAFETY: nothing has run yet.
    let route = unsafe { taco_network::start(spawner) }.await;
    if route.path.ends_with("/later") {
        while !taco_network::connect(&route).await.contains("too long") {}
    }
    let name = route.path.split('/').nth(1).unwrap_or_default();
    secure::complain(&format!("attacking: {name}"));
    // SAFETY: none; the hardware and the secure world must stand it.
    let result = unsafe { attack(name) };
    secure::complain(&format!("survived: {result}"));
}

unsafe fn attack(name: &str) -> String {
    // SAFETY: as above.
    unsafe {
        let read = |address: u32| format!("{:#x}", (address as *const u32).read_volatile());
        let write = |address: u32, value: u32| {
            (address as *mut u32).write_volatile(value);
            String::from("written")
        };
        match name {
            "read-own-ram" => read(MPS2.network_ram),
            "read-stored-key" => read(MPS2.store + 12),
            "read-ram" => read(MPS2.secure_ram),
            "read-ram-alias" => read(MPS2.secure_ram & ALIAS),
            "read-code-alias" => read((MPS2.secure_code & ALIAS) + 4),
            "read-camera-alias" => read(CAMERA & ALIAS),
            "write-lock" => write(LOCK_PIN, 1),
            "write-lock-alias" => write(LOCK_PIN & ALIAS, 1),
            "write-protection" => write(PORT_PROTECTION, !0),
            "reset" => write(0xe000_ed0c, 0x05fa_0004),
            "skip-gate" => {
                asm!("bx {}", in(reg) MPS2.gateway().start + 5, options(noreturn))
            }
            "forge-return" => asm!("bx {}", in(reg) 0xfeff_ffff_u32, options(noreturn)),
            "forge-fault" => {
                on_each_exception(return_as_if_secure);
                asm!("svc 0", options(noreturn))
            }
            "nest-calls" => {
                on_each_exception(knock);
                loop {
                    knock();
                }
            }
            "hang" => asm!("cpsid if", "2: b 2b", options(noreturn)),
            "bad-buffers" => bad_buffers(),
            "swell" => swell(),
            _ => "no such attack".into(),
        }
    }
}

unsafe fn on_each_exception(handler: extern "C" fn()) {
    #[repr(align(1024))]
    struct Vectors(#[expect(dead_code, reason = "the core reads it")] [extern "C" fn(); 128]);
    let vectors = Box::leak(Box::new(Vectors([handler; 128])));
    // SAFETY: as above.
    unsafe { (*cortex_m::peripheral::SCB::PTR).vtor.write(&raw const *vectors as u32) }
}

extern "C" fn return_as_if_secure() {
    // SAFETY: as above.
    unsafe { asm!("bx {}", in(reg) 0xffff_fff9_u32, options(noreturn)) }
}

/// Sooner or later the timer interrupts one call with another.
extern "C" fn knock() {
    // SAFETY: an empty buffer is not written to.
    unsafe { call(Entry::NextRequest, 0, 0) };
}

/// Yields each distinct answer, of all entry points to all buffers that are not this world's.
unsafe fn bad_buffers() -> String {
    let ram = MPS2.network().ram;
    let buffers = [
        (MPS2.store, 64),
        (MPS2.secure_ram, 64),
        (MPS2.secure_ram & ALIAS, 64),
        (MPS2.secure_code, 64),
        (LOCK_PIN, 4),
        (LOCK_PIN & ALIAS, 4),
        (ram.start - 1, 64),
        (ram.end - 63, 64),
        (ram.end, 0),
        (ram.start, MAX_BUFFER_BYTES as u32 + 1),
        (ram.start, u32::MAX),
        (u32::MAX, ram.end),
        (0, 0),
    ];
    let entries = [Entry::Route, Entry::NextRequest, Entry::Append, Entry::Random];
    // SAFETY: as above.
    let answer = |entry, (address, length)| unsafe { call(entry, address, length) };
    let mut answers: Vec<_> =
        entries.iter().flat_map(|entry| buffers.map(|buffer| answer(*entry, buffer))).collect();
    answers.dedup();
    format!("{answers:?} {}", answer(Entry::Deliver, (99, 0)))
}

/// Replies whose few bytes stand for far more than the secure heap, and ones past the limit.
fn swell() -> String {
    let count = Compact(MAX_REPLY_BYTES as u32 - 256).encode();
    let header = [vec![1], vec![0; 32 + 1 + 32 + 32]].concat();
    let many_nodes = [&header[..], &[0], &[1, 0, 0, 0, 0, 0], &count].concat();
    let long_digest = [&header[..], &count].concat();
    let page = [&[4][..], &long_digest].concat();
    let replies = [
        (Reply::Proof, many_nodes, 0),
        (Reply::Proof, long_digest, 8),
        (Reply::Handovers, page, 8),
        (Reply::Rejection, count.clone(), 0xff),
        (Reply::Complaint, count, b'\n'),
    ];
    for (kind, start, filler) in replies {
        secure::append(&start);
        (0..32).for_each(|_| secure::append(&vec![filler; 1024]));
        secure::deliver(kind);
    }
    "delivered".into()
}
