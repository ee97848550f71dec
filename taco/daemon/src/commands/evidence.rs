//! `taco evidence`

use std::path::Path;

use serde_json::{json, Value};
use taco_core::{
    contact::Leaf,
    evidence::{
        picture_digest, Breach, Bundle, Evidence, KeyFrame, Moment, Stage, Trace, Unlock,
        BUNDLE_MAGIC, MAX_BUNDLE_BYTES,
    },
    vision::Rectangle,
};
use tokoin_protocol::{
    device::Zone,
    message::Verdict,
    passage::Reach,
    terms::{method_name, Judging},
    Hash,
};

use crate::{
    account,
    archive::{decode_evidence, Archive, Damage},
    drawing::Drawing,
    failure::{Context, Failure, Outcome, Result},
    output::{fix_json, step_text, timestamp, Format},
    state::{create, make_folder, read_file, refuse_existing},
};

pub fn evidence(path: &Path, pictures: Option<&Path>, format: Format) -> Result<Outcome> {
    let bytes = read_file(path, MAX_BUNDLE_BYTES).or_bad_input(format!("cannot read {path:?}"))?;
    if bytes.starts_with(BUNDLE_MAGIC) {
        let bundle = Bundle::from_bytes(&bytes).or_bad_input(format!("{path:?}"))?;
        pictures.map(|folder| unpack(&bundle, folder)).transpose()?;
        print(&bundle.evidence, format);
        return Ok(Outcome::Done);
    }
    let evidence = decode_evidence(path, &bytes)?;
    if pictures.is_some() {
        return Err(Failure::bad_input("--pictures needs a bundle from `taco export`"));
    }
    print(&evidence, format);
    let mut damage = Damage::default();
    Archive::around(path).check(&evidence, &mut damage);
    damage.into_result().map(|()| Outcome::Done)
}

/// Writes each picture under the name of its part in the visit, a copy with the zone drawn on it,
/// and the motion over the pattern. The first keeps the bytes that the door signed for.
fn unpack(Bundle { evidence, pictures, .. }: &Bundle, folder: &Path) -> Result<()> {
    refuse_existing(folder)?;
    make_folder(folder).or_bad_input(format!("cannot make {folder:?}"))?;
    let find =
        |digest: Option<Hash>| pictures.iter().find(|jpeg| Some(picture_digest(jpeg)) == digest);
    let key_frames = evidence.readings.key_frames.iter();
    let key_frames = key_frames.map(|frame| (moment(frame.moment).into(), Some(frame.digest)));
    let breaches =
        (1..).zip(&evidence.breaches).map(|(number, it)| (format!("violation-{number}"), it.frame));
    let zone = evidence.zone().map(Rectangle::from);
    for (name, digest) in key_frames.chain(breaches).chain([("pattern".into(), evidence.pattern)]) {
        let Some(jpeg) = find(digest) else { continue };
        create(&folder.join(format!("{name}.jpg")), jpeg)?;
        // A frame that showed a lost view may be no picture at all.
        if let (Some(zone), Ok(mut drawing)) = (zone, Drawing::of(jpeg)) {
            drawing.add_zones([zone]);
            drawing.save(&folder.join(format!("{name}-zone.jpg")))?;
        }
    }
    if let Some((pattern, trace)) = find(evidence.pattern).zip(evidence.trace.as_ref()) {
        let mut drawing = Drawing::of(pattern)?;
        drawing.add_motion(trace);
        drawing.add_zones(zone);
        drawing.save(&folder.join("motion.jpg"))?;
    }
    Ok(())
}

fn print(evidence: &Evidence, format: Format) {
    let hex = |hash: Hash| format!("{hash:#x}");
    let verdict = evidence.verdict();
    let breach = |breach: &Breach| {
        let verdict = Verdict::from(breach.violation);
        json!({
            "violation": verdict.to_string(),
            "severity": verdict.severity_name(),
            "after_ms": breach.after,
            "frame": breach.frame.map(hex),
        })
    };
    let stage = |stage: &Stage| json!({ "step": step_text(&stage.step), "after_ms": stage.after });
    let key_frame = |frame: &KeyFrame| json!({ "moment": moment(frame.moment), "after_ms": frame.after, "frame": hex(frame.digest) });
    let zone = |Zone { name, x0, y0, x1, y1 }: &Zone| json!({ "name": name.to_string(), "x0": x0, "y0": y0, "x1": x1, "y1": y1 });
    let limits = |Judging { open, held, quiet, .. }| json!({ "open_ms": open, "held_ms": held, "quiet_ms": quiet });
    let swing =
        |(after, leaf): &(_, Leaf)| json!({ "open": *leaf == Leaf::Open, "after_ms": after });
    let fields = [
        ("digest", json!(hex(evidence.digest()))),
        ("verdict", json!(verdict.to_string())),
        ("severity", json!(verdict.severity_name())),
        ("tokoin", json!(account::tokoin_text(&evidence.visit.tokoin))),
        ("entry", json!(evidence.visit.entry)),
        ("subject", json!(account::text(&evidence.subject))),
        ("block", json!(evidence.block)),
        ("time", json!(timestamp(evidence.time))),
        ("fix", json!(evidence.fix.as_ref().map(fix_json))),
        ("unlock", json!(unlock(evidence.unlock))),
        ("reached", json!(evidence.passage().reach().map(Reach::name))),
        ("locked", json!(evidence.locked)),
        ("zone", json!(evidence.zone().map(zone))),
        ("method", json!(evidence.criteria.as_ref().map(|it| method_name(it.judging.method)))),
        ("limits", json!(evidence.criteria.as_ref().map(|it| limits(it.judging)))),
        ("pattern", json!(evidence.pattern.map(hex))),
        ("frames", json!(evidence.frames)),
        ("frames_hash", json!(hex(evidence.frames_hash))),
        ("steps", evidence.course.stages().iter().map(stage).collect()),
        ("breaches", evidence.breaches.iter().map(breach).collect()),
        ("key_frames", evidence.readings.key_frames.iter().map(key_frame).collect()),
        ("door", evidence.readings.swings.iter().map(swing).collect()),
        ("trace", evidence.trace.iter().flat_map(draw).collect()),
    ];

    match format {
        Format::Json => drop(format.print("", &fields.into_iter().collect())),
        Format::Text => fields.iter().for_each(|(name, value)| print_field(name, value)),
    }
}

fn print_field(name: &str, value: &Value) {
    let text = match value {
        Value::Null => return,
        Value::Array(items) => return items.iter().for_each(|item| print_field(name, item)),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    Format::Text.print(&format!("{name:<12}{text}"), value);
}

fn unlock(unlock: Unlock) -> &'static str {
    match unlock {
        Unlock::NotSent => "not-sent",
        Unlock::Unconfirmed => "unconfirmed",
        Unlock::Confirmed => "confirmed",
        Unlock::Failed => "failed",
    }
}

fn moment(moment: Moment) -> &'static str {
    match moment {
        Moment::First => "first",
        Moment::Fullest => "fullest",
        Moment::Last => "last",
    }
}

/// Characters are twice as tall as they are wide, so each stands for two rows.
fn draw(trace: &Trace) -> impl Iterator<Item = String> + '_ {
    (0..trace.rows).step_by(2).map(move |row| {
        let is_marked = |column| trace.is_marked(column, row) || trace.is_marked(column, row + 1);
        (0..trace.columns).map(|column| if is_marked(column) { '#' } else { '.' }).collect()
    })
}
