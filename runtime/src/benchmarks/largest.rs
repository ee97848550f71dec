//! The largest device and policy that the chain takes.

use alloc::{format, vec, vec::Vec};
use core::iter::repeat_n;

use codec::Encode;
use frame_support::{traits::fungible::Mutate, weights::Weight};
use pallet_contracts::{Code, CollectEvents, DebugInfo};
use pallet_tokoin::Call;
use tokoin_policy::*;
use tokoin_protocol::{
    device::{self, *},
    message::{Message, Report, SignedMessage},
    record::{Description, Record, SignedDescription, MAX_RECORDS, MAX_RECORD_BYTES},
    tokoin::{Credential, TokoinId, Visit},
};

use super::{authorized, bounded, call, participant};
use crate::*;

/// `(module (import "env" "memory" (memory 1 1)) (func (export "deploy")) (func (export "call") (loop (br 0))))`
const ENDLESS: &[u8] = b"\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x02\x10\x01\x03env\x06memory\x02\x01\x01\x01\
    \x03\x03\x02\0\0\x07\x11\x02\x06deploy\0\0\x04call\0\x01\x0a\x0c\x02\x02\0\x0b\x07\0\x03\x40\x0c\0\x0b\x0b";
const NOW: Millis = 1_800_000_000_000;
pub const NONCE: [u8; 16] = [1; 16];

pub fn name(number: u32) -> Name {
    format!("{number:0width$}", width = MAX_NAME_BYTES as usize).parse().unwrap()
}

fn secret(number: u8) -> SigningKey {
    SigningKey::from_slice(&[number + 1; 32]).unwrap()
}

/// Device `number` has the resources from `number * MAX_RESOURCES` on.
pub fn request(owner: &AccountId, number: u8, revision: u32) -> SignedRegistration {
    let zone = |index| device::Zone { name: name(index), x0: 0, y0: 0, x1: 9, y1: 9 };
    let resource = |index| Resource {
        name: name(u32::from(number) * MAX_RESOURCES + index),
        actions: bounded((0..MAX_ACTIONS).map(name)),
        zones: bounded((0..MAX_ZONES).map(zone)),
    };
    let key = DeviceKey::of(&secret(number));
    let (resources, pattern_digest) =
        (bounded((0..MAX_RESOURCES).map(resource)), Some(Hash::zero()));
    let owner = owner.clone();
    Registration { device: key.first_id(), owner, revision, key, resources, pattern_digest }
        .sign(&Registry::genesis(), &secret(number))
}

/// A contract that spends all the gas that it is given.
pub fn endless_contract(owner: &AccountId, salt: u8) -> AccountId {
    Balances::mint_into(owner, 1 << 60).unwrap();
    let (code, debug, events) =
        (Code::Upload(ENDLESS.into()), DebugInfo::Skip, CollectEvents::Skip);
    let made = Contracts::bare_instantiate(
        owner.clone(),
        0,
        Weight::MAX,
        None,
        code,
        vec![],
        vec![salt],
        debug,
        events,
    );
    made.result.unwrap().account_id
}

/// An owner with two devices, and the groups and contracts that a policy may name.
pub struct Estate {
    pub owner: AccountId,
    pub device: DeviceId,
    contracts: Vec<AccountId>,
}

impl Estate {
    pub fn new(contracts: u32) -> Self {
        pallet_timestamp::Now::<Runtime>::put(NOW);
        let owner = participant("owner", 0);
        for number in 0..2 {
            let request = request(&owner, number, 0);
            call(&owner, pallet_registry::Call::register_device { request });
        }
        for index in 0..MAX_GROUPS {
            call(&participant("manager", index), Call::create_group { name: name(index) });
        }
        let contracts = (0..contracts as u8).map(|salt| endless_contract(&owner, salt)).collect();
        Estate { device: DeviceKey::of(&secret(0)).first_id(), owner, contracts }
    }

    /// Every limit is met, and the deepest `any` holds for the owner whatever else it finds.
    pub fn policy(&self, device: u32) -> Policy {
        let fits = |policy: &Policy| policy.encoded_size() <= MAX_ENCODED_BYTES;
        (1..128).rev().map(|filler| self.filled(device, filler)).find(fits).unwrap()
    }

    fn filled(&self, device: u32, filler: u32) -> Policy {
        let triangle = |index| {
            let corners = [(0, 0), (900, 0), (0, 900)];
            let corners =
                corners.map(|(north, east)| Position { lat_e7: north + index, lon_e7: east });
            Polygon { outline: Ring(bounded(corners)), holes: bounded([]) }
        };
        let weekly = |changes| {
            let changes =
                bounded((0..changes).map(|minute| ClockChange { minute, offset_minutes: 0 }));
            let zone = tokoin_policy::Zone { name: name(0), changes, yearly: None };
            Condition::Weekly(Weekly {
                from: None,
                until: None,
                days: EVERY_DAY,
                start: 0,
                end: SECONDS_A_DAY,
                zone,
            })
        };
        let mut leaves =
            vec![Condition::Area(Area(bounded((0..MAX_VERTICES as i32 / 3).map(triangle))))];
        leaves.extend([MAX_ZONE_CHANGES, MAX_ZONE_CHANGES, filler].map(weekly));
        leaves.extend(pallet_tokoin::Groups::<Runtime>::iter_keys().map(Condition::Group));
        leaves.extend(self.contracts.iter().cloned().map(Condition::Contract));
        let circle =
            Condition::Circle { centre: Position { lat_e7: 0, lon_e7: 0 }, radius_cm: 100 };
        leaves.resize(MAX_CONDITIONS as usize - MAX_DEPTH - 2, circle);
        leaves.push(Condition::Account(self.owner.clone()));

        let period = Condition::Period { from: None, until: Some(2 * NOW + Millis::from(device)) };
        let nest = repeat_n(Condition::All { operands: 1 }, MAX_DEPTH - 1);
        let any = Condition::Any { operands: leaves.len() as u8 };
        Policy {
            what: What {
                resource: name((device + 1) * MAX_RESOURCES - 1),
                action: name(MAX_ACTIONS - 1),
            },
            conditions: bounded([period].into_iter().chain(nest).chain([any]).chain(leaves)),
            how: bounded([Rule::Within { seconds: 60 }, Rule::StayIn(name(MAX_ZONES - 1))]),
            uses: 1,
            transfers: Some(9),
        }
    }

    pub fn held(&self) -> TokoinId {
        call(&self.owner, Call::create { policy: self.policy(0) });
        TokoinId {
            owner: self.owner.clone(),
            number: pallet_tokoin::Minted::<Runtime>::get(&self.owner),
        }
    }

    pub fn redemption(&self, id: TokoinId) -> Call<Runtime> {
        Call::redeem { id, credentials: bounded([Credential::WaitsUntil(2 * NOW)]) }
    }

    pub fn presented(&self) -> TokoinId {
        call(&self.owner, self.redemption(self.held()));
        self.visit().id.tokoin
    }

    pub fn visit(&self) -> Visit {
        pallet_tokoin::Visits::<Runtime>::get(self.device).unwrap()
    }

    pub fn description(&self, serial: u64) -> SignedDescription {
        let record = Record { tag: 0, body: bounded(repeat_n(0, MAX_RECORD_BYTES as usize)) };
        let records = bounded(repeat_n(record, MAX_RECORDS as usize));
        Description { device: self.device, serial, records }.sign(&Registry::genesis(), &secret(0))
    }

    pub fn message(&self, report: Report) -> SignedMessage {
        Message { device: self.device, visit: self.visit().id, report }
            .sign(&Registry::genesis(), &secret(0))
    }

    /// From a place that is outside every polygon, so that none is spared.
    pub fn claim(&self) -> SignedMessage {
        let fix = Some(Fix { position: Position { lat_e7: 800, lon_e7: 890 }, accuracy_cm: 1 });
        self.message(Report::Claim { nonce: NONCE, urpo: self.visit().urpo, fix })
    }

    pub fn in_use(&self) -> TokoinId {
        let id = self.presented();
        authorized(Call::report { signed: self.claim() });
        id
    }
}
