//! The primitives and the client's rules, for JavaScript. This crate holds no rule of its own.
//!
//! `exports.rs` lists the functions, and wasm-bindgen writes their JavaScript and their types.

mod accumulator;
mod audit;
mod boundary;
mod device;
mod door;
mod entries;
mod evidence;
mod exports;
mod history;
mod invitation;
mod keyring;
mod keys;
mod names;
mod narrator;
mod node;
mod ownership;
mod policy;
mod preview;
mod sealing;
mod search;
mod state;
mod values;
mod verifying;
mod visit;

use values::{Failure, Result};
