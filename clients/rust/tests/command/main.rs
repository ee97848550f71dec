//! All of the client that needs no runtime. The end-to-end tests cover its transactions.

#![cfg(test)]

mod audit;
mod contract;
mod group;
mod keys;
mod node;
mod policy;
mod reading;
mod usage;
mod user;
mod visit;
