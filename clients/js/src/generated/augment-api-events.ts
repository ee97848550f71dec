// Auto-generated via `yarn polkadot-types-from-chain`, do not edit
/* eslint-disable */

// import type lookup before we augment - in some environments
// this is required to allow for ambient/previous definitions
import '@polkadot/api-base/types/events';

import type { ApiTypes, AugmentedEvent } from '@polkadot/api-base/types';
import type { Bytes, Null, Option, Result, U8aFixed, Vec, bool, u128, u16, u32, u64 } from '@polkadot/types-codec';
import type { AccountId32, H256 } from '@polkadot/types/interfaces/runtime';
import type { FrameSupportTokensMiscBalanceStatus, FrameSystemDispatchEventInfo, PalletBalancesUnexpectedKind, PalletContractsOrigin, PalletNftsAttributeNamespace, PalletNftsPalletAttributes, PalletNftsPriceWithDirection, SpRuntimeDispatchError, TokoinProtocolMessageVerdict, TokoinProtocolMessageViolation, TokoinProtocolPassage, TokoinProtocolStorageConsortiumMotion, TokoinProtocolTokoinRefusal, TokoinProtocolTokoinTokoinId, TokoinRuntimeRuntimeHoldReason } from '@polkadot/types/lookup';

export type __AugmentedEvent<ApiType extends ApiTypes> = AugmentedEvent<ApiType>;

declare module '@polkadot/api-base/types/events' {
  interface AugmentedEvents<ApiType extends ApiTypes> {
    balances: {
      /**
       * A balance was set by root.
       **/
      BalanceSet: AugmentedEvent<ApiType, [who: AccountId32, free: u128], { who: AccountId32, free: u128 }>;
      /**
       * Some amount was burned from an account.
       **/
      Burned: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some debt has been dropped from the Total Issuance.
       **/
      BurnedDebt: AugmentedEvent<ApiType, [amount: u128], { amount: u128 }>;
      /**
       * Held balance was burned from an account.
       **/
      BurnedHeld: AugmentedEvent<ApiType, [reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128], { reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128 }>;
      /**
       * Some amount was deposited (e.g. for transaction fees).
       **/
      Deposit: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * An account was removed whose balance was non-zero but below ExistentialDeposit,
       * resulting in an outright loss.
       **/
      DustLost: AugmentedEvent<ApiType, [account: AccountId32, amount: u128], { account: AccountId32, amount: u128 }>;
      /**
       * An account was created with some free balance.
       **/
      Endowed: AugmentedEvent<ApiType, [account: AccountId32, freeBalance: u128], { account: AccountId32, freeBalance: u128 }>;
      /**
       * Some balance was frozen.
       **/
      Frozen: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some balance was placed on hold.
       **/
      Held: AugmentedEvent<ApiType, [reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128], { reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128 }>;
      /**
       * Total issuance was increased by `amount`, creating a credit to be balanced.
       **/
      Issued: AugmentedEvent<ApiType, [amount: u128], { amount: u128 }>;
      /**
       * Some balance was locked.
       **/
      Locked: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some amount was minted into an account.
       **/
      Minted: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some credit was balanced and added to the TotalIssuance.
       **/
      MintedCredit: AugmentedEvent<ApiType, [amount: u128], { amount: u128 }>;
      /**
       * Some balance was released from hold.
       **/
      Released: AugmentedEvent<ApiType, [reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128], { reason: TokoinRuntimeRuntimeHoldReason, who: AccountId32, amount: u128 }>;
      /**
       * Total issuance was decreased by `amount`, creating a debt to be balanced.
       **/
      Rescinded: AugmentedEvent<ApiType, [amount: u128], { amount: u128 }>;
      /**
       * Some balance was reserved (moved from free to reserved).
       **/
      Reserved: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some balance was moved from the reserve of the first account to the second account.
       * Final argument indicates the destination balance type.
       **/
      ReserveRepatriated: AugmentedEvent<ApiType, [from: AccountId32, to: AccountId32, amount: u128, destinationStatus: FrameSupportTokensMiscBalanceStatus], { from: AccountId32, to: AccountId32, amount: u128, destinationStatus: FrameSupportTokensMiscBalanceStatus }>;
      /**
       * Some amount was restored into an account.
       **/
      Restored: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some amount was removed from the account (e.g. for misbehavior).
       **/
      Slashed: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some amount was suspended from an account (it can be restored later).
       **/
      Suspended: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some balance was thawed.
       **/
      Thawed: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * The `TotalIssuance` was forcefully changed.
       **/
      TotalIssuanceForced: AugmentedEvent<ApiType, [old: u128, new_: u128], { old: u128, new_: u128 }>;
      /**
       * Transfer succeeded.
       **/
      Transfer: AugmentedEvent<ApiType, [from: AccountId32, to: AccountId32, amount: u128], { from: AccountId32, to: AccountId32, amount: u128 }>;
      /**
       * The `transferred` balance is placed on hold at the `dest` account.
       **/
      TransferAndHold: AugmentedEvent<ApiType, [reason: TokoinRuntimeRuntimeHoldReason, source: AccountId32, dest: AccountId32, transferred: u128], { reason: TokoinRuntimeRuntimeHoldReason, source: AccountId32, dest: AccountId32, transferred: u128 }>;
      /**
       * A transfer of `amount` on hold from `source` to `dest` was initiated.
       **/
      TransferOnHold: AugmentedEvent<ApiType, [reason: TokoinRuntimeRuntimeHoldReason, source: AccountId32, dest: AccountId32, amount: u128], { reason: TokoinRuntimeRuntimeHoldReason, source: AccountId32, dest: AccountId32, amount: u128 }>;
      /**
       * An unexpected/defensive event was triggered.
       **/
      Unexpected: AugmentedEvent<ApiType, [PalletBalancesUnexpectedKind]>;
      /**
       * Some balance was unlocked.
       **/
      Unlocked: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * Some balance was unreserved (moved from reserved to free).
       **/
      Unreserved: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
      /**
       * An account was upgraded.
       **/
      Upgraded: AugmentedEvent<ApiType, [who: AccountId32], { who: AccountId32 }>;
      /**
       * Some amount was withdrawn from the account (e.g. for transaction fees).
       **/
      Withdraw: AugmentedEvent<ApiType, [who: AccountId32, amount: u128], { who: AccountId32, amount: u128 }>;
    };
    consortium: {
      /**
       * The proposer withdrew a proposal or left the consortium, or the proposal had lapsed.
       **/
      Dropped: AugmentedEvent<ApiType, [proposal: u32], { proposal: u32 }>;
      /**
       * A member's key signed two things where it may sign one.
       **/
      Equivocated: AugmentedEvent<ApiType, [member: AccountId32, key: U8aFixed, set: u32, height: u32], { member: AccountId32, key: U8aFixed, set: u32, height: u32 }>;
      /**
       * A member named its next consensus key. It votes with it once a `NewSet` has it.
       **/
      KeyRotated: AugmentedEvent<ApiType, [member: AccountId32, key: U8aFixed], { member: AccountId32, key: U8aFixed }>;
      /**
       * These consensus rules decide the blocks after this one.
       **/
      NewRules: AugmentedEvent<ApiType, [rules: u32], { rules: u32 }>;
      /**
       * The validator set of this id decides the blocks after this one.
       **/
      NewSet: AugmentedEvent<ApiType, [set: u32], { set: u32 }>;
      /**
       * More than two thirds of the weight is in favour, and the motion is carried out.
       **/
      Passed: AugmentedEvent<ApiType, [proposal: u32, motion: TokoinProtocolStorageConsortiumMotion], { proposal: u32, motion: TokoinProtocolStorageConsortiumMotion }>;
      /**
       * A member made a proposal.
       **/
      Proposed: AugmentedEvent<ApiType, [proposal: u32, proposer: AccountId32, motion: TokoinProtocolStorageConsortiumMotion], { proposal: u32, proposer: AccountId32, motion: TokoinProtocolStorageConsortiumMotion }>;
      /**
       * So much weight is against that the motion cannot pass.
       **/
      Rejected: AugmentedEvent<ApiType, [proposal: u32], { proposal: u32 }>;
      /**
       * The node that holds this key is running and in sync.
       **/
      ReportedReady: AugmentedEvent<ApiType, [key: U8aFixed], { key: U8aFixed }>;
      /**
       * A member voted. The weights are those of all votes so far, and of all members.
       **/
      Voted: AugmentedEvent<ApiType, [proposal: u32, member: AccountId32, inFavour: bool, weightFor: u64, weightAgainst: u64, totalWeight: u64], { proposal: u32, member: AccountId32, inFavour: bool, weightFor: u64, weightAgainst: u64, totalWeight: u64 }>;
    };
    contracts: {
      /**
       * A contract was called either by a plain account or another contract.
       * 
       * # Note
       * 
       * Please keep in mind that like all events this is only emitted for successful
       * calls. This is because on failure all storage changes including events are
       * rolled back.
       **/
      Called: AugmentedEvent<ApiType, [caller: PalletContractsOrigin, contract: AccountId32], { caller: PalletContractsOrigin, contract: AccountId32 }>;
      /**
       * A code with the specified hash was removed.
       **/
      CodeRemoved: AugmentedEvent<ApiType, [codeHash: H256, depositReleased: u128, remover: AccountId32], { codeHash: H256, depositReleased: u128, remover: AccountId32 }>;
      /**
       * Code with the specified hash has been stored.
       **/
      CodeStored: AugmentedEvent<ApiType, [codeHash: H256, depositHeld: u128, uploader: AccountId32], { codeHash: H256, depositHeld: u128, uploader: AccountId32 }>;
      /**
       * A contract's code was updated.
       **/
      ContractCodeUpdated: AugmentedEvent<ApiType, [contract: AccountId32, newCodeHash: H256, oldCodeHash: H256], { contract: AccountId32, newCodeHash: H256, oldCodeHash: H256 }>;
      /**
       * A custom event emitted by the contract.
       **/
      ContractEmitted: AugmentedEvent<ApiType, [contract: AccountId32, data: Bytes], { contract: AccountId32, data: Bytes }>;
      /**
       * A contract delegate called a code hash.
       * 
       * # Note
       * 
       * Please keep in mind that like all events this is only emitted for successful
       * calls. This is because on failure all storage changes including events are
       * rolled back.
       **/
      DelegateCalled: AugmentedEvent<ApiType, [contract: AccountId32, codeHash: H256], { contract: AccountId32, codeHash: H256 }>;
      /**
       * Contract deployed by address at the specified address.
       **/
      Instantiated: AugmentedEvent<ApiType, [deployer: AccountId32, contract: AccountId32], { deployer: AccountId32, contract: AccountId32 }>;
      /**
       * Some funds have been transferred and held as storage deposit.
       **/
      StorageDepositTransferredAndHeld: AugmentedEvent<ApiType, [from: AccountId32, to: AccountId32, amount: u128], { from: AccountId32, to: AccountId32, amount: u128 }>;
      /**
       * Some storage deposit funds have been transferred and released.
       **/
      StorageDepositTransferredAndReleased: AugmentedEvent<ApiType, [from: AccountId32, to: AccountId32, amount: u128], { from: AccountId32, to: AccountId32, amount: u128 }>;
      /**
       * Contract has been removed.
       * 
       * # Note
       * 
       * The only way for a contract to be removed and emitting this event is by calling
       * `seal_terminate`.
       **/
      Terminated: AugmentedEvent<ApiType, [contract: AccountId32, beneficiary: AccountId32], { contract: AccountId32, beneficiary: AccountId32 }>;
    };
    nfts: {
      /**
       * All approvals of an item got cancelled.
       **/
      AllApprovalsCancelled: AugmentedEvent<ApiType, [collection: u32, item: u64, owner: AccountId32], { collection: u32, item: u64, owner: AccountId32 }>;
      /**
       * An approval for a `delegate` account to transfer the `item` of an item
       * `collection` was cancelled by its `owner`.
       **/
      ApprovalCancelled: AugmentedEvent<ApiType, [collection: u32, item: u64, owner: AccountId32, delegate: AccountId32], { collection: u32, item: u64, owner: AccountId32, delegate: AccountId32 }>;
      /**
       * Attribute metadata has been cleared for a `collection` or `item`.
       **/
      AttributeCleared: AugmentedEvent<ApiType, [collection: u32, maybeItem: Option<u64>, key: Bytes, namespace: PalletNftsAttributeNamespace], { collection: u32, maybeItem: Option<u64>, key: Bytes, namespace: PalletNftsAttributeNamespace }>;
      /**
       * New attribute metadata has been set for a `collection` or `item`.
       **/
      AttributeSet: AugmentedEvent<ApiType, [collection: u32, maybeItem: Option<u64>, key: Bytes, value: Bytes, namespace: PalletNftsAttributeNamespace], { collection: u32, maybeItem: Option<u64>, key: Bytes, value: Bytes, namespace: PalletNftsAttributeNamespace }>;
      /**
       * An `item` was destroyed.
       **/
      Burned: AugmentedEvent<ApiType, [collection: u32, item: u64, owner: AccountId32], { collection: u32, item: u64, owner: AccountId32 }>;
      /**
       * A `collection` has had its config changed by the `Force` origin.
       **/
      CollectionConfigChanged: AugmentedEvent<ApiType, [collection: u32], { collection: u32 }>;
      /**
       * Some `collection` was locked.
       **/
      CollectionLocked: AugmentedEvent<ApiType, [collection: u32], { collection: u32 }>;
      /**
       * Max supply has been set for a collection.
       **/
      CollectionMaxSupplySet: AugmentedEvent<ApiType, [collection: u32, maxSupply: u32], { collection: u32, maxSupply: u32 }>;
      /**
       * Metadata has been cleared for a `collection`.
       **/
      CollectionMetadataCleared: AugmentedEvent<ApiType, [collection: u32], { collection: u32 }>;
      /**
       * New metadata has been set for a `collection`.
       **/
      CollectionMetadataSet: AugmentedEvent<ApiType, [collection: u32, data: Bytes], { collection: u32, data: Bytes }>;
      /**
       * Mint settings for a collection had changed.
       **/
      CollectionMintSettingsUpdated: AugmentedEvent<ApiType, [collection: u32], { collection: u32 }>;
      /**
       * A `collection` was created.
       **/
      Created: AugmentedEvent<ApiType, [collection: u32, creator: AccountId32, owner: AccountId32], { collection: u32, creator: AccountId32, owner: AccountId32 }>;
      /**
       * A `collection` was destroyed.
       **/
      Destroyed: AugmentedEvent<ApiType, [collection: u32], { collection: u32 }>;
      /**
       * A `collection` was force-created.
       **/
      ForceCreated: AugmentedEvent<ApiType, [collection: u32, owner: AccountId32], { collection: u32, owner: AccountId32 }>;
      /**
       * An `item` was issued.
       **/
      Issued: AugmentedEvent<ApiType, [collection: u32, item: u64, owner: AccountId32], { collection: u32, item: u64, owner: AccountId32 }>;
      /**
       * A new approval to modify item attributes was added.
       **/
      ItemAttributesApprovalAdded: AugmentedEvent<ApiType, [collection: u32, item: u64, delegate: AccountId32], { collection: u32, item: u64, delegate: AccountId32 }>;
      /**
       * A new approval to modify item attributes was removed.
       **/
      ItemAttributesApprovalRemoved: AugmentedEvent<ApiType, [collection: u32, item: u64, delegate: AccountId32], { collection: u32, item: u64, delegate: AccountId32 }>;
      /**
       * An item was bought.
       **/
      ItemBought: AugmentedEvent<ApiType, [collection: u32, item: u64, price: u128, seller: AccountId32, buyer: AccountId32], { collection: u32, item: u64, price: u128, seller: AccountId32, buyer: AccountId32 }>;
      /**
       * Metadata has been cleared for an item.
       **/
      ItemMetadataCleared: AugmentedEvent<ApiType, [collection: u32, item: u64], { collection: u32, item: u64 }>;
      /**
       * New metadata has been set for an item.
       **/
      ItemMetadataSet: AugmentedEvent<ApiType, [collection: u32, item: u64, data: Bytes], { collection: u32, item: u64, data: Bytes }>;
      /**
       * The price for the item was removed.
       **/
      ItemPriceRemoved: AugmentedEvent<ApiType, [collection: u32, item: u64], { collection: u32, item: u64 }>;
      /**
       * The price was set for the item.
       **/
      ItemPriceSet: AugmentedEvent<ApiType, [collection: u32, item: u64, price: u128, whitelistedBuyer: Option<AccountId32>], { collection: u32, item: u64, price: u128, whitelistedBuyer: Option<AccountId32> }>;
      /**
       * `item` metadata or attributes were locked.
       **/
      ItemPropertiesLocked: AugmentedEvent<ApiType, [collection: u32, item: u64, lockMetadata: bool, lockAttributes: bool], { collection: u32, item: u64, lockMetadata: bool, lockAttributes: bool }>;
      /**
       * An `item` became non-transferable.
       **/
      ItemTransferLocked: AugmentedEvent<ApiType, [collection: u32, item: u64], { collection: u32, item: u64 }>;
      /**
       * An `item` became transferable.
       **/
      ItemTransferUnlocked: AugmentedEvent<ApiType, [collection: u32, item: u64], { collection: u32, item: u64 }>;
      /**
       * Event gets emitted when the `NextCollectionId` gets incremented.
       **/
      NextCollectionIdIncremented: AugmentedEvent<ApiType, [nextId: Option<u32>], { nextId: Option<u32> }>;
      /**
       * The owner changed.
       **/
      OwnerChanged: AugmentedEvent<ApiType, [collection: u32, newOwner: AccountId32], { collection: u32, newOwner: AccountId32 }>;
      /**
       * Ownership acceptance has changed for an account.
       **/
      OwnershipAcceptanceChanged: AugmentedEvent<ApiType, [who: AccountId32, maybeCollection: Option<u32>], { who: AccountId32, maybeCollection: Option<u32> }>;
      /**
       * A new attribute in the `Pallet` namespace was set for the `collection` or an `item`
       * within that `collection`.
       **/
      PalletAttributeSet: AugmentedEvent<ApiType, [collection: u32, item: Option<u64>, attribute: PalletNftsPalletAttributes, value: Bytes], { collection: u32, item: Option<u64>, attribute: PalletNftsPalletAttributes, value: Bytes }>;
      /**
       * New attributes have been set for an `item` of the `collection`.
       **/
      PreSignedAttributesSet: AugmentedEvent<ApiType, [collection: u32, item: u64, namespace: PalletNftsAttributeNamespace], { collection: u32, item: u64, namespace: PalletNftsAttributeNamespace }>;
      /**
       * The deposit for a set of `item`s within a `collection` has been updated.
       **/
      Redeposited: AugmentedEvent<ApiType, [collection: u32, successfulItems: Vec<u64>], { collection: u32, successfulItems: Vec<u64> }>;
      /**
       * The swap was cancelled.
       **/
      SwapCancelled: AugmentedEvent<ApiType, [offeredCollection: u32, offeredItem: u64, desiredCollection: u32, desiredItem: Option<u64>, price: Option<PalletNftsPriceWithDirection>, deadline: u32], { offeredCollection: u32, offeredItem: u64, desiredCollection: u32, desiredItem: Option<u64>, price: Option<PalletNftsPriceWithDirection>, deadline: u32 }>;
      /**
       * The swap has been claimed.
       **/
      SwapClaimed: AugmentedEvent<ApiType, [sentCollection: u32, sentItem: u64, sentItemOwner: AccountId32, receivedCollection: u32, receivedItem: u64, receivedItemOwner: AccountId32, price: Option<PalletNftsPriceWithDirection>, deadline: u32], { sentCollection: u32, sentItem: u64, sentItemOwner: AccountId32, receivedCollection: u32, receivedItem: u64, receivedItemOwner: AccountId32, price: Option<PalletNftsPriceWithDirection>, deadline: u32 }>;
      /**
       * An `item` swap intent was created.
       **/
      SwapCreated: AugmentedEvent<ApiType, [offeredCollection: u32, offeredItem: u64, desiredCollection: u32, desiredItem: Option<u64>, price: Option<PalletNftsPriceWithDirection>, deadline: u32], { offeredCollection: u32, offeredItem: u64, desiredCollection: u32, desiredItem: Option<u64>, price: Option<PalletNftsPriceWithDirection>, deadline: u32 }>;
      /**
       * The management team changed.
       **/
      TeamChanged: AugmentedEvent<ApiType, [collection: u32, issuer: Option<AccountId32>, admin: Option<AccountId32>, freezer: Option<AccountId32>], { collection: u32, issuer: Option<AccountId32>, admin: Option<AccountId32>, freezer: Option<AccountId32> }>;
      /**
       * A tip was sent.
       **/
      TipSent: AugmentedEvent<ApiType, [collection: u32, item: u64, sender: AccountId32, receiver: AccountId32, amount: u128], { collection: u32, item: u64, sender: AccountId32, receiver: AccountId32, amount: u128 }>;
      /**
       * An `item` of a `collection` has been approved by the `owner` for transfer by
       * a `delegate`.
       **/
      TransferApproved: AugmentedEvent<ApiType, [collection: u32, item: u64, owner: AccountId32, delegate: AccountId32, deadline: Option<u32>], { collection: u32, item: u64, owner: AccountId32, delegate: AccountId32, deadline: Option<u32> }>;
      /**
       * An `item` was transferred.
       **/
      Transferred: AugmentedEvent<ApiType, [collection: u32, item: u64, from: AccountId32, to: AccountId32], { collection: u32, item: u64, from: AccountId32, to: AccountId32 }>;
    };
    registry: {
      /**
       * What a device says about itself was stored.
       **/
      DeviceDescribed: AugmentedEvent<ApiType, [device: H256, serial: u64], { device: H256, serial: u64 }>;
      /**
       * An owner offered a device's doors to a buyer, or took the offer back.
       **/
      DeviceOffered: AugmentedEvent<ApiType, [device: H256, buyer: Option<AccountId32>], { device: H256, buyer: Option<AccountId32> }>;
      /**
       * An owner accepted a device's registration, or a revision of it.
       **/
      DeviceRegistered: AugmentedEvent<ApiType, [device: H256, owner: AccountId32, revision: u32], { device: H256, owner: AccountId32, revision: u32 }>;
      /**
       * An owner retired a device.
       **/
      DeviceRetired: AugmentedEvent<ApiType, [device: H256, owner: AccountId32], { device: H256, owner: AccountId32 }>;
      /**
       * The buyer's device has taken the place of the one that was just retired.
       **/
      DeviceTakenOver: AugmentedEvent<ApiType, [device: H256, successor: H256, buyer: AccountId32], { device: H256, successor: H256, buyer: AccountId32 }>;
      /**
       * A member enrolled an account, or lifted its suspension.
       **/
      Enrolled: AugmentedEvent<ApiType, [account: AccountId32, by: AccountId32], { account: AccountId32, by: AccountId32 }>;
      /**
       * A member gave an enroller a budget, or withdrew it.
       **/
      EnrollerSet: AugmentedEvent<ApiType, [enroller: AccountId32, member: AccountId32, budget: Option<u32>], { enroller: AccountId32, member: AccountId32, budget: Option<u32> }>;
      /**
       * An account named its guardians, or did away with them.
       **/
      GuardiansSet: AugmentedEvent<ApiType, [account: AccountId32], { account: AccountId32 }>;
      /**
       * An account has one more key.
       **/
      KeyAdded: AugmentedEvent<ApiType, [account: AccountId32, key: AccountId32], { account: AccountId32, key: AccountId32 }>;
      /**
       * A key no longer signs for an account.
       **/
      KeyRemoved: AugmentedEvent<ApiType, [account: AccountId32, key: AccountId32], { account: AccountId32, key: AccountId32 }>;
      /**
       * An enroller raised a quota, or set it back to the default.
       **/
      QuotaRaised: AugmentedEvent<ApiType, [account: AccountId32, by: AccountId32], { account: AccountId32, by: AccountId32 }>;
      /**
       * A guardian backed a new key for an account.
       **/
      RecoveryBacked: AugmentedEvent<ApiType, [account: AccountId32, key: AccountId32, guardian: AccountId32], { account: AccountId32, key: AccountId32, guardian: AccountId32 }>;
      /**
       * An account keeps its keys, and its guardians must start again.
       **/
      RecoveryCancelled: AugmentedEvent<ApiType, [account: AccountId32], { account: AccountId32 }>;
      /**
       * Enough guardians agree. From `at` on, `key` alone signs for the account.
       **/
      RecoveryStarted: AugmentedEvent<ApiType, [account: AccountId32, key: AccountId32, at: u64], { account: AccountId32, key: AccountId32, at: u64 }>;
      /**
       * One of an account's keys published a sealing key.
       **/
      SealingKeyPublished: AugmentedEvent<ApiType, [account: AccountId32, key: AccountId32], { account: AccountId32, key: AccountId32 }>;
      /**
       * A member suspended a participant.
       **/
      Suspended: AugmentedEvent<ApiType, [account: AccountId32, by: AccountId32], { account: AccountId32, by: AccountId32 }>;
      /**
       * A retired device's tokoins pass to the one that replaces it.
       **/
      TokoinsKept: AugmentedEvent<ApiType, [device: H256, successor: H256], { device: H256, successor: H256 }>;
    };
    system: {
      /**
       * `:code` was updated to the code with the given hash.
       **/
      CodeUpdated: AugmentedEvent<ApiType, [hash_: H256], { hash_: H256 }>;
      /**
       * An extrinsic failed.
       **/
      ExtrinsicFailed: AugmentedEvent<ApiType, [dispatchError: SpRuntimeDispatchError, dispatchInfo: FrameSystemDispatchEventInfo], { dispatchError: SpRuntimeDispatchError, dispatchInfo: FrameSystemDispatchEventInfo }>;
      /**
       * An extrinsic completed successfully.
       **/
      ExtrinsicSuccess: AugmentedEvent<ApiType, [dispatchInfo: FrameSystemDispatchEventInfo], { dispatchInfo: FrameSystemDispatchEventInfo }>;
      /**
       * An account was reaped.
       **/
      KilledAccount: AugmentedEvent<ApiType, [account: AccountId32], { account: AccountId32 }>;
      /**
       * A new account was created.
       **/
      NewAccount: AugmentedEvent<ApiType, [account: AccountId32], { account: AccountId32 }>;
      /**
       * An invalid authorized upgrade was rejected while trying to apply it.
       **/
      RejectedInvalidAuthorizedUpgrade: AugmentedEvent<ApiType, [codeHash: H256, error: SpRuntimeDispatchError], { codeHash: H256, error: SpRuntimeDispatchError }>;
      /**
       * On on-chain remark happened.
       **/
      Remarked: AugmentedEvent<ApiType, [sender: AccountId32, hash_: H256], { sender: AccountId32, hash_: H256 }>;
      /**
       * An upgrade was authorized.
       **/
      UpgradeAuthorized: AugmentedEvent<ApiType, [codeHash: H256, checkVersion: bool], { codeHash: H256, checkVersion: bool }>;
    };
    tokoin: {
      /**
       * The device saw a violation.
       **/
      Alerted: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32, violation: TokoinProtocolMessageViolation], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32, violation: TokoinProtocolMessageViolation }>;
      /**
       * The device signed the outcome of a visit.
       **/
      Attested: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32, verdict: TokoinProtocolMessageVerdict, evidence: H256, late: bool], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32, verdict: TokoinProtocolMessageVerdict, evidence: H256, late: bool }>;
      /**
       * The device claimed a tokoin, and may open.
       **/
      Claimed: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32 }>;
      /**
       * An owner minted a tokoin, and holds it.
       **/
      Created: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32 }>;
      /**
       * A tokoin's period is over.
       **/
      Expired: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32 }>;
      /**
       * A participant made a group, and manages it.
       **/
      GroupCreated: AugmentedEvent<ApiType, [group: u32, name: Bytes, manager: AccountId32], { group: u32, name: Bytes, manager: AccountId32 }>;
      /**
       * The manager handed a group over.
       **/
      GroupHandedOver: AugmentedEvent<ApiType, [group: u32, from: AccountId32, to: AccountId32], { group: u32, from: AccountId32, to: AccountId32 }>;
      /**
       * The tokoins that were just transferred went to an invitation's guest.
       **/
      InvitationAccepted: AugmentedEvent<ApiType, [invitation: TokoinProtocolTokoinTokoinId, guest: AccountId32], { invitation: TokoinProtocolTokoinTokoinId, guest: AccountId32 }>;
      /**
       * The tokoins that were just created wait for a guest.
       **/
      Invited: AugmentedEvent<ApiType, [invitation: TokoinProtocolTokoinTokoinId, tokoins: u32], { invitation: TokoinProtocolTokoinTokoinId, tokoins: u32 }>;
      /**
       * An owner gave a manager a mandate, in place of any earlier one.
       **/
      ManagerSet: AugmentedEvent<ApiType, [owner: AccountId32, manager: AccountId32], { owner: AccountId32, manager: AccountId32 }>;
      /**
       * A manager's mandate has ended. The tokoins that it minted stay.
       **/
      ManagerWithdrawn: AugmentedEvent<ApiType, [owner: AccountId32, manager: AccountId32], { owner: AccountId32, manager: AccountId32 }>;
      /**
       * The manager added a member.
       **/
      MemberAdded: AugmentedEvent<ApiType, [group: u32, member: AccountId32], { group: u32, member: AccountId32 }>;
      /**
       * The member who was just removed stays in the accumulator, and is barred instead.
       **/
      MemberBarred: AugmentedEvent<ApiType, [group: u32, member: AccountId32], { group: u32, member: AccountId32 }>;
      /**
       * The manager removed a member.
       **/
      MemberRemoved: AugmentedEvent<ApiType, [group: u32, member: AccountId32], { group: u32, member: AccountId32 }>;
      /**
       * The owner replaced the policy, which also withdraws a presented tokoin.
       **/
      Modified: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32 }>;
      /**
       * The device gave notice of its door: 1 left unlocked, 2 locked again, 3 held open, or
       * 4 unlocked late.
       **/
      Noticed: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, visit: u32, incident: u16], { tokoin: TokoinProtocolTokoinTokoinId, visit: u32, incident: u16 }>;
      /**
       * The device said how far a visit went.
       **/
      PassageNoted: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, visit: u32, passage: TokoinProtocolPassage], { tokoin: TokoinProtocolTokoinTokoinId, visit: u32, passage: TokoinProtocolPassage }>;
      /**
       * The holder redeemed a tokoin, which now waits for the device.
       **/
      Presented: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, subject: AccountId32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, subject: AccountId32 }>;
      /**
       * The chain or the device refused a redemption. No use is spent.
       **/
      Refused: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, subject: AccountId32, visit: Option<u32>, refusal: TokoinProtocolTokoinRefusal], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, subject: AccountId32, visit: Option<u32>, refusal: TokoinProtocolTokoinRefusal }>;
      /**
       * The tokoin that was just created takes an expired one's place.
       **/
      Reissued: AugmentedEvent<ApiType, [expired: TokoinProtocolTokoinTokoinId, tokoin: TokoinProtocolTokoinTokoinId], { expired: TokoinProtocolTokoinTokoinId, tokoin: TokoinProtocolTokoinTokoinId }>;
      /**
       * The owner revoked a tokoin. During a visit `ended` is false, and this comes again at its end.
       **/
      Revoked: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, ended: bool], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, ended: bool }>;
      /**
       * More keys can read a tokoin's sealed terms.
       **/
      Shared: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId], { tokoin: TokoinProtocolTokoinTokoinId }>;
      /**
       * A tokoin's last use is spent.
       **/
      Spent: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32 }>;
      /**
       * The redemption that was just refused as `Stale` named other terms than these.
       **/
      TermsChanged: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, terms: H256], { tokoin: TokoinProtocolTokoinTokoinId, terms: H256 }>;
      /**
       * A tokoin changed hands.
       **/
      Transferred: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, from: AccountId32, to: AccountId32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, from: AccountId32, to: AccountId32 }>;
      /**
       * No verdict came by the deadline. The use stays spent.
       **/
      Unattested: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32], { tokoin: TokoinProtocolTokoinTokoinId, entry: u32, visit: u32 }>;
      /**
       * The device's lock confirmed that it had unlocked.
       **/
      Unlocked: AugmentedEvent<ApiType, [tokoin: TokoinProtocolTokoinTokoinId, visit: u32], { tokoin: TokoinProtocolTokoinTokoinId, visit: u32 }>;
    };
    utility: {
      /**
       * Batch of dispatches completed fully with no error.
       **/
      BatchCompleted: AugmentedEvent<ApiType, []>;
      /**
       * Batch of dispatches completed but has errors.
       **/
      BatchCompletedWithErrors: AugmentedEvent<ApiType, []>;
      /**
       * Batch of dispatches did not complete fully. Index of first failing dispatch given, as
       * well as the error.
       **/
      BatchInterrupted: AugmentedEvent<ApiType, [index: u32, error: SpRuntimeDispatchError], { index: u32, error: SpRuntimeDispatchError }>;
      /**
       * A call was dispatched.
       **/
      DispatchedAs: AugmentedEvent<ApiType, [result: Result<Null, SpRuntimeDispatchError>], { result: Result<Null, SpRuntimeDispatchError> }>;
      /**
       * The fallback call was dispatched.
       **/
      IfElseFallbackCalled: AugmentedEvent<ApiType, [mainError: SpRuntimeDispatchError], { mainError: SpRuntimeDispatchError }>;
      /**
       * Main call was dispatched.
       **/
      IfElseMainSuccess: AugmentedEvent<ApiType, []>;
      /**
       * A single item within a Batch of dispatches has completed with no error.
       **/
      ItemCompleted: AugmentedEvent<ApiType, []>;
      /**
       * A single item within a Batch of dispatches has completed with error.
       **/
      ItemFailed: AugmentedEvent<ApiType, [error: SpRuntimeDispatchError], { error: SpRuntimeDispatchError }>;
    };
  } // AugmentedEvents
} // declare module
