// Auto-generated via `yarn polkadot-types-from-chain`, do not edit
/* eslint-disable */

// import type lookup before we augment - in some environments
// this is required to allow for ambient/previous definitions
import '@polkadot/api-base/types/storage';

import type { ApiTypes, AugmentedQuery, QueryableStorageEntry } from '@polkadot/api-base/types';
import type { BTreeSet, Bytes, Null, Option, Struct, U8aFixed, Vec, bool, u128, u32, u64, u8 } from '@polkadot/types-codec';
import type { AnyNumber, ITuple } from '@polkadot/types-codec/types';
import type { AccountId32, H256 } from '@polkadot/types/interfaces/runtime';
import type { FrameSupportDispatchPerDispatchClassWeight, FrameSupportTokensMiscIdAmount, FrameSystemAccountInfo, FrameSystemCodeUpgradeAuthorization, FrameSystemEventRecord, FrameSystemLastRuntimeUpgradeInfo, FrameSystemPhase, PalletBalancesAccountData, PalletBalancesBalanceLock, PalletBalancesReserveData, PalletContractsStorageContractInfo, PalletContractsStorageDeletionQueueManager, PalletContractsWasmCodeInfo, PalletNftsAttributeDeposit, PalletNftsAttributeNamespace, PalletNftsCollectionConfig, PalletNftsCollectionDetails, PalletNftsCollectionMetadata, PalletNftsItemConfig, PalletNftsItemDetails, PalletNftsItemMetadata, PalletNftsPendingSwap, PalletRegistryEnrollersBudget, PalletRegistryEnrollersRaise, PalletRegistryParticipantsStanding, PalletRegistryRateBucket, PalletRegistryRateLane, PalletTokoinDeadlinesDeadline, PalletTokoinPassagesProgress, PalletTokoinRefusalsRefusalTally, PalletTokoinVisitsVisitNotes, PalletTokoinWitnessesCheckedWitness, SpRuntimeDigest, SpWeightsWeightV2Weight, TokoinProtocolAccountGuardians, TokoinProtocolAccountKeys, TokoinProtocolAccountSealingKeys, TokoinProtocolAuditTrail, TokoinProtocolDeviceDeviceKey, TokoinProtocolDeviceRegistration, TokoinProtocolFinalityReadiness, TokoinProtocolFinalityValidatorSet, TokoinProtocolGroup, TokoinProtocolGroupRecent, TokoinProtocolInvitation, TokoinProtocolMandate, TokoinProtocolNoticeNoticeTally, TokoinProtocolRecord, TokoinProtocolRecordDescription, TokoinProtocolSeal, TokoinProtocolSealEnvelope, TokoinProtocolSealSealedVisit, TokoinProtocolSealSealingKey, TokoinProtocolStorageConsortiumOffence, TokoinProtocolStorageConsortiumProposal, TokoinProtocolStorageQuota, TokoinProtocolStorageQuotaUsage, TokoinProtocolTokoinEnded, TokoinProtocolTokoinTokoinId, TokoinProtocolTokoinUnattestedVisit, TokoinProtocolTokoinUrpo, TokoinProtocolTokoinVisit, TokoinProtocolTokoinVisitId, TokoinRuntimeRuntimeHoldReason } from '@polkadot/types/lookup';
import type { Observable } from '@polkadot/types/types';

export type __AugmentedQuery<ApiType extends ApiTypes> = AugmentedQuery<ApiType, () => unknown>;
export type __QueryableStorageEntry<ApiType extends ApiTypes> = QueryableStorageEntry<ApiType>;

type Fitting<ApiType extends ApiTypes> = Record<Exclude<ApiType, ApiTypes>, never>;

declare module '@polkadot/api-base/types/storage' {
  interface AugmentedQueries<ApiType extends ApiTypes> {
    balances: Fitting<ApiType> & {
      /**
       * The Balances pallet example of storing the balance of an account.
       * 
       * # Example
       * 
       * ```nocompile
       * impl pallet_balances::Config for Runtime {
       * type AccountStore = StorageMapShim<Self::Account<Runtime>, frame_system::Provider<Runtime>, AccountId, Self::AccountData<Balance>>
       * }
       * ```
       * 
       * You can also store the balance of an account in the `System` pallet.
       * 
       * # Example
       * 
       * ```nocompile
       * impl pallet_balances::Config for Runtime {
       * type AccountStore = System
       * }
       * ```
       * 
       * But this comes with tradeoffs, storing account balances in the system pallet stores
       * `frame_system` data alongside the account data contrary to storing account balances in the
       * `Balances` pallet, which uses a `StorageMap` to store balances data only.
       * NOTE: This is only used in the case that this pallet is used to store balances.
       **/
      account: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<PalletBalancesAccountData>, [AccountId32]>;
      /**
       * Freeze locks on account balances.
       **/
      freezes: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<FrameSupportTokensMiscIdAmount>>, [AccountId32]>;
      /**
       * Holds on account balances.
       **/
      holds: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<{
    readonly id: TokoinRuntimeRuntimeHoldReason;
    readonly amount: u128;
  } & Struct>>, [AccountId32]>;
      /**
       * The total units of outstanding deactivated balance in the system.
       * 
       * This is not guaranteed to be less than or equal to [`TotalIssuance`]. Total issuance may be
       * reduced independently of this value, including while a reversible imbalance is outstanding.
       * Active issuance is therefore derived using saturating subtraction.
       **/
      inactiveIssuance: AugmentedQuery<ApiType, () => Observable<u128>, []>;
      /**
       * Any liquidity locks on some account balances.
       * NOTE: Should only be accessed when setting, changing and freeing a lock.
       * 
       * Use of locks is deprecated in favour of freezes. See `https://github.com/paritytech/substrate/pull/12951/`
       **/
      locks: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<PalletBalancesBalanceLock>>, [AccountId32]>;
      /**
       * Named reserves on some account balances.
       * 
       * Use of reserves is deprecated in favour of holds. See `https://github.com/paritytech/substrate/pull/12951/`
       **/
      reserves: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<PalletBalancesReserveData>>, [AccountId32]>;
      /**
       * The total units issued in the system.
       **/
      totalIssuance: AugmentedQuery<ApiType, () => Observable<u128>, []>;
    };
    consortium: Fitting<ApiType> & {
      /**
       * The block that announced the successor of each former set.
       **/
      lastBlocks: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<u32>>, [u32]>;
      /**
       * Each member's account, consensus key and weight; between blocks, in the order of `Validators`.
       **/
      members: AugmentedQuery<ApiType, () => Observable<Vec<ITuple<[AccountId32, U8aFixed, u32]>>>, []>;
      /**
       * The id of the newest proposal.
       **/
      newestProposal: AugmentedQuery<ApiType, () => Observable<u32>, []>;
      /**
       * The rules to which the chain switches once every validator has reported them.
       **/
      nextRules: AugmentedQuery<ApiType, () => Observable<Option<u32>>, []>;
      /**
       * The record of each member, present or former, whose key has signed twice.
       **/
      offences: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<TokoinProtocolStorageConsortiumOffence>>, [AccountId32]>;
      /**
       * The members as votes and rotations have left them, while that differs from `Members`.
       **/
      pendingMembers: AugmentedQuery<ApiType, () => Observable<Option<Vec<ITuple<[AccountId32, U8aFixed, u32]>>>>, []>;
      /**
       * The undecided proposals. One that has lapsed stays until its proposer makes another.
       **/
      proposals: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<TokoinProtocolStorageConsortiumProposal>>, [u32]>;
      /**
       * Each member's entries in `Proposals`.
       **/
      proposalsOf: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<u32>>, [AccountId32]>;
      /**
       * The members of the current set and of the newest former ones.
       **/
      recentSets: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<Vec<ITuple<[AccountId32, U8aFixed, u32]>>>>, [u32]>;
      /**
       * The newest report of each key, while a change of members or of rules waits.
       **/
      reports: AugmentedQuery<ApiType, () => Observable<Vec<TokoinProtocolFinalityReadiness>>, []>;
      /**
       * When each member has lately rotated its key.
       **/
      rotations: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<u64>>, [AccountId32]>;
      /**
       * The consensus rules for the next block. Where it is absent, they are the first.
       **/
      rules: AugmentedQuery<ApiType, () => Observable<Option<u32>>, []>;
      /**
       * The set that decides the next block.
       **/
      validators: AugmentedQuery<ApiType, () => Observable<TokoinProtocolFinalityValidatorSet>, []>;
    };
    contracts: Fitting<ApiType> & {
      /**
       * A mapping from a contract's code hash to its code info.
       **/
      codeInfoOf: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<PalletContractsWasmCodeInfo>>, [H256]>;
      /**
       * The code associated with a given account.
       * 
       * TWOX-NOTE: SAFE since `AccountId` is a secure hash.
       **/
      contractInfoOf: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<PalletContractsStorageContractInfo>>, [AccountId32]>;
      /**
       * Evicted contracts that await child trie deletion.
       * 
       * Child trie deletion is a heavy operation depending on the amount of storage items
       * stored in said trie. Therefore this operation is performed lazily in `on_idle`.
       **/
      deletionQueue: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<Bytes>>, [u32]>;
      /**
       * A pair of monotonic counters used to track the latest contract marked for deletion
       * and the latest deleted contract in queue.
       **/
      deletionQueueCounter: AugmentedQuery<ApiType, () => Observable<PalletContractsStorageDeletionQueueManager>, []>;
      /**
       * A migration can span across multiple blocks. This storage defines a cursor to track the
       * progress of the migration, enabling us to resume from the last completed position.
       **/
      migrationInProgress: AugmentedQuery<ApiType, () => Observable<Option<Bytes>>, []>;
      /**
       * This is a **monotonic** counter incremented on contract instantiation.
       * 
       * This is used in order to generate unique trie ids for contracts.
       * The trie id of a new contract is calculated from hash(account_id, nonce).
       * The nonce is required because otherwise the following sequence would lead to
       * a possible collision of storage:
       * 
       * 1. Create a new contract.
       * 2. Terminate the contract.
       * 3. Immediately recreate the contract with the same account_id.
       * 
       * This is bad because the contents of a trie are deleted lazily and there might be
       * storage of the old instantiation still in it when the new contract is created. Please
       * note that we can't replace the counter by the block number because the sequence above
       * can happen in the same block. We also can't keep the account counter in memory only
       * because storage is the only way to communicate across different extrinsics in the
       * same block.
       * 
       * # Note
       * 
       * Do not use it to determine the number of contracts. It won't be decremented if
       * a contract is destroyed.
       **/
      nonce: AugmentedQuery<ApiType, () => Observable<u64>, []>;
      /**
       * A mapping from a contract's code hash to its code.
       **/
      pristineCode: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<Bytes>>, [H256]>;
    };
    nfts: Fitting<ApiType> & {
      /**
       * The items held by any given account; set out this way so that items owned by a single
       * account can be enumerated.
       **/
      account: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: u32 | AnyNumber | Uint8Array, arg3: u64 | AnyNumber | Uint8Array) => Observable<Option<Null>>, [AccountId32, u32, u64]>;
      /**
       * Attributes of a collection.
       **/
      attribute: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: Option<u64> | null | Uint8Array | u64 | AnyNumber, arg3: PalletNftsAttributeNamespace | { Pallet: any } | { CollectionOwner: any } | { ItemOwner: any } | { Account: any } | string | Uint8Array, arg4: Bytes | string | Uint8Array) => Observable<Option<ITuple<[Bytes, PalletNftsAttributeDeposit]>>>, [u32, Option<u64>, PalletNftsAttributeNamespace, Bytes]>;
      /**
       * Details of a collection.
       **/
      collection: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsCollectionDetails>>, [u32]>;
      /**
       * The collections owned by any given account; set out this way so that collections owned by
       * a single account can be enumerated.
       **/
      collectionAccount: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: u32 | AnyNumber | Uint8Array) => Observable<Option<Null>>, [AccountId32, u32]>;
      /**
       * Config of a collection.
       **/
      collectionConfigOf: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsCollectionConfig>>, [u32]>;
      /**
       * Metadata of a collection.
       **/
      collectionMetadataOf: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsCollectionMetadata>>, [u32]>;
      /**
       * The items in existence and their ownership details.
       * Stores collection roles as per account.
       **/
      collectionRoleOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: AccountId32 | string | Uint8Array) => Observable<Option<u8>>, [u32, AccountId32]>;
      /**
       * The items in existence and their ownership details.
       **/
      item: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsItemDetails>>, [u32, u64]>;
      /**
       * Item attribute approvals.
       **/
      itemAttributesApprovalsOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<BTreeSet<AccountId32>>, [u32, u64]>;
      /**
       * Config of an item.
       **/
      itemConfigOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsItemConfig>>, [u32, u64]>;
      /**
       * Metadata of an item.
       **/
      itemMetadataOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsItemMetadata>>, [u32, u64]>;
      /**
       * A price of an item.
       **/
      itemPriceOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<Option<ITuple<[u128, Option<AccountId32>]>>>, [u32, u64]>;
      /**
       * Stores the `CollectionId` that is going to be used for the next collection.
       * This gets incremented whenever a new collection is created.
       **/
      nextCollectionId: AugmentedQuery<ApiType, () => Observable<Option<u32>>, []>;
      /**
       * The collection, if any, of which an account is willing to take ownership.
       **/
      ownershipAcceptance: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<u32>>, [AccountId32]>;
      /**
       * Handles all the pending swaps.
       **/
      pendingSwapOf: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: u64 | AnyNumber | Uint8Array) => Observable<Option<PalletNftsPendingSwap>>, [u32, u64]>;
    };
    registry: Fitting<ApiType> & {
      /**
       * Who can give each account a new key.
       **/
      accountGuardians: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<TokoinProtocolAccountGuardians>>, [AccountId32]>;
      /**
       * The keys of each account that has changed them. Any other has only the key whose address it has.
       **/
      accountKeys: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<TokoinProtocolAccountKeys>>, [AccountId32]>;
      /**
       * The keys to which each account's sealed terms are wrapped.
       **/
      accountSealingKeys: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<TokoinProtocolAccountSealingKeys>, [AccountId32]>;
      /**
       * The new key that each of an account's guardians has backed, until enough agree.
       **/
      backings: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<ITuple<[AccountId32, AccountId32]>>>, [AccountId32]>;
      /**
       * The recent calls that count against each participant's rate.
       **/
      buckets: AugmentedQuery<ApiType, (arg: ITuple<[AccountId32, PalletRegistryRateLane]> | [AccountId32 | string | Uint8Array, PalletRegistryRateLane | 'Ordinary' | 'Urgent' | number | Uint8Array]) => Observable<PalletRegistryRateBucket>, [ITuple<[AccountId32, PalletRegistryRateLane]>]>;
      /**
       * The account to which each device's owner has offered its doors.
       **/
      buyers: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<AccountId32>>, [H256]>;
      /**
       * The quota of every participant that has none of its own.
       **/
      defaultQuota: AugmentedQuery<ApiType, () => Observable<TokoinProtocolStorageQuota>, []>;
      /**
       * What each device has said about itself, under its present key.
       **/
      descriptions: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<TokoinProtocolRecordDescription>>, [H256]>;
      /**
       * Each device's current registration.
       **/
      devices: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<TokoinProtocolDeviceRegistration>>, [H256]>;
      /**
       * What is left of each enroller's budget.
       **/
      enrollers: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<PalletRegistryEnrollersBudget>>, [AccountId32]>;
      /**
       * The recent calls of each owner's guests together.
       **/
      guestBuckets: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<PalletRegistryRateBucket>, [AccountId32]>;
      /**
       * Those who have accepted an invitation without being enrolled.
       **/
      guests: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<Null>>, [AccountId32]>;
      /**
       * The accounts whose `AccountKeys` name each key.
       **/
      keyAccounts: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: AccountId32 | string | Uint8Array) => Observable<Option<Null>>, [AccountId32, AccountId32]>;
      /**
       * Everyone who has been enrolled.
       **/
      participants: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<PalletRegistryParticipantsStanding>>, [AccountId32]>;
      /**
       * The quotas that the consortium has set for single participants.
       **/
      quotas: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<TokoinProtocolStorageQuota>>, [AccountId32]>;
      /**
       * What each quota that an enroller has raised took from a budget.
       **/
      raises: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Option<PalletRegistryEnrollersRaise>>, [AccountId32]>;
      /**
       * The device that guards each resource, by owner and name.
       **/
      resources: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: Bytes | string | Uint8Array) => Observable<Option<H256>>, [AccountId32, Bytes]>;
      /**
       * The devices that can never be registered again.
       **/
      retiredDevices: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<Null>>, [H256]>;
      /**
       * The last key of each retired device, with its owner.
       **/
      retiredKeys: AugmentedQuery<ApiType, (arg: ITuple<[AccountId32, TokoinProtocolDeviceDeviceKey]> | [AccountId32 | string | Uint8Array, TokoinProtocolDeviceDeviceKey | string | Uint8Array]) => Observable<Option<Null>>, [ITuple<[AccountId32, TokoinProtocolDeviceDeviceKey]>]>;
      /**
       * The device to which each retired one's tokoins pass, if its owner kept them.
       **/
      successors: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<H256>>, [H256]>;
      /**
       * The live state that counts against each participant's quota.
       **/
      usages: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<TokoinProtocolStorageQuotaUsage>, [AccountId32]>;
    };
    system: Fitting<ApiType> & {
      /**
       * The full account information for a particular account ID.
       **/
      account: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<FrameSystemAccountInfo>, [AccountId32]>;
      /**
       * `Some` if a code upgrade has been authorized.
       **/
      authorizedUpgrade: AugmentedQuery<ApiType, () => Observable<Option<FrameSystemCodeUpgradeAuthorization>>, []>;
      /**
       * Map of block numbers to block hashes.
       **/
      blockHash: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<H256>, [u32]>;
      /**
       * Total size (in bytes) of the current block.
       * 
       * Tracks the size of the header and all extrinsics.
       **/
      blockSize: AugmentedQuery<ApiType, () => Observable<Option<u32>>, []>;
      /**
       * Number of blocks till the pending code upgrade is applied.
       **/
      blocksTillUpgrade: AugmentedQuery<ApiType, () => Observable<Option<u8>>, []>;
      /**
       * The current weight for the block.
       **/
      blockWeight: AugmentedQuery<ApiType, () => Observable<FrameSupportDispatchPerDispatchClassWeight>, []>;
      /**
       * Digest of the current block, also part of the block header.
       **/
      digest: AugmentedQuery<ApiType, () => Observable<SpRuntimeDigest>, []>;
      /**
       * The number of events in the `Events<T>` list.
       **/
      eventCount: AugmentedQuery<ApiType, () => Observable<u32>, []>;
      /**
       * Events deposited for the current block.
       * 
       * NOTE: The item is unbound and should therefore never be read on chain.
       * It could otherwise inflate the PoV size of a block.
       * 
       * Events have a large in-memory size. Box the events to not go out-of-memory
       * just in case someone still reads them from within the runtime.
       **/
      events: AugmentedQuery<ApiType, () => Observable<Vec<FrameSystemEventRecord>>, []>;
      /**
       * Mapping between a topic (represented by T::Hash) and a vector of indexes
       * of events in the `<Events<T>>` list.
       * 
       * All topic vectors have deterministic storage locations depending on the topic. This
       * allows light-clients to leverage the changes trie storage tracking mechanism and
       * in case of changes fetch the list of events of interest.
       * 
       * The value has the type `(BlockNumberFor<T>, EventIndex)` because if we used only just
       * the `EventIndex` then in case if the topic has the same contents on the next block
       * no notification will be triggered thus the event might be lost.
       **/
      eventTopics: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Vec<ITuple<[u32, u32]>>>, [H256]>;
      /**
       * The execution phase of the block.
       **/
      executionPhase: AugmentedQuery<ApiType, () => Observable<Option<FrameSystemPhase>>, []>;
      /**
       * Total extrinsics count for the current block.
       **/
      extrinsicCount: AugmentedQuery<ApiType, () => Observable<Option<u32>>, []>;
      /**
       * Extrinsics data for the current block (maps an extrinsic's index to its data).
       **/
      extrinsicData: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Bytes>, [u32]>;
      /**
       * The weight reclaimed for the extrinsic.
       * 
       * This information is available until the end of the extrinsic execution.
       * More precisely this information is removed in `note_applied_extrinsic`.
       * 
       * Logic doing some post dispatch weight reduction must update this storage to avoid duplicate
       * reduction.
       **/
      extrinsicWeightReclaimed: AugmentedQuery<ApiType, () => Observable<SpWeightsWeightV2Weight>, []>;
      /**
       * Whether all inherents have been applied.
       **/
      inherentsApplied: AugmentedQuery<ApiType, () => Observable<bool>, []>;
      /**
       * Stores the `spec_version` and `spec_name` of when the last runtime upgrade happened.
       **/
      lastRuntimeUpgrade: AugmentedQuery<ApiType, () => Observable<Option<FrameSystemLastRuntimeUpgradeInfo>>, []>;
      /**
       * The current block number being processed. Set by `execute_block`.
       **/
      number: AugmentedQuery<ApiType, () => Observable<u32>, []>;
      /**
       * Hash of the previous block.
       **/
      parentHash: AugmentedQuery<ApiType, () => Observable<H256>, []>;
      /**
       * True if we have upgraded so that AccountInfo contains three types of `RefCount`. False
       * (default) if not.
       **/
      upgradedToTripleRefCount: AugmentedQuery<ApiType, () => Observable<bool>, []>;
      /**
       * True if we have upgraded so that `type RefCount` is `u32`. False (default) if not.
       **/
      upgradedToU32RefCount: AugmentedQuery<ApiType, () => Observable<bool>, []>;
    };
    timestamp: Fitting<ApiType> & {
      /**
       * Whether the timestamp has been updated in this block.
       * 
       * This value is updated to `true` upon successful submission of a timestamp by a node.
       * It is then checked at the end of each block execution in the `on_finalize` hook.
       **/
      didUpdate: AugmentedQuery<ApiType, () => Observable<bool>, []>;
      /**
       * The current time for the current block.
       **/
      now: AugmentedQuery<ApiType, () => Observable<u64>, []>;
    };
    tokoin: Fitting<ApiType> & {
      /**
       * The accounts that are removed from each group, though its accumulator still holds them.
       **/
      barred: AugmentedQuery<ApiType, (arg1: u32 | AnyNumber | Uint8Array, arg2: AccountId32 | string | Uint8Array) => Observable<Option<Null>>, [u32, AccountId32]>;
      /**
       * How many accounts are barred from each group, if any are.
       **/
      barredCounts: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<u32>>, [u32]>;
      /**
       * The witnesses that each subject has shown for visits that are not claimed yet.
       **/
      checkedWitnesses: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<Vec<PalletTokoinWitnessesCheckedWitness>>, [AccountId32]>;
      /**
       * What falls due, in order of time.
       **/
      deadlines: AugmentedQuery<ApiType, (arg: PalletTokoinDeadlinesDeadline | { time?: any; due?: any } | string | Uint8Array) => Observable<Option<Null>>, [PalletTokoinDeadlinesDeadline]>;
      /**
       * Until when the descriptions that each device has sent count against it.
       **/
      describedUntil: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<u64>>, [H256]>;
      /**
       * The live tokoins whose URPO names each device.
       **/
      deviceTokoins: AugmentedQuery<ApiType, (arg1: H256 | string | Uint8Array, arg2: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<Null>>, [H256, TokoinProtocolTokoinTokoinId]>;
      /**
       * How each ended tokoin ended.
       **/
      endings: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolTokoinEnded>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The id of each group, by name.
       **/
      groupNames: AugmentedQuery<ApiType, (arg: Bytes | string | Uint8Array) => Observable<Option<u32>>, [Bytes]>;
      /**
       * Each group's manager and accumulator.
       **/
      groups: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<Option<TokoinProtocolGroup>>, [u32]>;
      /**
       * Each holder's live tokoins, with the pallet-nfts item that mirrors each.
       **/
      holdings: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<u64>>, [AccountId32, TokoinProtocolTokoinTokoinId]>;
      /**
       * The sealing key of each sealed invitation's link or, once it is accepted, of its guest.
       **/
      invitationReaders: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolSealSealingKey>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Each invitation, by the id of its first tokoin.
       **/
      invitations: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolInvitation>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The number of the invitation that each tokoin was minted in, if any.
       **/
      invitedTokoins: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<u32>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * How often each ended tokoin's last holder has tried to redeem it.
       **/
      lateAttempts: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<u8>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The owners who have given each manager a mandate.
       **/
      managedOwners: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: AccountId32 | string | Uint8Array) => Observable<Option<Null>>, [AccountId32, AccountId32]>;
      /**
       * What each owner lets each of its managers do.
       **/
      mandates: AugmentedQuery<ApiType, (arg1: AccountId32 | string | Uint8Array, arg2: AccountId32 | string | Uint8Array) => Observable<Option<TokoinProtocolMandate>>, [AccountId32, AccountId32]>;
      /**
       * How many tokoins each owner has minted.
       **/
      minted: AugmentedQuery<ApiType, (arg: AccountId32 | string | Uint8Array) => Observable<u32>, [AccountId32]>;
      /**
       * The manager who minted each live tokoin, if one did.
       **/
      minters: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<AccountId32>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The id of the next group.
       **/
      nextGroup: AugmentedQuery<ApiType, () => Observable<u32>, []>;
      /**
       * The id of the next pallet-nfts item.
       **/
      nextNftItem: AugmentedQuery<ApiType, () => Observable<u64>, []>;
      /**
       * The live tokoin that each pallet-nfts item mirrors.
       **/
      nftItems: AugmentedQuery<ApiType, (arg: u64 | AnyNumber | Uint8Array) => Observable<Option<TokoinProtocolTokoinTokoinId>>, [u64]>;
      /**
       * What the chain remembers of each open or unattested visit, and the device need not prove.
       **/
      notes: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinVisitId | { tokoin?: any; entry?: any } | string | Uint8Array) => Observable<PalletTokoinVisitsVisitNotes>, [TokoinProtocolTokoinVisitId]>;
      /**
       * Each device's last claimed visits, and the notices that it has given of them.
       **/
      notices: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Vec<TokoinProtocolNoticeNoticeTally>>, [H256]>;
      /**
       * Each device's last claimed visit, until the device has said how far it went.
       **/
      progresses: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<PalletTokoinPassagesProgress>>, [H256]>;
      /**
       * Each group's latest former accumulators, against which proofs still count.
       **/
      recentAccumulators: AugmentedQuery<ApiType, (arg: u32 | AnyNumber | Uint8Array) => Observable<TokoinProtocolGroupRecent>, [u32]>;
      /**
       * The refusals of each live tokoin since it last opened its door, or was transferred or modified.
       **/
      refusals: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<PalletTokoinRefusalsRefusalTally>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The number of the tokoin that has taken each expired one's place.
       **/
      reissues: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<u32>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The key of a device that was retired during this visit. It signs for that visit alone.
       **/
      retiredVisitKeys: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinVisitId | { tokoin?: any; entry?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolDeviceDeviceKey>>, [TokoinProtocolTokoinVisitId]>;
      /**
       * The retired devices that still have tokoins to end or to pass on.
       **/
      retiringDevices: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<Null>>, [H256]>;
      /**
       * What each device alone can read of its open visit, if anything.
       **/
      sealedVisits: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<TokoinProtocolSealSealedVisit>>, [H256]>;
      /**
       * The envelopes that open it.
       **/
      sealEnvelopes: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<Vec<TokoinProtocolSealEnvelope>>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The seal of each live sealed tokoin.
       **/
      seals: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolSeal>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * The count and running hash of the records beside each trail that has any.
       **/
      trailRecords: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<TokoinProtocolAuditTrail>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Each tokoin's audit counter and running hash.
       **/
      trails: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<TokoinProtocolAuditTrail>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Visits that passed their deadline and still take a late verdict.
       **/
      unattestedVisits: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinVisitId | { tokoin?: any; entry?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolTokoinUnattestedVisit>>, [TokoinProtocolTokoinVisitId]>;
      /**
       * The one unredeemed policy output of each live tokoin.
       **/
      urpos: AugmentedQuery<ApiType, (arg: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => Observable<Option<TokoinProtocolTokoinUrpo>>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * What each device must enforce on its open visit besides the policy. A device that does not
       * know one of these conditions refuses the visit.
       **/
      visitConditions: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Vec<TokoinProtocolRecord>>, [H256]>;
      /**
       * The deadlines of visits once more, so that they wait behind no others.
       **/
      visitDeadlines: AugmentedQuery<ApiType, (arg: PalletTokoinDeadlinesDeadline | { time?: any; due?: any } | string | Uint8Array) => Observable<Option<Null>>, [PalletTokoinDeadlinesDeadline]>;
      /**
       * Each device's one open visit.
       **/
      visits: AugmentedQuery<ApiType, (arg: H256 | string | Uint8Array) => Observable<Option<TokoinProtocolTokoinVisit>>, [H256]>;
    };
  } // AugmentedQueries
} // declare module
