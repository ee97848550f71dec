//! Groups lines into events, and checks that the calendar is whole. A damaged event is kept with
//! its flaw, or it would look as if it had vanished.

use crate::{
    fault::Located,
    lines::{unfold, Property},
    Fault, Flaw, MAX_EVENTS,
};

#[derive(Default)]
pub struct Event {
    pub line: usize,
    pub flaw: Option<Located>,
    /// Its calendar has `METHOD:CANCEL`.
    pub withdrawn: bool,
    properties: Vec<Property>,
    /// How many inner components are open. An alarm has a UID and a DURATION of its own.
    depth: usize,
}

pub fn events(bytes: &[u8]) -> Result<Vec<Event>, Fault> {
    if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        return Err(Fault::Utf16);
    }
    let mut lines = unfold(bytes).peekable();
    if lines.peek().ok_or(Fault::Blank)?.1.starts_with('<') {
        return Err(Fault::WebPage);
    }
    let mut events = Vec::new();
    while let Some((line, text)) = lines.next() {
        if !text.eq_ignore_ascii_case("BEGIN:VCALENDAR") {
            return Err(Fault::NotCalendar { line });
        }
        calendar(line, &mut lines, &mut events)?;
    }
    Ok(events)
}

/// Reads up to `END:VCALENDAR`.
fn calendar(
    mut last: usize,
    lines: impl Iterator<Item = (usize, String)>,
    events: &mut Vec<Event>,
) -> Result<(), Fault> {
    let mut open: Option<Event> = None;
    let mut withdrawn = false;
    for (line, text) in lines {
        last = line;
        let Some(property) = Property::parse(line, &text) else {
            open = open.map(|event| event.flawed(line, Flaw::Malformed));
            continue;
        };
        match (property.name.as_str(), property.value.to_ascii_uppercase().as_str()) {
            ("BEGIN", "VCALENDAR") => break,
            ("BEGIN", "VEVENT") => {
                let next = Event { line, withdrawn, ..Event::default() };
                events.extend(open.replace(next).map(Event::unended));
            }
            ("END", "VEVENT") => events.push(match open.take() {
                Some(event) if event.depth == 0 => event,
                Some(event) => event.flawed(line, Flaw::Missing("END for one of its parts")),
                None => Event::default().flawed(line, Flaw::Missing("BEGIN:VEVENT")),
            }),
            ("END", "VCALENDAR") if open.is_none() => return Ok(()),
            ("END", "VCALENDAR") => return Err(Fault::Unended { line }),
            ("METHOD", "CANCEL") => withdrawn = true,
            _ => {
                if let Some(event) = &mut open {
                    event.add(property);
                }
            }
        }
        if events.len() > MAX_EVENTS {
            return Err(Fault::TooManyEvents);
        }
    }
    Err(Fault::CutShort { line: last })
}

impl Event {
    /// The property of this name, which may stand only once.
    pub fn get(&self, name: &'static str) -> Result<Option<&Property>, Located> {
        let mut all = self.properties.iter().filter(|property| property.name == name);
        match (all.next(), all.next()) {
            (_, Some(second)) => Err((second.line, Flaw::Twice(name))),
            (first, None) => Ok(first),
        }
    }

    pub fn first(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }

    pub fn need(&self, name: &'static str) -> Result<&Property, Located> {
        self.get(name)?.filter(|it| !it.value.is_empty()).ok_or((self.line, Flaw::Missing(name)))
    }

    fn add(&mut self, property: Property) {
        match property.name.as_str() {
            "BEGIN" => self.depth += 1,
            "END" => self.depth = self.depth.saturating_sub(1),
            _ if self.depth == 0 => self.properties.push(property),
            _ => {}
        }
    }

    fn flawed(mut self, line: usize, flaw: Flaw) -> Self {
        self.flaw.get_or_insert((line, flaw));
        self
    }

    fn unended(self) -> Self {
        let line = self.line;
        self.flawed(line, Flaw::Missing("END:VEVENT"))
    }
}
