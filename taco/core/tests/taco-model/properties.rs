//! What must hold in every run, and what some run must reach so that none holds for want of a case.

use stateright::{Model, Property};
use taco_core::{controller::Problem, door::Awaited};
use tokoin_policy::Millis;
use tokoin_protocol::{message::Verdict, notice::Incident};

use crate::{
    bound::Bound, history::Visit, lock::Kind, schedule::Choice, seed::Seed, setup::USES,
    withdrawal::Withdrawal, world::World,
};

pub const ONE_OPENING: &str = "at most one opening a use";
pub const WITHDRAWAL_WINS: &str = "no unlock if the right was withdrawn before the claim";
pub const SOON_AFTER_CLAIM: &str = "no unlock 5 s or more after the claim";
pub const SOON_AFTER_WAIT: &str = "no unlock 5 s or more after the holder's wait";
pub const LOCKED_OR_TOLD: &str = "the door ends locked, or the owner is told";
pub const LOCKED_OR_RECORDED: &str = "a door that a visit opened ends locked, or the trail says so";
pub const ONE_VERDICT: &str = "at most one verdict a visit";
pub const CLAIM_GETS_VERDICT: &str = "a claim that is taken ends with a verdict";

/// The figure in the docs. The product's constant would change with the product.
const PATIENCE: Millis = 5_000;

pub struct Redemption {
    pub kind: Kind,
    pub bound: Bound,
    pub seed: Option<Seed>,
}

impl Model for Redemption {
    type State = World;
    type Action = Choice;

    fn init_states(&self) -> Vec<World> {
        vec![World::new(self.kind, self.bound, self.seed)]
    }

    fn actions(&self, world: &World, choices: &mut Vec<Choice>) {
        choices.extend(world.choices());
    }

    fn next_state(&self, world: &World, choice: Choice) -> Option<World> {
        Some(world.after(&choice))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        [rules(), cases(self.kind)].concat()
    }
}

pub fn rules() -> Vec<Property<Redemption>> {
    vec![
        Property::always(ONE_OPENING, |_, world: &World| {
            let openings: u32 = world.history.visits.iter().map(|visit| visit.openings).sum();
            let is_paid_for = |it: &Visit| it.is_claim_taken && !it.ended_as(Verdict::NotOpened);
            openings <= USES
                && every(world, |it| it.unlocks.len() <= 1 && (it.openings == 0 || is_paid_for(it)))
        }),
        Property::always(WITHDRAWAL_WINS, |_, world| {
            every(world, |visit| visit.withdrawn_by.is_none() || visit.unlocks.is_empty())
        }),
        Property::always(SOON_AFTER_CLAIM, |_, world| {
            every(world, |visit| {
                visit.unlocks.iter().all(|it| it.since_claim.is_some_and(|time| time < PATIENCE))
            })
        }),
        Property::always(SOON_AFTER_WAIT, |_, world| {
            every(world, |visit| {
                visit.unlocks.iter().all(|it| it.time < visit.waits_until + PATIENCE)
            })
        }),
        Property::always(LOCKED_OR_TOLD, |_, world: &World| {
            world.history.is_owner_warned() || !ends_unlocked(world)
        }),
        Property::always(LOCKED_OR_RECORDED, |_, world: &World| {
            world.history.does_trail_warn()
                || !world.history.is_opened_by_visit
                || world.history.has(Withdrawal::Sell)
                || !ends_unlocked(world)
        }),
        Property::always(ONE_VERDICT, |_, world: &World| {
            every(world, |visit| visit.verdicts_recorded.len() <= 1)
                && (world.history.is_disk_lost
                    || every(world, |visit| visit.verdicts_sent.len() <= 1))
        }),
        Property::always(CLAIM_GETS_VERDICT, |_, world| {
            let is_owed = |it: &Visit| it.is_claim_taken && !it.is_sold_while_unattested;
            every(world, |it| !is_owed(it) || !it.verdicts_recorded.is_empty())
                || !ends_with_its_disk(world)
        }),
    ]
}

pub fn cases(kind: Kind) -> Vec<Property<Redemption>> {
    let of_bolt = if kind.is_bolt() { bolt_cases() } else { Vec::new() };
    [common_cases(), withdrawal_cases(), of_bolt].concat()
}

fn common_cases() -> Vec<Property<Redemption>> {
    vec![
        Property::sometimes("a visit succeeds, and the door ends locked", |_, world| {
            some(world, |visit| visit.openings == 1 && visit.ended_as(Verdict::Success))
                && world.doorway.is_locked()
                && world.is_over()
        }),
        Property::sometimes("a use that was given back opens the door", |_, world| {
            some(world, |visit| visit.is_claim_taken && visit.ended_as(Verdict::NotOpened))
                && some(world, |visit| visit.openings == 1)
        }),
        Property::sometimes("a door that lost its disk claims a spent use again", |_, world| {
            some(world, |visit| visit.openings == 1)
                && world.host.door().is_some_and(|door| door.awaited() == Some(Awaited::Claim))
        }),
        Property::sometimes("an unlock leaves a while after its claim", |_, world| {
            some(world, |visit| visit.unlocks.iter().any(|it| it.since_claim > Some(0)))
        }),
        Property::sometimes("an unlock leaves just after the holder's wait", |_, world| {
            some(world, |visit| visit.unlocks.iter().any(|it| it.time >= visit.waits_until))
        }),
        Property::sometimes("the door ends unlocked, with a warning", |_, world: &World| {
            world.history.is_owner_warned()
                && world.history.does_trail_warn()
                && ends_unlocked(world)
        }),
        Property::sometimes("the trail says that the door is locked again", |_, world: &World| {
            world.history.last_recorded.as_deref() == Some(&Incident::Secured)
        }),
        Property::sometimes("a crash cuts a visit short", |_, world| {
            some(world, |visit| visit.openings == 1 && visit.ended_as(Verdict::MonitoringLost))
        }),
        Property::sometimes("a verdict comes after the chain stopped waiting", |_, world| {
            some(world, |visit| visit.was_unattested && !visit.verdicts_recorded.is_empty())
        }),
        Property::sometimes("the door rejects a proof", |_, world: &World| {
            matches!(world.host.door().and_then(|it| it.problem()), Some(Problem::Distrust(_)))
        }),
    ]
}

fn withdrawal_cases() -> Vec<Property<Redemption>> {
    use Withdrawal::*;
    vec![
        Property::sometimes("a revocation overtakes a claim", |_, world| overtakes(world, Revoke)),
        Property::sometimes("a modification overtakes a claim", |_, world| {
            overtakes(world, Modify)
        }),
        Property::sometimes("a sale overtakes a claim", |_, world| overtakes(world, Sell)),
        Property::sometimes("a claim overtakes a revocation", |_, it| unlocks_after(it, Revoke)),
        Property::sometimes("a modified tokoin opens the door", |_, it| unlocks_after(it, Modify)),
        Property::sometimes("a redemption overtakes its key's removal", |_, world| {
            unlocks_after(world, RemoveKey)
        }),
        Property::sometimes("a key's removal overtakes its redemption", |_, world: &World| {
            world.history.has(RemoveKey) && world.history.is_redemption_dropped
        }),
        Property::sometimes("giving back overtakes a redemption", |_, world: &World| {
            world.history.has(GiveBack) && world.history.is_redemption_dropped
        }),
        Property::sometimes("a door is sold with somebody inside", |_, world: &World| {
            world.history.has(Sell)
                && world.chain.visit().is_some()
                && some(world, |visit| visit.openings == 1)
        }),
    ]
}

fn overtakes(world: &World, withdrawal: Withdrawal) -> bool {
    some(world, |visit| visit.withdrawn_by == Some(withdrawal) && visit.claimed.is_some())
}

fn unlocks_after(world: &World, withdrawal: Withdrawal) -> bool {
    some(world, |visit| visit.unlocks.iter().any(|it| it.follows == Some(withdrawal)))
}

fn bolt_cases() -> Vec<Property<Redemption>> {
    vec![
        Property::sometimes("a resident's unlock is left alone", |_, world: &World| {
            world.history.is_turned_by_hand && !world.doorway.is_bolted && world.is_over()
        }),
        Property::sometimes("the trail says that the lock opened late", |_, world: &World| {
            world.history.last_recorded.as_deref() == Some(&Incident::UnlockedLate)
        }),
        Property::sometimes("the door outruns the bolt", |_, world: &World| {
            world.doorway.is_open && world.doorway.is_bolted && !world.history.is_turned_by_hand
        }),
    ]
}

/// A resident who turns the bolt answers for it.
fn ends_unlocked(world: &World) -> bool {
    !world.doorway.is_locked() && !world.history.is_turned_by_hand && ends_with_its_disk(world)
}

/// A door that has lost its disk must still open for nobody, but cannot know what it owes.
fn ends_with_its_disk(world: &World) -> bool {
    !world.history.is_disk_lost && world.is_over()
}

fn every(world: &World, holds: impl Fn(&Visit) -> bool) -> bool {
    world.history.visits.iter().all(holds)
}

fn some(world: &World, holds: impl Fn(&Visit) -> bool) -> bool {
    world.history.visits.iter().any(holds)
}
