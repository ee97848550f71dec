//! Seeded random operations, with the chain held against the model after each.

use std::collections::{BTreeMap, BTreeSet};

use codec::Encode;
use pallet_tokoin::{Holdings, Urpos};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_policy::{Condition, Policy};
use tokoin_protocol::{
    message::{Report, SignedMessage, Verdict},
    storage,
    tokoin::{Credential, Refusal, State, TokoinId, Urpo},
};
use tokoin_runtime::{try_state, Runtime};

use crate::{chain::*, door::*, invitations::*, managers::unbounded, model::*};

const PEOPLE: [Person; 4] = [Eve, Dave, Ferdie, One];

struct World {
    random: ChaCha8Rng,
    doors: [Door; 2],
    coins: BTreeMap<TokoinId, Coin>,
    /// The URPO of each live tokoin after the step before.
    urpos: BTreeMap<TokoinId, Urpo>,
    /// Claims less `not-opened` verdicts, counted from the chain's events.
    openings: BTreeMap<TokoinId, u32>,
    recorded: Vec<SignedMessage>,
    /// Each owner and manager.
    mandates: Vec<(Person, Person)>,
}

fn policy_of(terms: Terms) -> Policy {
    let period = Condition::Period { from: None, until: Some(terms.until) };
    let subject = terms.only_for.map(|subject| Condition::Account(subject.to_account_id()));
    Policy {
        uses: terms.uses,
        transfers: terms.transfers,
        ..policy(subject.into_iter().chain([period]))
    }
}

impl World {
    fn person(&mut self) -> Person {
        *PEOPLE.choose(&mut self.random).unwrap()
    }

    fn mostly(&mut self, entitled: Person) -> Person {
        if self.random.gen_bool(0.75) {
            entitled
        } else {
            self.person()
        }
    }

    fn terms(&mut self) -> Terms {
        Terms {
            uses: self.random.gen_range(1..=3),
            transfers: self.random.gen_bool(0.3).then(|| self.random.gen_range(0..3)),
            until: now() + [20_000, 900_000, 9_000_000].choose(&mut self.random).unwrap(),
            only_for: self.random.gen_bool(0.15).then(|| self.person()),
        }
    }

    /// A manager counts as its owner.
    fn acts_as(&self, by: Person, owner: Person) -> Person {
        if self.mandates.contains(&(owner, by)) {
            owner
        } else {
            by
        }
    }

    fn change_mandate(&mut self) {
        let (by, to) = (self.doors.choose(&mut self.random).unwrap().owner, self.person());
        let (owner, manager) = (by.to_account_id(), to.to_account_id());
        if self.mandates.contains(&(by, to)) {
            send(by, Call::withdraw_manager { owner, manager }).unwrap();
            self.mandates.retain(|it| *it != (by, to));
        } else if by != to {
            send(by, Call::set_manager { manager, mandate: unbounded() }).unwrap();
            self.mandates.push((by, to));
        }
    }

    fn create(&mut self) {
        let (owner, mut terms, is_invited) =
            (self.person(), self.terms(), self.random.gen_bool(0.3));
        let (by, call) = match is_invited {
            true => (self.mostly(owner), inviting(owner.to_account_id(), [policy_of(terms)])),
            false => (owner, Call::create { policy: policy_of(terms) }),
        };
        let allowed =
            self.doors.iter().any(|door| door.owner == owner) && self.acts_as(by, owner) == owner;
        assert_eq!(send(by, call).is_ok(), allowed);
        if allowed {
            terms.transfers = terms.transfers.map(|left| left + u32::from(is_invited));
            let number = self.coins.values().filter(|coin| coin.owner == owner).count() as u32 + 1;
            let coin =
                Coin { owner, holder: owner, terms, spent: 0, phase: Phase::Held, is_invited };
            self.coins.insert(TokoinId { owner: owner.to_account_id(), number }, coin);
        }
    }

    fn call(&mut self) {
        let with_ended = self.random.gen_bool(0.1);
        let candidates: Vec<_> =
            self.coins.iter().filter(|(id, _)| with_ended || self.urpos.contains_key(id)).collect();
        let Some(&(id, coin)) = candidates.choose(&mut self.random) else { return self.create() };
        let (id, mut coin) = (id.clone(), coin.clone());
        let door_is_free =
            !self.coins.values().any(|other| other.owner == coin.owner && other.is_at_door());
        let (holder, owner, to, terms) =
            (self.mostly(coin.holder), self.mostly(coin.owner), self.person(), self.terms());

        if self.random.gen_bool(0.15) {
            assert_eq!(accept(&id, to.to_account_id()).is_ok(), coin.accept(to), "{coin:?}");
            self.coins.insert(id, coin);
            return;
        }
        let acts_as = self.acts_as(owner, coin.owner);
        let (by, call, allowed) = match self.random.gen_range(0..13) {
            12 => (holder, Call::give_back { id: id.clone() }, coin.give_back(holder)),
            0..=2 => (holder, transfer(&id, to), coin.transfer(holder, to)),
            3 | 4 => (
                owner,
                Call::modify { id: id.clone(), policy: policy_of(terms) },
                coin.modify(acts_as, terms),
            ),
            5 => (owner, Call::revoke { id: id.clone() }, coin.revoke(acts_as)),
            _ => {
                let waits = [None, None, Some(0), Some(1), Some(10_000), Some(90_000)];
                let waits = *waits.choose(&mut self.random).unwrap();
                let credentials = list(waits.map(|waits| Credential::WaitsUntil(now() + waits)));
                let call = Call::redeem { id: id.clone(), credentials };
                (holder, call, coin.redeem(holder, door_is_free, now(), waits))
            }
        };
        assert_eq!(
            send(by, call.clone()).is_ok(),
            allowed,
            "{by:?} sends {call:?} on {:?}",
            self.coins[&id]
        );
        self.coins.insert(id, coin);
    }

    fn report(&mut self) {
        let door = self.doors.choose(&mut self.random).unwrap();
        let Some(visit) = door.visit() else { return };
        let coin = self.coins.get_mut(&visit.id.tokoin).unwrap();
        let (report, allowed) = match self.random.gen_range(0..9) {
            0..=3 => (door.claim_at(None), coin.claim(now())),
            4 => (Report::Refuse(Refusal::CameraUnavailable), coin.refuse()),
            5 => (verdict(Verdict::NotOpened), coin.verdict(false, now())),
            _ => (verdict(Verdict::Success), coin.verdict(true, now())),
        };
        let message = door.sign(report);
        assert_eq!(deliver(message.clone()).is_ok(), allowed, "{message:?}");
        if allowed {
            let openings = self.openings.entry(visit.id.tokoin).or_default();
            match events().iter().rev().find(|event| {
                matches!(
                    event,
                    Event::Claimed { .. } | Event::Attested { .. } | Event::Refused { .. }
                )
            }) {
                Some(Event::Claimed { .. }) => *openings += 1,
                Some(Event::Attested { verdict: Verdict::NotOpened, .. })
                    if visit.claim.is_some() =>
                {
                    *openings -= 1
                }
                _ => {}
            }
            self.recorded.push(message);
        }
    }

    fn step(&mut self) {
        match self.random.gen_range(0..21) {
            20 => self.change_mandate(),
            0 | 1 => self.create(),
            2..=9 => self.call(),
            10..=17 => self.report(),
            18 => {
                let replayed = self.recorded.choose(&mut self.random);
                assert!(replayed.is_none_or(|message| deliver(message.clone()).is_err()));
            }
            _ => {
                wait(*[1, 10_000, 30_000, 660_000].choose(&mut self.random).unwrap());
                self.coins.values_mut().for_each(|coin| coin.pass_time(now()));
            }
        }
    }

    fn check(&mut self) {
        let urpos: BTreeMap<_, _> = Urpos::<Runtime>::iter().collect();
        for (id, coin) in &self.coins {
            assert!(
                self.openings.get(id).is_none_or(|openings| *openings <= coin.terms.uses),
                "a use opened twice"
            );
            let state = match coin.phase {
                Phase::Held => State::Held,
                Phase::Presented { .. } => State::Presented,
                Phase::InUse { revoked, .. } => State::InUse { revoked },
                Phase::Ended(how) => {
                    assert_eq!((urpos.get(id), ending(id)), (None, Some(how)), "{coin:?}");
                    continue;
                }
            };
            let (urpo, holder) = (urpo(id), coin.holder.to_account_id());
            assert_eq!(
                (urpo.state, &urpo.holder, urpo.uses_spent, ending(id)),
                (state, &holder, coin.spent, None)
            );
            assert_eq!(urpo.policy, policy_of(coin.terms));
            if let Some(before) = self.urpos.get(id).filter(|before| **before != urpo) {
                assert_eq!(urpo.consumed, Some(before.hash()));
            }

            assert!(Holdings::<Runtime>::hashed_key_for(&holder, id)
                .starts_with(storage::holdings(&holder).bytes()));
        }
        let live = self.coins.values().filter(|coin| !matches!(coin.phase, Phase::Ended(_)));
        assert_eq!((urpos.len(), try_state()), (live.count(), Ok(())));
        self.urpos = urpos;
    }
}

#[test]
fn random_operations_agree_with_the_model() {
    let mut kinds_of_event = BTreeSet::new();
    for seed in 0..16 {
        println!("seed {seed}");
        with_chain(|| {
            let mut world = World {
                random: ChaCha8Rng::seed_from_u64(seed),
                doors: [Door::of(Eve), Door::of(Dave)],
                coins: BTreeMap::new(),
                urpos: BTreeMap::new(),
                openings: BTreeMap::new(),
                recorded: Vec::new(),
                mandates: Vec::new(),
            };
            for _ in 0..200 {
                world.step();
                world.check();
                kinds_of_event.extend(events().iter().map(|event| event.encode()[0]));
            }
        });
    }
    assert_eq!(
        kinds_of_event.len(),
        15,
        "every event of a tokoin, an invitation or a manager but `Alerted` occurs: {kinds_of_event:?}"
    );
}
