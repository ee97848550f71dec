//! The real driver and log under a seeded simulation of the network, the clock and the disk.

#![cfg(test)]

mod agreement;
mod catching_up;
mod disk;
#[cfg(feature = "substrate")]
mod floods;
mod forgery;
mod machine;
mod on_demand;
mod recovery;
#[cfg(feature = "substrate")]
mod screening;
mod simulator;
mod timestamps;
mod turns;
