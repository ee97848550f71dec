//! Calls the owner's URL. The door's loop only hands a call over: the network and the disk are left
//! to other threads.

mod caller;
mod dispatcher;
mod file;
mod secret;

use std::{sync::mpsc, thread, time::Duration};

use codec::{Decode, Encode};
use rand::{rngs::OsRng, Rng};
use serde_json::Value;

pub use secret::Secret;

use self::{
    caller::Caller,
    dispatcher::{Dispatcher, News},
    file::QueueFile,
};
use crate::{
    config::Config,
    failure::Result,
    host::{Input, Inputs},
};

const MAX_WAITING_CALLS: usize = 64;
const FLUSH_PATIENCE: Duration = Duration::from_secs(3);

pub struct Webhook {
    news: mpsc::SyncSender<News>,
    /// Closes when the dispatcher has ended.
    done: mpsc::Receiver<()>,
    inputs: Inputs,
}

#[derive(Clone, Encode, Decode)]
struct Call {
    /// The same at each try, so that the receiver can tell a repeat.
    id: u128,
    body: String,
}

impl Webhook {
    /// `None` for a door that has no webhook. Calls that the last run left are made at once.
    pub fn start(config: &Config, inputs: &Inputs) -> Result<Option<Self>> {
        let Some(webhook) = &config.webhook else { return Ok(None) };
        // Leave room for an answer to each waiting call, and as many new ones.
        let (news, received) = mpsc::sync_channel(2 * MAX_WAITING_CALLS);
        let (caller, file) = (Caller::new(webhook), QueueFile::in_folder(&config.state));
        let dispatcher = Dispatcher::new(caller, file, news.clone(), inputs.clone());
        let (running, done) = mpsc::channel();
        thread::spawn(move || {
            dispatcher.run(&received);
            drop(running);
        });
        Ok(Some(Webhook { news, done, inputs: inputs.clone() }))
    }

    pub fn call(&self, body: &Value) {
        let call = Call { id: OsRng.gen(), body: body.to_string() };
        if self.news.try_send(News::Call(call)).is_err() {
            let problem = "a call of the webhook is dropped: they come too fast".into();
            self.inputs.try_send(Input::Problem(problem)).ok();
        }
    }

    /// Gives the calls that are under way a moment to end. The next start makes those that are left.
    pub fn stop(self) {
        self.news.try_send(News::Stop).ok();
        self.done.recv_timeout(FLUSH_PATIENCE).ok();
    }
}

impl Call {
    fn is_alert(&self) -> bool {
        let body = serde_json::from_str::<Value>(&self.body).unwrap_or_default();
        body.get("event").is_some_and(|event| event == "alert")
    }
}
