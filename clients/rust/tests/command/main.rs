//! All of the client that needs no runtime. The end-to-end tests cover it on a real one.

#![cfg(test)]

mod audit;
mod changes;
mod consortium;
mod contract;
mod group;
mod keys;
mod node;
mod policy;
mod pool;
mod reading;
mod status;
mod usage;
mod user;
mod visit;
