//! The validator's clock against jumps of the machine's.

use std::time::Duration;

use tokoin_consensus::clock::{Reading, SteadyClock};

use crate::simulator::secs;

const BOOTED: u64 = 1_800_000_000;
const DAY: i64 = 86_400;

fn reading(uptime: u64, error: i64) -> Reading {
    Reading { wall: secs((BOOTED + uptime).strict_add_signed(error)), uptime: secs(uptime) }
}

fn true_time(uptime: u64) -> Duration {
    reading(uptime, 0).wall
}

#[test]
fn a_small_step_is_followed_and_a_jump_is_not() {
    for (step, followed) in [(5, 5), (-5, -5), (6, 0), (-6, 0), (DAY, 0), (-30 * DAY, 0)] {
        let mut clock = SteadyClock::set_by(reading(10, 0));
        for uptime in [11, 5_000] {
            clock.compare(reading(uptime, step), true_time(uptime - 1));
            assert_eq!(clock.read(reading(uptime, step)), reading(uptime, followed).wall, "{step}");
        }
        assert_eq!(clock.read(reading(6_000, 0)), true_time(6_000));
    }
}

#[test]
fn a_correction_is_followed_once_the_newest_block_bears_it_out() {
    for (error, block_age) in [(DAY, 2), (-DAY, 2), (-DAY, 3_600)] {
        let mut clock = SteadyClock::set_by(reading(9_000, error));
        assert_eq!(clock.read(reading(9_001, 0)), reading(9_001, error).wall);
        clock.compare(reading(9_002, 0), true_time(9_002 - block_age));
        assert_eq!(clock.read(reading(9_003, 0)), true_time(9_003));
    }
}
