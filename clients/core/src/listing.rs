//! Audit entries on the node's word. A position means the same on every node.

use std::ops::Range;

use codec::Decode;
use serde_json::json;
use tokoin_protocol::{
    listing::{Page, Recorded, Scope},
    rpc,
    tokoin::TokoinId,
};

use crate::{
    node::{fetch, RETRY_PAUSE},
    Error, Node, Result,
};

/// Walks a listing page by page, up to the length that it had at the first.
pub struct Cursor {
    scope: Scope,
    next: u64,
    end: Option<u64>,
}

impl Cursor {
    pub fn new(scope: Scope) -> Self {
        Cursor { scope, next: 0, end: None }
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

/// One page of a listing, from this position on.
pub async fn page<N: Node>(node: &N, scope: &Scope, from: u64) -> Result<Page, N::Error> {
    let params = vec![json!(scope.to_string()), json!(from)];
    Ok(starting_at(from, fetch(node, rpc::AUDIT_LISTING, params).await?)?)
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
