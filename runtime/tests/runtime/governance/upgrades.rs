//! Runtime upgrades. Here a runtime's code is just its encoded version; tests/e2e runs a real one.

use codec::Encode;
use sp_core::{
    storage::well_known_keys::CODE,
    traits::{Externalities, ReadRuntimeVersion, ReadRuntimeVersionExt},
};
use sp_runtime::{
    traits::{BlakeTwo256, Hash},
    transaction_validity::TransactionSource,
};
use sp_version::RuntimeVersion;
use tokoin_protocol::storage::consortium::approved_upgrade;
use tokoin_runtime::{Executive, System, UncheckedExtrinsic, VERSION};

use super::*;
use crate::chain::{new_chain, read};

struct CodeIsVersion;

impl ReadRuntimeVersion for CodeIsVersion {
    fn read_runtime_version(
        &self,
        code: &[u8],
        _: &mut dyn Externalities,
    ) -> Result<Vec<u8>, String> {
        Ok(code.to_vec())
    }
}

fn with_upgrades(test: impl FnOnce()) {
    let mut chain = new_chain();
    chain.register_extension(ReadRuntimeVersionExt::new(CodeIsVersion));
    chain.execute_with(test);
}

fn newer(by: u32) -> RuntimeVersion {
    RuntimeVersion { spec_version: VERSION.spec_version + by, ..VERSION }
}

fn approve(version: &RuntimeVersion) {
    pass(Motion::Upgrade { code_hash: BlakeTwo256::hash_of(version) });
}

fn supply(version: &RuntimeVersion) -> frame_system::Call<Runtime> {
    frame_system::Call::apply_authorized_upgrade { code: version.encode() }
}

fn runs(version: &RuntimeVersion) -> bool {
    sp_io::storage::get(CODE).is_some_and(|code| code == version.encode())
}

#[test]
fn any_participant_supplies_the_approved_code_and_no_other() {
    with_upgrades(|| {
        propose(Alice, Motion::Upgrade { code_hash: BlakeTwo256::hash_of(&newer(1)) });
        fails(Eve, supply(&newer(1)), frame_system::Error::<Runtime>::NothingAuthorized);
        approve(&newer(1));
        assert_eq!(read(approved_upgrade()), Some((BlakeTwo256::hash_of(&newer(1)), true)));
        fails(Eve, supply(&newer(2)), frame_system::Error::<Runtime>::Unauthorized);
        send(Eve, supply(&newer(1))).unwrap();
        assert!(runs(&newer(1)));
    });
}

#[test]
fn an_approved_runtime_of_the_same_version_or_another_chain_is_not_taken() {
    for version in [newer(0), RuntimeVersion { spec_name: "other".into(), ..newer(1) }] {
        with_upgrades(|| {
            approve(&version);
            send(Eve, supply(&version)).unwrap();
            assert_eq!((runs(&version), read(approved_upgrade())), (false, None));
        });
    }
}

#[test]
fn the_pool_takes_no_upgrade_without_a_signer() {
    with_upgrades(|| {
        approve(&newer(1));
        let bare = UncheckedExtrinsic::new_bare(supply(&newer(1)).into());
        let (source, parent) = (TransactionSource::External, System::parent_hash());
        assert!(Executive::validate_transaction(source, bare, parent).is_err());
    });
}
