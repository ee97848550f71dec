//! A run as text, one line an action.

use std::fmt::Write;

use stateright::Path;
use taco_core::controller::StoredVisit;
use tokoin_protocol::{
    message::Report,
    notice::{Incident, Word},
};

use crate::{
    chain::Call,
    controller::Duty,
    schedule::Choice,
    setup::START,
    world::{Action, World},
};

pub fn trace(path: Path<World, Choice>) -> String {
    let mut text = String::new();
    for (world, choice) in path.into_vec() {
        let line = match choice {
            Some(choice) => describe(&world, &choice),
            None => Some(format!("{:?}", world.doorway)),
        };
        let seconds = (world.chain.time() - START) as f64 / 1000.0;
        line.into_iter().for_each(|line| writeln!(text, "{seconds:6.1} s  {line}").unwrap());
    }
    text
}

/// `None` for what goes without saying: a plain tick, the door taking its next input, and proofs
/// once the bound's ticks are over.
fn describe(world: &World, Choice { action, faults, .. }: &Choice) -> Option<String> {
    let text = match action {
        Action::Tick if *faults == 0 => return None,
        Action::ShowNewest if world.calm_ticks > 0 => return None,
        Action::Tick => "time passes while the node or the lock holds something up".into(),
        Action::Work => format!("  {}", duty(world.host.process.as_ref()?.duties.front()?)),
        Action::Pass(it) => format!("Pass({})", call(it)),
        _ => format!("{action:?}"),
    };
    Some(if *faults == 0 { text } else { format!("FAULT: {text}") })
}

fn duty(duty: &Duty) -> String {
    match duty {
        Duty::Store(disk) => match &disk.memory.visit {
            Some(StoredVisit::Open(evidence)) => format!("Store(open, {:?})", evidence.unlock),
            Some(StoredVisit::Judged(evidence)) => format!("Store({})", evidence.verdict()),
            None => "Store(no visit)".into(),
        },
        Duty::Order(order) => format!("{order:?}"),
        Duty::Notify(it) => format!("Notify({})", call(it)),
        Duty::Submit(it) => format!("Submit({})", call(it)),
        _ => format!("{duty:?}"),
    }
}

fn call(call: &Call) -> String {
    match (call, call.report()) {
        (Call::Notify(notice), _) => {
            let Word::Incident { number, code } = notice.word else {
                panic!("the door gives no other word")
            };
            format!(
                "visit {}, notice {number}: {:?}",
                notice.visit.entry,
                Incident::of_code(code).unwrap()
            )
        }
        (_, Some((visit, Report::Claim { .. }))) => format!("visit {visit}, claim"),
        (_, Some((visit, Report::Verdict { verdict, .. }))) => format!("visit {visit}, {verdict}"),
        (_, Some((visit, report))) => format!("visit {visit}, {report:?}"),
        (_, None) => format!("{call:?}"),
    }
}
