//! Gives the entries of any listing their setting, on the node's word.
//!
//! A listing can start in the middle of a trail and leave out stretches of it, so each trail is
//! read up to the entry, once, and remembered.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, VecDeque},
    ops::Range,
};

use codec::Decode;
use futures::{stream, StreamExt, TryStreamExt};
use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::Entry,
    listing::Recorded,
    rpc::{self, AUDIT_PAGE},
    storage,
    tokoin::TokoinId,
    BlockNumber,
};

use crate::{
    listing::served,
    node::{read, RETRY_PAUSE},
    storage::read_all,
    story::{Story, Told},
    visit_facts::PASSAGE_PATIENCE,
    Error, Node, Result,
};

/// How many trails, records and visits are remembered.
const CAPACITY: usize = 32_768;
const TRAILS_AT_ONCE: usize = 8;
/// An older verdict is not held back for its passage.
const FRESH: Millis = 10_000;

/// Remembers as many trails as fit its capacity.
pub struct Narrator {
    stories: BTreeMap<TokoinId, Story>,
    weight: usize,
    capacity: usize,
}

/// One trail while it is being read.
struct Reading<'a, N> {
    node: &'a N,
    story: Story,
    /// How many records the chain has.
    records: u32,
}

impl Default for Narrator {
    fn default() -> Self {
        Narrator::with_capacity(CAPACITY)
    }
}

impl Narrator {
    /// One that remembers this many trails, records and visits in all.
    pub fn with_capacity(capacity: usize) -> Self {
        Narrator { stories: BTreeMap::new(), weight: 0, capacity }
    }

    /// How much of its capacity is taken.
    pub fn remembered(&self) -> usize {
        self.weight
    }

    /// The next entries of a listing, in the same order.
    pub async fn tell<N: Node>(
        &mut self,
        node: &N,
        entries: Vec<Recorded>,
    ) -> Result<Vec<Told>, N::Error> {
        let mut trails = BTreeMap::<_, Vec<_>>::new();
        for (place, Recorded { tokoin, index, entry }) in entries.into_iter().enumerate() {
            trails.entry(tokoin).or_default().push((place, index, entry));
        }
        let keys = Vec::from_iter(trails.keys().map(storage::trail_records));
        let mut readings = Vec::new();
        for ((tokoin, wanted), records) in trails.into_iter().zip(read_all(node, &keys).await?) {
            let story = self.recall(tokoin, wanted.first().map_or(0, |(_, index, _)| *index));
            let records = records.unwrap_or_default().entries;
            readings.push(Reading { node, story, records }.tell(wanted));
        }
        let mut readings = stream::iter(readings).buffer_unordered(TRAILS_AT_ONCE);
        let mut all = BTreeMap::new();
        while let Some((story, told)) = readings.try_next().await? {
            self.remember(story);
            all.extend(told);
        }
        Ok(all.into_values().collect())
    }

    fn recall(&mut self, tokoin: TokoinId, index: u32) -> Story {
        let story = self.stories.remove(&tokoin);
        self.weight -= story.as_ref().map_or(0, Story::weight);
        let story = story.filter(|story| story.next_entry() <= index);
        story.unwrap_or_else(|| Story::new(tokoin, BlockNumber::MAX))
    }

    /// When it is full, it keeps the longest trails, which cost the most to read again.
    fn remember(&mut self, story: Story) {
        self.weight += story.weight();
        self.stories.insert(story.tokoin().clone(), story);
        if self.weight <= self.capacity {
            return;
        }
        let mut stories = Vec::from_iter(std::mem::take(&mut self.stories).into_values());
        stories.sort_by_key(|story| Reverse(story.next_entry()));
        self.weight = 0;
        for mut story in stories {
            story.forget_ahead();
            if self.weight + story.weight() <= self.capacity / 2 {
                self.weight += story.weight();
                self.stories.insert(story.tokoin().clone(), story);
            }
        }
    }
}

impl<N: Node> Reading<'_, N> {
    /// Each wanted entry comes with its place in the listing and its index in the trail.
    async fn tell(
        mut self,
        wanted: Vec<(usize, u32, Entry)>,
    ) -> Result<(Story, Vec<(usize, Told)>), N::Error> {
        let last = wanted.last().map_or(0, |(_, index, _)| *index);
        let (mut between, mut told) = (VecDeque::new(), Vec::new());
        for (place, index, entry) in wanted {
            if !(self.story.next_entry()..=last).contains(&index) {
                return Err(Error::bad_answer("it lists a trail out of order").into());
            }
            while self.story.next_entry() < index {
                match between.pop_front() {
                    Some(earlier) => {
                        self.read_ahead().await?;
                        self.story.tell(earlier);
                    }
                    None => between = self.page(rpc::AUDIT, self.story.next_entry()..last).await?,
                }
            }
            between.pop_front();
            self.read_ahead().await?;
            self.await_passage(&entry).await?;
            told.push((place, self.story.tell(entry)));
        }
        Ok((self.story, told))
    }

    async fn read_ahead(&mut self) -> Result<(), N::Error> {
        while self.story.wants_record() && self.story.next_record() < self.records {
            let page =
                self.page(rpc::AUDIT_RECORDS, self.story.next_record()..self.records).await?;
            page.into_iter().for_each(|record| self.story.note(record));
        }
        Ok(())
    }

    async fn await_passage(&mut self, entry: &Entry) -> Result<(), N::Error> {
        if !self.story.awaits_passage(entry) {
            return Ok(());
        }
        let (node, key) = (self.node, storage::trail_records(self.story.tokoin()));
        let age = read(node, &storage::now()).await?.unwrap_or(0).abs_diff(entry.time);
        let start = node.now();
        while age < FRESH
            && self.story.awaits_passage(entry)
            && node.now().saturating_sub(start) < PASSAGE_PATIENCE
        {
            node.pause(RETRY_PAUSE).await;
            self.records = read(node, &key).await?.unwrap_or_default().entries;
            self.read_ahead().await?;
        }
        Ok(())
    }

    /// The first page of a range that is not empty.
    async fn page<T: Decode>(
        &self,
        method: &str,
        Range { start, end }: Range<u32>,
    ) -> Result<VecDeque<T>, N::Error> {
        let range = start..end.min(start.saturating_add(AUDIT_PAGE));
        let page = served(self.node, method, self.story.tokoin(), range.clone()).await?;
        match page.len() == range.len() {
            true => Ok(page.into()),
            false => {
                Err(Error::bad_answer("it lacks some of a tokoin's entries or records").into())
            }
        }
    }
}
