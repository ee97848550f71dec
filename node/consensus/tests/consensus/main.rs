//! The real driver and log under a seeded simulation of the network, the clock and the disk.

#![cfg(test)]

mod absence;
mod agreement;
mod catching_up;
mod changes;
mod clock;
mod disk;
mod fairness;
#[cfg(feature = "substrate")]
mod floods;
mod forgery;
mod formats;
mod growth;
mod keys;
mod liars;
mod locks;
mod machine;
mod on_demand;
mod recovery;
mod scenario;
#[cfg(feature = "substrate")]
mod screening;
mod search;
mod simulator;
mod slow_links;
mod timestamps;
mod turns;
