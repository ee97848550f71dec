//! Why the pool does not take a transaction.

use sc_transaction_pool_api::error::{Error as Refusal, IntoPoolError};
use tokoin_protocol::storage::quota::MAX_CALL_BYTES;

/// Substrate's RPC has a code for each [`Refusal`]. It gives the others as 1002, with their text.
#[derive(Debug, thiserror::Error)]
pub enum PoolError {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("the transaction has {0} bytes, and the limit is {MAX_CALL_BYTES}")]
    TooLong(usize),
    #[error("the consortium has not approved this runtime")]
    NotApproved,
    /// The state cannot be read, or the runtime fails on the transaction.
    #[error(transparent)]
    Failed(Box<dyn std::error::Error + Send + Sync>),
}

impl PoolError {
    /// An error of the inner pool.
    pub(super) fn of(error: impl IntoPoolError + 'static) -> Self {
        error.into_pool_error().map_or_else(Self::failed, Self::Refused)
    }

    pub(super) fn failed(error: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Failed(Box::new(error))
    }
}

impl IntoPoolError for PoolError {
    fn into_pool_error(self) -> Result<Refusal, Self> {
        match self {
            PoolError::Refused(refusal) => Ok(refusal),
            other => Err(other),
        }
    }
}
