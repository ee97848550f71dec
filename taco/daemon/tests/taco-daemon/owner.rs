//! An owner who takes every call of a door's webhook.

use std::sync::{Arc, Mutex};

use serde_json::Value;

use crate::{
    alarm::SECRET,
    cable::Cable,
    door::Door,
    program::eventually,
    web::{reply, serve},
};

pub struct Owner {
    calls: Arc<Mutex<Vec<Value>>>,
    _server: Cable,
}

impl Owner {
    pub fn of(door: &Door) -> Self {
        let calls = Arc::<Mutex<Vec<Value>>>::default();
        let taken = calls.clone();
        let server = serve(move |call, stream| {
            taken.lock().unwrap().push(serde_json::from_str(&call.body).unwrap());
            reply(stream, "204 No Content", b"")
        });
        door.add(&format!("[webhook]\nurl = \"http://{}/\"\nsecret = {SECRET:?}", server.address));
        Owner { calls, _server: server }
    }

    /// Waits for a call with this value under this key.
    #[track_caller]
    pub fn until_called(&self, key: &str, value: impl Into<Value>) {
        let value = value.into();
        eventually(key, || self.calls.lock().unwrap().iter().any(|call| call[key] == value));
    }
}
