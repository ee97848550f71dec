//! The ways in which people take a right away from the key that holds it.

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Withdrawal {
    /// By the owner or a manager, or with the invitation.
    Revoke,
    /// By the owner or a manager.
    Modify,
    GiveBack,
    /// The key that signs the holder's redemptions leaves the account.
    RemoveKey,
    /// A buyer takes the device over.
    Sell,
}

impl Withdrawal {
    pub const ALL: [Self; 5] =
        [Self::Revoke, Self::Modify, Self::GiveBack, Self::RemoveKey, Self::Sell];

    /// Whether a redemption that the chain has already taken must fail.
    pub fn stops_presented_visit(self) -> bool {
        self != Self::RemoveKey
    }

    /// Whether every later redemption must fail.
    pub fn is_lasting(self) -> bool {
        self != Self::Modify
    }
}
