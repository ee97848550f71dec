//! Lines for people and for programs.

use std::io::{self, Write};

use serde_json::Value;
use tokoin_policy::{Fix, Millis, Step};

/// Whether `--json` was given.
#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Json,
}

impl Format {
    /// One result as one line.
    pub fn line(self, text: &str, json: &Value) -> String {
        match self {
            Format::Text => printable(text),
            Format::Json => json.to_string(),
        }
    }

    /// Prints one result, and says whether anybody is still reading.
    pub fn print(self, text: &str, json: &Value) -> bool {
        print_line(&self.line(text, json))
    }
}

/// Unlike `println!`, this survives a reader that has gone.
pub fn print_line(line: &str) -> bool {
    writeln!(io::stdout(), "{line}").is_ok()
}

/// Prints a remark on standard error.
pub fn remark(text: &str) {
    writeln!(io::stderr(), "{}", printable(text)).ok();
}

/// File names and a node's errors must not forge a line or steer a terminal.
fn printable(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

/// One object with the keys of two.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// RFC 3339, to the millisecond.
pub fn timestamp(time: Millis) -> Option<String> {
    let time = jiff::Timestamp::from_millisecond(time.try_into().ok()?).ok()?;
    Some(format!("{time:.3}"))
}

pub fn fix_json(fix: &Fix) -> Value {
    let [lat, lon] = [fix.position.lat_e7, fix.position.lon_e7].map(|e7| f64::from(e7) / 1e7);
    serde_json::json!({ "lat": lat, "lon": lon, "accuracy_m": metres(fix.accuracy_cm) })
}

pub fn fix_text(fix: &Fix) -> String {
    format!("{} ±{} m", fix.position, metres(fix.accuracy_cm))
}

fn metres(centimetres: u32) -> f64 {
    f64::from(centimetres) / 100.0
}

/// The word for a step in a policy file.
pub fn step_text(step: &Step) -> &'static str {
    match step {
        Step::Do(act) => act.word(),
        Step::Await { event, .. } => event.word(),
    }
}
