//! A chain in memory, with the genesis of `--chain local`. Tests run inside [`with_chain`].

use codec::{Decode, Encode};
use frame_support::{assert_noop, storage::with_transaction};
use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_tokoin::{index, Trails};
use sp_io::TestExternalities;
use sp_keyring::Sr25519Keyring as Person;
use sp_runtime::{
    generic::SignedPayload, traits::Header as _, transaction_validity::TransactionValidityError,
    ApplyExtrinsicResult, BuildStorage, DispatchError, DispatchResult, TransactionOutcome,
};
use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::Trail,
    life_cycle::{replay, Legality},
    message::SignedMessage,
    storage::Key,
};
use tokoin_runtime::*;

pub type Call = pallet_tokoin::Call<Runtime>;
pub type Error = pallet_tokoin::Error<Runtime>;
pub type Event = pallet_tokoin::Event<Runtime>;
pub type RegistryCall = pallet_registry::Call<Runtime>;
pub type RegistryError = pallet_registry::Error<Runtime>;

pub const GENESIS: Hash = Hash::repeat_byte(0x67);
pub const START: Millis = 1_800_000_000_000;

pub fn new_chain() -> TestExternalities {
    let spec: serde_json::Value =
        serde_json::from_str(include_str!("../../../chain-specs/local.json")).unwrap();
    let config: RuntimeGenesisConfig =
        serde_json::from_value(spec["genesis"]["runtimeGenesis"]["patch"].clone()).unwrap();
    let mut chain = TestExternalities::new(config.build_storage().unwrap());
    chain.execute_with(|| begin_block(1, GENESIS, START));
    chain
}

/// Whatever the test does, it must leave the pallets' invariants whole, and every trail legal.
pub fn with_chain(test: impl FnOnce()) {
    let mut chain = new_chain();
    chain.execute_with(|| {
        test();
        assert_eq!(try_state(), Ok(()));
    });
    for (id, trail) in chain.execute_with(|| Vec::from_iter(Trails::<Runtime>::iter())) {
        let entries = indexed(&mut chain, |position| index::audit_entry(&id, position));
        assert_eq!(Trail::of(&id, &entries), trail);
        assert_eq!(replay(&id.owner, &entries, &[]), Legality::Legal, "{entries:#?}");
    }
}

/// What the runtime has written to the node's index under these keys, from position 0 on.
pub fn indexed<T: Decode>(chain: &mut TestExternalities, key: impl Fn(u32) -> Vec<u8>) -> Vec<T> {
    chain.persist_offchain_overlay();
    let database = chain.offchain_db();
    let values = (0..).map_while(|position| database.get(&key(position)));
    values.map(|bytes| T::decode(&mut &bytes[..]).unwrap()).collect()
}

fn begin_block(number: BlockNumber, parent: Hash, now: Millis) {
    Executive::initialize_block(&Header::new(
        number,
        Hash::zero(),
        Hash::zero(),
        parent,
        Default::default(),
    ));
    let timestamp = UncheckedExtrinsic::new_bare(pallet_timestamp::Call::set { now }.into());
    assert_eq!(Executive::apply_extrinsic(timestamp), Ok(Ok(())));
}

pub fn now() -> Millis {
    pallet_timestamp::Now::<Runtime>::get()
}

/// Ends the block, and begins one this much later. Returns the ended block's header.
pub fn wait(millis: Millis) -> Header {
    let header = Executive::finalize_block();
    begin_block(header.number + 1, header.hash(), now() + millis);
    header
}

/// As a block builder does, undoes an invalid extrinsic.
pub fn apply(extrinsic: UncheckedExtrinsic) -> ApplyExtrinsicResult {
    let outcome = with_transaction(|| match Executive::apply_extrinsic(extrinsic) {
        valid @ Ok(_) => TransactionOutcome::Commit(Ok::<_, DispatchError>(valid)),
        invalid @ Err(_) => TransactionOutcome::Rollback(Ok(invalid)),
    });
    outcome.unwrap()
}

pub fn signed(who: Person, call: impl Into<RuntimeCall>) -> UncheckedExtrinsic {
    signed_ahead(who, 0, call)
}

/// Signed as if this many other transactions of `who` were waiting.
pub fn signed_ahead(who: Person, ahead: Nonce, call: impl Into<RuntimeCall>) -> UncheckedExtrinsic {
    let account = who.to_account_id();
    let nonce = System::account_nonce(&account) + ahead;
    let payload = SignedPayload::new(call.into(), extensions(nonce)).unwrap();
    let signature = payload.using_encoded(|bytes| who.sign(bytes));
    let (call, extensions, _) = payload.deconstruct();
    UncheckedExtrinsic::new_signed(call, account.into(), signature.into(), extensions)
}

pub fn send(who: Person, call: impl Into<RuntimeCall>) -> DispatchResult {
    apply(signed(who, call)).unwrap()
}

/// Asserts that the call fails with `error`, and changes no storage at all.
#[track_caller]
pub fn fails(who: Person, call: impl Into<RuntimeCall>, error: impl Into<DispatchError>) {
    use sp_runtime::traits::Dispatchable;
    let origin = RuntimeOrigin::signed(who.to_account_id());
    assert_noop!(call.into().dispatch(origin).map(drop).map_err(|failure| failure.error), error);
}

pub fn unsigned(signed: SignedMessage) -> UncheckedExtrinsic {
    Runtime::create_authorized_transaction(Call::report { signed }.into())
}

pub fn deliver(signed: SignedMessage) -> Result<(), TransactionValidityError> {
    apply(unsigned(signed)).map(|dispatched| dispatched.unwrap())
}

/// Reads as a light client does, by the protocol's own keys.
pub fn read<T: Decode>(key: Key<T>) -> Option<T> {
    sp_io::storage::get(key.bytes())
        .map(|bytes| codec::DecodeAll::decode_all(&mut &bytes[..]).unwrap())
}

/// pallet-tokoin's events in this block.
pub fn events() -> Vec<Event> {
    System::read_events_no_consensus().filter_map(|record| record.event.try_into().ok()).collect()
}
