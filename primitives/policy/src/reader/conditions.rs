//! `who`, `when`, `where` and `if`, with their `all`, `any` and `not`.
//!
//! The keys of one object must all hold, as those of the whole file must.

use std::path::Path;

use super::{
    error::Fault,
    fields::{Field, Object},
    place,
    warning::Doubt,
    when::{self, GivenZone},
};
use crate::{parse_address, Condition, Flaw, GroupId, Name, Topic, MAX_CONDITIONS};

const OPERATORS: [&str; 3] = ["all", "any", "not"];

/// The conditions read so far, each with the place where it is written.
pub(super) struct Conditions<'a> {
    pub list: Vec<(Condition, Field<'a>)>,
    /// Each `Group` in `list` is an index into this.
    pub groups: Vec<Name>,
    pub doubts: Vec<Doubt>,
    folder: Option<&'a Path>,
}

impl<'a> Conditions<'a> {
    pub fn new(folder: Option<&'a Path>) -> Self {
        Conditions { list: Vec::new(), groups: Vec::new(), doubts: Vec::new(), folder }
    }

    /// An `all` that is the whole of `if` is dropped, since the policy is one already. So any list
    /// of clauses can be written as a file.
    pub fn read_outermost(&mut self, field: Field<'a>, topic: Topic) -> Result<(), Fault> {
        let first = self.list.len();
        self.read(field, topic, None)?;
        if topic == Topic::If && matches!(self.list.get(first), Some((Condition::All { .. }, _))) {
            self.list.remove(first);
        }
        Ok(())
    }

    pub fn push(&mut self, condition: Condition, origin: Field<'a>) -> Result<(), Fault> {
        // One more is let in, because `read_outermost` may drop one.
        if self.list.len() > MAX_CONDITIONS as usize {
            return Err(origin.fault(Flaw::TooManyConditions));
        }
        self.list.push((condition, origin));
        Ok(())
    }

    /// Reads one clause. `zone` is that of the nearest enclosing `when` that has one.
    fn read(
        &mut self,
        field: Field<'a>,
        topic: Topic,
        zone: Option<&GivenZone>,
    ) -> Result<(), Fault> {
        let own_keys: &[&str] = match topic {
            Topic::Who => &["group", "account"],
            Topic::When => &when::KEYS,
            Topic::Where => &place::KEYS,
            Topic::Presence | Topic::If => &["who", "when", "where", "contract"],
        };
        let object = field.object(&[own_keys, &OPERATORS].concat())?;
        let own_zone = object.get("zone").map(GivenZone::read).transpose()?;
        let zone = own_zone.as_ref().or(zone);

        let leaf = self.leaf(&object, topic, zone)?;
        let inner = [Topic::Who, Topic::When, Topic::Where];
        let inner =
            inner.map(|topic| Some((object.get(topic.key())?, topic))).into_iter().flatten();
        let operators = OPERATORS.map(|key| Some((key, object.get(key)?))).into_iter().flatten();
        match leaf.iter().count() + inner.clone().count() + operators.clone().count() {
            0 => return Err(object.lacks(own_keys.iter().filter(|key| **key != "zone"))),
            1 => {}
            parts => self.push(Condition::All { operands: parts as u8 }, field)?,
        }

        if let Some(leaf) = leaf {
            self.push(leaf, field)?;
        }
        for (field, topic) in inner {
            self.read(field, topic, None)?;
        }
        for (key, field) in operators {
            let fields = if key == "not" { vec![field] } else { field.list("conditions")? };
            let operands =
                u8::try_from(fields.len()).map_err(|_| field.fault(Flaw::TooManyConditions))?;
            let operator = match key {
                "all" => Condition::All { operands },
                "any" => Condition::Any { operands },
                _ => Condition::Not,
            };
            self.push(operator, field)?;
            fields.into_iter().try_for_each(|operand| self.read(operand, topic, zone))?;
        }
        Ok(())
    }

    fn leaf(
        &mut self,
        object: &Object,
        topic: Topic,
        zone: Option<&GivenZone>,
    ) -> Result<Option<Condition>, Fault> {
        let leaf = match topic {
            Topic::When => return when::leaf(object, zone, &mut self.doubts),
            Topic::Where => return place::leaf(object, self.folder),
            _ => object.one_of(&["group", "account", "contract"])?,
        };
        let condition = |(key, field): (&str, Field)| match key {
            "group" => field.name().map(|name| Condition::Group(self.index_of(name))),
            "account" => field.parse(parse_address).map(Condition::Account),
            _ => field.parse(parse_address).map(Condition::Contract),
        };
        leaf.map(condition).transpose()
    }

    fn index_of(&mut self, group: Name) -> GroupId {
        let index = self.groups.iter().position(|known| *known == group).unwrap_or_else(|| {
            self.groups.push(group);
            self.groups.len() - 1
        });
        index as GroupId
    }
}
