//! Decides when each call is tried and when the queue is saved. Each try and each save has a thread of
//! its own, so neither a receiver nor a disk that hangs holds up another call.

use std::{
    sync::mpsc::{Receiver, SyncSender},
    thread,
    time::{Duration, Instant},
};

use jiff::SignedDuration;

use super::{
    caller::{Answer, Caller},
    file::QueueFile,
    Call, MAX_WAITING_CALLS,
};
use crate::host::{Input, Inputs};

/// The pause starts at a second and doubles, so these take eight and a half minutes.
const RETRIES: u32 = 9;
/// How long a call waits for an earlier one's answer, so that a sound receiver gets them in order.
const HEAD_START: Duration = Duration::from_millis(500);
const SAVE_PAUSE: Duration = Duration::from_secs(2);

pub(super) enum News {
    Call(Call),
    Tried(u128, Answer),
    Saved(Result<(), String>),
    Stop,
}

pub(super) struct Dispatcher {
    caller: Caller,
    file: QueueFile,
    news: SyncSender<News>,
    inputs: Inputs,
    /// Oldest first.
    queue: Vec<Waiting>,
    /// When to save, if the file differs from the queue.
    save_at: Option<Instant>,
    is_saving: bool,
    has_failed_to_save: bool,
    has_told_of_clock: bool,
    is_stopping: bool,
}

struct Waiting {
    call: Call,
    failures: u32,
    /// `None` while it is being tried.
    due: Option<Instant>,
}

impl Dispatcher {
    pub fn new(caller: Caller, file: QueueFile, news: SyncSender<News>, inputs: Inputs) -> Self {
        Dispatcher {
            caller,
            file,
            news,
            inputs,
            queue: Vec::new(),
            save_at: None,
            is_saving: false,
            has_failed_to_save: false,
            has_told_of_clock: false,
            is_stopping: false,
        }
    }

    pub fn run(mut self, news: &Receiver<News>) {
        match self.file.load() {
            Ok(calls) => calls.into_iter().for_each(|call| self.add(call)),
            Err(fault) => self.tell(format!("the webhook's waiting calls are not made: {fault}")),
        }
        loop {
            let now = Instant::now();
            let wake = self.start_tries(now).into_iter().chain(self.start_save(now)).min();
            let is_trying = self.queue.iter().any(|waiting| waiting.due.is_none());
            if self.is_stopping && !is_trying && !self.is_saving {
                return;
            }
            let pause = wake.map_or(Duration::MAX, |wake| wake.saturating_duration_since(now));
            match news.recv_timeout(pause) {
                Ok(News::Call(call)) => self.add(call),
                Ok(News::Tried(id, answer)) => self.take_answer(id, answer),
                Ok(News::Saved(result)) => self.take_saved(result),
                Ok(News::Stop) => self.stop(),
                Err(_) => {}
            }
        }
    }

    /// In a full queue the oldest call makes room, and an alert only if all are alerts.
    fn add(&mut self, call: Call) {
        self.queue.push(Waiting { call, failures: 0, due: Some(Instant::now()) });
        if self.queue.len() > MAX_WAITING_CALLS {
            let least = self.queue.iter().position(|waiting| !waiting.call.is_alert());
            self.queue.remove(least.unwrap_or(0));
            self.tell(format!("a call of the webhook is dropped: {MAX_WAITING_CALLS} are waiting"));
        }
        self.save_at.get_or_insert_with(Instant::now);
    }

    /// Yields when the next one is due.
    fn start_tries(&mut self, now: Instant) -> Option<Instant> {
        let (mut is_behind, mut later) = (false, Vec::new());
        for waiting in &mut self.queue {
            match waiting.due.map(|due| if is_behind { due + HEAD_START } else { due }) {
                Some(due) if due > now => later.push(due),
                Some(_) => {
                    waiting.due = None;
                    let (caller, call) = (self.caller.clone(), waiting.call.clone());
                    spawn(&self.news, move || News::Tried(call.id, caller.post(&call)));
                }
                None => {}
            }
            is_behind |= waiting.due.is_none();
        }
        later.into_iter().min()
    }

    fn take_answer(&mut self, id: u128, Answer { result, skew }: Answer) {
        match skew {
            Some(skew) => self.tell_of_clock(skew),
            None => self.has_told_of_clock &= result.is_err(),
        }
        let Some(waiting) = self.queue.iter_mut().find(|it| it.call.id == id) else { return };
        let failures = waiting.failures;
        if result.is_err() && failures < RETRIES {
            waiting.failures += 1;
            waiting.due = Some(Instant::now() + Duration::from_secs(1 << failures));
        } else {
            self.queue.retain(|waiting| waiting.call.id != id);
            self.save_at.get_or_insert_with(Instant::now);
        }
        if let (Err(cause), 0 | RETRIES) = (result, failures) {
            let next = if failures == 0 { "trying again" } else { "giving up" };
            self.tell(format!("the webhook at {} failed, {next}: {cause}", self.caller.url));
        }
    }

    /// Once, until a call is taken with this machine's time.
    fn tell_of_clock(&mut self, skew: SignedDuration) {
        if !std::mem::replace(&mut self.has_told_of_clock, true) {
            let side = if skew.is_negative() { "behind" } else { "ahead of" };
            self.tell(format!(
                "this machine's clock is {:#} {side} that of the webhook at {}, so a refused call \
                 is sent again with the webhook's time; correct the clock that is wrong",
                SignedDuration::from_secs(skew.abs().as_secs()),
                self.caller.url,
            ));
        }
    }

    /// Yields when to save, if that is later.
    fn start_save(&mut self, now: Instant) -> Option<Instant> {
        let due = self.save_at.filter(|_| !self.is_saving)?;
        if due > now {
            return Some(due);
        }
        (self.save_at, self.is_saving) = (None, true);
        let calls = self.queue.iter().map(|waiting| waiting.call.clone()).collect();
        let file = self.file.clone();
        spawn(&self.news, move || News::Saved(file.save(calls)));
        None
    }

    fn take_saved(&mut self, result: Result<(), String>) {
        self.is_saving = false;
        let has_told = std::mem::replace(&mut self.has_failed_to_save, result.is_err());
        let Err(fault) = result else { return };
        self.save_at.get_or_insert(Instant::now() + SAVE_PAUSE);
        if !has_told {
            self.tell(format!("the webhook's calls go on, but a restart may lose them: {fault}"));
        }
    }

    /// A save that has failed gets a last try.
    fn stop(&mut self) {
        self.is_stopping = true;
        self.save_at = self.save_at.map(|_| Instant::now());
    }

    fn tell(&self, problem: String) {
        self.inputs.try_send(Input::Problem(problem)).ok();
    }
}

fn spawn(news: &SyncSender<News>, work: impl FnOnce() -> News + Send + 'static) {
    let news = news.clone();
    thread::spawn(move || news.send(work()).ok());
}
