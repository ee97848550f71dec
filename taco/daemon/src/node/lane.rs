//! Requests that go to a node one at a time, in the order of their making.
//!
//! The controller repeats each until it sees the result. On a slow link the copies would pile up,
//! so a lane holds each request once.

use std::{collections::VecDeque, future::pending};

use futures::future::LocalBoxFuture;

use super::{Request, MAX_WAITING_REQUESTS};

pub struct Lane<'a, Answer> {
    waiting: VecDeque<Request>,
    under_way: Option<(Request, LocalBoxFuture<'a, Answer>)>,
}

impl<Answer> Default for Lane<'_, Answer> {
    fn default() -> Self {
        Lane { waiting: VecDeque::new(), under_way: None }
    }
}

impl<'a, Answer> Lane<'a, Answer> {
    pub fn add(&mut self, request: Request) {
        let mut held = self.waiting.iter().chain(self.under_way.iter().map(|(request, _)| request));
        if self.waiting.len() < MAX_WAITING_REQUESTS && !held.any(|held| *held == request) {
            self.waiting.push_back(request);
        }
    }

    /// Puts this in the place of all that wait.
    pub fn replace(&mut self, request: Request) {
        self.waiting = VecDeque::from([request]);
    }

    /// The next answer. If this is dropped, the request stays under way.
    pub async fn next(
        &mut self,
        ask: impl FnOnce(Request) -> LocalBoxFuture<'a, Answer>,
    ) -> Answer {
        if self.under_way.is_none() {
            self.under_way =
                self.waiting.pop_front().map(|request| (request.clone(), ask(request)));
        }
        let Some((_, answer)) = &mut self.under_way else { return pending().await };
        let answer = answer.await;
        self.under_way = None;
        answer
    }
}
