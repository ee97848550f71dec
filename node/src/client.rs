//! The types of Substrate's client, as this node fills them in.

use sc_executor::WasmExecutor;
use tokoin_runtime::{OpaqueBlock as Block, RuntimeApi};

/// Runs the runtime's Wasm.
pub type Executor = WasmExecutor<(sp_io::SubstrateHostFunctions, tokoin_host::HostFunctions)>;
/// The database.
pub type Backend = sc_service::TFullBackend<Block>;

/// Reads the chain and calls the runtime.
pub type Client = sc_service::TFullClient<Block, RuntimeApi, Executor>;
/// The node's own database, outside the state.
pub type OffchainStorage = <Backend as sc_client_api::Backend<Block>>::OffchainStorage;
