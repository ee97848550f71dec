#![cfg(test)]

#[path = "../../../core/tests/taco-core/chain.rs"]
mod chain;
#[path = "../../examples/draw-door/scene.rs"]
mod scene;

mod alarm;
mod broker;
mod cable;
mod camera;
mod clocks;
mod compatibility;
mod contacts;
mod doctor;
mod door;
mod evidence;
mod failover;
mod faults;
mod field;
mod fitted;
mod gate;
mod gps;
mod halt;
mod init;
mod live;
mod lock_faults;
mod locks;
mod node;
mod owner;
mod page;
mod procedure;
mod program;
mod run;
mod smart_lock;
mod start;
mod trust;
mod watch;
mod web;

use program::{command, example, taco, Ran};

#[test]
fn every_help_has_an_example() {
    for words in " init pattern doctor run gps watch export evidence completions".split(' ') {
        let help = command().args(words.split_whitespace()).arg("--help").output().unwrap().stdout;
        assert!(String::from_utf8(help).unwrap().contains("Example:\n  "), "{words:?}");
    }
}
