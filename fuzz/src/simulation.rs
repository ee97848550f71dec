//! The simulator of the consensus tests. Each run checks that no height gets two blocks, that no
//! honest validator signs twice, and that nothing signed is sent before it is logged.

#[path = "../../node/consensus/tests/consensus/disk.rs"]
pub mod disk;
#[path = "../../node/consensus/tests/consensus/keys.rs"]
pub mod keys;
#[path = "../../node/consensus/tests/consensus/liars.rs"]
pub mod liars;
#[path = "../../node/consensus/tests/consensus/machine.rs"]
pub mod machine;
#[path = "../../node/consensus/tests/consensus/simulator.rs"]
pub mod simulator;
