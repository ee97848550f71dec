//! Audit entries on the node's word. A position means the same on every node.

use std::{cmp::Reverse, fmt::Display, ops::Range, time::Duration};

use codec::Decode;
use serde_json::json;
use tokoin_policy::{Millis, Name};
use tokoin_protocol::{
    listing::{Page, Recorded, Scope, Selection},
    rpc, storage,
    tokoin::TokoinId,
    AccountId,
};

use crate::{
    node::{fetch, read, RETRY_PAUSE},
    storage::keys_under,
    Error, Node, Result,
};

/// How long a node that is behind a cursor has to catch up.
const CURSOR_PATIENCE: Duration = Duration::from_secs(5);
/// A position that no listing reaches, and that JavaScript's numbers still hold exactly.
const PAST_ANY_END: u64 = (1 << 53) - 1;
/// The most resources that an error names.
const MAX_NAMED: usize = 10;

/// Walks a listing page by page, up to the length that it had at the first.
pub struct Cursor {
    scope: Selection,
    next: u64,
    end: Option<u64>,
}

impl Cursor {
    pub fn new(scope: Scope) -> Self {
        Cursor::at(scope.into(), 0)
    }

    /// One that starts at this position.
    pub fn at(scope: Selection, next: u64) -> Self {
        Cursor { scope, next, end: None }
    }

    /// The next entries, or `None` after the last.
    pub async fn next<N: Node>(&mut self, node: &N) -> Result<Option<Vec<Recorded>>, N::Error> {
        if self.end.is_some_and(|end| self.next >= end) {
            return Ok(None);
        }
        let page = page(node, &self.scope, self.next).await?;
        let positions = self.next..*self.end.get_or_insert(page.length);
        check_progress(&page, positions.end)?;
        self.next = page.next();
        Ok(Some(page.records.into_iter().zip(positions).map(|(recorded, _)| recorded).collect()))
    }
}

/// One page of a [`Scope`]'s or a [`Selection`]'s listing, from this position on.
pub async fn page<N: Node>(node: &N, scope: &impl Display, from: u64) -> Result<Page, N::Error> {
    let params = vec![json!(scope.to_string()), json!(from)];
    Ok(starting_at(from, fetch(node, rpc::AUDIT_LISTING, params).await?)?)
}

/// How long a listing is now.
pub async fn length<N: Node>(node: &N, selection: &Selection) -> Result<u64, N::Error> {
    Ok(page(node, selection, PAST_ANY_END).await?.length)
}

/// The position of a listing's first entry at or after `time`, by bisection.
pub async fn position_at<N: Node>(
    node: &N,
    selection: &Selection,
    time: Millis,
) -> Result<u64, N::Error> {
    let (mut low, mut high) = (0, length(node, selection).await?);
    while low < high {
        let page = page(node, selection, low.midpoint(high)).await?;
        check_progress(&page, high)?;
        match page.records.iter().position(|recorded| recorded.entry.time >= time) {
            None => low = page.next(),
            Some(0) => high = page.from,
            Some(later) => return Ok(page.from.saturating_add(later as u64)),
        }
    }
    Ok(low)
}

/// Where a watch starts: at `cursor`, or else with the next block. A cursor past the end is
/// refused, since it is of another listing or chain, and the watch would skip entries in silence.
pub async fn watch_from<N: Node>(
    node: &N,
    selection: &Selection,
    cursor: Option<u64>,
) -> Result<u64, N::Error> {
    let start = node.now();
    loop {
        let length = length(node, selection).await?;
        let cursor = cursor.unwrap_or(length);
        if cursor <= length {
            return Ok(cursor);
        }
        if node.now().saturating_sub(start) >= CURSOR_PATIENCE.min(node.timeout()) {
            let reason = format!(
                "cursor {cursor} is past the end of {selection}, which has {length} entries: it is \
                 of another scope or chain, or this node is behind"
            );
            return Err(Error::refused("CursorPastEnd", reason).into());
        }
        node.pause(10 * RETRY_PAUSE).await;
    }
}

/// Refuses a tokoin or a resource that never was, which would list nothing for ever.
pub async fn check_known<N: Node>(node: &N, selection: &Selection) -> Result<(), N::Error> {
    match selection {
        Selection::Scope(Scope::Tokoin(id)) if read(node, &storage::trail(id)).await?.is_none() => {
            Err(no_such_tokoin(id).into())
        }
        Selection::Scope(Scope::Resource { owner, name })
            if read(node, &storage::resource(owner, name)).await?.is_none()
                && length(node, selection).await? == 0 =>
        {
            let known = keys_under(node, &storage::resources(owner), None).await?;
            let known = known.into_iter().map(|(name, _): (Vec<u8>, _)| name);
            let known = known.filter_map(|name| String::from_utf8(name).ok()?.parse().ok());
            Err(no_such_resource(owner, name, known.collect()).into())
        }
        _ => Ok(()),
    }
}

/// Names the owner's resources, those that share the most pairs of letters with the slip first.
fn no_such_resource(owner: &AccountId, name: &Name, known: Vec<Name>) -> Error {
    let pairs = |name: &str| {
        let letters = format!(" {} ", name.to_lowercase()).into_bytes();
        Vec::from_iter(letters.windows(2).map(<[u8]>::to_vec))
    };
    let (typed, mut known) =
        (pairs(&name.to_string()), Vec::from_iter(known.iter().map(Name::to_string)));
    known
        .sort_by_cached_key(|it| Reverse(pairs(it).iter().filter(|it| typed.contains(it)).count()));
    let named = Vec::from_iter(known.iter().take(MAX_NAMED).map(|name| format!("`{name}`")));
    let has = match known.len().saturating_sub(MAX_NAMED) {
        _ if known.is_empty() => "it has none".into(),
        0 => format!("it has {}", named.join(", ")),
        more => format!("it has {} and {more} more", named.join(", ")),
    };
    Error::refused("NoSuchResource", format!("{owner} has no resource named `{name}`; {has}"))
}

/// The page, if it is the one that was asked for.
pub fn starting_at(from: u64, page: Page) -> Result<Page> {
    match page.from == from {
        true => Ok(page),
        false => Err(Error::bad_answer(format!("it sent position {}, not {from}", page.from))),
    }
}

/// Fails on an empty page before `end`, for which a reader would ask for ever.
pub fn check_progress(page: &Page, end: u64) -> Result<()> {
    match page.records.is_empty() && page.from < end {
        true => Err(Error::bad_answer("it lacks some of the listing's entries")),
        false => Ok(()),
    }
}

/// As many of these entries or records of a tokoin as `method` serves, once the node's index has
/// had time to catch up.
pub async fn served<N: Node, T: Decode>(
    node: &N,
    method: &str,
    tokoin: &TokoinId,
    mut range: Range<u32>,
) -> Result<Vec<T>, N::Error> {
    let (mut items, mut progress) = (Vec::new(), node.now());
    while !range.is_empty() && node.now().saturating_sub(progress) < node.timeout() {
        let params = vec![json!(tokoin.to_string()), json!(range.start)];
        let page: Vec<T> = fetch(node, method, params).await?;
        if page.is_empty() {
            node.pause(RETRY_PAUSE).await;
        } else {
            items.extend(page.into_iter().zip(&mut range).map(|(item, _)| item));
            progress = node.now();
        }
    }
    Ok(items)
}

pub fn no_such_tokoin(tokoin: &TokoinId) -> Error {
    Error::refused("NoSuchTokoin", format!("there is no tokoin {tokoin}"))
}
