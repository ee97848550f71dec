//! Makes the product's values cheap to copy and hash, and its pure steps cheap to repeat.

use std::{
    cell::RefCell,
    collections::HashMap,
    fmt::{self, Debug},
    hash::{DefaultHasher, Hash, Hasher},
    ops::Deref,
    sync::Arc,
};

/// A value that is known by a hash of its `Debug` text. So a field that the product adds is part of
/// the state at once, and the product needs no `Hash`.
pub struct Shared<T> {
    fingerprint: u64,
    value: Arc<T>,
}

impl<T: Debug> Shared<T> {
    pub fn new(value: T) -> Self {
        Shared { fingerprint: fingerprint(format!("{value:?}")), value: Arc::new(value) }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared { fingerprint: self.fingerprint, value: self.value.clone() }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint.hash(hasher);
    }
}

impl<T: Debug> Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// The results of a pure function. It is emptied when it is full.
pub struct Cache<V>(RefCell<HashMap<u64, V>>);

impl<V: Clone> Cache<V> {
    const CAPACITY: usize = 400_000;

    pub fn new() -> Self {
        Cache(RefCell::default())
    }

    /// `arguments` must hold all that `compute` reads.
    pub fn get(&self, arguments: impl Hash, compute: impl FnOnce() -> V) -> V {
        let mut results = self.0.borrow_mut();
        if results.len() >= Self::CAPACITY {
            results.clear();
        }
        results.entry(fingerprint(arguments)).or_insert_with(compute).clone()
    }
}

fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
