//! The runtime of the Tokoin chain: wiring only.

#![cfg_attr(not(feature = "std"), no_std)]
#![recursion_limit = "256"]

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

extern crate alloc;

mod apis;
#[cfg(feature = "runtime-benchmarks")]
pub mod benchmarks;
mod config;
mod contracts;
mod governance;
mod metering;
mod signature;
pub mod unsigned;
mod upgrades;

use alloc::{borrow::Cow, vec::Vec};

pub use apis::RuntimeApi;
pub use signature::AccountSignature;
use sp_runtime::{generic, traits::BlakeTwo256, MultiAddress, OpaqueExtrinsic};
use sp_version::RuntimeVersion;
pub use tokoin_protocol::{AccountId, BlockNumber, Hash};
#[cfg(feature = "std")]
pub use upgrades::try_state;

/// Counts an account's transactions.
pub type Nonce = u32;
/// Serves contract deposits alone: the chain has no fees.
pub type Balance = u128;
/// A block's header.
pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
/// A block.
pub type Block = generic::Block<Header, UncheckedExtrinsic>;
/// A block as a node handles it, whatever the runtime's version.
pub type OpaqueBlock = generic::Block<Header, OpaqueExtrinsic>;
/// An extrinsic.
pub type UncheckedExtrinsic = generic::UncheckedExtrinsic<
    MultiAddress<AccountId, ()>,
    RuntimeCall,
    AccountSignature,
    TxExtension,
>;

/// The checks on every transaction, in order.
pub type TxExtension = (
    frame_system::AuthorizeCall<Runtime>,
    frame_system::CheckNonZeroSender<Runtime>,
    frame_system::CheckSpecVersion<Runtime>,
    frame_system::CheckTxVersion<Runtime>,
    frame_system::CheckGenesis<Runtime>,
    frame_system::CheckMortality<Runtime>,
    // Just before the nonce, which it reads, and whose check would tell a stranger to pay fees.
    pallet_registry::CheckParticipant<Runtime>,
    frame_system::CheckNonce<Runtime>,
    frame_system::CheckWeight<Runtime>,
);

/// Runs blocks and checks transactions.
pub type Executive = frame_executive::Executive<
    Runtime,
    Block,
    frame_system::ChainContext<Runtime>,
    unsigned::BareCalls,
    AllPalletsWithSystem,
>;

/// Defines [`VERSION`]. Substrate's attribute takes the number only as a literal.
macro_rules! version {
    ($spec_version:tt) => {
        /// The runtime's name and versions.
        #[sp_version::runtime_version]
        pub const VERSION: RuntimeVersion = RuntimeVersion {
            spec_name: Cow::Borrowed("tokoin"),
            impl_name: Cow::Borrowed("tokoin"),
            authoring_version: 1,
            spec_version: $spec_version,
            impl_version: 1,
            apis: apis::RUNTIME_API_VERSIONS,
            transaction_version: 1,
            system_version: 1,
        };
    };
}
#[cfg(not(feature = "next-version"))]
version!(8);
#[cfg(feature = "next-version")]
version!(9);

/// The extensions of an immortal transaction with this nonce.
pub fn extensions(nonce: Nonce) -> TxExtension {
    (
        frame_system::AuthorizeCall::new(),
        frame_system::CheckNonZeroSender::new(),
        frame_system::CheckSpecVersion::new(),
        frame_system::CheckTxVersion::new(),
        frame_system::CheckGenesis::new(),
        frame_system::CheckMortality::from(generic::Era::Immortal),
        pallet_registry::CheckParticipant::default(),
        frame_system::CheckNonce::from(nonce),
        frame_system::CheckWeight::new(),
    )
}

mod consensus_key {
    use sp_application_crypto::{app_crypto, ed25519};

    app_crypto!(ed25519, tokoin_protocol::finality::KEY_TYPE);
}

sp_runtime::impl_opaque_keys! {
    /// The keys that a validator keeps in its keystore.
    pub struct SessionKeys {
        pub consensus: consensus_key::Public,
    }
}

#[frame_support::runtime]
mod runtime {
    #[runtime::runtime]
    #[runtime::derive(
        RuntimeCall,
        RuntimeEvent,
        RuntimeError,
        RuntimeOrigin,
        RuntimeFreezeReason,
        RuntimeHoldReason,
        RuntimeSlashReason,
        RuntimeLockId,
        RuntimeTask,
        RuntimeViewFunction
    )]
    pub struct Runtime;

    #[runtime::pallet_index(0)]
    pub type System = frame_system;

    #[runtime::pallet_index(1)]
    pub type Timestamp = pallet_timestamp;

    #[runtime::pallet_index(2)]
    pub type Balances = pallet_balances;

    #[runtime::pallet_index(3)]
    pub type Utility = pallet_utility;

    // With no calls of its own, an item moves only with its tokoin.
    #[runtime::pallet_index(4)]
    #[runtime::disable_call]
    pub type Nfts = pallet_nfts;

    #[runtime::pallet_index(5)]
    pub type Contracts = pallet_contracts;

    #[runtime::pallet_index(10)]
    pub type Consortium = pallet_consortium;

    #[runtime::pallet_index(11)]
    pub type Registry = pallet_registry;

    #[runtime::pallet_index(12)]
    pub type Tokoin = pallet_tokoin;
}
