//! Turns Nagle's algorithm off for RPC connections.
//!
//! With it, the later replies of `submitAndWatch` are 40 ms late. `sc-rpc-server` leaves no other
//! way than to find its listeners among the process's descriptors: it binds and accepts in private,
//! and has no such setting. On Linux an accepted socket inherits the option.

use std::{fs, io, net::SocketAddr, os::fd::BorrowedFd};

use rustix::net::{getsockname, sockopt};

/// A failure costs latency only, so it is logged.
pub fn set_on_listeners(addresses: &[SocketAddr]) {
    let ports = Vec::from_iter(addresses.iter().map(SocketAddr::port));
    if let Err(error) = set_on_ports(&ports) {
        log::warn!("RPC replies may be 40 ms late, as TCP_NODELAY could not be set: {error}");
    }
}

fn set_on_ports(ports: &[u16]) -> io::Result<()> {
    for entry in fs::read_dir("/dev/fd")? {
        let Some(number) = entry?.file_name().to_str().and_then(|name| name.parse().ok()) else {
            continue;
        };
        // SAFETY: another thread may close or reuse this number. Then the calls below fail, or read
        // another descriptor's address; they never close it, and change only a socket on an RPC port.
        #[allow(unsafe_code)]
        let socket = unsafe { BorrowedFd::borrow_raw(number) };
        let address =
            getsockname(socket).ok().and_then(|address| SocketAddr::try_from(address).ok());
        let is_stream = sockopt::socket_type(socket) == Ok(rustix::net::SocketType::STREAM);
        if is_stream && address.is_some_and(|address| ports.contains(&address.port())) {
            sockopt::set_tcp_nodelay(socket, true)?;
        }
    }
    Ok(())
}
