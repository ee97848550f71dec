//! The keys of a policy file, one function to a clause.

use super::{
    error::Fault,
    fields::Field,
    json::Node,
    time::{parse_seconds, parse_time_in, parse_zone},
    Draft,
};
use crate::{
    check::check_uses, parse_address, Condition, Flaw, GroupId, Name, Policy, Position, Rule, What,
};

pub(super) fn draft(root: &Node) -> Result<Draft, Fault> {
    let root = Field::root(root);
    let keys = ["what", "who", "when", "where", "how", "uses", "transfers"];
    let file = root.object(&keys, &["if", "presence"])?;

    let what = what(file.require("what")?)?;
    let mut groups = Vec::new();
    let conditions = [
        file.get("who").map(|field| who(field, &mut groups)),
        file.get("when").map(when),
        file.get("where").map(place),
    ];
    let conditions: Vec<_> = conditions.into_iter().flatten().collect::<Result<_, _>>()?;
    let rules = file.get("how").map(how).transpose()?.unwrap_or_default();

    let policy = Policy {
        what,
        conditions: conditions.try_into().map_err(|_| root.fault("too many conditions"))?,
        how: rules.try_into().map_err(|_| root.fault("too many rules"))?,
        uses: file.get("uses").map_or(Ok(1), uses)?,
        transfers: file.get("transfers").map(transfers).transpose()?,
    };
    policy.check().map_err(|flaw| root.fault(flaw))?;
    Ok(Draft { policy, groups })
}

fn what(field: Field) -> Result<What, Fault> {
    let what = field.object(&["resource", "action"], &[])?;
    Ok(What {
        resource: what.require("resource")?.name()?,
        action: what.require("action")?.name()?,
    })
}

fn who(field: Field, groups: &mut Vec<Name>) -> Result<Condition, Fault> {
    let who = field.object(&["group", "account"], &["all", "any", "not"])?;
    match (who.get("group"), who.get("account")) {
        (Some(group), None) => {
            let index = groups.len() as GroupId;
            groups.push(group.name()?);
            Ok(Condition::Group(index))
        }
        (None, Some(account)) => account.parse(parse_address).map(Condition::Account),
        _ => Err(field.fault("`who` needs exactly one of `group` and `account`")),
    }
}

fn when(field: Field) -> Result<Condition, Fault> {
    let later = ["days", "between", "all", "any", "not"];
    let when = field.object(&["from", "until", "zone"], &later)?;
    let zone = when.get("zone").map(|zone| zone.parse(parse_zone)).transpose()?;
    let time = |key| {
        when.get(key).map(|time| time.parse(|text| parse_time_in(text, zone.as_ref()))).transpose()
    };
    let period = Condition::Period { from: time("from")?, until: time("until")? };
    let last = when.get("until").or(when.get("from"));
    let last = last.ok_or_else(|| field.fault("`when` needs `from` or `until`"))?;
    period.check().map_err(|flaw| last.fault(flaw))?;
    Ok(period)
}

fn place(field: Field) -> Result<Condition, Fault> {
    let place = field.object(&["circle"], &["geojson", "file", "all", "any", "not"])?;
    let circle = place.require("circle")?.object(&["lat", "lon", "radius_m"], &[])?;
    let (lat, lon, radius) =
        (circle.require("lat")?, circle.require("lon")?, circle.require("radius_m")?);

    // A cast from a float saturates, so a huge or negative number fails the check of its range.
    let e7 = |degrees: Field| degrees.number().map(|degrees| (degrees * 1e7).round() as i64);
    let culprit = if Position::from_e7(e7(lat)?, 0).is_ok() { lon } else { lat };
    let centre = Position::from_e7(e7(lat)?, e7(lon)?).map_err(|why| culprit.fault(why))?;
    let circle = Condition::Circle { centre, radius_cm: (radius.number()? * 100.0).round() as u32 };
    circle.check().map_err(|flaw| radius.fault(flaw))?;
    Ok(circle)
}

fn how(field: Field) -> Result<Vec<Rule>, Fault> {
    let how = field.object(&["within", "stay_in"], &["steps"])?;
    let stay_in = |zone: Field| zone.name().map(Rule::StayIn);
    [how.get("within").map(within), how.get("stay_in").map(stay_in)].into_iter().flatten().collect()
}

fn within(field: Field) -> Result<Rule, Fault> {
    if field.number().is_ok() {
        return Err(field.fault(r#"`within` needs a unit and quotes, such as "90s" or "5m""#));
    }
    let seconds = field.parse(parse_seconds)?.try_into();
    let rule = Rule::Within { seconds: seconds.map_err(|_| field.fault(Flaw::WithinOutOfRange))? };
    rule.check().map_err(|flaw| field.fault(flaw))?;
    Ok(rule)
}

fn uses(field: Field) -> Result<u32, Fault> {
    let uses = field.count(Flaw::UsesOutOfRange)?;
    check_uses(uses).map_err(|flaw| field.fault(flaw))?;
    Ok(uses)
}

fn transfers(field: Field) -> Result<u32, Fault> {
    field.count(format_args!("`transfers` must be from 0 to {}", u32::MAX))
}
