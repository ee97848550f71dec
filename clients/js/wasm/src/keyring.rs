//! Each client's sealing secrets and anchor. They stay in this module, and JavaScript has a number.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    rc::Rc,
};

use tokoin_client_core::sealing::{Keyring, SealingSecret, Trust};
use tokoin_protocol::{account::KeyId, bundle::Anchor, Hash};

use crate::{
    values::{scale, Hex},
    Failure, Result,
};

const SEED_BYTES: std::ops::RangeInclusive<usize> = 16..=1024;

pub struct Sealing {
    pub keyring: Keyring,
    pub trust: Trust,
}

thread_local! {
    static OPEN: RefCell<BTreeMap<u32, Rc<Sealing>>> = RefCell::default();
    static LAST: Cell<u32> = Cell::default();
}

impl Sealing {
    fn new(anchor: Anchor) -> Rc<Self> {
        Rc::new(Sealing { keyring: Keyring::default(), trust: Trust::new(anchor) })
    }

    /// After [`close`], one that opens nothing and trusts no chain.
    pub fn of(number: u32) -> Rc<Self> {
        let open = OPEN.with_borrow(|open| open.get(&number).cloned());
        open.unwrap_or_else(|| Sealing::new(Anchor::Genesis(Hash::zero())))
    }

    /// Gives the public half.
    pub fn add(&self, secret: SealingSecret, key: Option<KeyId>) -> Hex {
        let public = scale(&secret.key());
        self.keyring.add(secret, key);
        public
    }
}

pub fn open(anchor: Anchor) -> u32 {
    let number = LAST.get().wrapping_add(1);
    LAST.set(number);
    OPEN.with_borrow_mut(|open| open.insert(number, Sealing::new(anchor)));
    number
}

pub fn close(number: u32) {
    OPEN.with_borrow_mut(|open| open.remove(&number));
}

pub fn secret_of(seed: &[u8]) -> Result<SealingSecret> {
    let (least, most) = SEED_BYTES.into_inner();
    let misfit = || Failure::bad_input(format!("a sealing seed has {least} to {most} bytes"));
    SEED_BYTES.contains(&seed.len()).then(|| SealingSecret::from_seed(seed)).ok_or_else(misfit)
}
