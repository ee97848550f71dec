//! `how`: the time allowed, the camera zone and the steps.

use sp_core::{bounded::BoundedVec, ConstU32};

use super::{
    error::Fault,
    fields::{parse_word, Field},
    time::parse_seconds,
};
use crate::{check::check_within, Act, Flaw, Rule, Signal, Step, MAX_RULES, MAX_STEPS};

pub(super) fn how(field: Field) -> Result<BoundedVec<Rule, ConstU32<MAX_RULES>>, Fault> {
    let how = field.object(&["within", "stay_in", "steps"])?;
    let rules = [
        how.get("within").map(|limit| within(limit).map(|seconds| Rule::Within { seconds })),
        how.get("stay_in").map(|zone| zone.name().map(Rule::StayIn)),
        how.get("steps").map(steps),
    ];
    let rules: Vec<_> = rules.into_iter().flatten().collect::<Result<_, _>>()?;
    rules.try_into().map_err(|_| field.fault("too many rules"))
}

fn within(field: Field) -> Result<u32, Fault> {
    if field.number().is_ok() {
        return Err(field.fault(r#"`within` needs a unit, such as "90s" or "5m""#));
    }
    let seconds = field.parse(parse_seconds)?.try_into().map_err(|_| Flaw::WithinOutOfRange);
    seconds
        .and_then(|seconds| check_within(seconds).map(|()| seconds))
        .map_err(|flaw| field.fault(flaw))
}

fn steps(field: Field) -> Result<Rule, Fault> {
    let steps = field.list("steps")?.into_iter().map(step).collect::<Result<Vec<_>, _>>()?;
    let too_many = |_| field.fault(format!("a policy has at most {MAX_STEPS} steps"));
    let rule = Rule::Steps(steps.try_into().map_err(too_many)?);
    rule.check().map_err(|flaw| field.fault(flaw))?;
    Ok(rule)
}

fn step(field: Field) -> Result<Step, Fault> {
    let step = field.object(&["do", "await", "within"])?;
    match (step.get("do"), step.get("await"), step.get("within")) {
        (Some(act), None, None) => {
            act.parse(|text| parse_word(text, &Act::ALL, Act::word)).map(Step::Do)
        }
        (None, Some(event), limit) => Ok(Step::Await {
            event: event.parse(|text| parse_word(text, &Signal::ALL, Signal::word))?,
            within_seconds: limit.map(within).transpose()?,
        }),
        _ => Err(field.fault("a step has `do` alone, or `await` and perhaps `within`")),
    }
}
