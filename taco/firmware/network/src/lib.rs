//! The non-secure image: JSON-RPC to a node, through a transparent serial modem.
//!
//! It carries bytes and is trusted with nothing. The modem keeps one TCP connection up and does not
//! say when it has made a new one. So after any fault this world waits for silence and starts over:
//! a node that still holds the old connection drops it at those bytes, and the modem dials again.

#![no_std]

extern crate alloc;

mod idle;
mod message;
mod rpc;
pub mod secure;
mod tls;
mod websocket;

use alloc::{format, string::String};
use core::{convert::Infallible, fmt::Debug, panic::PanicInfo};

use cortex_m_rt::exception;
use embassy_executor::Spawner;
use embassy_time::{with_timeout, Duration, Timer};
use embedded_io_async::Read;
use taco_boards::{clock, memory, serial::Serial, Board, Port, ThisBoard};
use taco_gateway::Route;

/// How long the other end may keep silent when it owes an answer.
const PATIENCE: Duration = Duration::from_secs(3);
/// The silence that ends what is left of a failed connection.
const PAUSE: Duration = Duration::from_millis(300);

static MODEM: Serial<512, 256> = Serial::new(Port::Modem);

/// Why a connection has ended.
type Lost = String;

fn lost(layer: &str, cause: impl Debug) -> Lost {
    format!("{layer}: {cause:?}")
}

async fn patiently<T>(
    what: &str,
    work: impl core::future::Future<Output = Result<T, Lost>>,
) -> Result<T, Lost> {
    with_timeout(PATIENCE, work).await.map_err(|_| format!("the node does not answer {what}"))?
}

/// Starts this world, and waits until the secure one has a node for it.
///
/// # Safety
/// Call it once, first of all.
pub async unsafe fn start(spawner: Spawner) -> Route {
    // SAFETY: the caller's promise; the build script links this image for that world.
    let core = unsafe {
        memory::start(&ThisBoard::MAP.network());
        cortex_m::Peripherals::steal()
    };
    clock::start(core.SYST);
    MODEM.start();
    if let Ok(task) = idle::sleep() {
        spawner.spawn(task);
    }
    loop {
        match secure::route() {
            Some(route) => return route,
            None => Timer::after(PAUSE).await,
        }
    }
}

/// Serves the secure world over one connection, and yields what ended it.
pub async fn connect(route: &Route) -> Lost {
    let mut rest = [0; 64];
    while with_timeout(PAUSE, (&MODEM).read(&mut rest)).await.is_ok() {
        // Give a sign of life, or a node that never falls silent could have the board restarted.
        secure::deliver(taco_gateway::Reply::Void);
    }
    let Err(cause): Result<Infallible, _> = match &route.pin {
        Some(pin) => tls::serve(route, pin).await,
        None => rpc::serve(route, &MODEM, &MODEM).await,
    };
    cause
}

/// Time stands still here while the secure world works, so that work never costs a connection.
#[exception]
fn SysTick() {
    clock::advance(clock::PERIOD_MICROS);
    idle::note_interrupt();
}

#[exception]
unsafe fn DefaultHandler(number: i16) {
    MODEM.on_interrupt(number);
    idle::note_interrupt();
}

/// The secure world takes the fault, and restarts the board when the door allows.
#[panic_handler]
fn on_panic(_: &PanicInfo) -> ! {
    cortex_m::asm::udf()
}
