//! A serial port with a buffer each way, filled and drained by its interrupts.

use core::convert::Infallible;

use cortex_m::peripheral::NVIC;
use embassy_sync::{blocking_mutex::raw::CriticalSectionRawMutex, pipe::Pipe};
use embedded_io_async::{ErrorType, Read, Write};

use crate::{Board, Port, ThisBoard};

/// Buffers `IN` bytes that have come, and `OUT` that are to go.
pub struct Serial<const IN: usize, const OUT: usize> {
    port: Port,
    incoming: Pipe<CriticalSectionRawMutex, IN>,
    outgoing: Pipe<CriticalSectionRawMutex, OUT>,
    /// Taken from `outgoing`, and refused by the port.
    waiting: critical_section::Mutex<core::cell::Cell<Option<u8>>>,
}

impl<const IN: usize, const OUT: usize> Serial<IN, OUT> {
    pub const fn new(port: Port) -> Self {
        let waiting = critical_section::Mutex::new(core::cell::Cell::new(None));
        Serial { port, incoming: Pipe::new(), outgoing: Pipe::new(), waiting }
    }

    /// The port's interrupts must lead to [`Serial::on_interrupt`] from now on.
    pub fn start(&self) {
        ThisBoard::set_baud(self.port, self.port.first_baud());
        // SAFETY: no critical section here rests on masking single interrupts.
        ThisBoard::irqs(self.port).iter().for_each(|irq| unsafe { NVIC::unmask(*irq) });
        self.serve();
    }

    /// Moves what it can, if this is one of the port's interrupts.
    pub fn on_interrupt(&self, number: i16) {
        if ThisBoard::irqs(self.port).iter().any(|irq| irq.0 as i16 == number) {
            self.serve();
        }
    }

    /// Queues all of `bytes`, or none if they do not fit.
    pub fn offer(&self, mut bytes: &[u8]) {
        critical_section::with(|_| {
            if bytes.len() <= self.outgoing.free_capacity() {
                while let Ok(taken @ 1..) = self.outgoing.try_write(bytes) {
                    bytes = bytes.get(taken..).unwrap_or_default();
                }
            }
        });
        self.serve();
    }

    /// Sends what is queued without the help of interrupts, as before a reset.
    pub fn drain(&self) {
        // Wait a bounded time. A stuck port must not hold the reset up for good.
        for _ in 0..1_000_000 {
            if self.serve() {
                break;
            }
        }
    }

    /// Yields whether nothing is left to send.
    fn serve(&self) -> bool {
        critical_section::with(|section| {
            ThisBoard::acknowledge(self.port);
            while !self.incoming.is_full() {
                let Some(byte) = ThisBoard::read(self.port) else { break };
                self.incoming.try_write(&[byte]).ok();
            }
            let waiting = self.waiting.borrow(section);
            while let Some(byte) = waiting.take().or_else(|| self.next_outgoing()) {
                if !ThisBoard::write(self.port, byte) {
                    waiting.set(Some(byte));
                    break;
                }
            }
            ThisBoard::interrupt_when(self.port, !self.incoming.is_full(), waiting.get().is_some());
            waiting.get().is_none()
        })
    }

    fn next_outgoing(&self) -> Option<u8> {
        let mut byte = [0];
        self.outgoing.try_read(&mut byte).ok().map(|_| byte[0])
    }
}

impl<const IN: usize, const OUT: usize> ErrorType for &Serial<IN, OUT> {
    type Error = Infallible;
}

impl<const IN: usize, const OUT: usize> Read for &Serial<IN, OUT> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let count = self.incoming.read(buffer).await;
        self.serve();
        Ok(count)
    }
}

impl<const IN: usize, const OUT: usize> Write for &Serial<IN, OUT> {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let count = self.outgoing.write(bytes).await;
        self.serve();
        Ok(count)
    }

    /// What is queued leaves by itself.
    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
