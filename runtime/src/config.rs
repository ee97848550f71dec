//! The configuration of every pallet but pallet-contracts.

use frame_support::{
    derive_impl, parameter_types,
    traits::{AsEnsureOriginWithArg, ConstU128, ConstU16, ConstU32, ConstU64},
    weights::{
        constants::{ParityDbWeight, WEIGHT_REF_TIME_PER_SECOND},
        Weight,
    },
};
use frame_system::{
    limits,
    offchain::{CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase},
    EnsureNever,
};
use pallet_nfts::PalletFeatures;
use sp_runtime::{MultiSignature, MultiSigner, Perbill};
use sp_version::RuntimeVersion;

use crate::*;

parameter_types! {
    pub Version: RuntimeVersion = crate::VERSION;
    pub BlockWeights: limits::BlockWeights = limits::BlockWeights::with_sensible_defaults(
        Weight::from_parts(2 * WEIGHT_REF_TIME_PER_SECOND, u64::MAX),
        Perbill::from_percent(75),
    );
    pub BlockLength: limits::BlockLength = limits::BlockLength::builder().max_length(4 << 20).build();
    pub NftFeatures: PalletFeatures = PalletFeatures::all_enabled();
}

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Runtime {
    type AccountData = pallet_balances::AccountData<Balance>;
    type Block = Block;
    // polkadot.js takes a transaction's life in blocks from this and `MinimumPeriod`.
    type BlockHashCount = ConstU32<4096>;
    type BlockLength = BlockLength;
    type BlockWeights = BlockWeights;
    type DbWeight = ParityDbWeight;
    type Nonce = Nonce;
    type SS58Prefix = ConstU16<42>;
    type SingleBlockMigrations = upgrades::Migrations;
    type Version = Version;
}

impl pallet_timestamp::Config for Runtime {
    // Blocks can be milliseconds apart; any more and chain time would run ahead.
    type MinimumPeriod = ConstU64<1>;
    type Moment = u64;
    type OnTimestampSet = Tokoin;
    type WeightInfo = pallet_timestamp::weights::SubstrateWeight<Runtime>;
}

impl pallet_balances::Config for Runtime {
    type AccountStore = System;
    type Balance = Balance;
    type DoneSlashHandler = ();
    type DustRemoval = ();
    type ExistentialDeposit = ConstU128<1_000_000>;
    type FreezeIdentifier = ();
    type MaxFreezes = ConstU32<0>;
    type MaxLocks = ConstU32<8>;
    type MaxReserves = ConstU32<8>;
    type ReserveIdentifier = [u8; 8];
    type RuntimeEvent = RuntimeEvent;
    type RuntimeFreezeReason = RuntimeFreezeReason;
    type RuntimeHoldReason = RuntimeHoldReason;
    type WeightInfo = pallet_balances::weights::SubstrateWeight<Runtime>;
}

impl pallet_utility::Config for Runtime {
    type PalletsOrigin = OriginCaller;
    type RuntimeCall = RuntimeCall;
    type RuntimeEvent = RuntimeEvent;
    type WeightInfo = pallet_utility::weights::SubstrateWeight<Runtime>;
}

impl pallet_nfts::Config for Runtime {
    type ApprovalsLimit = ConstU32<1>;
    type AttributeDepositBase = ConstU128<0>;
    type BlockNumberProvider = System;
    type CollectionDeposit = ConstU128<0>;
    type CollectionId = u32;
    type CreateOrigin = AsEnsureOriginWithArg<EnsureNever<AccountId>>;
    type Currency = Balances;
    type DepositPerByte = ConstU128<0>;
    type Features = NftFeatures;
    type ForceOrigin = EnsureNever<()>;
    type ItemAttributesApprovalsLimit = ConstU32<1>;
    type ItemDeposit = ConstU128<0>;
    type ItemId = pallet_tokoin::ItemId;
    type KeyLimit = ConstU32<64>;
    type Locker = ();
    type MaxAttributesPerCall = ConstU32<1>;
    type MaxDeadlineDuration = ConstU32<0>;
    type MaxTips = ConstU32<0>;
    type MetadataDepositBase = ConstU128<0>;
    type OffchainPublic = MultiSigner;
    type OffchainSignature = MultiSignature;
    type RuntimeEvent = RuntimeEvent;
    type StringLimit = ConstU32<256>;
    type ValueLimit = ConstU32<256>;
    type WeightInfo = pallet_nfts::weights::SubstrateWeight<Runtime>;
}

impl pallet_consortium::Config for Runtime {
    type Governed = Runtime;
    type Time = Timestamp;
}

impl pallet_registry::Config for Runtime {
    type Clock = Timestamp;
    type Members = Consortium;
    type OnDeviceChange = Tokoin;
}

impl pallet_tokoin::Config for Runtime {
    type Contracts = contracts::ForPolicies;
    type Time = Timestamp;
}

type TokoinCall = pallet_tokoin::Call<Runtime>;

impl CreateTransactionBase<TokoinCall> for Runtime {
    type Extrinsic = UncheckedExtrinsic;
    type RuntimeCall = RuntimeCall;
}

impl CreateTransaction<TokoinCall> for Runtime {
    type Extension = TxExtension;

    fn create_transaction(call: RuntimeCall, _: TxExtension) -> UncheckedExtrinsic {
        unsigned::extrinsic(call)
    }
}

impl CreateAuthorizedTransaction<TokoinCall> for Runtime {
    fn create_extension() -> TxExtension {
        // With no signer, the nonce is not looked at.
        extensions(0)
    }
}
