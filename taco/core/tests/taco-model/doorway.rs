//! The door itself: a leaf with a contact, and a bolt or a strike.

use crate::{controller::Input, world::World};

#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Doorway {
    pub is_open: bool,
    /// Whether the bolt is out, or the strike holds.
    pub is_bolted: bool,
}

impl Doorway {
    pub fn is_locked(&self) -> bool {
        self.is_bolted && !self.is_open
    }
}

impl World {
    pub fn can_open(&self) -> bool {
        !self.doorway.is_open && !self.doorway.is_bolted
    }

    /// A bolt that was thrown into the air keeps the door from shutting.
    pub fn can_shut(&self) -> bool {
        self.doorway.is_open && !(self.doorway.is_bolted && self.lock.kind.is_bolt())
    }

    pub fn swing(&mut self, is_open: bool) {
        self.doorway.is_open = is_open;
        self.read_contact();
    }

    /// This also runs the door's timers.
    pub fn read_contact(&mut self) {
        self.host.give(Input::Contact { is_open: self.doorway.is_open });
    }
}
