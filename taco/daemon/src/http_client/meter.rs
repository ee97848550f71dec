//! Times the waits for a server's bytes. It sits under TLS, whose records would hide a slow link.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use ureq::{
    unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport},
    Error,
};

#[derive(Clone, Debug, Default)]
pub struct Meter(Arc<Mutex<Waits>>);

#[derive(Clone, Copy, Debug, Default)]
pub struct Waits {
    pub longest: Duration,
    pub second_longest: Duration,
}

#[derive(Debug)]
pub struct Metered<Socket>(Socket, Meter);

impl Meter {
    /// The waits since the last call.
    pub fn take(&self) -> Waits {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn add(&self, wait: Duration) {
        let mut waits = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        waits.second_longest = waits.second_longest.max(wait.min(waits.longest));
        waits.longest = waits.longest.max(wait);
    }
}

impl<Socket: Transport> Connector<Socket> for Meter {
    type Out = Metered<Socket>;

    fn connect(
        &self,
        _: &ConnectionDetails,
        socket: Option<Socket>,
    ) -> Result<Option<Self::Out>, Error> {
        Ok(socket.map(|socket| Metered(socket, self.clone())))
    }
}

impl<Socket: Transport> Transport for Metered<Socket> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.0.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        self.0.transmit_output(amount, timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        let start = Instant::now();
        self.0.await_input(timeout).inspect(|_| self.1.add(start.elapsed()))
    }

    fn is_open(&mut self) -> bool {
        self.0.is_open()
    }
}
