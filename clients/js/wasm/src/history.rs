//! A door's visits, one row each.

use js_sys::Array;
use serde::Deserialize;
use serde_json::{Map, Value};
use tokoin_client_core::{
    csv,
    history::{cells, unseal, History, Wanted, COLUMNS},
};
use tokoin_policy::{reader::WallClock, Millis, Name};
use tokoin_protocol::AccountId;
use tokoin_words::Words;
use tsify::Tsify;
use wasm_bindgen::JsValue;

use crate::{
    boundary::{to_js, Thrown, ToJs},
    entries::passage_view,
    node::Connection,
    policy::set,
    Failure, Result,
};

/// Which visits are wanted.
#[derive(Deserialize, Tsify)]
pub struct Period {
    from: Option<Millis>,
    until: Option<Millis>,
    refused: bool,
}

/// Built a row at a time, since its JSON could be longer than a string.
pub struct Visits(Array);

/// A visit as the caller hands it back, with their `name` and `label`.
#[derive(Deserialize)]
pub struct NamedVisit {
    r#in: Millis,
    out: Option<Millis>,
    #[serde(flatten)]
    rest: Map<String, Value>,
}

impl ToJs for Visits {
    fn into_js(self) -> JsValue {
        self.0.into()
    }
}

pub async fn read(
    node: &Connection,
    owner: AccountId,
    name: Name,
    Period { from, until, refused }: Period,
) -> std::result::Result<Visits, Thrown> {
    let mut history = History::open(node, owner, name, Wanted { from, until, refused }).await?;
    let (visits, words) = (Array::new(), Words::default());
    while let Some(mut rows) = history.next(node).await? {
        unseal(node, node.keyring(), &mut rows).await?;
        for row in rows {
            let mut visit = row.json(&words, Value::from);
            visit.as_object_mut().and_then(|visit| visit.shift_remove("name"));
            set(&mut visit, "passage", row.told.passage.map(passage_view).into());
            visits.push(&to_js(&visit));
        }
    }
    Ok(Visits(visits))
}

pub fn to_csv(visits: Vec<NamedVisit>, zone: &str) -> Result<String> {
    let clock = WallClock::named(zone).map_err(Failure::bad_input)?;
    let rows = visits.into_iter().map(|visit| {
        let mut row = Value::Object(visit.rest);
        set(&mut row, "in", clock.show(visit.r#in).into());
        set(&mut row, "out", visit.out.map(|out| clock.show(out)).into());
        cells(&row)
    });
    Ok([COLUMNS.map(String::from)].into_iter().chain(rows).map(|it| csv::line(it) + "\n").collect())
}
