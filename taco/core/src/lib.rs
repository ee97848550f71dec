//! The door controller without I/O: light client, GPS, vision and procedure.
//!
//! The daemon and the firmware run this same code, so it has no socket, file or clock, and no input
//! makes it hold more than a fixed amount of memory. Every `now` is the host's uptime in
//! milliseconds, from a timer that nobody can set.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod contact;
pub mod controller;
pub mod evidence;
pub mod gps;
pub mod halt;
pub mod light_client;
pub mod pass;
pub mod registration;
pub mod vision;
