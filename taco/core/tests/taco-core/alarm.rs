use taco_core::{
    contact::Leaf,
    controller::{Event, Sound},
};
use tokoin_policy::Signal;
use tokoin_protocol::message::Verdict;

use crate::{
    chain::{awaits, stepwise},
    door::*,
};

fn sounds(door: &Door) -> Vec<Sound> {
    door.sounds.iter().map(|(_, sound)| *sound).collect()
}

#[test]
fn overtime_warns_half_a_minute_early_and_then_sounds_the_alarm() {
    let mut door = Door::entered();
    door.wait(305_000);
    assert_eq!(sounds(&door), [Sound::Warning, Sound::Off, Sound::Alarm]);
    assert_eq!(door.sounds[2].0 - door.sounds[0].0, 30_000);
    assert!(door.events.contains(&Event::Warning { left: 30_000 }));
}

#[test]
fn one_who_heeds_the_warning_succeeds() {
    let mut door = Door::entered();
    door.wait(280_000);
    door.show(View::Empty, 30_000);
    assert_eq!(sounds(&door), [Sound::Warning, Sound::Off]);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_steps_own_limit_warns_in_its_last_quarter() {
    let mut door = Door::new();
    door.present(stepwise(&[
        awaits(Signal::DoorOpened, None),
        awaits(Signal::DoorClosed, Some(20)),
    ]));
    door.swing(Leaf::Open, 25_000);
    assert_eq!(sounds(&door), [Sound::Warning, Sound::Off, Sound::Alarm]);
    assert_eq!(door.sounds[2].0 - door.sounds[0].0, 5_000);
}

#[test]
fn a_trespass_sounds_the_alarm_for_its_time_even_after_the_subject_has_left() {
    let mut door = Door::entered();
    door.show(View::Visitor(ROOM), 250);
    door.show(View::Empty, 70_000);
    assert_eq!(sounds(&door), [Sound::Alarm, Sound::Off]);
    assert_eq!(door.sounds[1].0 - door.sounds[0].0, TIMING.alarm);
}

#[test]
fn nothing_sounds_for_a_courier_who_never_came() {
    let mut door = Door::new();
    door.present(stepwise(&[awaits(Signal::DoorOpened, Some(20))]));
    door.wait(40_000);
    door.assert_ended(Verdict::Overtime);
    assert_eq!(sounds(&door), []);
}
