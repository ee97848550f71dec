//! Quotas on rate and on live state.

use codec::Encode;
use frame_support::storage::{with_transaction, TransactionOutcome};
use pallet_registry::{rate::URGENT_BURST, CheckParticipant};
use sp_keyring::Sr25519Keyring::{self as Person, *};
use sp_runtime::{
    transaction_validity::{InvalidTransaction, TransactionSource, TransactionValidityError},
    DispatchError,
};
use tokoin_protocol::{
    message::Verdict,
    storage::{
        consortium::Motion,
        quota::{self, Quota, Usage, OVER_BURST, OVER_RATE},
    },
    AccountId,
};
use tokoin_runtime::{
    Executive, Registry, Runtime, RuntimeCall, RuntimeGenesisConfig, System, UncheckedExtrinsic,
};

use crate::{chain::*, door::*, governance::pass};

type Utility = pallet_utility::Call<Runtime>;

const SMALL: Quota = Quota { calls_per_minute: 60, burst: 10, tokoins: 2, devices: 1, groups: 1 };
const OVER: TransactionValidityError =
    TransactionValidityError::Invalid(InvalidTransaction::Custom(OVER_RATE));

/// Gives `who` this quota and a full rest.
fn limit(who: Person, quota: Quota) {
    wait(1_000);
    pass(Motion::SetQuota { account: who.to_account_id(), quota: Some(quota) });
    wait(600_000);
}

fn remark(bytes: usize) -> RuntimeCall {
    frame_system::Call::remark { remark: vec![0; bytes] }.into()
}

/// Sends the call until it is refused for its rate, and returns how many got in.
fn flood(who: Person, call: impl Into<RuntimeCall>) -> usize {
    let call = call.into();
    let refusal = |sent| apply(signed(who, call.clone())).err().map(|error| (sent, error));
    let (sent, error) = (0..1_000).find_map(refusal).unwrap();
    assert_eq!(error, OVER);
    sent
}

fn pool(transaction: UncheckedExtrinsic) -> Result<(), TransactionValidityError> {
    priority(transaction).map(drop)
}

fn priority(transaction: UncheckedExtrinsic) -> Result<u64, TransactionValidityError> {
    let source = TransactionSource::External;
    let validity = with_transaction(|| {
        let validity = Executive::validate_transaction(source, transaction, System::parent_hash());
        TransactionOutcome::Rollback(Ok::<_, DispatchError>(validity))
    });
    validity.unwrap().map(|valid| valid.priority)
}

fn usage(who: Person) -> Usage {
    read(quota::usage(&who.to_account_id())).unwrap_or_default()
}

#[test]
fn a_flooder_gets_its_burst_and_then_its_rate_while_others_get_through() {
    with_chain(|| {
        limit(One, SMALL);
        assert_eq!(flood(One, remark(0)), 10);
        assert_eq!(pool(signed(One, remark(0))), Err(OVER));
        send(Two, remark(0)).unwrap();
        for (pause, calls) in [(999, 0), (1, 1), (3_000, 3), (3_600_000, 10)] {
            wait(pause);
            assert_eq!(flood(One, remark(0)), calls, "after {pause} ms");
        }
    });
}

#[test]
fn failed_calls_and_refused_redemptions_count() {
    with_chain(|| {
        let (_door, id) = (Door::of(OWNER), issue(policy([])));
        revoke(&id);
        limit(COURIER, SMALL);
        assert_eq!(flood(COURIER, transfer(&id, One)), 10);

        // With room for the contracts that a redemption might ask; it pays for those that it does.
        limit(COURIER, Quota { burst: 100, ..SMALL });
        let refused = flood(COURIER, redemption(&id));
        assert_eq!((events().len(), refused + flood(COURIER, remark(0))), (refused, 100));
        assert!(refused >= 50, "{refused}");
    });
}

#[test]
fn long_and_heavy_calls_count_as_several_and_leave_a_debt_past_the_burst() {
    with_chain(|| {
        limit(One, SMALL);
        assert_eq!(flood(One, remark(4 * 1024)), 2);
        wait(10_000);
        let weight = frame_support::weights::Weight::from_parts(20_000_000_000, 0);
        assert_eq!(flood(One, Utility::with_weight { call: Box::new(remark(0)), weight }), 2);

        wait(10_000);
        assert_eq!(flood(One, remark(99 * 1024)), 1);
        wait(90_000);
        assert_eq!(flood(One, remark(0)), 0);
        wait(1_000);
        assert_eq!(flood(One, remark(0)), 1);
    });
}

#[test]
fn calls_inside_others_count_against_the_signer() {
    with_chain(|| {
        limit(One, SMALL);
        let calls = |count| vec![remark(0); count];
        let five = || Box::new(RuntimeCall::from(Utility::batch { calls: calls(5) }));
        for (call, fit) in [
            (Utility::batch_all { calls: calls(5) }, 2),
            (Utility::force_batch { calls: vec![*five(), remark(0)] }, 1),
            (Utility::as_derivative { index: 7, call: five() }, 2),
            (Utility::if_else { main: five(), fallback: five() }, 1),
            (Utility::batch { calls: calls(0) }, 10),
        ] {
            wait(10_000);
            assert_eq!(flood(One, call.clone()), fit, "{call:?}");
        }
        wait(10_000);
        let too_many = signed(One, Utility::batch { calls: calls(11) });
        assert_eq!(pool(too_many), Err(InvalidTransaction::Custom(OVER_BURST).into()));
    });
}

#[test]
fn the_pool_takes_no_more_future_nonces_than_the_quota_has_room_for() {
    with_chain(|| {
        limit(One, SMALL);
        let waiting = |bytes| {
            (0..100).filter(|&ahead| pool(signed_ahead(One, ahead, remark(bytes))).is_ok()).count()
        };
        assert_eq!((waiting(0), waiting(4 * 1024), waiting(100 * 1024)), (10, 2, 1));
        let first = signed(One, remark(0));
        (0..4).for_each(|_| send(One, remark(0)).unwrap());
        assert_eq!(waiting(0), 6);

        flood(One, remark(0));
        assert_eq!(pool(first), Err(InvalidTransaction::Stale.into()));
    });
}

#[test]
fn a_call_may_be_as_long_as_the_largest_contract_or_half_the_burst_and_never_over_a_mebibyte() {
    with_chain(|| {
        let over_burst = Err(InvalidTransaction::Custom(OVER_BURST).into());
        let over_any = Err(InvalidTransaction::ExhaustsResources.into());
        for (burst, kibibytes, refusal) in [
            (10, 150, over_burst),
            (300, 150, over_burst),
            (1_000, 500, over_burst),
            (1_000_000, 1_024, over_any),
        ] {
            limit(One, Quota { burst, ..SMALL });
            assert_eq!(pool(signed(One, remark((kibibytes - 1) << 10))), Ok(()), "{burst}");
            assert_eq!(pool(signed(One, remark(kibibytes << 10))), refusal, "{burst}");
        }
    });
}

fn supply(code: Vec<u8>) -> RuntimeCall {
    frame_system::Call::apply_authorized_upgrade { code }.into()
}

fn approved(code: Vec<u8>) -> RuntimeCall {
    pass(Motion::Upgrade { code_hash: sp_io::hashing::blake2_256(&code).into() });
    supply(code)
}

#[test]
fn the_pool_takes_no_runtime_but_the_approved_one() {
    with_chain(|| {
        let refused = Err(InvalidTransaction::Call.into());
        assert_eq!(pool(signed(One, supply(vec![1]))), refused);
        assert_eq!(pool(signed(One, approved(vec![1]))), Ok(()));
        assert_eq!(pool(signed(One, supply(vec![2]))), refused);
        let calls = vec![supply(vec![1]), supply(vec![2])];
        assert_eq!(pool(signed(One, Utility::batch { calls })), refused);
    });
}

#[test]
fn an_approved_runtime_inside_another_call_counts_by_its_length() {
    with_chain(|| {
        let upgrade = approved(vec![0; 2 << 20]);
        let failing = Utility::with_weight { call: upgrade.into(), weight: Default::default() };
        assert_eq!(pool(signed(One, failing)), Err(InvalidTransaction::ExhaustsResources.into()));
    });
}

#[test]
fn the_pool_takes_only_one_huge_urgent_call_of_a_signer() {
    with_chain(|| {
        limit(One, SMALL);
        let upgrade = approved(vec![0; 2 << 20]);
        let taken = [0, 1].map(|ahead| pool(signed_ahead(One, ahead, upgrade.clone())));
        assert_eq!(taken, [Ok(()), Err(OVER)]);
    });
}

#[test]
fn an_ended_tokoins_trail_stops_growing() {
    with_chain(|| {
        let (_door, id) = (Door::of(OWNER), issue(policy([])));
        revoke(&id);
        (0..pallet_tokoin::MAX_LATE_ATTEMPTS).for_each(|_| assert!(redeem(&id).is_err()));
        fails(COURIER, redemption(&id), Error::Revoked);
    });
}

#[test]
fn an_owner_with_no_quota_left_can_still_revoke_and_retire_but_not_flood_with_that() {
    with_chain(|| {
        let (door, id, other) = (Door::of(OWNER), issue(policy([])), issue(policy([])));
        limit(OWNER, Quota { calls_per_minute: 0, burst: 1, ..SMALL });
        flood(OWNER, remark(0));
        let revocation = || RuntimeCall::from(Call::revoke { id: id.clone() });
        let smuggling = Utility::batch { calls: vec![revocation(), remark(0)] };
        assert!(apply(signed(OWNER, smuggling)).is_err());

        send(OWNER, Utility::batch_all { calls: vec![revocation()] }).unwrap();
        send(OWNER, RegistryCall::retire_device { device: door.id }).unwrap();
        assert!(ending(&id).is_some() && ending(&other).is_some());
        wait(600_000);
        assert_eq!(flood(OWNER, revocation()), URGENT_BURST as usize);
    });
}

#[test]
fn a_revocation_goes_ahead_of_ordinary_calls_in_the_pool() {
    with_chain(|| {
        Door::of(OWNER);
        let revocation = signed(OWNER, Call::revoke { id: issue(policy([])) });
        assert!(priority(revocation).unwrap() > priority(signed(OWNER, remark(0))).unwrap());
    });
}

#[test]
fn members_can_vote_away_a_default_quota_of_nothing() {
    with_chain(|| {
        pass(Motion::SetDefaultQuota { quota: Quota { calls_per_minute: 0, burst: 0, ..SMALL } });
        assert!(apply(signed(Alice, remark(0))).is_err());
        pass(Motion::SetDefaultQuota { quota: SMALL });
        assert_eq!(flood(Alice, remark(0)), 10);
    });
}

#[test]
fn a_participants_own_quota_goes_before_the_default_until_it_is_removed() {
    with_chain(|| {
        let (account, default) = (One.to_account_id(), read(quota::default()).unwrap());
        limit(One, SMALL);
        assert_eq!((read(quota::of(&account)), Registry::quota_of(&account)), (Some(SMALL), SMALL));
        pass(Motion::SetQuota { account: account.clone(), quota: None });
        assert_eq!(Registry::quota_of(&account), default);

        let motion = Motion::SetQuota { account: AccountId::new([9; 32]), quota: Some(SMALL) };
        fails(Alice, pallet_consortium::Call::propose { motion }, RegistryError::NotParticipant);
    });
}

#[test]
fn a_tokoin_counts_against_its_owner_until_it_ends_in_any_way() {
    with_chain(|| {
        limit(OWNER, Quota { burst: 100, tokoins: 3, ..SMALL });
        let door = Door::of(OWNER);
        let [spent, revoked, _] = [policy([]), policy([]), policy([until(5_000)])].map(issue);
        fails(OWNER, Call::create { policy: policy([]) }, RegistryError::TooManyTokoins);
        assert_eq!((usage(OWNER).tokoins, usage(COURIER).tokoins), (3, 0));

        door.open(&spent);
        door.say(verdict(Verdict::Success)).unwrap();
        revoke(&revoked);
        wait(5_000);
        assert_eq!(usage(OWNER).tokoins, 0);

        let calls = vec![Call::create { policy: policy([]) }.into(); 5];
        send(OWNER, Utility::force_batch { calls }).unwrap();
        assert_eq!(read(tokoin_protocol::storage::minted(&OWNER.to_account_id())), Some(6));
    });
}

#[test]
fn gifts_of_tokoins_and_groups_take_nothing_from_the_receivers_quota() {
    with_chain(|| {
        limit(COURIER, SMALL);
        let _doors = [OWNER, COURIER].map(Door::of);
        for group in 0..5 {
            issue(policy([]));
            send(OWNER, Call::create_group { name: name(&format!("gift-{group}")) }).unwrap();
            send(OWNER, Call::hand_over_group { group, to: COURIER.to_account_id() }).unwrap();
        }
        assert_eq!(usage(OWNER), Usage { tokoins: 5, devices: 1, groups: 5 });
        send(COURIER, Call::create { policy: policy([]) }).unwrap();
        send(COURIER, Call::create_group { name: name("own") }).unwrap();
        fails(COURIER, Call::create_group { name: name("more") }, RegistryError::TooManyGroups);
    });
}

#[test]
fn an_owner_at_its_limit_of_devices_can_still_revise_and_replace_one() {
    with_chain(|| {
        limit(OWNER, SMALL);
        let (door, next) = (Door::of(OWNER), Door::unregistered(OWNER, 50));
        fails(OWNER, next.request(next.registration()), RegistryError::TooManyDevices);
        let mut revised = door.registration();
        revised.revision = 1;
        send(OWNER, door.request(revised)).unwrap();
        let request = next.registration().sign(&GENESIS, &next.secret);
        send(OWNER, RegistryCall::replace_device { device: door.id, request }).unwrap();
        assert_eq!(usage(OWNER).devices, 1);
    });
}

#[test]
fn the_extension_encodes_to_no_bytes() {
    assert_eq!(CheckParticipant::<Runtime>::default().encode(), [0u8; 0]);
}

#[test]
fn built_in_chains_suit_benchmarks_and_a_spec_with_no_quota_gets_the_default() {
    for spec in [
        include_str!("../../../chain-specs/dev.json"),
        include_str!("../../../chain-specs/local.json"),
        include_str!("../../../chain-specs/local-7.json"),
    ] {
        let spec: serde_json::Value = serde_json::from_str(spec).unwrap();
        let mut patch = spec["genesis"]["runtimeGenesis"]["patch"].clone();
        let quota_in = |patch: &serde_json::Value| {
            let config: RuntimeGenesisConfig = serde_json::from_value(patch.clone()).unwrap();
            config.registry.default_quota
        };
        let quota = quota_in(&patch);
        assert!(quota.tokoins >= 100_000 && quota.calls_per_minute >= 10_000 * 60, "{quota:?}");
        patch["registry"].as_object_mut().unwrap().remove("defaultQuota").unwrap();
        assert_eq!(quota_in(&patch), Quota::default());
    }
}
