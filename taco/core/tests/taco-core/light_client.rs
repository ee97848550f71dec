use codec::{DecodeAll, Encode};
use taco_core::{
    controller::{Controller, Event, Mismatch, Problem, Stored},
    light_client::{Distrust, LightClient, TRUST_PERIOD},
};
use tokoin_protocol::{proof::ProofError, storage, Hash};

use crate::{
    chain::Chain,
    door::{Door, START},
};

fn verify(client: &mut LightClient, now: u64, chain: &Chain) -> Result<u32, Distrust> {
    client.verify(now, &chain.prove(&[storage::now().bytes().into()])).map(|block| block.number)
}

#[test]
fn progress_survives_a_restart_and_never_goes_back() {
    let mut door = Door::new();
    let old = door.proof();
    door.chain.advance(11 * 60_000);
    door.hint();
    door.set_online(false);
    door.reboot();
    door.deliver(&old);
    let behind = Distrust::Behind { offered: 1, proved: 2 };
    assert_eq!(door.events.last(), Some(&Event::Problem(Problem::Distrust(behind))));
}

#[test]
fn trust_lasts_while_blocks_keep_coming() {
    let mut chain = Chain::new(START);
    let mut client = LightClient::new(chain.checkpoint(), Some(START));
    for period in 1..4 {
        chain.advance(TRUST_PERIOD);
        assert_eq!(verify(&mut client, period * TRUST_PERIOD, &chain), Ok(chain.number));
    }
}

#[test]
fn ninety_days_by_chain_time_uptime_or_calendar_end_trust() {
    let late = TRUST_PERIOD + 1;
    for (by_chain, by_uptime, calendar) in
        [(late, 0, None), (1, late, None), (1, 0, Some(START + late))]
    {
        let mut chain = Chain::new(START);
        let mut client = LightClient::new(chain.checkpoint(), calendar);
        chain.advance(by_chain);
        assert_eq!(verify(&mut client, by_uptime, &chain), Err(Distrust::Expired));
    }
}

#[test]
fn a_date_that_is_learnt_later_ends_trust_for_as_long_as_it_stands() {
    let chain = Chain::new(START);
    let mut client = LightClient::new(chain.checkpoint(), None);
    client.learn_date(5, START + TRUST_PERIOD);
    assert_eq!(verify(&mut client, 5, &chain), Ok(1));
    assert_eq!(verify(&mut client, 6, &chain), Err(Distrust::Expired));
    client.learn_date(7, START);
    assert_eq!(verify(&mut client, 7, &chain), Ok(1));
}

#[test]
fn a_new_checkpoint_anchors_an_expired_controller() {
    let mut door = Door::new();
    door.chain.advance(TRUST_PERIOD + 1);
    door.redeem();
    assert_eq!(door.unlocks(), 0);
    door.setup.checkpoint = door.chain.checkpoint();
    door.reboot();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_clock_in_1970_or_ten_minutes_off_changes_nothing() {
    let chain = Chain::new(START);
    for calendar in [0, START - 600_000, START + 600_000] {
        assert_eq!(
            verify(&mut LightClient::new(chain.checkpoint(), Some(calendar)), 0, &chain),
            Ok(1)
        );
    }
}

#[test]
fn a_proof_that_leaves_out_the_visit_is_not_taken_for_its_absence() {
    let mut door = Door::claimed();
    let device = storage::device(&door.setup.registration.device);
    door.deliver(&door.chain.prove(&[storage::now().bytes().into(), device.bytes().into()]));
    let incomplete = Problem::Distrust(ProofError::Incomplete.into());
    assert_eq!(door.events.last(), Some(&Event::Problem(incomplete)));
}

#[test]
fn a_proof_of_another_chain_is_called_so() {
    let ours = Chain::new(START);
    let other = Chain { genesis: Hash::zero(), ..ours.clone() };
    let larger = Chain { signers: vec![0, 1, 4], ..other.clone() };
    for chain in [other, larger] {
        let distrust = verify(&mut LightClient::new(ours.checkpoint(), None), 0, &chain);
        assert!(distrust.unwrap_err().to_string().contains("another chain"));
    }
}

#[test]
fn state_from_another_chain_is_refused() {
    let mut setup = Door::new().setup;
    setup.checkpoint.genesis = Hash::zero();
    assert_eq!(Controller::new(0, setup).err(), Some(Mismatch::Chain));
}

#[test]
fn state_and_evidence_of_the_first_format_open_and_keep_their_digest() {
    let bytes = include_bytes!("stored-1.bin");
    let stored = Stored::decode_all(&mut &bytes[..]).unwrap();
    assert_eq!(stored.encode(), bytes);

    let mut door = Door::new();
    door.setup.stored = Some(stored);
    door.reboot();
    assert_eq!(
        format!("{:x}", door.evidence[0].digest()),
        "580a8ef692fdb36862d2578bb2fb7f0686295548d06d68e7a65d218f55d3c2d2"
    );
    assert_eq!(door.evidence[0].verdict().graded(), "over-privileged (major)");
}
