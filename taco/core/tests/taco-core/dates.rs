//! Wrong dates, at the door and on the chain, and a chain that its members restart.

use taco_core::{
    controller::{Event, Problem},
    light_client::{Distrust, TRUST_PERIOD},
};
use tokoin_policy::Millis;
use tokoin_protocol::{finality::CertificateError, message::Verdict};

use crate::door::{Door, START};

const DAY: Millis = 86_400_000;

impl Door {
    /// A door that has proved and stored a block which is dated this far ahead.
    fn misled(ahead: Millis) -> Self {
        let mut door = Door::new();
        door.chain.advance(ahead);
        door.hint();
        assert!(door.stored_time() >= START + ahead);
        door
    }

    fn stored_time(&self) -> Millis {
        self.setup.stored.as_ref().unwrap().progress.time
    }

    fn set_date(&mut self, date: Millis) {
        self.controller.handle_date(self.now, date);
        self.wait(1_000);
    }

    fn last_distrust(&self) -> Option<Distrust> {
        self.events.iter().rev().find_map(|event| match event {
            Event::Problem(Problem::Distrust(distrust)) => Some(*distrust),
            _ => None,
        })
    }

    /// The members insert an unsigned block with the true time, which the door sees.
    fn restart_chain(&mut self, drops_validators: bool) {
        let signers = std::mem::take(&mut self.chain.signers);
        self.chain.advance(0);
        self.chain.time = START + 60_000;
        if drops_validators {
            self.chain.announce();
        }
        self.hint();
        self.chain.signers = signers;
        self.chain.advance(1);
    }
}

#[test]
fn a_door_that_started_a_hundred_days_ahead_opens_once_its_clock_is_corrected() {
    let mut door = Door::new();
    door.setup.calendar = Some(START + 100 * DAY);
    door.reboot();
    door.redeem();
    assert_eq!((door.unlocks(), door.last_distrust()), (0, Some(Distrust::Expired)));
    door.set_date(START);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_wrong_date_within_the_trust_period_does_not_shorten_it_once_corrected() {
    let mut door = Door::new();
    door.set_date(START + 80 * DAY);
    door.set_date(START);
    door.skip(20 * DAY);
    door.redeem();
    assert_eq!((door.unlocks(), door.last_distrust()), (1, None));
}

#[test]
fn a_clock_that_is_turned_back_does_not_take_back_uptime() {
    let mut door = Door::new();
    door.set_online(false);
    door.now += TRUST_PERIOD + 1;
    door.set_date(0);
    door.set_online(true);
    door.redeem();
    assert_eq!((door.unlocks(), door.last_distrust()), (0, Some(Distrust::Expired)));
}

#[test]
fn a_door_that_proved_a_future_date_opens_by_itself_after_chain_time_is_set_back() {
    for ahead in [DAY, 30 * DAY, 89 * DAY] {
        for is_rebooted in [false, true] {
            let mut door = Door::misled(ahead);
            door.restart_chain(false);
            if is_rebooted {
                door.reboot();
            }
            door.redeem();
            door.wait(31_000);
            door.assert_ended(Verdict::Success);
        }
    }
}

#[test]
fn after_chain_time_is_set_back_trust_lasts_ninety_days_from_the_true_time() {
    for is_rebooted in [false, true] {
        for (off, expires) in [(89 * DAY, false), (91 * DAY, true)] {
            let mut door = Door::misled(30 * DAY);
            door.restart_chain(false);
            door.hint();
            assert_eq!(door.stored_time(), door.chain.time);
            if is_rebooted {
                door.setup.calendar = Some(door.chain.time + off);
                door.reboot();
            } else {
                door.now += off;
                door.wait(1);
            }
            let is_expired = door.last_distrust() == Some(Distrust::Expired);
            assert_eq!(is_expired, expires, "{off}, rebooted: {is_rebooted}");
        }
    }
}

#[test]
fn an_old_block_that_sets_chain_time_back_does_not_take_back_uptime() {
    let mut door = Door::misled(30 * DAY);
    door.set_online(false);
    door.restart_chain(false);
    door.now += 80 * DAY;
    door.deliver(&door.proof());
    assert_eq!((door.stored_time(), door.last_distrust()), (door.chain.time, None));
    door.now += 11 * DAY;
    door.deliver(&door.proof());
    assert_eq!(door.last_distrust(), Some(Distrust::Expired));
}

#[test]
fn a_visit_that_was_presented_in_the_unsigned_block_gets_no_claim() {
    let mut door = Door::new();
    door.chain.signers.clear();
    door.redeem();
    door.wait(3_000);
    assert_eq!((door.unlocks(), door.sent.len()), (0, 0));
}

#[test]
fn a_date_too_far_ahead_to_be_believed_shuts_the_door_only_until_it_is_set_back() {
    let mut door = Door::new();
    door.chain.advance(100 * DAY);
    door.hint();
    assert_eq!(door.last_distrust(), Some(Distrust::Expired));
    door.restart_chain(false);
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_checkpoint_with_a_future_date_serves_after_chain_time_is_set_back() {
    let mut door = Door::misled(30 * DAY);
    door.setup.checkpoint = door.chain.checkpoint();
    door.restart_chain(false);
    door.hint();
    door.reboot();
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn an_unsigned_handover_keeps_the_door_shut_until_its_owner_gives_a_new_checkpoint() {
    for ahead in [11 * 60_000, 30 * DAY] {
        let mut door = Door::misled(ahead);
        door.restart_chain(true);
        door.redeem();
        door.reboot();
        door.wait(1_000);
        let unsigned = CertificateError::TooLittleWeight { signed: 0, total: 10 };
        assert_eq!(door.last_distrust(), Some(Distrust::Proof(unsigned.into())));
        assert_eq!(door.sent, []);

        door.setup.checkpoint = door.chain.checkpoint();
        assert!(door.setup.checkpoint.time < door.stored_time());
        door.reboot();
        door.wait(31_000);
        door.assert_ended(Verdict::Success);
    }
}

#[test]
fn a_checkpoint_of_a_later_block_overrules_a_stored_future_date() {
    let mut door = Door::misled(30 * DAY);
    door.set_online(false);
    door.restart_chain(false);
    door.setup.checkpoint = door.chain.checkpoint();
    door.reboot();
    assert_eq!(door.controller.progress(), &door.setup.checkpoint);
}
