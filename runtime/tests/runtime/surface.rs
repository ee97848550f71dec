//! What clients and light clients rely on.

use codec::{DecodeAll, Encode};
use frame_support::traits::{GetCallIndex, GetCallMetadata, GetCallName, StorageInfoTrait};
use tokoin_protocol::{header::Header, storage};
use tokoin_runtime::{Consortium, Registry, RuntimeCall, Tokoin};

use crate::{chain::*, door::*};

#[test]
fn calls_keep_their_indices() {
    fn calls<C: GetCallIndex + GetCallName>() -> Vec<String> {
        C::get_call_indices()
            .iter()
            .zip(C::get_call_names())
            .map(|(index, name)| format!("{index} {name}"))
            .collect()
    }
    assert_eq!(
        calls::<Call>().join(", "),
        "0 create, 1 transfer, 2 modify, 3 revoke, 4 redeem, 5 report, 6 create_group, 7 add_members, 8 remove_member, 9 hand_over_group"
    );
    assert_eq!(
        calls::<RegistryCall>(),
        ["0 enrol", "1 suspend", "2 register_device", "3 retire_device", "4 replace_device"]
    );
    assert_eq!(
        calls::<pallet_consortium::Call<tokoin_runtime::Runtime>>(),
        ["0 propose", "1 vote", "2 withdraw", "3 rotate_key", "4 report_equivocation"]
    );
    assert_eq!(
        RuntimeCall::from(RegistryCall::enrol { account: OWNER.to_account_id() }).encode()[0],
        11
    );
    assert_eq!(RuntimeCall::from(Call::create { policy: policy([]) }).encode()[0], 12);
}

#[test]
fn no_call_moves_an_nft_by_itself() {
    assert!(RuntimeCall::get_module_names().contains(&"Tokoin"));
    assert!(!RuntimeCall::get_module_names().contains(&"Nfts"));
}

#[test]
fn every_stored_value_is_bounded() {
    for item in <(Consortium, Registry, Tokoin)>::storage_info() {
        let name = String::from_utf8_lossy(&item.storage_name);
        assert!(item.max_size.is_some_and(|bytes| bytes < 17 << 10), "{name}: {:?}", item.max_size);
    }
}

#[test]
fn every_header_names_the_set_in_storage() {
    with_chain(|| {
        let set = read(storage::validators()).unwrap();
        assert_eq!(
            set.validators.iter().map(|validator| validator.weight).collect::<Vec<_>>(),
            [4, 3, 2, 1]
        );
        let header = Header::decode_all(&mut &wait(5).encode()[..]).unwrap();
        assert_eq!(header.decided_by(), Some(set.id));
        assert_eq!(read(storage::now()), Some(START + 5));
    });
}
