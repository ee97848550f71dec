//! The door controller without I/O. A [`follower`] turns proofs into facts, [`vision`] turns frames
//! into observations, the [`door`] turns both into orders, and the [`controller`] joins them.
//!
//! The daemon and the firmware run this same code, so it has no socket, file or clock, and no input
//! makes it hold more than a fixed amount of memory. Every `now` is the host's uptime in
//! milliseconds, from a timer that nobody can set.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod contact;
pub mod controller;
pub mod door;
pub mod evidence;
pub mod follower;
pub mod gps;
pub mod halt;
pub mod light_client;
pub mod observation;
pub mod registration;
pub mod sort;
pub mod vision;
