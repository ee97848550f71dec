//! The serial ports: five Flexcomm blocks as USARTs, each with a FIFO of 16 bytes each way.

use core::ops::Range;

use super::{
    chip::{self, Interrupt, Usart, Word, SECURE},
    clocks::SERIAL_HZ,
    pins,
};
use crate::{Irq, Port};

/// Flexcomm 4.
pub const MODEM_REGISTERS: Range<u32> = 0x4008_a000..0x4008_b000;
/// With 13 samples to a bit, every usual speed up to 921,600 is within 0.2 %.
const SAMPLES: u32 = 13;

fn registers(port: Port) -> &'static Usart {
    let (block, alias) = match port {
        Port::Console => (chip::USART0::PTR, SECURE),
        Port::Log => (chip::USART1::PTR, SECURE),
        Port::Camera => (chip::USART2::PTR, SECURE),
        Port::Gps => (chip::USART3::PTR, SECURE),
        Port::Modem => (chip::USART4::PTR, 0),
    };
    // SAFETY: both aliases show the same registers, and every access to them is volatile.
    unsafe { &*block.wrapping_byte_add(alias as usize) }
}

pub fn irqs(port: Port) -> &'static [Irq] {
    match port {
        Port::Console => &[Irq(Interrupt::FLEXCOMM0 as u16)],
        Port::Log => &[Irq(Interrupt::FLEXCOMM1 as u16)],
        Port::Camera => &[Irq(Interrupt::FLEXCOMM2 as u16)],
        Port::Gps => &[Irq(Interrupt::FLEXCOMM3 as u16)],
        Port::Modem => &[Irq(Interrupt::FLEXCOMM4 as u16)],
    }
}

/// Makes each block a USART until reset, and gives it its pins.
pub fn start() {
    for port in [Port::Console, Port::Log, Port::Camera, Port::Gps, Port::Modem] {
        chip::flexcomm(registers(port)).pselid.write(|w| w.persel().usart().lock().locked());
    }
    pins::connect_serial();
}

/// Drops what the FIFOs hold.
pub fn set_baud(port: Port, baud: u32) {
    let usart = registers(port);
    let divider = (SERIAL_HZ / SAMPLES + baud / 2) / baud;
    // Set it with interrupts off. The port's interrupt must not find it half set.
    critical_section::with(|_| {
        usart.cfg.reset();
        usart.fifocfg.modify(|_, w| {
            w.enabletx().enabled().enablerx().enabled().emptytx().set_bit().emptyrx().set_bit()
        });
        // At levels of zero: one byte has come, or none is left to go.
        usart.fifotrig.write(|w| w.rxlvlena().enabled().txlvlena().enabled());
        Word::of(&usart.osr).put(SAMPLES - 1);
        Word::of(&usart.brg).put(divider.saturating_sub(1));
        usart
            .cfg
            .write(|w| w.datalen().bit_8().ctsen().bit(port == Port::Modem).enable().enabled());
    })
}

/// The interrupts follow the FIFOs' levels, so only the overflow flags need clearing.
pub fn acknowledge(port: Port) {
    registers(port).fifostat.write(|w| w.rxerr().set_bit().txerr().set_bit());
}

pub fn read(port: Port) -> Option<u8> {
    let usart = registers(port);
    usart.fifostat.read().rxnotempty().bit().then(|| usart.fiford.read().rxdata().bits() as u8)
}

pub fn write(port: Port, byte: u8) -> bool {
    let usart = registers(port);
    let has_room = usart.fifostat.read().txnotfull().bit();
    if has_room {
        Word::of(&usart.fifowr).put(byte.into());
    }
    has_room
}

pub fn interrupt_when(port: Port, readable: bool, writable: bool) {
    let usart = registers(port);
    usart.fifointenclr.write(|w| w.rxlvl().bit(!readable).txlvl().bit(!writable));
    usart.fifointenset.write(|w| w.rxlvl().bit(readable).txlvl().bit(writable));
}
