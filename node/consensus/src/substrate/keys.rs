//! The validator's key, read once: the keystore would derive it again for every signature.

use std::sync::Arc;

use ed25519_zebra::SigningKey;
use sc_keystore::LocalKeystore;
use sp_core::Pair;
use sp_keystore::Keystore;
use tokoin_protocol::finality::{ValidatorKey, ValidatorSet, KEY_TYPE};

use crate::LOG_TARGET;

mod app {
    use sp_application_crypto::{app_crypto, ed25519};

    app_crypto!(ed25519, super::KEY_TYPE);
}

pub struct Keys {
    keystore: Option<Arc<LocalKeystore>>,
    cached: Option<SigningKey>,
    /// What the log last said of this node.
    is_voting: Option<bool>,
}

impl Keys {
    pub fn new(keystore: Option<Arc<LocalKeystore>>) -> Self {
        Keys { keystore, cached: None, is_voting: None }
    }

    /// While it has no key in the set it looks again each time, so one can be inserted later.
    pub fn key_in(&mut self, set: &ValidatorSet) -> Option<SigningKey> {
        let keystore = self.keystore.as_ref()?;
        let is_member = |key: ValidatorKey| set.validators.iter().any(|member| member.key == key);
        self.cached = self.cached.take().filter(|key| is_member(key.verification_key().into()));
        if self.cached.is_none() {
            let mut publics = keystore.ed25519_public_keys(KEY_TYPE).into_iter();
            self.cached = publics.find(|public| is_member(public.0)).and_then(|public| {
                let pair = keystore.key_pair::<app::Pair>(&public.into()).ok()??;
                SigningKey::try_from(pair.to_raw_vec().as_slice()).ok()
            });
        }

        let is_voting = self.cached.is_some();
        if self.is_voting.replace(is_voting) != Some(is_voting) {
            if is_voting {
                log::info!(target: LOG_TARGET, "voting in validator set {}", set.id);
            } else {
                log::warn!(
                    target: LOG_TARGET,
                    "not voting: the keystore has no usable wbft key of validator set {}",
                    set.id
                );
            }
        }
        self.cached
    }
}
