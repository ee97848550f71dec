//! When to send again what only a proof shows to be recorded.

use tokoin_policy::Millis;

const RESEND: Millis = 500;
/// After so many tries the nodes are not at fault, and it goes only now and then.
const EAGER_TRIES: u8 = 20;
const RARE_RESEND: Millis = 30_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Retries {
    tries: u8,
    again_at: Millis,
}

impl Retries {
    pub fn is_eager(&self) -> bool {
        self.tries < EAGER_TRIES
    }

    /// Whether to send now; if so, it counts as sent.
    pub fn take_turn(&mut self, now: Millis) -> bool {
        let is_due = now >= self.again_at;
        if is_due {
            self.tries = self.tries.saturating_add(1);
            self.again_at = now.saturating_add(if self.is_eager() { RESEND } else { RARE_RESEND });
        }
        is_due
    }
}
