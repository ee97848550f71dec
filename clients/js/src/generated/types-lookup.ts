// Auto-generated via `yarn polkadot-types-from-defs`, do not edit
/* eslint-disable */

// import type lookup before we augment - in some environments
// this is required to allow for ambient/previous definitions
import '@polkadot/types/lookup';

import type { BTreeMap, Bytes, Compact, Enum, Null, Option, Result, Struct, Text, U8aFixed, Vec, bool, i16, i32, u128, u16, u32, u64, u8 } from '@polkadot/types-codec';
import type { ITuple } from '@polkadot/types-codec/types';
import type { AccountId32, Call, H256, MultiAddress } from '@polkadot/types/interfaces/runtime';
import type { Event } from '@polkadot/types/interfaces/system';

declare module '@polkadot/types/lookup' {
  /** @name FrameSystemAccountInfo (3) */
  interface FrameSystemAccountInfo extends Struct {
    readonly nonce: u32;
    readonly consumers: u32;
    readonly providers: u32;
    readonly sufficients: u32;
    readonly data: PalletBalancesAccountData;
  }

  /** @name PalletBalancesAccountData (5) */
  interface PalletBalancesAccountData extends Struct {
    readonly free: u128;
    readonly reserved: u128;
    readonly frozen: u128;
    readonly flags: u128;
  }

  /** @name FrameSupportDispatchPerDispatchClassWeight (9) */
  interface FrameSupportDispatchPerDispatchClassWeight extends Struct {
    readonly normal: SpWeightsWeightV2Weight;
    readonly operational: SpWeightsWeightV2Weight;
    readonly mandatory: SpWeightsWeightV2Weight;
  }

  /** @name SpWeightsWeightV2Weight (10) */
  interface SpWeightsWeightV2Weight extends Struct {
    readonly refTime: Compact<u64>;
    readonly proofSize: Compact<u64>;
  }

  /** @name SpRuntimeDigest (15) */
  interface SpRuntimeDigest extends Struct {
    readonly logs: Vec<SpRuntimeDigestDigestItem>;
  }

  /** @name SpRuntimeDigestDigestItem (17) */
  interface SpRuntimeDigestDigestItem extends Enum {
    readonly isOther: boolean;
    readonly asOther: Bytes;
    readonly isConsensus: boolean;
    readonly asConsensus: ITuple<[U8aFixed, Bytes]>;
    readonly isSeal: boolean;
    readonly asSeal: ITuple<[U8aFixed, Bytes]>;
    readonly isPreRuntime: boolean;
    readonly asPreRuntime: ITuple<[U8aFixed, Bytes]>;
    readonly isRuntimeEnvironmentUpdated: boolean;
    readonly type: 'Other' | 'Consensus' | 'Seal' | 'PreRuntime' | 'RuntimeEnvironmentUpdated';
  }

  /** @name FrameSystemEventRecord (20) */
  interface FrameSystemEventRecord extends Struct {
    readonly phase: FrameSystemPhase;
    readonly event: Event;
    readonly topics: Vec<H256>;
  }

  /** @name FrameSystemEvent (22) */
  interface FrameSystemEvent extends Enum {
    readonly isExtrinsicSuccess: boolean;
    readonly asExtrinsicSuccess: {
      readonly dispatchInfo: FrameSystemDispatchEventInfo;
    } & Struct;
    readonly isExtrinsicFailed: boolean;
    readonly asExtrinsicFailed: {
      readonly dispatchError: SpRuntimeDispatchError;
      readonly dispatchInfo: FrameSystemDispatchEventInfo;
    } & Struct;
    readonly isCodeUpdated: boolean;
    readonly asCodeUpdated: {
      readonly hash_: H256;
    } & Struct;
    readonly isNewAccount: boolean;
    readonly asNewAccount: {
      readonly account: AccountId32;
    } & Struct;
    readonly isKilledAccount: boolean;
    readonly asKilledAccount: {
      readonly account: AccountId32;
    } & Struct;
    readonly isRemarked: boolean;
    readonly asRemarked: {
      readonly sender: AccountId32;
      readonly hash_: H256;
    } & Struct;
    readonly isUpgradeAuthorized: boolean;
    readonly asUpgradeAuthorized: {
      readonly codeHash: H256;
      readonly checkVersion: bool;
    } & Struct;
    readonly isRejectedInvalidAuthorizedUpgrade: boolean;
    readonly asRejectedInvalidAuthorizedUpgrade: {
      readonly codeHash: H256;
      readonly error: SpRuntimeDispatchError;
    } & Struct;
    readonly type: 'ExtrinsicSuccess' | 'ExtrinsicFailed' | 'CodeUpdated' | 'NewAccount' | 'KilledAccount' | 'Remarked' | 'UpgradeAuthorized' | 'RejectedInvalidAuthorizedUpgrade';
  }

  /** @name FrameSystemDispatchEventInfo (23) */
  interface FrameSystemDispatchEventInfo extends Struct {
    readonly weight: SpWeightsWeightV2Weight;
    readonly class: FrameSupportDispatchDispatchClass;
    readonly paysFee: FrameSupportDispatchPays;
  }

  /** @name FrameSupportDispatchDispatchClass (24) */
  interface FrameSupportDispatchDispatchClass extends Enum {
    readonly isNormal: boolean;
    readonly isOperational: boolean;
    readonly isMandatory: boolean;
    readonly type: 'Normal' | 'Operational' | 'Mandatory';
  }

  /** @name FrameSupportDispatchPays (25) */
  interface FrameSupportDispatchPays extends Enum {
    readonly isYes: boolean;
    readonly isNo: boolean;
    readonly type: 'Yes' | 'No';
  }

  /** @name SpRuntimeDispatchError (26) */
  interface SpRuntimeDispatchError extends Enum {
    readonly isOther: boolean;
    readonly isCannotLookup: boolean;
    readonly isBadOrigin: boolean;
    readonly isModule: boolean;
    readonly asModule: SpRuntimeModuleError;
    readonly isConsumerRemaining: boolean;
    readonly isNoProviders: boolean;
    readonly isTooManyConsumers: boolean;
    readonly isToken: boolean;
    readonly asToken: SpRuntimeTokenError;
    readonly isArithmetic: boolean;
    readonly asArithmetic: SpArithmeticArithmeticError;
    readonly isTransactional: boolean;
    readonly asTransactional: SpRuntimeTransactionalError;
    readonly isExhausted: boolean;
    readonly isCorruption: boolean;
    readonly isUnavailable: boolean;
    readonly isRootNotAllowed: boolean;
    readonly isTrie: boolean;
    readonly asTrie: SpRuntimeProvingTrieTrieError;
    readonly type: 'Other' | 'CannotLookup' | 'BadOrigin' | 'Module' | 'ConsumerRemaining' | 'NoProviders' | 'TooManyConsumers' | 'Token' | 'Arithmetic' | 'Transactional' | 'Exhausted' | 'Corruption' | 'Unavailable' | 'RootNotAllowed' | 'Trie';
  }

  /** @name SpRuntimeModuleError (27) */
  interface SpRuntimeModuleError extends Struct {
    readonly index: u8;
    readonly error: U8aFixed;
  }

  /** @name SpRuntimeTokenError (28) */
  interface SpRuntimeTokenError extends Enum {
    readonly isFundsUnavailable: boolean;
    readonly isOnlyProvider: boolean;
    readonly isBelowMinimum: boolean;
    readonly isCannotCreate: boolean;
    readonly isUnknownAsset: boolean;
    readonly isFrozen: boolean;
    readonly isUnsupported: boolean;
    readonly isCannotCreateHold: boolean;
    readonly isNotExpendable: boolean;
    readonly isBlocked: boolean;
    readonly type: 'FundsUnavailable' | 'OnlyProvider' | 'BelowMinimum' | 'CannotCreate' | 'UnknownAsset' | 'Frozen' | 'Unsupported' | 'CannotCreateHold' | 'NotExpendable' | 'Blocked';
  }

  /** @name SpArithmeticArithmeticError (29) */
  interface SpArithmeticArithmeticError extends Enum {
    readonly isUnderflow: boolean;
    readonly isOverflow: boolean;
    readonly isDivisionByZero: boolean;
    readonly type: 'Underflow' | 'Overflow' | 'DivisionByZero';
  }

  /** @name SpRuntimeTransactionalError (30) */
  interface SpRuntimeTransactionalError extends Enum {
    readonly isLimitReached: boolean;
    readonly isNoLayer: boolean;
    readonly type: 'LimitReached' | 'NoLayer';
  }

  /** @name SpRuntimeProvingTrieTrieError (31) */
  interface SpRuntimeProvingTrieTrieError extends Enum {
    readonly isInvalidStateRoot: boolean;
    readonly isIncompleteDatabase: boolean;
    readonly isValueAtIncompleteKey: boolean;
    readonly isDecoderError: boolean;
    readonly isInvalidHash: boolean;
    readonly isDuplicateKey: boolean;
    readonly isExtraneousNode: boolean;
    readonly isExtraneousValue: boolean;
    readonly isExtraneousHashReference: boolean;
    readonly isInvalidChildReference: boolean;
    readonly isValueMismatch: boolean;
    readonly isIncompleteProof: boolean;
    readonly isRootMismatch: boolean;
    readonly isDecodeError: boolean;
    readonly type: 'InvalidStateRoot' | 'IncompleteDatabase' | 'ValueAtIncompleteKey' | 'DecoderError' | 'InvalidHash' | 'DuplicateKey' | 'ExtraneousNode' | 'ExtraneousValue' | 'ExtraneousHashReference' | 'InvalidChildReference' | 'ValueMismatch' | 'IncompleteProof' | 'RootMismatch' | 'DecodeError';
  }

  /** @name PalletBalancesEvent (32) */
  interface PalletBalancesEvent extends Enum {
    readonly isEndowed: boolean;
    readonly asEndowed: {
      readonly account: AccountId32;
      readonly freeBalance: u128;
    } & Struct;
    readonly isDustLost: boolean;
    readonly asDustLost: {
      readonly account: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isTransfer: boolean;
    readonly asTransfer: {
      readonly from: AccountId32;
      readonly to: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isBalanceSet: boolean;
    readonly asBalanceSet: {
      readonly who: AccountId32;
      readonly free: u128;
    } & Struct;
    readonly isReserved: boolean;
    readonly asReserved: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isUnreserved: boolean;
    readonly asUnreserved: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isReserveRepatriated: boolean;
    readonly asReserveRepatriated: {
      readonly from: AccountId32;
      readonly to: AccountId32;
      readonly amount: u128;
      readonly destinationStatus: FrameSupportTokensMiscBalanceStatus;
    } & Struct;
    readonly isDeposit: boolean;
    readonly asDeposit: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isWithdraw: boolean;
    readonly asWithdraw: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isSlashed: boolean;
    readonly asSlashed: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isMinted: boolean;
    readonly asMinted: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isMintedCredit: boolean;
    readonly asMintedCredit: {
      readonly amount: u128;
    } & Struct;
    readonly isBurned: boolean;
    readonly asBurned: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isBurnedDebt: boolean;
    readonly asBurnedDebt: {
      readonly amount: u128;
    } & Struct;
    readonly isSuspended: boolean;
    readonly asSuspended: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isRestored: boolean;
    readonly asRestored: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isUpgraded: boolean;
    readonly asUpgraded: {
      readonly who: AccountId32;
    } & Struct;
    readonly isIssued: boolean;
    readonly asIssued: {
      readonly amount: u128;
    } & Struct;
    readonly isRescinded: boolean;
    readonly asRescinded: {
      readonly amount: u128;
    } & Struct;
    readonly isLocked: boolean;
    readonly asLocked: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isUnlocked: boolean;
    readonly asUnlocked: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isFrozen: boolean;
    readonly asFrozen: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isThawed: boolean;
    readonly asThawed: {
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isTotalIssuanceForced: boolean;
    readonly asTotalIssuanceForced: {
      readonly old: u128;
      readonly new_: u128;
    } & Struct;
    readonly isHeld: boolean;
    readonly asHeld: {
      readonly reason: TokoinRuntimeRuntimeHoldReason;
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isBurnedHeld: boolean;
    readonly asBurnedHeld: {
      readonly reason: TokoinRuntimeRuntimeHoldReason;
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isTransferOnHold: boolean;
    readonly asTransferOnHold: {
      readonly reason: TokoinRuntimeRuntimeHoldReason;
      readonly source: AccountId32;
      readonly dest: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isTransferAndHold: boolean;
    readonly asTransferAndHold: {
      readonly reason: TokoinRuntimeRuntimeHoldReason;
      readonly source: AccountId32;
      readonly dest: AccountId32;
      readonly transferred: u128;
    } & Struct;
    readonly isReleased: boolean;
    readonly asReleased: {
      readonly reason: TokoinRuntimeRuntimeHoldReason;
      readonly who: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isUnexpected: boolean;
    readonly asUnexpected: PalletBalancesUnexpectedKind;
    readonly type: 'Endowed' | 'DustLost' | 'Transfer' | 'BalanceSet' | 'Reserved' | 'Unreserved' | 'ReserveRepatriated' | 'Deposit' | 'Withdraw' | 'Slashed' | 'Minted' | 'MintedCredit' | 'Burned' | 'BurnedDebt' | 'Suspended' | 'Restored' | 'Upgraded' | 'Issued' | 'Rescinded' | 'Locked' | 'Unlocked' | 'Frozen' | 'Thawed' | 'TotalIssuanceForced' | 'Held' | 'BurnedHeld' | 'TransferOnHold' | 'TransferAndHold' | 'Released' | 'Unexpected';
  }

  /** @name FrameSupportTokensMiscBalanceStatus (33) */
  interface FrameSupportTokensMiscBalanceStatus extends Enum {
    readonly isFree: boolean;
    readonly isReserved: boolean;
    readonly type: 'Free' | 'Reserved';
  }

  /** @name TokoinRuntimeRuntimeHoldReason (34) */
  interface TokoinRuntimeRuntimeHoldReason extends Enum {
    readonly isContracts: boolean;
    readonly asContracts: PalletContractsHoldReason;
    readonly type: 'Contracts';
  }

  /** @name PalletContractsHoldReason (35) */
  interface PalletContractsHoldReason extends Enum {
    readonly isCodeUploadDepositReserve: boolean;
    readonly isStorageDepositReserve: boolean;
    readonly type: 'CodeUploadDepositReserve' | 'StorageDepositReserve';
  }

  /** @name PalletBalancesUnexpectedKind (36) */
  interface PalletBalancesUnexpectedKind extends Enum {
    readonly isBalanceUpdated: boolean;
    readonly isFailedToMutateAccount: boolean;
    readonly type: 'BalanceUpdated' | 'FailedToMutateAccount';
  }

  /** @name PalletUtilityEvent (37) */
  interface PalletUtilityEvent extends Enum {
    readonly isBatchInterrupted: boolean;
    readonly asBatchInterrupted: {
      readonly index: u32;
      readonly error: SpRuntimeDispatchError;
    } & Struct;
    readonly isBatchCompleted: boolean;
    readonly isBatchCompletedWithErrors: boolean;
    readonly isItemCompleted: boolean;
    readonly isItemFailed: boolean;
    readonly asItemFailed: {
      readonly error: SpRuntimeDispatchError;
    } & Struct;
    readonly isDispatchedAs: boolean;
    readonly asDispatchedAs: {
      readonly result: Result<Null, SpRuntimeDispatchError>;
    } & Struct;
    readonly isIfElseMainSuccess: boolean;
    readonly isIfElseFallbackCalled: boolean;
    readonly asIfElseFallbackCalled: {
      readonly mainError: SpRuntimeDispatchError;
    } & Struct;
    readonly type: 'BatchInterrupted' | 'BatchCompleted' | 'BatchCompletedWithErrors' | 'ItemCompleted' | 'ItemFailed' | 'DispatchedAs' | 'IfElseMainSuccess' | 'IfElseFallbackCalled';
  }

  /** @name PalletNftsEvent (40) */
  interface PalletNftsEvent extends Enum {
    readonly isCreated: boolean;
    readonly asCreated: {
      readonly collection: u32;
      readonly creator: AccountId32;
      readonly owner: AccountId32;
    } & Struct;
    readonly isForceCreated: boolean;
    readonly asForceCreated: {
      readonly collection: u32;
      readonly owner: AccountId32;
    } & Struct;
    readonly isDestroyed: boolean;
    readonly asDestroyed: {
      readonly collection: u32;
    } & Struct;
    readonly isIssued: boolean;
    readonly asIssued: {
      readonly collection: u32;
      readonly item: u64;
      readonly owner: AccountId32;
    } & Struct;
    readonly isTransferred: boolean;
    readonly asTransferred: {
      readonly collection: u32;
      readonly item: u64;
      readonly from: AccountId32;
      readonly to: AccountId32;
    } & Struct;
    readonly isBurned: boolean;
    readonly asBurned: {
      readonly collection: u32;
      readonly item: u64;
      readonly owner: AccountId32;
    } & Struct;
    readonly isItemTransferLocked: boolean;
    readonly asItemTransferLocked: {
      readonly collection: u32;
      readonly item: u64;
    } & Struct;
    readonly isItemTransferUnlocked: boolean;
    readonly asItemTransferUnlocked: {
      readonly collection: u32;
      readonly item: u64;
    } & Struct;
    readonly isItemPropertiesLocked: boolean;
    readonly asItemPropertiesLocked: {
      readonly collection: u32;
      readonly item: u64;
      readonly lockMetadata: bool;
      readonly lockAttributes: bool;
    } & Struct;
    readonly isCollectionLocked: boolean;
    readonly asCollectionLocked: {
      readonly collection: u32;
    } & Struct;
    readonly isOwnerChanged: boolean;
    readonly asOwnerChanged: {
      readonly collection: u32;
      readonly newOwner: AccountId32;
    } & Struct;
    readonly isTeamChanged: boolean;
    readonly asTeamChanged: {
      readonly collection: u32;
      readonly issuer: Option<AccountId32>;
      readonly admin: Option<AccountId32>;
      readonly freezer: Option<AccountId32>;
    } & Struct;
    readonly isTransferApproved: boolean;
    readonly asTransferApproved: {
      readonly collection: u32;
      readonly item: u64;
      readonly owner: AccountId32;
      readonly delegate: AccountId32;
      readonly deadline: Option<u32>;
    } & Struct;
    readonly isApprovalCancelled: boolean;
    readonly asApprovalCancelled: {
      readonly collection: u32;
      readonly item: u64;
      readonly owner: AccountId32;
      readonly delegate: AccountId32;
    } & Struct;
    readonly isAllApprovalsCancelled: boolean;
    readonly asAllApprovalsCancelled: {
      readonly collection: u32;
      readonly item: u64;
      readonly owner: AccountId32;
    } & Struct;
    readonly isCollectionConfigChanged: boolean;
    readonly asCollectionConfigChanged: {
      readonly collection: u32;
    } & Struct;
    readonly isCollectionMetadataSet: boolean;
    readonly asCollectionMetadataSet: {
      readonly collection: u32;
      readonly data: Bytes;
    } & Struct;
    readonly isCollectionMetadataCleared: boolean;
    readonly asCollectionMetadataCleared: {
      readonly collection: u32;
    } & Struct;
    readonly isItemMetadataSet: boolean;
    readonly asItemMetadataSet: {
      readonly collection: u32;
      readonly item: u64;
      readonly data: Bytes;
    } & Struct;
    readonly isItemMetadataCleared: boolean;
    readonly asItemMetadataCleared: {
      readonly collection: u32;
      readonly item: u64;
    } & Struct;
    readonly isRedeposited: boolean;
    readonly asRedeposited: {
      readonly collection: u32;
      readonly successfulItems: Vec<u64>;
    } & Struct;
    readonly isAttributeSet: boolean;
    readonly asAttributeSet: {
      readonly collection: u32;
      readonly maybeItem: Option<u64>;
      readonly key: Bytes;
      readonly value: Bytes;
      readonly namespace: PalletNftsAttributeNamespace;
    } & Struct;
    readonly isAttributeCleared: boolean;
    readonly asAttributeCleared: {
      readonly collection: u32;
      readonly maybeItem: Option<u64>;
      readonly key: Bytes;
      readonly namespace: PalletNftsAttributeNamespace;
    } & Struct;
    readonly isItemAttributesApprovalAdded: boolean;
    readonly asItemAttributesApprovalAdded: {
      readonly collection: u32;
      readonly item: u64;
      readonly delegate: AccountId32;
    } & Struct;
    readonly isItemAttributesApprovalRemoved: boolean;
    readonly asItemAttributesApprovalRemoved: {
      readonly collection: u32;
      readonly item: u64;
      readonly delegate: AccountId32;
    } & Struct;
    readonly isOwnershipAcceptanceChanged: boolean;
    readonly asOwnershipAcceptanceChanged: {
      readonly who: AccountId32;
      readonly maybeCollection: Option<u32>;
    } & Struct;
    readonly isCollectionMaxSupplySet: boolean;
    readonly asCollectionMaxSupplySet: {
      readonly collection: u32;
      readonly maxSupply: u32;
    } & Struct;
    readonly isCollectionMintSettingsUpdated: boolean;
    readonly asCollectionMintSettingsUpdated: {
      readonly collection: u32;
    } & Struct;
    readonly isNextCollectionIdIncremented: boolean;
    readonly asNextCollectionIdIncremented: {
      readonly nextId: Option<u32>;
    } & Struct;
    readonly isItemPriceSet: boolean;
    readonly asItemPriceSet: {
      readonly collection: u32;
      readonly item: u64;
      readonly price: u128;
      readonly whitelistedBuyer: Option<AccountId32>;
    } & Struct;
    readonly isItemPriceRemoved: boolean;
    readonly asItemPriceRemoved: {
      readonly collection: u32;
      readonly item: u64;
    } & Struct;
    readonly isItemBought: boolean;
    readonly asItemBought: {
      readonly collection: u32;
      readonly item: u64;
      readonly price: u128;
      readonly seller: AccountId32;
      readonly buyer: AccountId32;
    } & Struct;
    readonly isTipSent: boolean;
    readonly asTipSent: {
      readonly collection: u32;
      readonly item: u64;
      readonly sender: AccountId32;
      readonly receiver: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isSwapCreated: boolean;
    readonly asSwapCreated: {
      readonly offeredCollection: u32;
      readonly offeredItem: u64;
      readonly desiredCollection: u32;
      readonly desiredItem: Option<u64>;
      readonly price: Option<PalletNftsPriceWithDirection>;
      readonly deadline: u32;
    } & Struct;
    readonly isSwapCancelled: boolean;
    readonly asSwapCancelled: {
      readonly offeredCollection: u32;
      readonly offeredItem: u64;
      readonly desiredCollection: u32;
      readonly desiredItem: Option<u64>;
      readonly price: Option<PalletNftsPriceWithDirection>;
      readonly deadline: u32;
    } & Struct;
    readonly isSwapClaimed: boolean;
    readonly asSwapClaimed: {
      readonly sentCollection: u32;
      readonly sentItem: u64;
      readonly sentItemOwner: AccountId32;
      readonly receivedCollection: u32;
      readonly receivedItem: u64;
      readonly receivedItemOwner: AccountId32;
      readonly price: Option<PalletNftsPriceWithDirection>;
      readonly deadline: u32;
    } & Struct;
    readonly isPreSignedAttributesSet: boolean;
    readonly asPreSignedAttributesSet: {
      readonly collection: u32;
      readonly item: u64;
      readonly namespace: PalletNftsAttributeNamespace;
    } & Struct;
    readonly isPalletAttributeSet: boolean;
    readonly asPalletAttributeSet: {
      readonly collection: u32;
      readonly item: Option<u64>;
      readonly attribute: PalletNftsPalletAttributes;
      readonly value: Bytes;
    } & Struct;
    readonly type: 'Created' | 'ForceCreated' | 'Destroyed' | 'Issued' | 'Transferred' | 'Burned' | 'ItemTransferLocked' | 'ItemTransferUnlocked' | 'ItemPropertiesLocked' | 'CollectionLocked' | 'OwnerChanged' | 'TeamChanged' | 'TransferApproved' | 'ApprovalCancelled' | 'AllApprovalsCancelled' | 'CollectionConfigChanged' | 'CollectionMetadataSet' | 'CollectionMetadataCleared' | 'ItemMetadataSet' | 'ItemMetadataCleared' | 'Redeposited' | 'AttributeSet' | 'AttributeCleared' | 'ItemAttributesApprovalAdded' | 'ItemAttributesApprovalRemoved' | 'OwnershipAcceptanceChanged' | 'CollectionMaxSupplySet' | 'CollectionMintSettingsUpdated' | 'NextCollectionIdIncremented' | 'ItemPriceSet' | 'ItemPriceRemoved' | 'ItemBought' | 'TipSent' | 'SwapCreated' | 'SwapCancelled' | 'SwapClaimed' | 'PreSignedAttributesSet' | 'PalletAttributeSet';
  }

  /** @name PalletNftsAttributeNamespace (47) */
  interface PalletNftsAttributeNamespace extends Enum {
    readonly isPallet: boolean;
    readonly isCollectionOwner: boolean;
    readonly isItemOwner: boolean;
    readonly isAccount: boolean;
    readonly asAccount: AccountId32;
    readonly type: 'Pallet' | 'CollectionOwner' | 'ItemOwner' | 'Account';
  }

  /** @name PalletNftsPriceWithDirection (49) */
  interface PalletNftsPriceWithDirection extends Struct {
    readonly amount: u128;
    readonly direction: PalletNftsPriceDirection;
  }

  /** @name PalletNftsPriceDirection (50) */
  interface PalletNftsPriceDirection extends Enum {
    readonly isSend: boolean;
    readonly isReceive: boolean;
    readonly type: 'Send' | 'Receive';
  }

  /** @name PalletNftsPalletAttributes (51) */
  interface PalletNftsPalletAttributes extends Enum {
    readonly isUsedToClaim: boolean;
    readonly asUsedToClaim: u32;
    readonly isTransferDisabled: boolean;
    readonly type: 'UsedToClaim' | 'TransferDisabled';
  }

  /** @name PalletContractsEvent (52) */
  interface PalletContractsEvent extends Enum {
    readonly isInstantiated: boolean;
    readonly asInstantiated: {
      readonly deployer: AccountId32;
      readonly contract: AccountId32;
    } & Struct;
    readonly isTerminated: boolean;
    readonly asTerminated: {
      readonly contract: AccountId32;
      readonly beneficiary: AccountId32;
    } & Struct;
    readonly isCodeStored: boolean;
    readonly asCodeStored: {
      readonly codeHash: H256;
      readonly depositHeld: u128;
      readonly uploader: AccountId32;
    } & Struct;
    readonly isContractEmitted: boolean;
    readonly asContractEmitted: {
      readonly contract: AccountId32;
      readonly data: Bytes;
    } & Struct;
    readonly isCodeRemoved: boolean;
    readonly asCodeRemoved: {
      readonly codeHash: H256;
      readonly depositReleased: u128;
      readonly remover: AccountId32;
    } & Struct;
    readonly isContractCodeUpdated: boolean;
    readonly asContractCodeUpdated: {
      readonly contract: AccountId32;
      readonly newCodeHash: H256;
      readonly oldCodeHash: H256;
    } & Struct;
    readonly isCalled: boolean;
    readonly asCalled: {
      readonly caller: PalletContractsOrigin;
      readonly contract: AccountId32;
    } & Struct;
    readonly isDelegateCalled: boolean;
    readonly asDelegateCalled: {
      readonly contract: AccountId32;
      readonly codeHash: H256;
    } & Struct;
    readonly isStorageDepositTransferredAndHeld: boolean;
    readonly asStorageDepositTransferredAndHeld: {
      readonly from: AccountId32;
      readonly to: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isStorageDepositTransferredAndReleased: boolean;
    readonly asStorageDepositTransferredAndReleased: {
      readonly from: AccountId32;
      readonly to: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly type: 'Instantiated' | 'Terminated' | 'CodeStored' | 'ContractEmitted' | 'CodeRemoved' | 'ContractCodeUpdated' | 'Called' | 'DelegateCalled' | 'StorageDepositTransferredAndHeld' | 'StorageDepositTransferredAndReleased';
  }

  /** @name PalletContractsOrigin (53) */
  interface PalletContractsOrigin extends Enum {
    readonly isRoot: boolean;
    readonly isSigned: boolean;
    readonly asSigned: AccountId32;
    readonly type: 'Root' | 'Signed';
  }

  /** @name TokoinRuntimeRuntime (54) */
  type TokoinRuntimeRuntime = Null;

  /** @name PalletConsortiumEvent (55) */
  interface PalletConsortiumEvent extends Enum {
    readonly isProposed: boolean;
    readonly asProposed: {
      readonly proposal: u32;
      readonly proposer: AccountId32;
      readonly motion: TokoinProtocolStorageConsortiumMotion;
    } & Struct;
    readonly isVoted: boolean;
    readonly asVoted: {
      readonly proposal: u32;
      readonly member: AccountId32;
      readonly inFavour: bool;
      readonly weightFor: u64;
      readonly weightAgainst: u64;
      readonly totalWeight: u64;
    } & Struct;
    readonly isPassed: boolean;
    readonly asPassed: {
      readonly proposal: u32;
      readonly motion: TokoinProtocolStorageConsortiumMotion;
    } & Struct;
    readonly isRejected: boolean;
    readonly asRejected: {
      readonly proposal: u32;
    } & Struct;
    readonly isDropped: boolean;
    readonly asDropped: {
      readonly proposal: u32;
    } & Struct;
    readonly isKeyRotated: boolean;
    readonly asKeyRotated: {
      readonly member: AccountId32;
      readonly key: U8aFixed;
    } & Struct;
    readonly isNewSet: boolean;
    readonly asNewSet: {
      readonly set: u32;
    } & Struct;
    readonly isEquivocated: boolean;
    readonly asEquivocated: {
      readonly member: AccountId32;
      readonly key: U8aFixed;
      readonly set: u32;
      readonly height: u32;
    } & Struct;
    readonly isReportedReady: boolean;
    readonly asReportedReady: {
      readonly key: U8aFixed;
    } & Struct;
    readonly isNewRules: boolean;
    readonly asNewRules: {
      readonly rules: u32;
    } & Struct;
    readonly type: 'Proposed' | 'Voted' | 'Passed' | 'Rejected' | 'Dropped' | 'KeyRotated' | 'NewSet' | 'Equivocated' | 'ReportedReady' | 'NewRules';
  }

  /** @name TokoinProtocolStorageConsortiumMotion (56) */
  interface TokoinProtocolStorageConsortiumMotion extends Enum {
    readonly isAddValidator: boolean;
    readonly asAddValidator: {
      readonly account: AccountId32;
      readonly key: TokoinProtocolStorageConsortiumProvenKey;
      readonly weight: u32;
    } & Struct;
    readonly isRemoveValidator: boolean;
    readonly asRemoveValidator: {
      readonly account: AccountId32;
    } & Struct;
    readonly isSetWeight: boolean;
    readonly asSetWeight: {
      readonly account: AccountId32;
      readonly weight: u32;
    } & Struct;
    readonly isSetDefaultQuota: boolean;
    readonly asSetDefaultQuota: {
      readonly quota: TokoinProtocolStorageQuota;
    } & Struct;
    readonly isSetQuota: boolean;
    readonly asSetQuota: {
      readonly account: AccountId32;
      readonly quota: Option<TokoinProtocolStorageQuota>;
    } & Struct;
    readonly isGrant: boolean;
    readonly asGrant: {
      readonly account: AccountId32;
      readonly amount: u128;
    } & Struct;
    readonly isUpgrade: boolean;
    readonly asUpgrade: {
      readonly codeHash: H256;
    } & Struct;
    readonly type: 'AddValidator' | 'RemoveValidator' | 'SetWeight' | 'SetDefaultQuota' | 'SetQuota' | 'Grant' | 'Upgrade';
  }

  /** @name TokoinProtocolStorageConsortiumProvenKey (57) */
  interface TokoinProtocolStorageConsortiumProvenKey extends Struct {
    readonly key: U8aFixed;
    readonly proof: U8aFixed;
  }

  /** @name TokoinProtocolStorageQuota (59) */
  interface TokoinProtocolStorageQuota extends Struct {
    readonly callsPerMinute: u32;
    readonly burst: u32;
    readonly tokoins: u32;
    readonly devices: u32;
    readonly groups: u32;
  }

  /** @name PalletRegistryEvent (61) */
  interface PalletRegistryEvent extends Enum {
    readonly isEnrolled: boolean;
    readonly asEnrolled: {
      readonly account: AccountId32;
      readonly by: AccountId32;
    } & Struct;
    readonly isSuspended: boolean;
    readonly asSuspended: {
      readonly account: AccountId32;
      readonly by: AccountId32;
    } & Struct;
    readonly isDeviceRegistered: boolean;
    readonly asDeviceRegistered: {
      readonly device: H256;
      readonly owner: AccountId32;
      readonly revision: u32;
    } & Struct;
    readonly isDeviceRetired: boolean;
    readonly asDeviceRetired: {
      readonly device: H256;
      readonly owner: AccountId32;
    } & Struct;
    readonly isDeviceDescribed: boolean;
    readonly asDeviceDescribed: {
      readonly device: H256;
      readonly serial: u64;
    } & Struct;
    readonly isTokoinsKept: boolean;
    readonly asTokoinsKept: {
      readonly device: H256;
      readonly successor: H256;
    } & Struct;
    readonly isKeyAdded: boolean;
    readonly asKeyAdded: {
      readonly account: AccountId32;
      readonly key: AccountId32;
    } & Struct;
    readonly isKeyRemoved: boolean;
    readonly asKeyRemoved: {
      readonly account: AccountId32;
      readonly key: AccountId32;
    } & Struct;
    readonly isGuardiansSet: boolean;
    readonly asGuardiansSet: {
      readonly account: AccountId32;
    } & Struct;
    readonly isRecoveryBacked: boolean;
    readonly asRecoveryBacked: {
      readonly account: AccountId32;
      readonly key: AccountId32;
      readonly guardian: AccountId32;
    } & Struct;
    readonly isRecoveryStarted: boolean;
    readonly asRecoveryStarted: {
      readonly account: AccountId32;
      readonly key: AccountId32;
      readonly at: u64;
    } & Struct;
    readonly isRecoveryCancelled: boolean;
    readonly asRecoveryCancelled: {
      readonly account: AccountId32;
    } & Struct;
    readonly isEnrollerSet: boolean;
    readonly asEnrollerSet: {
      readonly enroller: AccountId32;
      readonly member: AccountId32;
      readonly budget: Option<u32>;
    } & Struct;
    readonly isQuotaRaised: boolean;
    readonly asQuotaRaised: {
      readonly account: AccountId32;
      readonly by: AccountId32;
    } & Struct;
    readonly isDeviceOffered: boolean;
    readonly asDeviceOffered: {
      readonly device: H256;
      readonly buyer: Option<AccountId32>;
    } & Struct;
    readonly isDeviceTakenOver: boolean;
    readonly asDeviceTakenOver: {
      readonly device: H256;
      readonly successor: H256;
      readonly buyer: AccountId32;
    } & Struct;
    readonly isSealingKeyPublished: boolean;
    readonly asSealingKeyPublished: {
      readonly account: AccountId32;
      readonly key: AccountId32;
    } & Struct;
    readonly type: 'Enrolled' | 'Suspended' | 'DeviceRegistered' | 'DeviceRetired' | 'DeviceDescribed' | 'TokoinsKept' | 'KeyAdded' | 'KeyRemoved' | 'GuardiansSet' | 'RecoveryBacked' | 'RecoveryStarted' | 'RecoveryCancelled' | 'EnrollerSet' | 'QuotaRaised' | 'DeviceOffered' | 'DeviceTakenOver' | 'SealingKeyPublished';
  }

  /** @name PalletTokoinEvent (62) */
  interface PalletTokoinEvent extends Enum {
    readonly isCreated: boolean;
    readonly asCreated: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
    } & Struct;
    readonly isTransferred: boolean;
    readonly asTransferred: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly from: AccountId32;
      readonly to: AccountId32;
    } & Struct;
    readonly isModified: boolean;
    readonly asModified: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
    } & Struct;
    readonly isRevoked: boolean;
    readonly asRevoked: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly ended: bool;
    } & Struct;
    readonly isPresented: boolean;
    readonly asPresented: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly subject: AccountId32;
    } & Struct;
    readonly isRefused: boolean;
    readonly asRefused: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly subject: AccountId32;
      readonly visit: Option<u32>;
      readonly refusal: TokoinProtocolTokoinRefusal;
    } & Struct;
    readonly isClaimed: boolean;
    readonly asClaimed: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly visit: u32;
    } & Struct;
    readonly isAlerted: boolean;
    readonly asAlerted: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly visit: u32;
      readonly violation: TokoinProtocolMessageViolation;
    } & Struct;
    readonly isAttested: boolean;
    readonly asAttested: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly visit: u32;
      readonly verdict: TokoinProtocolMessageVerdict;
      readonly evidence: H256;
      readonly late: bool;
    } & Struct;
    readonly isUnattested: boolean;
    readonly asUnattested: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
      readonly visit: u32;
    } & Struct;
    readonly isSpent: boolean;
    readonly asSpent: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
    } & Struct;
    readonly isExpired: boolean;
    readonly asExpired: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly entry: u32;
    } & Struct;
    readonly isGroupCreated: boolean;
    readonly asGroupCreated: {
      readonly group: u32;
      readonly name: Bytes;
      readonly manager: AccountId32;
    } & Struct;
    readonly isMemberAdded: boolean;
    readonly asMemberAdded: {
      readonly group: u32;
      readonly member: AccountId32;
    } & Struct;
    readonly isMemberRemoved: boolean;
    readonly asMemberRemoved: {
      readonly group: u32;
      readonly member: AccountId32;
    } & Struct;
    readonly isGroupHandedOver: boolean;
    readonly asGroupHandedOver: {
      readonly group: u32;
      readonly from: AccountId32;
      readonly to: AccountId32;
    } & Struct;
    readonly isMemberBarred: boolean;
    readonly asMemberBarred: {
      readonly group: u32;
      readonly member: AccountId32;
    } & Struct;
    readonly isNoticed: boolean;
    readonly asNoticed: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly visit: u32;
      readonly incident: u16;
    } & Struct;
    readonly isUnlocked: boolean;
    readonly asUnlocked: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly visit: u32;
    } & Struct;
    readonly isPassageNoted: boolean;
    readonly asPassageNoted: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly visit: u32;
      readonly passage: TokoinProtocolPassage;
    } & Struct;
    readonly isTermsChanged: boolean;
    readonly asTermsChanged: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
      readonly terms: H256;
    } & Struct;
    readonly isReissued: boolean;
    readonly asReissued: {
      readonly expired: TokoinProtocolTokoinTokoinId;
      readonly tokoin: TokoinProtocolTokoinTokoinId;
    } & Struct;
    readonly isInvited: boolean;
    readonly asInvited: {
      readonly invitation: TokoinProtocolTokoinTokoinId;
      readonly tokoins: u32;
    } & Struct;
    readonly isInvitationAccepted: boolean;
    readonly asInvitationAccepted: {
      readonly invitation: TokoinProtocolTokoinTokoinId;
      readonly guest: AccountId32;
    } & Struct;
    readonly isManagerSet: boolean;
    readonly asManagerSet: {
      readonly owner: AccountId32;
      readonly manager: AccountId32;
    } & Struct;
    readonly isManagerWithdrawn: boolean;
    readonly asManagerWithdrawn: {
      readonly owner: AccountId32;
      readonly manager: AccountId32;
    } & Struct;
    readonly isShared: boolean;
    readonly asShared: {
      readonly tokoin: TokoinProtocolTokoinTokoinId;
    } & Struct;
    readonly type: 'Created' | 'Transferred' | 'Modified' | 'Revoked' | 'Presented' | 'Refused' | 'Claimed' | 'Alerted' | 'Attested' | 'Unattested' | 'Spent' | 'Expired' | 'GroupCreated' | 'MemberAdded' | 'MemberRemoved' | 'GroupHandedOver' | 'MemberBarred' | 'Noticed' | 'Unlocked' | 'PassageNoted' | 'TermsChanged' | 'Reissued' | 'Invited' | 'InvitationAccepted' | 'ManagerSet' | 'ManagerWithdrawn' | 'Shared';
  }

  /** @name TokoinProtocolTokoinTokoinId (63) */
  interface TokoinProtocolTokoinTokoinId extends Struct {
    readonly owner: AccountId32;
    readonly number: u32;
  }

  /** @name TokoinProtocolTokoinRefusal (64) */
  interface TokoinProtocolTokoinRefusal extends Enum {
    readonly isPolicy: boolean;
    readonly asPolicy: {
      readonly condition: u8;
      readonly reason: TokoinPolicyFindingReason;
    } & Struct;
    readonly isEnded: boolean;
    readonly asEnded: TokoinProtocolTokoinEnding;
    readonly isAlreadyRedeeming: boolean;
    readonly isDeviceBusy: boolean;
    readonly isNotOffered: boolean;
    readonly isSubjectSuspended: boolean;
    readonly isNotClaimed: boolean;
    readonly isCameraUnavailable: boolean;
    readonly isLockUnavailable: boolean;
    readonly isOwnerSuspended: boolean;
    readonly isManagerSuspended: boolean;
    readonly isStale: boolean;
    readonly isStepsUnsupported: boolean;
    readonly type: 'Policy' | 'Ended' | 'AlreadyRedeeming' | 'DeviceBusy' | 'NotOffered' | 'SubjectSuspended' | 'NotClaimed' | 'CameraUnavailable' | 'LockUnavailable' | 'OwnerSuspended' | 'ManagerSuspended' | 'Stale' | 'StepsUnsupported';
  }

  /** @name TokoinPolicyFindingReason (65) */
  interface TokoinPolicyFindingReason extends Enum {
    readonly isOtherAccount: boolean;
    readonly isNoSubject: boolean;
    readonly isNoWitness: boolean;
    readonly isBadWitness: boolean;
    readonly isTooEarly: boolean;
    readonly isTooLate: boolean;
    readonly isOutsideArea: boolean;
    readonly isPositionUncertain: boolean;
    readonly isNoFix: boolean;
    readonly isFindingsMismatch: boolean;
    readonly isOutsideHours: boolean;
    readonly isZoneUnknown: boolean;
    readonly isExcludedSubject: boolean;
    readonly isExcludedTime: boolean;
    readonly isExcludedPlace: boolean;
    readonly isExcluded: boolean;
    readonly isNoAlternative: boolean;
    readonly isContractRefused: boolean;
    readonly isContractFailed: boolean;
    readonly isNoDoorCode: boolean;
    readonly isWrongDoorCode: boolean;
    readonly isMalformed: boolean;
    readonly type: 'OtherAccount' | 'NoSubject' | 'NoWitness' | 'BadWitness' | 'TooEarly' | 'TooLate' | 'OutsideArea' | 'PositionUncertain' | 'NoFix' | 'FindingsMismatch' | 'OutsideHours' | 'ZoneUnknown' | 'ExcludedSubject' | 'ExcludedTime' | 'ExcludedPlace' | 'Excluded' | 'NoAlternative' | 'ContractRefused' | 'ContractFailed' | 'NoDoorCode' | 'WrongDoorCode' | 'Malformed';
  }

  /** @name TokoinProtocolTokoinEnding (66) */
  interface TokoinProtocolTokoinEnding extends Enum {
    readonly isSpent: boolean;
    readonly isRevoked: boolean;
    readonly isExpired: boolean;
    readonly type: 'Spent' | 'Revoked' | 'Expired';
  }

  /** @name TokoinProtocolMessageViolation (67) */
  interface TokoinProtocolMessageViolation extends Enum {
    readonly isOverPrivileged: boolean;
    readonly asOverPrivileged: TokoinProtocolMessageSeverity;
    readonly isMonitoringLost: boolean;
    readonly isOvertime: boolean;
    readonly type: 'OverPrivileged' | 'MonitoringLost' | 'Overtime';
  }

  /** @name TokoinProtocolMessageSeverity (68) */
  interface TokoinProtocolMessageSeverity extends Enum {
    readonly isMinor: boolean;
    readonly isMajor: boolean;
    readonly type: 'Minor' | 'Major';
  }

  /** @name TokoinProtocolMessageVerdict (69) */
  interface TokoinProtocolMessageVerdict extends Enum {
    readonly isOverPrivileged: boolean;
    readonly asOverPrivileged: TokoinProtocolMessageSeverity;
    readonly isMonitoringLost: boolean;
    readonly isOvertime: boolean;
    readonly isUnconfirmed: boolean;
    readonly isSuccess: boolean;
    readonly isNotOpened: boolean;
    readonly type: 'OverPrivileged' | 'MonitoringLost' | 'Overtime' | 'Unconfirmed' | 'Success' | 'NotOpened';
  }

  /** @name TokoinProtocolPassage (72) */
  interface TokoinProtocolPassage extends Struct {
    readonly unlocked: bool;
    readonly opened: Option<bool>;
    readonly entered: Option<bool>;
  }

  /** @name FrameSystemPhase (74) */
  interface FrameSystemPhase extends Enum {
    readonly isApplyExtrinsic: boolean;
    readonly asApplyExtrinsic: u32;
    readonly isFinalization: boolean;
    readonly isInitialization: boolean;
    readonly type: 'ApplyExtrinsic' | 'Finalization' | 'Initialization';
  }

  /** @name FrameSystemLastRuntimeUpgradeInfo (78) */
  interface FrameSystemLastRuntimeUpgradeInfo extends Struct {
    readonly specVersion: Compact<u32>;
    readonly specName: Text;
  }

  /** @name FrameSystemCodeUpgradeAuthorization (82) */
  interface FrameSystemCodeUpgradeAuthorization extends Struct {
    readonly codeHash: H256;
    readonly checkVersion: bool;
  }

  /** @name FrameSystemCall (83) */
  interface FrameSystemCall extends Enum {
    readonly isRemark: boolean;
    readonly asRemark: {
      readonly remark: Bytes;
    } & Struct;
    readonly isSetHeapPages: boolean;
    readonly asSetHeapPages: {
      readonly pages: u64;
    } & Struct;
    readonly isSetCode: boolean;
    readonly asSetCode: {
      readonly code: Bytes;
    } & Struct;
    readonly isSetCodeWithoutChecks: boolean;
    readonly asSetCodeWithoutChecks: {
      readonly code: Bytes;
    } & Struct;
    readonly isSetStorage: boolean;
    readonly asSetStorage: {
      readonly items: Vec<ITuple<[Bytes, Bytes]>>;
    } & Struct;
    readonly isKillStorage: boolean;
    readonly asKillStorage: {
      readonly keys_: Vec<Bytes>;
    } & Struct;
    readonly isKillPrefix: boolean;
    readonly asKillPrefix: {
      readonly prefix: Bytes;
      readonly subkeys: u32;
    } & Struct;
    readonly isRemarkWithEvent: boolean;
    readonly asRemarkWithEvent: {
      readonly remark: Bytes;
    } & Struct;
    readonly isAuthorizeUpgrade: boolean;
    readonly asAuthorizeUpgrade: {
      readonly codeHash: H256;
    } & Struct;
    readonly isAuthorizeUpgradeWithoutChecks: boolean;
    readonly asAuthorizeUpgradeWithoutChecks: {
      readonly codeHash: H256;
    } & Struct;
    readonly isApplyAuthorizedUpgrade: boolean;
    readonly asApplyAuthorizedUpgrade: {
      readonly code: Bytes;
    } & Struct;
    readonly type: 'Remark' | 'SetHeapPages' | 'SetCode' | 'SetCodeWithoutChecks' | 'SetStorage' | 'KillStorage' | 'KillPrefix' | 'RemarkWithEvent' | 'AuthorizeUpgrade' | 'AuthorizeUpgradeWithoutChecks' | 'ApplyAuthorizedUpgrade';
  }

  /** @name FrameSystemLimitsBlockWeights (87) */
  interface FrameSystemLimitsBlockWeights extends Struct {
    readonly baseBlock: SpWeightsWeightV2Weight;
    readonly maxBlock: SpWeightsWeightV2Weight;
    readonly perClass: FrameSupportDispatchPerDispatchClassWeightsPerClass;
  }

  /** @name FrameSupportDispatchPerDispatchClassWeightsPerClass (88) */
  interface FrameSupportDispatchPerDispatchClassWeightsPerClass extends Struct {
    readonly normal: FrameSystemLimitsWeightsPerClass;
    readonly operational: FrameSystemLimitsWeightsPerClass;
    readonly mandatory: FrameSystemLimitsWeightsPerClass;
  }

  /** @name FrameSystemLimitsWeightsPerClass (89) */
  interface FrameSystemLimitsWeightsPerClass extends Struct {
    readonly baseExtrinsic: SpWeightsWeightV2Weight;
    readonly maxExtrinsic: Option<SpWeightsWeightV2Weight>;
    readonly maxTotal: Option<SpWeightsWeightV2Weight>;
    readonly reserved: Option<SpWeightsWeightV2Weight>;
  }

  /** @name FrameSystemLimitsBlockLength (91) */
  interface FrameSystemLimitsBlockLength extends Struct {
    readonly max: FrameSupportDispatchPerDispatchClassU32;
    readonly maxHeaderSize: Option<u32>;
  }

  /** @name FrameSupportDispatchPerDispatchClassU32 (92) */
  interface FrameSupportDispatchPerDispatchClassU32 extends Struct {
    readonly normal: u32;
    readonly operational: u32;
    readonly mandatory: u32;
  }

  /** @name SpWeightsRuntimeDbWeight (93) */
  interface SpWeightsRuntimeDbWeight extends Struct {
    readonly read: u64;
    readonly write: u64;
  }

  /** @name SpVersionRuntimeVersion (94) */
  interface SpVersionRuntimeVersion extends Struct {
    readonly specName: Text;
    readonly implName: Text;
    readonly authoringVersion: u32;
    readonly specVersion: u32;
    readonly implVersion: u32;
    readonly apis: Vec<ITuple<[U8aFixed, u32]>>;
    readonly transactionVersion: u32;
    readonly systemVersion: u8;
  }

  /** @name FrameSystemError (99) */
  interface FrameSystemError extends Enum {
    readonly isInvalidSpecName: boolean;
    readonly isSpecVersionNeedsToIncrease: boolean;
    readonly isFailedToExtractRuntimeVersion: boolean;
    readonly isNonDefaultComposite: boolean;
    readonly isNonZeroRefCount: boolean;
    readonly isCallFiltered: boolean;
    readonly isMultiBlockMigrationsOngoing: boolean;
    readonly isNothingAuthorized: boolean;
    readonly isUnauthorized: boolean;
    readonly type: 'InvalidSpecName' | 'SpecVersionNeedsToIncrease' | 'FailedToExtractRuntimeVersion' | 'NonDefaultComposite' | 'NonZeroRefCount' | 'CallFiltered' | 'MultiBlockMigrationsOngoing' | 'NothingAuthorized' | 'Unauthorized';
  }

  /** @name PalletTimestampCall (100) */
  interface PalletTimestampCall extends Enum {
    readonly isSet: boolean;
    readonly asSet: {
      readonly now: Compact<u64>;
    } & Struct;
    readonly type: 'Set';
  }

  /** @name PalletBalancesBalanceLock (102) */
  interface PalletBalancesBalanceLock extends Struct {
    readonly id: U8aFixed;
    readonly amount: u128;
    readonly reasons: PalletBalancesReasons;
  }

  /** @name PalletBalancesReasons (103) */
  interface PalletBalancesReasons extends Enum {
    readonly isFee: boolean;
    readonly isMisc: boolean;
    readonly isAll: boolean;
    readonly type: 'Fee' | 'Misc' | 'All';
  }

  /** @name PalletBalancesReserveData (106) */
  interface PalletBalancesReserveData extends Struct {
    readonly id: U8aFixed;
    readonly amount: u128;
  }

  /** @name FrameSupportTokensMiscIdAmount (112) */
  interface FrameSupportTokensMiscIdAmount extends Struct {
    readonly id: Null;
    readonly amount: u128;
  }

  /** @name PalletBalancesCall (114) */
  interface PalletBalancesCall extends Enum {
    readonly isTransferAllowDeath: boolean;
    readonly asTransferAllowDeath: {
      readonly dest: MultiAddress;
      readonly value: Compact<u128>;
    } & Struct;
    readonly isForceTransfer: boolean;
    readonly asForceTransfer: {
      readonly source: MultiAddress;
      readonly dest: MultiAddress;
      readonly value: Compact<u128>;
    } & Struct;
    readonly isTransferKeepAlive: boolean;
    readonly asTransferKeepAlive: {
      readonly dest: MultiAddress;
      readonly value: Compact<u128>;
    } & Struct;
    readonly isTransferAll: boolean;
    readonly asTransferAll: {
      readonly dest: MultiAddress;
      readonly keepAlive: bool;
    } & Struct;
    readonly isForceUnreserve: boolean;
    readonly asForceUnreserve: {
      readonly who: MultiAddress;
      readonly amount: u128;
    } & Struct;
    readonly isUpgradeAccounts: boolean;
    readonly asUpgradeAccounts: {
      readonly who: Vec<AccountId32>;
    } & Struct;
    readonly isForceSetBalance: boolean;
    readonly asForceSetBalance: {
      readonly who: MultiAddress;
      readonly newFree: Compact<u128>;
    } & Struct;
    readonly isForceAdjustTotalIssuance: boolean;
    readonly asForceAdjustTotalIssuance: {
      readonly direction: PalletBalancesAdjustmentDirection;
      readonly delta: Compact<u128>;
    } & Struct;
    readonly isBurn: boolean;
    readonly asBurn: {
      readonly value: Compact<u128>;
      readonly keepAlive: bool;
    } & Struct;
    readonly type: 'TransferAllowDeath' | 'ForceTransfer' | 'TransferKeepAlive' | 'TransferAll' | 'ForceUnreserve' | 'UpgradeAccounts' | 'ForceSetBalance' | 'ForceAdjustTotalIssuance' | 'Burn';
  }

  /** @name PalletBalancesAdjustmentDirection (120) */
  interface PalletBalancesAdjustmentDirection extends Enum {
    readonly isIncrease: boolean;
    readonly isDecrease: boolean;
    readonly type: 'Increase' | 'Decrease';
  }

  /** @name PalletBalancesError (121) */
  interface PalletBalancesError extends Enum {
    readonly isVestingBalance: boolean;
    readonly isLiquidityRestrictions: boolean;
    readonly isInsufficientBalance: boolean;
    readonly isExistentialDeposit: boolean;
    readonly isExpendability: boolean;
    readonly isExistingVestingSchedule: boolean;
    readonly isDeadAccount: boolean;
    readonly isTooManyReserves: boolean;
    readonly isTooManyHolds: boolean;
    readonly isTooManyFreezes: boolean;
    readonly isIssuanceDeactivated: boolean;
    readonly isDeltaZero: boolean;
    readonly type: 'VestingBalance' | 'LiquidityRestrictions' | 'InsufficientBalance' | 'ExistentialDeposit' | 'Expendability' | 'ExistingVestingSchedule' | 'DeadAccount' | 'TooManyReserves' | 'TooManyHolds' | 'TooManyFreezes' | 'IssuanceDeactivated' | 'DeltaZero';
  }

  /** @name PalletUtilityCall (122) */
  interface PalletUtilityCall extends Enum {
    readonly isBatch: boolean;
    readonly asBatch: {
      readonly calls: Vec<Call>;
    } & Struct;
    readonly isAsDerivative: boolean;
    readonly asAsDerivative: {
      readonly index: u16;
      readonly call: Call;
    } & Struct;
    readonly isBatchAll: boolean;
    readonly asBatchAll: {
      readonly calls: Vec<Call>;
    } & Struct;
    readonly isDispatchAs: boolean;
    readonly asDispatchAs: {
      readonly asOrigin: TokoinRuntimeOriginCaller;
      readonly call: Call;
    } & Struct;
    readonly isForceBatch: boolean;
    readonly asForceBatch: {
      readonly calls: Vec<Call>;
    } & Struct;
    readonly isWithWeight: boolean;
    readonly asWithWeight: {
      readonly call: Call;
      readonly weight: SpWeightsWeightV2Weight;
    } & Struct;
    readonly isIfElse: boolean;
    readonly asIfElse: {
      readonly main: Call;
      readonly fallback: Call;
    } & Struct;
    readonly isDispatchAsFallible: boolean;
    readonly asDispatchAsFallible: {
      readonly asOrigin: TokoinRuntimeOriginCaller;
      readonly call: Call;
    } & Struct;
    readonly type: 'Batch' | 'AsDerivative' | 'BatchAll' | 'DispatchAs' | 'ForceBatch' | 'WithWeight' | 'IfElse' | 'DispatchAsFallible';
  }

  /** @name PalletContractsCall (125) */
  interface PalletContractsCall extends Enum {
    readonly isCallOldWeight: boolean;
    readonly asCallOldWeight: {
      readonly dest: MultiAddress;
      readonly value: Compact<u128>;
      readonly gasLimit: Compact<u64>;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly data: Bytes;
    } & Struct;
    readonly isInstantiateWithCodeOldWeight: boolean;
    readonly asInstantiateWithCodeOldWeight: {
      readonly value: Compact<u128>;
      readonly gasLimit: Compact<u64>;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly code: Bytes;
      readonly data: Bytes;
      readonly salt: Bytes;
    } & Struct;
    readonly isInstantiateOldWeight: boolean;
    readonly asInstantiateOldWeight: {
      readonly value: Compact<u128>;
      readonly gasLimit: Compact<u64>;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly codeHash: H256;
      readonly data: Bytes;
      readonly salt: Bytes;
    } & Struct;
    readonly isUploadCode: boolean;
    readonly asUploadCode: {
      readonly code: Bytes;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly determinism: PalletContractsWasmDeterminism;
    } & Struct;
    readonly isRemoveCode: boolean;
    readonly asRemoveCode: {
      readonly codeHash: H256;
    } & Struct;
    readonly isSetCode: boolean;
    readonly asSetCode: {
      readonly dest: MultiAddress;
      readonly codeHash: H256;
    } & Struct;
    readonly isCall: boolean;
    readonly asCall: {
      readonly dest: MultiAddress;
      readonly value: Compact<u128>;
      readonly gasLimit: SpWeightsWeightV2Weight;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly data: Bytes;
    } & Struct;
    readonly isInstantiateWithCode: boolean;
    readonly asInstantiateWithCode: {
      readonly value: Compact<u128>;
      readonly gasLimit: SpWeightsWeightV2Weight;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly code: Bytes;
      readonly data: Bytes;
      readonly salt: Bytes;
    } & Struct;
    readonly isInstantiate: boolean;
    readonly asInstantiate: {
      readonly value: Compact<u128>;
      readonly gasLimit: SpWeightsWeightV2Weight;
      readonly storageDepositLimit: Option<Compact<u128>>;
      readonly codeHash: H256;
      readonly data: Bytes;
      readonly salt: Bytes;
    } & Struct;
    readonly isMigrate: boolean;
    readonly asMigrate: {
      readonly weightLimit: SpWeightsWeightV2Weight;
    } & Struct;
    readonly type: 'CallOldWeight' | 'InstantiateWithCodeOldWeight' | 'InstantiateOldWeight' | 'UploadCode' | 'RemoveCode' | 'SetCode' | 'Call' | 'InstantiateWithCode' | 'Instantiate' | 'Migrate';
  }

  /** @name PalletContractsWasmDeterminism (127) */
  interface PalletContractsWasmDeterminism extends Enum {
    readonly isEnforced: boolean;
    readonly isRelaxed: boolean;
    readonly type: 'Enforced' | 'Relaxed';
  }

  /** @name PalletConsortiumCall (128) */
  interface PalletConsortiumCall extends Enum {
    readonly isPropose: boolean;
    readonly asPropose: {
      readonly motion: TokoinProtocolStorageConsortiumMotion;
    } & Struct;
    readonly isVote: boolean;
    readonly asVote: {
      readonly proposal: u32;
      readonly inFavour: bool;
    } & Struct;
    readonly isWithdraw: boolean;
    readonly asWithdraw: {
      readonly proposal: u32;
    } & Struct;
    readonly isRotateKey: boolean;
    readonly asRotateKey: {
      readonly key: TokoinProtocolStorageConsortiumProvenKey;
    } & Struct;
    readonly isReportEquivocation: boolean;
    readonly asReportEquivocation: {
      readonly proof: TokoinProtocolFinalityEquivocation;
    } & Struct;
    readonly isReportReady: boolean;
    readonly asReportReady: {
      readonly report: TokoinProtocolFinalityReadiness;
      readonly signature: U8aFixed;
    } & Struct;
    readonly type: 'Propose' | 'Vote' | 'Withdraw' | 'RotateKey' | 'ReportEquivocation' | 'ReportReady';
  }

  /** @name TokoinProtocolFinalityEquivocation (129) */
  interface TokoinProtocolFinalityEquivocation extends Enum {
    readonly isV1: boolean;
    readonly asV1: {
      readonly set: u32;
      readonly height: u32;
      readonly round: u32;
      readonly author: u16;
      readonly signed: Vec<ITuple<[TokoinProtocolFinalityEquivocationStance, U8aFixed]>>;
    } & Struct;
    readonly type: 'V1';
  }

  /** @name TokoinProtocolFinalityEquivocationStance (132) */
  interface TokoinProtocolFinalityEquivocationStance extends Enum {
    readonly isPrevote: boolean;
    readonly asPrevote: Option<H256>;
    readonly isPrecommit: boolean;
    readonly asPrecommit: Option<H256>;
    readonly isProposal: boolean;
    readonly asProposal: {
      readonly validRound: Option<u32>;
      readonly contents: H256;
    } & Struct;
    readonly type: 'Prevote' | 'Precommit' | 'Proposal';
  }

  /** @name TokoinProtocolFinalityReadiness (134) */
  interface TokoinProtocolFinalityReadiness extends Struct {
    readonly key: U8aFixed;
    readonly block: u32;
    readonly time: u64;
    readonly rules: u32;
  }

  /** @name PalletRegistryCall (135) */
  interface PalletRegistryCall extends Enum {
    readonly isEnrol: boolean;
    readonly asEnrol: {
      readonly account: AccountId32;
    } & Struct;
    readonly isSuspend: boolean;
    readonly asSuspend: {
      readonly account: AccountId32;
    } & Struct;
    readonly isRegisterDevice: boolean;
    readonly asRegisterDevice: {
      readonly request: TokoinProtocolDeviceSignedRegistration;
    } & Struct;
    readonly isRetireDevice: boolean;
    readonly asRetireDevice: {
      readonly device: H256;
    } & Struct;
    readonly isReplaceDevice: boolean;
    readonly asReplaceDevice: {
      readonly device: H256;
      readonly request: TokoinProtocolDeviceSignedRegistration;
    } & Struct;
    readonly isDescribeDevice: boolean;
    readonly asDescribeDevice: {
      readonly signed: TokoinProtocolRecordSignedDescription;
    } & Struct;
    readonly isReplaceDeviceKeepingTokoins: boolean;
    readonly asReplaceDeviceKeepingTokoins: {
      readonly device: H256;
      readonly request: TokoinProtocolDeviceSignedRegistration;
    } & Struct;
    readonly isAddKey: boolean;
    readonly asAddKey: {
      readonly consent: TokoinProtocolAccountKeySignature;
    } & Struct;
    readonly isRemoveKey: boolean;
    readonly asRemoveKey: {
      readonly key: AccountId32;
    } & Struct;
    readonly isSetGuardians: boolean;
    readonly asSetGuardians: {
      readonly guardians: Option<TokoinProtocolAccountGuardians>;
    } & Struct;
    readonly isBackRecovery: boolean;
    readonly asBackRecovery: {
      readonly account: AccountId32;
      readonly consent: TokoinProtocolAccountKeySignature;
    } & Struct;
    readonly isCancelRecovery: boolean;
    readonly isSetEnroller: boolean;
    readonly asSetEnroller: {
      readonly enroller: AccountId32;
      readonly budget: Option<u32>;
    } & Struct;
    readonly isRaiseQuota: boolean;
    readonly asRaiseQuota: {
      readonly account: AccountId32;
      readonly quota: Option<TokoinProtocolStorageQuota>;
    } & Struct;
    readonly isOfferDevice: boolean;
    readonly asOfferDevice: {
      readonly device: H256;
      readonly buyer: Option<AccountId32>;
    } & Struct;
    readonly isTakeOverDevice: boolean;
    readonly asTakeOverDevice: {
      readonly device: H256;
      readonly request: TokoinProtocolDeviceSignedRegistration;
    } & Struct;
    readonly type: 'Enrol' | 'Suspend' | 'RegisterDevice' | 'RetireDevice' | 'ReplaceDevice' | 'DescribeDevice' | 'ReplaceDeviceKeepingTokoins' | 'AddKey' | 'RemoveKey' | 'SetGuardians' | 'BackRecovery' | 'CancelRecovery' | 'SetEnroller' | 'RaiseQuota' | 'OfferDevice' | 'TakeOverDevice';
  }

  /** @name TokoinProtocolDeviceSignedRegistration (136) */
  interface TokoinProtocolDeviceSignedRegistration extends Struct {
    readonly registration: TokoinProtocolDeviceRegistration;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolDeviceRegistration (137) */
  interface TokoinProtocolDeviceRegistration extends Struct {
    readonly device: H256;
    readonly owner: AccountId32;
    readonly revision: u32;
    readonly key: TokoinProtocolDeviceDeviceKey;
    readonly resources: Vec<TokoinProtocolDeviceResource>;
    readonly patternDigest: Option<H256>;
  }

  /** @name TokoinProtocolDeviceDeviceKey (138) */
  interface TokoinProtocolDeviceDeviceKey extends U8aFixed {}

  /** @name TokoinProtocolDeviceResource (141) */
  interface TokoinProtocolDeviceResource extends Struct {
    readonly name: Bytes;
    readonly actions: Vec<Bytes>;
    readonly zones: Vec<TokoinProtocolDeviceZone>;
  }

  /** @name TokoinProtocolDeviceZone (145) */
  interface TokoinProtocolDeviceZone extends Struct {
    readonly name: Bytes;
    readonly x0: u16;
    readonly y0: u16;
    readonly x1: u16;
    readonly y1: u16;
  }

  /** @name TokoinProtocolDeviceDeviceSignature (148) */
  interface TokoinProtocolDeviceDeviceSignature extends U8aFixed {}

  /** @name TokoinProtocolRecordSignedDescription (149) */
  interface TokoinProtocolRecordSignedDescription extends Struct {
    readonly description: TokoinProtocolRecordDescription;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolRecordDescription (150) */
  interface TokoinProtocolRecordDescription extends Struct {
    readonly device: H256;
    readonly serial: u64;
    readonly records: Vec<TokoinProtocolRecord>;
  }

  /** @name TokoinProtocolRecord (152) */
  interface TokoinProtocolRecord extends Struct {
    readonly tag: u16;
    readonly body: Bytes;
  }

  /** @name TokoinProtocolAccountKeySignature (155) */
  interface TokoinProtocolAccountKeySignature extends Enum {
    readonly isEd25519: boolean;
    readonly asEd25519: {
      readonly key: U8aFixed;
      readonly signature: U8aFixed;
    } & Struct;
    readonly isSr25519: boolean;
    readonly asSr25519: {
      readonly key: U8aFixed;
      readonly signature: U8aFixed;
    } & Struct;
    readonly isEcdsa: boolean;
    readonly asEcdsa: {
      readonly key: U8aFixed;
      readonly signature: U8aFixed;
    } & Struct;
    readonly isP256: boolean;
    readonly asP256: {
      readonly key: TokoinProtocolDeviceDeviceKey;
      readonly signature: TokoinProtocolDeviceDeviceSignature;
    } & Struct;
    readonly isPasskey: boolean;
    readonly asPasskey: {
      readonly key: TokoinProtocolDeviceDeviceKey;
      readonly signature: TokoinProtocolDeviceDeviceSignature;
      readonly authenticatorData: Bytes;
      readonly clientData: Bytes;
    } & Struct;
    readonly type: 'Ed25519' | 'Sr25519' | 'Ecdsa' | 'P256' | 'Passkey';
  }

  /** @name TokoinProtocolAccountGuardians (159) */
  interface TokoinProtocolAccountGuardians extends Struct {
    readonly accounts: Vec<AccountId32>;
    readonly threshold: u8;
    readonly delaySeconds: u32;
  }

  /** @name PalletTokoinCall (161) */
  interface PalletTokoinCall extends Enum {
    readonly isCreate: boolean;
    readonly asCreate: {
      readonly policy: TokoinPolicyPolicy;
    } & Struct;
    readonly isTransfer: boolean;
    readonly asTransfer: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly to: AccountId32;
      readonly position: Option<TokoinPolicyPolicyPosition>;
    } & Struct;
    readonly isModify: boolean;
    readonly asModify: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly policy: TokoinPolicyPolicy;
    } & Struct;
    readonly isRevoke: boolean;
    readonly asRevoke: {
      readonly id: TokoinProtocolTokoinTokoinId;
    } & Struct;
    readonly isRedeem: boolean;
    readonly asRedeem: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly credentials: Vec<TokoinProtocolTokoinCredential>;
    } & Struct;
    readonly isReport: boolean;
    readonly asReport: {
      readonly signed: TokoinProtocolMessageSignedMessage;
    } & Struct;
    readonly isCreateGroup: boolean;
    readonly asCreateGroup: {
      readonly name: Bytes;
    } & Struct;
    readonly isAddMembers: boolean;
    readonly asAddMembers: {
      readonly group: u32;
      readonly members: Vec<AccountId32>;
    } & Struct;
    readonly isRemoveMember: boolean;
    readonly asRemoveMember: {
      readonly group: u32;
      readonly member: AccountId32;
      readonly removal: TokoinAccumulatorRemoval;
    } & Struct;
    readonly isHandOverGroup: boolean;
    readonly asHandOverGroup: {
      readonly group: u32;
      readonly to: AccountId32;
    } & Struct;
    readonly isNotify: boolean;
    readonly asNotify: {
      readonly signed: TokoinProtocolNoticeSignedNotice;
    } & Struct;
    readonly isRedeemOnTerms: boolean;
    readonly asRedeemOnTerms: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly credentials: Vec<TokoinProtocolTokoinCredential>;
      readonly terms: H256;
    } & Struct;
    readonly isCreateFor: boolean;
    readonly asCreateFor: {
      readonly policy: TokoinPolicyPolicy;
      readonly to: AccountId32;
    } & Struct;
    readonly isModifyIfUnchanged: boolean;
    readonly asModifyIfUnchanged: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly policy: TokoinPolicyPolicy;
      readonly urpo: H256;
    } & Struct;
    readonly isReissue: boolean;
    readonly asReissue: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly policy: TokoinPolicyPolicy;
    } & Struct;
    readonly isDescribe: boolean;
    readonly asDescribe: {
      readonly signed: TokoinProtocolRecordSignedDescription;
    } & Struct;
    readonly isGiveBack: boolean;
    readonly asGiveBack: {
      readonly id: TokoinProtocolTokoinTokoinId;
    } & Struct;
    readonly isInvite: boolean;
    readonly asInvite: {
      readonly owner: AccountId32;
      readonly policies: Vec<TokoinPolicyPolicy>;
      readonly key: TokoinProtocolDeviceDeviceKey;
    } & Struct;
    readonly isAcceptInvitation: boolean;
    readonly asAcceptInvitation: {
      readonly acceptance: TokoinProtocolInvitationAcceptance;
    } & Struct;
    readonly isCancelInvitation: boolean;
    readonly asCancelInvitation: {
      readonly invitation: TokoinProtocolTokoinTokoinId;
    } & Struct;
    readonly isSetManager: boolean;
    readonly asSetManager: {
      readonly manager: AccountId32;
      readonly mandate: TokoinProtocolMandate;
    } & Struct;
    readonly isWithdrawManager: boolean;
    readonly asWithdrawManager: {
      readonly owner: AccountId32;
      readonly manager: AccountId32;
    } & Struct;
    readonly isCreateAsManager: boolean;
    readonly asCreateAsManager: {
      readonly owner: AccountId32;
      readonly policy: TokoinPolicyPolicy;
      readonly to: AccountId32;
    } & Struct;
    readonly isCreateSealed: boolean;
    readonly asCreateSealed: {
      readonly owner: AccountId32;
      readonly policy: TokoinProtocolSealSealedPolicy;
      readonly to: AccountId32;
    } & Struct;
    readonly isModifySealed: boolean;
    readonly asModifySealed: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly policy: TokoinProtocolSealSealedPolicy;
      readonly urpo: H256;
    } & Struct;
    readonly isReissueSealed: boolean;
    readonly asReissueSealed: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly policy: TokoinProtocolSealSealedPolicy;
    } & Struct;
    readonly isInviteSealed: boolean;
    readonly asInviteSealed: {
      readonly owner: AccountId32;
      readonly policies: Vec<TokoinProtocolSealSealedPolicy>;
      readonly key: TokoinProtocolDeviceDeviceKey;
      readonly reader: TokoinProtocolSealSealingKey;
    } & Struct;
    readonly isAcceptSealedInvitation: boolean;
    readonly asAcceptSealedInvitation: {
      readonly sealed: TokoinProtocolInvitationSealedAcceptance;
    } & Struct;
    readonly isTransferSealed: boolean;
    readonly asTransferSealed: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly to: AccountId32;
      readonly seal: U8aFixed;
      readonly envelopes: Vec<TokoinProtocolSealEnvelope>;
      readonly note: TokoinProtocolSealNote;
    } & Struct;
    readonly isShare: boolean;
    readonly asShare: {
      readonly envelopes: Vec<ITuple<[TokoinProtocolTokoinTokoinId, TokoinProtocolSealEnvelope]>>;
    } & Struct;
    readonly isRedeemWithSealedCode: boolean;
    readonly asRedeemWithSealedCode: {
      readonly id: TokoinProtocolTokoinTokoinId;
      readonly credentials: Vec<TokoinProtocolTokoinCredential>;
      readonly terms: Option<H256>;
      readonly code: TokoinProtocolSealWrapped;
    } & Struct;
    readonly isReportSealed: boolean;
    readonly asReportSealed: {
      readonly signed: TokoinProtocolSealSealedReport;
    } & Struct;
    readonly isPublishSealingKey: boolean;
    readonly asPublishSealingKey: {
      readonly publication: TokoinProtocolAccountPublication;
    } & Struct;
    readonly type: 'Create' | 'Transfer' | 'Modify' | 'Revoke' | 'Redeem' | 'Report' | 'CreateGroup' | 'AddMembers' | 'RemoveMember' | 'HandOverGroup' | 'Notify' | 'RedeemOnTerms' | 'CreateFor' | 'ModifyIfUnchanged' | 'Reissue' | 'Describe' | 'GiveBack' | 'Invite' | 'AcceptInvitation' | 'CancelInvitation' | 'SetManager' | 'WithdrawManager' | 'CreateAsManager' | 'CreateSealed' | 'ModifySealed' | 'ReissueSealed' | 'InviteSealed' | 'AcceptSealedInvitation' | 'TransferSealed' | 'Share' | 'RedeemWithSealedCode' | 'ReportSealed' | 'PublishSealingKey';
  }

  /** @name TokoinPolicyPolicy (162) */
  interface TokoinPolicyPolicy extends Struct {
    readonly what: TokoinPolicyPolicyWhat;
    readonly conditions: Vec<TokoinPolicyPolicyCondition>;
    readonly how: Vec<TokoinPolicyPolicyRule>;
    readonly uses: u32;
    readonly transfers: Option<u32>;
  }

  /** @name TokoinPolicyPolicyWhat (163) */
  interface TokoinPolicyPolicyWhat extends Struct {
    readonly resource: Bytes;
    readonly action: Bytes;
  }

  /** @name TokoinPolicyPolicyCondition (165) */
  interface TokoinPolicyPolicyCondition extends Enum {
    readonly isAccount: boolean;
    readonly asAccount: AccountId32;
    readonly isGroup: boolean;
    readonly asGroup: u32;
    readonly isPeriod: boolean;
    readonly asPeriod: {
      readonly from: Option<u64>;
      readonly until: Option<u64>;
    } & Struct;
    readonly isCircle: boolean;
    readonly asCircle: {
      readonly centre: TokoinPolicyPolicyPosition;
      readonly radiusCm: u32;
    } & Struct;
    readonly isAll: boolean;
    readonly asAll: {
      readonly operands: u8;
    } & Struct;
    readonly isAny: boolean;
    readonly asAny: {
      readonly operands: u8;
    } & Struct;
    readonly isNot: boolean;
    readonly isWeekly: boolean;
    readonly asWeekly: TokoinPolicyWeekly;
    readonly isArea: boolean;
    readonly asArea: TokoinPolicyArea;
    readonly isContract: boolean;
    readonly asContract: AccountId32;
    readonly isPresence: boolean;
    readonly type: 'Account' | 'Group' | 'Period' | 'Circle' | 'All' | 'Any' | 'Not' | 'Weekly' | 'Area' | 'Contract' | 'Presence';
  }

  /** @name TokoinPolicyPolicyPosition (166) */
  interface TokoinPolicyPolicyPosition extends Struct {
    readonly latE7: i32;
    readonly lonE7: i32;
  }

  /** @name TokoinPolicyWeekly (168) */
  interface TokoinPolicyWeekly extends Struct {
    readonly from: Option<u64>;
    readonly until: Option<u64>;
    readonly days: u8;
    readonly start: u32;
    readonly end: u32;
    readonly zone: TokoinPolicyZone;
  }

  /** @name TokoinPolicyZone (169) */
  interface TokoinPolicyZone extends Struct {
    readonly name: Bytes;
    readonly changes: Vec<TokoinPolicyZoneClockChange>;
    readonly yearly: Option<Vec<TokoinPolicyZoneYearlyChange>>;
  }

  /** @name TokoinPolicyZoneClockChange (171) */
  interface TokoinPolicyZoneClockChange extends Struct {
    readonly minute: u32;
    readonly offsetMinutes: i16;
  }

  /** @name TokoinPolicyZoneYearlyChange (176) */
  interface TokoinPolicyZoneYearlyChange extends Struct {
    readonly earliestDay: u16;
    readonly weekday: u8;
    readonly minuteOfDay: u16;
    readonly offsetMinutes: i16;
  }

  /** @name TokoinPolicyArea (177) */
  interface TokoinPolicyArea extends Vec<TokoinPolicyAreaPolygon> {}

  /** @name TokoinPolicyAreaPolygon (179) */
  interface TokoinPolicyAreaPolygon extends Struct {
    readonly outline: TokoinPolicyAreaRing;
    readonly holes: Vec<TokoinPolicyAreaRing>;
  }

  /** @name TokoinPolicyAreaRing (180) */
  interface TokoinPolicyAreaRing extends Vec<TokoinPolicyPolicyPosition> {}

  /** @name TokoinPolicyPolicyRule (188) */
  interface TokoinPolicyPolicyRule extends Enum {
    readonly isWithin: boolean;
    readonly asWithin: {
      readonly seconds: u32;
    } & Struct;
    readonly isStayIn: boolean;
    readonly asStayIn: Bytes;
    readonly isSteps: boolean;
    readonly asSteps: Vec<TokoinPolicyStepsStep>;
    readonly type: 'Within' | 'StayIn' | 'Steps';
  }

  /** @name TokoinPolicyStepsStep (190) */
  interface TokoinPolicyStepsStep extends Enum {
    readonly isDo: boolean;
    readonly asDo: TokoinPolicyStepsAct;
    readonly isAwait: boolean;
    readonly asAwait: {
      readonly event: TokoinPolicyStepsSignal;
      readonly withinSeconds: Option<u32>;
    } & Struct;
    readonly type: 'Do' | 'Await';
  }

  /** @name TokoinPolicyStepsAct (191) */
  interface TokoinPolicyStepsAct extends Enum {
    readonly isUnlock: boolean;
    readonly isLock: boolean;
    readonly type: 'Unlock' | 'Lock';
  }

  /** @name TokoinPolicyStepsSignal (192) */
  interface TokoinPolicyStepsSignal extends Enum {
    readonly isDoorOpened: boolean;
    readonly isDoorClosed: boolean;
    readonly isEntered: boolean;
    readonly isLeft: boolean;
    readonly type: 'DoorOpened' | 'DoorClosed' | 'Entered' | 'Left';
  }

  /** @name TokoinProtocolTokoinCredential (197) */
  interface TokoinProtocolTokoinCredential extends Enum {
    readonly isMembership: boolean;
    readonly asMembership: {
      readonly group: u32;
      readonly witness: TokoinAccumulatorElement;
    } & Struct;
    readonly isWaitsUntil: boolean;
    readonly asWaitsUntil: u64;
    readonly isDoorCode: boolean;
    readonly asDoorCode: u32;
    readonly type: 'Membership' | 'WaitsUntil' | 'DoorCode';
  }

  /** @name TokoinAccumulatorElement (198) */
  interface TokoinAccumulatorElement extends U8aFixed {}

  /** @name TokoinProtocolMessageSignedMessage (201) */
  interface TokoinProtocolMessageSignedMessage extends Struct {
    readonly message: TokoinProtocolMessage;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolMessage (202) */
  interface TokoinProtocolMessage extends Struct {
    readonly device: H256;
    readonly visit: TokoinProtocolTokoinVisitId;
    readonly report: TokoinProtocolMessageReport;
  }

  /** @name TokoinProtocolTokoinVisitId (203) */
  interface TokoinProtocolTokoinVisitId extends Struct {
    readonly tokoin: TokoinProtocolTokoinTokoinId;
    readonly entry: u32;
  }

  /** @name TokoinProtocolMessageReport (204) */
  interface TokoinProtocolMessageReport extends Enum {
    readonly isClaim: boolean;
    readonly asClaim: {
      readonly nonce: U8aFixed;
      readonly urpo: H256;
      readonly fix: Option<TokoinPolicyPolicyFix>;
    } & Struct;
    readonly isRefuse: boolean;
    readonly asRefuse: TokoinProtocolTokoinRefusal;
    readonly isAlert: boolean;
    readonly asAlert: TokoinProtocolMessageViolation;
    readonly isVerdict: boolean;
    readonly asVerdict: {
      readonly claim: U8aFixed;
      readonly verdict: TokoinProtocolMessageVerdict;
      readonly evidence: H256;
    } & Struct;
    readonly type: 'Claim' | 'Refuse' | 'Alert' | 'Verdict';
  }

  /** @name TokoinPolicyPolicyFix (207) */
  interface TokoinPolicyPolicyFix extends Struct {
    readonly position: TokoinPolicyPolicyPosition;
    readonly accuracyCm: u32;
  }

  /** @name TokoinAccumulatorRemoval (209) */
  interface TokoinAccumulatorRemoval extends Struct {
    readonly accumulator: TokoinAccumulatorElement;
    readonly copies: u8;
    readonly bezoutExponent: U8aFixed;
    readonly bezoutElement: TokoinAccumulatorElement;
  }

  /** @name TokoinProtocolNoticeSignedNotice (210) */
  interface TokoinProtocolNoticeSignedNotice extends Struct {
    readonly notice: TokoinProtocolNotice;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolNotice (211) */
  interface TokoinProtocolNotice extends Struct {
    readonly device: H256;
    readonly visit: TokoinProtocolTokoinVisitId;
    readonly word: TokoinProtocolNoticeWord;
  }

  /** @name TokoinProtocolNoticeWord (212) */
  interface TokoinProtocolNoticeWord extends Enum {
    readonly isIncident: boolean;
    readonly asIncident: {
      readonly number: u8;
      readonly code: u16;
    } & Struct;
    readonly isUnlocked: boolean;
    readonly isPassage: boolean;
    readonly asPassage: TokoinProtocolPassage;
    readonly type: 'Incident' | 'Unlocked' | 'Passage';
  }

  /** @name TokoinProtocolInvitationAcceptance (215) */
  interface TokoinProtocolInvitationAcceptance extends Struct {
    readonly invitation: TokoinProtocolTokoinTokoinId;
    readonly guest: AccountId32;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolMandate (216) */
  interface TokoinProtocolMandate extends Struct {
    readonly doors: Vec<Bytes>;
    readonly zone: Option<Bytes>;
    readonly longestVisitSeconds: Option<u32>;
    readonly visits: Option<u32>;
  }

  /** @name TokoinProtocolSealSealedPolicy (219) */
  interface TokoinProtocolSealSealedPolicy extends Struct {
    readonly publicPart: TokoinPolicyPolicy;
    readonly sealed: TokoinProtocolSealSealed;
  }

  /** @name TokoinProtocolSealSealed (220) */
  interface TokoinProtocolSealSealed extends Struct {
    readonly seal: TokoinProtocolSeal;
    readonly envelopes: Vec<TokoinProtocolSealEnvelope>;
  }

  /** @name TokoinProtocolSeal (221) */
  interface TokoinProtocolSeal extends Struct {
    readonly author: AccountId32;
    readonly commitment: H256;
    readonly ciphertext: Bytes;
  }

  /** @name TokoinProtocolSealEnvelope (224) */
  interface TokoinProtocolSealEnvelope extends Struct {
    readonly seal: U8aFixed;
    readonly reader: TokoinProtocolSealReader;
    readonly to: H256;
    readonly contentKey: TokoinProtocolSealWrapped;
  }

  /** @name TokoinProtocolSealReader (226) */
  interface TokoinProtocolSealReader extends Enum {
    readonly isAccount: boolean;
    readonly asAccount: AccountId32;
    readonly isDoor: boolean;
    readonly isLink: boolean;
    readonly type: 'Account' | 'Door' | 'Link';
  }

  /** @name TokoinProtocolSealWrapped (227) */
  interface TokoinProtocolSealWrapped extends Struct {
    readonly encapsulated: U8aFixed;
    readonly ciphertext: Bytes;
  }

  /** @name TokoinProtocolSealSealingKey (232) */
  interface TokoinProtocolSealSealingKey extends U8aFixed {}

  /** @name TokoinProtocolInvitationSealedAcceptance (233) */
  interface TokoinProtocolInvitationSealedAcceptance extends Struct {
    readonly acceptance: TokoinProtocolInvitationAcceptance;
    readonly reading: TokoinProtocolInvitationGuestReading;
  }

  /** @name TokoinProtocolInvitationGuestReading (234) */
  interface TokoinProtocolInvitationGuestReading extends Struct {
    readonly sealingKey: TokoinProtocolSealSealingKey;
    readonly envelopes: Vec<TokoinProtocolSealEnvelope>;
  }

  /** @name TokoinProtocolSealNote (236) */
  interface TokoinProtocolSealNote extends Struct {
    readonly nonce: U8aFixed;
    readonly ciphertext: Bytes;
  }

  /** @name TokoinProtocolSealSealedReport (242) */
  interface TokoinProtocolSealSealedReport extends Struct {
    readonly message: TokoinProtocolMessage;
    readonly note: TokoinProtocolSealNote;
    readonly signature: TokoinProtocolDeviceDeviceSignature;
  }

  /** @name TokoinProtocolAccountPublication (243) */
  interface TokoinProtocolAccountPublication extends Struct {
    readonly account: AccountId32;
    readonly serial: u32;
    readonly sealingKey: TokoinProtocolSealSealingKey;
    readonly signature: TokoinProtocolAccountKeySignature;
  }

  /** @name TokoinRuntimeOriginCaller (244) */
  interface TokoinRuntimeOriginCaller extends Enum {
    readonly isSystem: boolean;
    readonly asSystem: FrameSupportDispatchRawOrigin;
    readonly type: 'System';
  }

  /** @name FrameSupportDispatchRawOrigin (245) */
  interface FrameSupportDispatchRawOrigin extends Enum {
    readonly isRoot: boolean;
    readonly isSigned: boolean;
    readonly asSigned: AccountId32;
    readonly isNone: boolean;
    readonly isAuthorized: boolean;
    readonly type: 'Root' | 'Signed' | 'None' | 'Authorized';
  }

  /** @name PalletUtilityError (246) */
  interface PalletUtilityError extends Enum {
    readonly isTooManyCalls: boolean;
    readonly type: 'TooManyCalls';
  }

  /** @name PalletNftsCollectionDetails (247) */
  interface PalletNftsCollectionDetails extends Struct {
    readonly owner: AccountId32;
    readonly ownerDeposit: u128;
    readonly items: u32;
    readonly itemMetadatas: u32;
    readonly itemConfigs: u32;
    readonly attributes: u32;
  }

  /** @name PalletNftsCollectionRole (252) */
  interface PalletNftsCollectionRole extends Enum {
    readonly isIssuer: boolean;
    readonly isFreezer: boolean;
    readonly isAdmin: boolean;
    readonly type: 'Issuer' | 'Freezer' | 'Admin';
  }

  /** @name PalletNftsItemDetails (254) */
  interface PalletNftsItemDetails extends Struct {
    readonly owner: AccountId32;
    readonly approvals: BTreeMap<AccountId32, Option<u32>>;
    readonly deposit: PalletNftsItemDeposit;
  }

  /** @name PalletNftsItemDeposit (255) */
  interface PalletNftsItemDeposit extends Struct {
    readonly account: AccountId32;
    readonly amount: u128;
  }

  /** @name PalletNftsCollectionMetadata (260) */
  interface PalletNftsCollectionMetadata extends Struct {
    readonly deposit: u128;
    readonly data: Bytes;
  }

  /** @name PalletNftsItemMetadata (261) */
  interface PalletNftsItemMetadata extends Struct {
    readonly deposit: PalletNftsItemMetadataDeposit;
    readonly data: Bytes;
  }

  /** @name PalletNftsItemMetadataDeposit (262) */
  interface PalletNftsItemMetadataDeposit extends Struct {
    readonly account: Option<AccountId32>;
    readonly amount: u128;
  }

  /** @name PalletNftsAttributeDeposit (265) */
  interface PalletNftsAttributeDeposit extends Struct {
    readonly account: Option<AccountId32>;
    readonly amount: u128;
  }

  /** @name PalletNftsPendingSwap (269) */
  interface PalletNftsPendingSwap extends Struct {
    readonly desiredCollection: u32;
    readonly desiredItem: Option<u64>;
    readonly price: Option<PalletNftsPriceWithDirection>;
    readonly deadline: u32;
  }

  /** @name PalletNftsCollectionConfig (270) */
  interface PalletNftsCollectionConfig extends Struct {
    readonly settings: u64;
    readonly maxSupply: Option<u32>;
    readonly mintSettings: PalletNftsMintSettings;
  }

  /** @name PalletNftsCollectionSetting (272) */
  interface PalletNftsCollectionSetting extends Enum {
    readonly isTransferableItems: boolean;
    readonly isUnlockedMetadata: boolean;
    readonly isUnlockedAttributes: boolean;
    readonly isUnlockedMaxSupply: boolean;
    readonly isDepositRequired: boolean;
    readonly type: 'TransferableItems' | 'UnlockedMetadata' | 'UnlockedAttributes' | 'UnlockedMaxSupply' | 'DepositRequired';
  }

  /** @name PalletNftsMintSettings (273) */
  interface PalletNftsMintSettings extends Struct {
    readonly mintType: PalletNftsMintType;
    readonly price: Option<u128>;
    readonly startBlock: Option<u32>;
    readonly endBlock: Option<u32>;
    readonly defaultItemSettings: u64;
  }

  /** @name PalletNftsMintType (274) */
  interface PalletNftsMintType extends Enum {
    readonly isIssuer: boolean;
    readonly isPublic: boolean;
    readonly isHolderOf: boolean;
    readonly asHolderOf: u32;
    readonly type: 'Issuer' | 'Public' | 'HolderOf';
  }

  /** @name PalletNftsItemSetting (277) */
  interface PalletNftsItemSetting extends Enum {
    readonly isTransferable: boolean;
    readonly isUnlockedMetadata: boolean;
    readonly isUnlockedAttributes: boolean;
    readonly type: 'Transferable' | 'UnlockedMetadata' | 'UnlockedAttributes';
  }

  /** @name PalletNftsItemConfig (278) */
  interface PalletNftsItemConfig extends Struct {
    readonly settings: u64;
  }

  /** @name PalletNftsPalletFeature (280) */
  interface PalletNftsPalletFeature extends Enum {
    readonly isTrading: boolean;
    readonly isAttributes: boolean;
    readonly isApprovals: boolean;
    readonly isSwaps: boolean;
    readonly type: 'Trading' | 'Attributes' | 'Approvals' | 'Swaps';
  }

  /** @name PalletNftsError (281) */
  interface PalletNftsError extends Enum {
    readonly isNoPermission: boolean;
    readonly isUnknownCollection: boolean;
    readonly isAlreadyExists: boolean;
    readonly isApprovalExpired: boolean;
    readonly isWrongOwner: boolean;
    readonly isBadWitness: boolean;
    readonly isCollectionIdInUse: boolean;
    readonly isItemsNonTransferable: boolean;
    readonly isNotDelegate: boolean;
    readonly isWrongDelegate: boolean;
    readonly isUnapproved: boolean;
    readonly isUnaccepted: boolean;
    readonly isItemLocked: boolean;
    readonly isLockedItemAttributes: boolean;
    readonly isLockedCollectionAttributes: boolean;
    readonly isLockedItemMetadata: boolean;
    readonly isLockedCollectionMetadata: boolean;
    readonly isMaxSupplyReached: boolean;
    readonly isMaxSupplyLocked: boolean;
    readonly isMaxSupplyTooSmall: boolean;
    readonly isUnknownItem: boolean;
    readonly isUnknownSwap: boolean;
    readonly isMetadataNotFound: boolean;
    readonly isAttributeNotFound: boolean;
    readonly isNotForSale: boolean;
    readonly isBidTooLow: boolean;
    readonly isReachedApprovalLimit: boolean;
    readonly isDeadlineExpired: boolean;
    readonly isWrongDuration: boolean;
    readonly isMethodDisabled: boolean;
    readonly isWrongSetting: boolean;
    readonly isInconsistentItemConfig: boolean;
    readonly isNoConfig: boolean;
    readonly isRolesNotCleared: boolean;
    readonly isMintNotStarted: boolean;
    readonly isMintEnded: boolean;
    readonly isAlreadyClaimed: boolean;
    readonly isIncorrectData: boolean;
    readonly isWrongOrigin: boolean;
    readonly isWrongSignature: boolean;
    readonly isIncorrectMetadata: boolean;
    readonly isMaxAttributesLimitReached: boolean;
    readonly isWrongNamespace: boolean;
    readonly isCollectionNotEmpty: boolean;
    readonly isWitnessRequired: boolean;
    readonly type: 'NoPermission' | 'UnknownCollection' | 'AlreadyExists' | 'ApprovalExpired' | 'WrongOwner' | 'BadWitness' | 'CollectionIdInUse' | 'ItemsNonTransferable' | 'NotDelegate' | 'WrongDelegate' | 'Unapproved' | 'Unaccepted' | 'ItemLocked' | 'LockedItemAttributes' | 'LockedCollectionAttributes' | 'LockedItemMetadata' | 'LockedCollectionMetadata' | 'MaxSupplyReached' | 'MaxSupplyLocked' | 'MaxSupplyTooSmall' | 'UnknownItem' | 'UnknownSwap' | 'MetadataNotFound' | 'AttributeNotFound' | 'NotForSale' | 'BidTooLow' | 'ReachedApprovalLimit' | 'DeadlineExpired' | 'WrongDuration' | 'MethodDisabled' | 'WrongSetting' | 'InconsistentItemConfig' | 'NoConfig' | 'RolesNotCleared' | 'MintNotStarted' | 'MintEnded' | 'AlreadyClaimed' | 'IncorrectData' | 'WrongOrigin' | 'WrongSignature' | 'IncorrectMetadata' | 'MaxAttributesLimitReached' | 'WrongNamespace' | 'CollectionNotEmpty' | 'WitnessRequired';
  }

  /** @name PalletContractsWasmCodeInfo (283) */
  interface PalletContractsWasmCodeInfo extends Struct {
    readonly owner: AccountId32;
    readonly deposit: Compact<u128>;
    readonly refcount: Compact<u64>;
    readonly determinism: PalletContractsWasmDeterminism;
    readonly codeLen: u32;
  }

  /** @name PalletContractsStorageContractInfo (284) */
  interface PalletContractsStorageContractInfo extends Struct {
    readonly trieId: Bytes;
    readonly codeHash: H256;
    readonly storageBytes: u32;
    readonly storageItems: u32;
    readonly storageByteDeposit: u128;
    readonly storageItemDeposit: u128;
    readonly storageBaseDeposit: u128;
    readonly delegateDependencies: BTreeMap<H256, u128>;
  }

  /** @name PalletContractsStorageDeletionQueueManager (290) */
  interface PalletContractsStorageDeletionQueueManager extends Struct {
    readonly insertCounter: u32;
    readonly deleteCounter: u32;
  }

  /** @name PalletContractsSchedule (291) */
  interface PalletContractsSchedule extends Struct {
    readonly limits: PalletContractsScheduleLimits;
    readonly instructionWeights: PalletContractsScheduleInstructionWeights;
  }

  /** @name PalletContractsScheduleLimits (292) */
  interface PalletContractsScheduleLimits extends Struct {
    readonly eventTopics: u32;
    readonly memoryPages: u32;
    readonly subjectLen: u32;
    readonly payloadLen: u32;
    readonly runtimeMemory: u32;
    readonly validatorRuntimeMemory: u32;
    readonly eventRefTime: u64;
  }

  /** @name PalletContractsScheduleInstructionWeights (293) */
  interface PalletContractsScheduleInstructionWeights extends Struct {
    readonly base: u32;
  }

  /** @name PalletContractsEnvironment (295) */
  interface PalletContractsEnvironment extends Struct {
    readonly accountId: PalletContractsEnvironmentTypeAccountId32;
    readonly balance: PalletContractsEnvironmentTypeU128;
    readonly hash_: PalletContractsEnvironmentTypeH256;
    readonly hasher: PalletContractsEnvironmentTypeBlakeTwo256;
    readonly timestamp: PalletContractsEnvironmentTypeU64;
    readonly blockNumber: PalletContractsEnvironmentTypeU32;
  }

  /** @name PalletContractsEnvironmentTypeAccountId32 (296) */
  type PalletContractsEnvironmentTypeAccountId32 = Null;

  /** @name PalletContractsEnvironmentTypeU128 (297) */
  type PalletContractsEnvironmentTypeU128 = Null;

  /** @name PalletContractsEnvironmentTypeH256 (298) */
  type PalletContractsEnvironmentTypeH256 = Null;

  /** @name PalletContractsEnvironmentTypeBlakeTwo256 (299) */
  type PalletContractsEnvironmentTypeBlakeTwo256 = Null;

  /** @name SpRuntimeBlakeTwo256 (300) */
  type SpRuntimeBlakeTwo256 = Null;

  /** @name PalletContractsEnvironmentTypeU64 (301) */
  type PalletContractsEnvironmentTypeU64 = Null;

  /** @name PalletContractsEnvironmentTypeU32 (302) */
  type PalletContractsEnvironmentTypeU32 = Null;

  /** @name PalletContractsError (304) */
  interface PalletContractsError extends Enum {
    readonly isInvalidSchedule: boolean;
    readonly isInvalidCallFlags: boolean;
    readonly isOutOfGas: boolean;
    readonly isOutputBufferTooSmall: boolean;
    readonly isTransferFailed: boolean;
    readonly isMaxCallDepthReached: boolean;
    readonly isContractNotFound: boolean;
    readonly isCodeTooLarge: boolean;
    readonly isCodeNotFound: boolean;
    readonly isCodeInfoNotFound: boolean;
    readonly isOutOfBounds: boolean;
    readonly isDecodingFailed: boolean;
    readonly isContractTrapped: boolean;
    readonly isValueTooLarge: boolean;
    readonly isTerminatedWhileReentrant: boolean;
    readonly isInputForwarded: boolean;
    readonly isRandomSubjectTooLong: boolean;
    readonly isTooManyTopics: boolean;
    readonly isNoChainExtension: boolean;
    readonly isXcmDecodeFailed: boolean;
    readonly isDuplicateContract: boolean;
    readonly isTerminatedInConstructor: boolean;
    readonly isReentranceDenied: boolean;
    readonly isStateChangeDenied: boolean;
    readonly isStorageDepositNotEnoughFunds: boolean;
    readonly isStorageDepositLimitExhausted: boolean;
    readonly isCodeInUse: boolean;
    readonly isContractReverted: boolean;
    readonly isCodeRejected: boolean;
    readonly isIndeterministic: boolean;
    readonly isMigrationInProgress: boolean;
    readonly isNoMigrationPerformed: boolean;
    readonly isMaxDelegateDependenciesReached: boolean;
    readonly isDelegateDependencyNotFound: boolean;
    readonly isDelegateDependencyAlreadyExists: boolean;
    readonly isCannotAddSelfAsDelegateDependency: boolean;
    readonly isOutOfTransientStorage: boolean;
    readonly type: 'InvalidSchedule' | 'InvalidCallFlags' | 'OutOfGas' | 'OutputBufferTooSmall' | 'TransferFailed' | 'MaxCallDepthReached' | 'ContractNotFound' | 'CodeTooLarge' | 'CodeNotFound' | 'CodeInfoNotFound' | 'OutOfBounds' | 'DecodingFailed' | 'ContractTrapped' | 'ValueTooLarge' | 'TerminatedWhileReentrant' | 'InputForwarded' | 'RandomSubjectTooLong' | 'TooManyTopics' | 'NoChainExtension' | 'XcmDecodeFailed' | 'DuplicateContract' | 'TerminatedInConstructor' | 'ReentranceDenied' | 'StateChangeDenied' | 'StorageDepositNotEnoughFunds' | 'StorageDepositLimitExhausted' | 'CodeInUse' | 'ContractReverted' | 'CodeRejected' | 'Indeterministic' | 'MigrationInProgress' | 'NoMigrationPerformed' | 'MaxDelegateDependenciesReached' | 'DelegateDependencyNotFound' | 'DelegateDependencyAlreadyExists' | 'CannotAddSelfAsDelegateDependency' | 'OutOfTransientStorage';
  }

  /** @name TokoinProtocolFinalityValidatorSet (308) */
  interface TokoinProtocolFinalityValidatorSet extends Struct {
    readonly id: u32;
    readonly validators: Vec<TokoinProtocolFinalityValidator>;
  }

  /** @name TokoinProtocolFinalityValidator (310) */
  interface TokoinProtocolFinalityValidator extends Struct {
    readonly key: U8aFixed;
    readonly weight: u32;
  }

  /** @name TokoinProtocolStorageConsortiumProposal (315) */
  interface TokoinProtocolStorageConsortiumProposal extends Struct {
    readonly proposer: AccountId32;
    readonly motion: TokoinProtocolStorageConsortiumMotion;
    readonly lapsesAt: u64;
    readonly votes: Vec<ITuple<[AccountId32, bool]>>;
  }

  /** @name TokoinProtocolStorageConsortiumOffence (321) */
  interface TokoinProtocolStorageConsortiumOffence extends Struct {
    readonly count: u32;
    readonly key: U8aFixed;
    readonly proof: TokoinProtocolFinalityEquivocation;
    readonly recordedIn: u32;
  }

  /** @name PalletConsortiumError (322) */
  interface PalletConsortiumError extends Enum {
    readonly isNotMember: boolean;
    readonly isUnknownMember: boolean;
    readonly isAlreadyMember: boolean;
    readonly isKeyTaken: boolean;
    readonly isBadKeyProof: boolean;
    readonly isZeroWeight: boolean;
    readonly isTooManyMembers: boolean;
    readonly isLastMember: boolean;
    readonly isRotatingTooOften: boolean;
    readonly isTooManyProposals: boolean;
    readonly isUnknownProposal: boolean;
    readonly isLapsed: boolean;
    readonly isNotProposer: boolean;
    readonly isCounterFull: boolean;
    readonly isNoNewOffence: boolean;
    readonly type: 'NotMember' | 'UnknownMember' | 'AlreadyMember' | 'KeyTaken' | 'BadKeyProof' | 'ZeroWeight' | 'TooManyMembers' | 'LastMember' | 'RotatingTooOften' | 'TooManyProposals' | 'UnknownProposal' | 'Lapsed' | 'NotProposer' | 'CounterFull' | 'NoNewOffence';
  }

  /** @name PalletRegistryParticipantsStanding (323) */
  interface PalletRegistryParticipantsStanding extends Enum {
    readonly isActive: boolean;
    readonly isSuspended: boolean;
    readonly type: 'Active' | 'Suspended';
  }

  /** @name TokoinProtocolAccountKeys (324) */
  interface TokoinProtocolAccountKeys extends Struct {
    readonly keys_: Vec<AccountId32>;
    readonly recovery: Option<TokoinProtocolAccountRecovery>;
  }

  /** @name TokoinProtocolAccountRecovery (326) */
  interface TokoinProtocolAccountRecovery extends Struct {
    readonly key: AccountId32;
    readonly at: u64;
  }

  /** @name TokoinProtocolAccountSealingKeys (327) */
  interface TokoinProtocolAccountSealingKeys extends Struct {
    readonly serial: u32;
    readonly published: Vec<TokoinProtocolAccountPublishedKey>;
  }

  /** @name TokoinProtocolAccountPublishedKey (329) */
  interface TokoinProtocolAccountPublishedKey extends Struct {
    readonly key: AccountId32;
    readonly sealingKey: TokoinProtocolSealSealingKey;
    readonly at: u64;
  }

  /** @name PalletRegistryEnrollersBudget (334) */
  interface PalletRegistryEnrollersBudget extends Struct {
    readonly member: AccountId32;
    readonly quotas: u32;
  }

  /** @name PalletRegistryEnrollersRaise (335) */
  interface PalletRegistryEnrollersRaise extends Struct {
    readonly member: AccountId32;
    readonly enroller: AccountId32;
    readonly quotas: u32;
  }

  /** @name TokoinProtocolStorageQuotaUsage (337) */
  interface TokoinProtocolStorageQuotaUsage extends Struct {
    readonly tokoins: u32;
    readonly devices: u32;
    readonly groups: u32;
  }

  /** @name PalletRegistryRateLane (339) */
  interface PalletRegistryRateLane extends Enum {
    readonly isOrdinary: boolean;
    readonly isUrgent: boolean;
    readonly type: 'Ordinary' | 'Urgent';
  }

  /** @name PalletRegistryRateBucket (340) */
  interface PalletRegistryRateBucket extends Struct {
    readonly drops: u64;
    readonly at: u64;
  }

  /** @name PalletRegistryError (342) */
  interface PalletRegistryError extends Enum {
    readonly isNotMember: boolean;
    readonly isNotParticipant: boolean;
    readonly isAlreadyEnrolled: boolean;
    readonly isSuspendingMember: boolean;
    readonly isOtherOwner: boolean;
    readonly isWrongRevision: boolean;
    readonly isBadDeviceSignature: boolean;
    readonly isBadName: boolean;
    readonly isBadZone: boolean;
    readonly isResourceTaken: boolean;
    readonly isTooManyTokoins: boolean;
    readonly isTooManyDevices: boolean;
    readonly isTooManyGroups: boolean;
    readonly isUnknownDevice: boolean;
    readonly isRetired: boolean;
    readonly isOldDescription: boolean;
    readonly isBadConsent: boolean;
    readonly isKeyAlreadyAdded: boolean;
    readonly isTooManyKeys: boolean;
    readonly isUnknownKey: boolean;
    readonly isLastKey: boolean;
    readonly isBadGuardians: boolean;
    readonly isBadThreshold: boolean;
    readonly isNotGuardian: boolean;
    readonly isNoRecovery: boolean;
    readonly isOtherMember: boolean;
    readonly isLiftingSuspension: boolean;
    readonly isOverBudget: boolean;
    readonly isQuotaVoted: boolean;
    readonly isBadRaise: boolean;
    readonly isNotBuyer: boolean;
    readonly isQuotaInUse: boolean;
    readonly type: 'NotMember' | 'NotParticipant' | 'AlreadyEnrolled' | 'SuspendingMember' | 'OtherOwner' | 'WrongRevision' | 'BadDeviceSignature' | 'BadName' | 'BadZone' | 'ResourceTaken' | 'TooManyTokoins' | 'TooManyDevices' | 'TooManyGroups' | 'UnknownDevice' | 'Retired' | 'OldDescription' | 'BadConsent' | 'KeyAlreadyAdded' | 'TooManyKeys' | 'UnknownKey' | 'LastKey' | 'BadGuardians' | 'BadThreshold' | 'NotGuardian' | 'NoRecovery' | 'OtherMember' | 'LiftingSuspension' | 'OverBudget' | 'QuotaVoted' | 'BadRaise' | 'NotBuyer' | 'QuotaInUse';
  }

  /** @name TokoinProtocolTokoinUrpo (343) */
  interface TokoinProtocolTokoinUrpo extends Struct {
    readonly tokoin: TokoinProtocolTokoinTokoinId;
    readonly consumed: Option<H256>;
    readonly holder: AccountId32;
    readonly device: H256;
    readonly policy: TokoinPolicyPolicy;
    readonly usesSpent: u32;
    readonly state: TokoinProtocolTokoinState;
  }

  /** @name TokoinProtocolTokoinState (344) */
  interface TokoinProtocolTokoinState extends Enum {
    readonly isHeld: boolean;
    readonly isPresented: boolean;
    readonly isInUse: boolean;
    readonly asInUse: {
      readonly revoked: bool;
    } & Struct;
    readonly type: 'Held' | 'Presented' | 'InUse';
  }

  /** @name TokoinProtocolTokoinEnded (345) */
  interface TokoinProtocolTokoinEnded extends Struct {
    readonly ending: TokoinProtocolTokoinEnding;
    readonly lastHolder: AccountId32;
  }

  /** @name TokoinProtocolAuditTrail (346) */
  interface TokoinProtocolAuditTrail extends Struct {
    readonly entries_: u32;
    readonly hash_: H256;
  }

  /** @name PalletTokoinRefusalsRefusalTally (349) */
  interface PalletTokoinRefusalsRefusalTally extends Struct {
    readonly count: u8;
    readonly lastAtDoor: Option<u64>;
  }

  /** @name TokoinProtocolInvitation (350) */
  interface TokoinProtocolInvitation extends Struct {
    readonly key: TokoinProtocolDeviceDeviceKey;
    readonly tokoins: u32;
    readonly guest: Option<AccountId32>;
  }

  /** @name TokoinProtocolSealSealedVisit (351) */
  interface TokoinProtocolSealSealedVisit extends Struct {
    readonly sealed: Option<ITuple<[TokoinProtocolSeal, TokoinProtocolSealEnvelope]>>;
    readonly code: Option<TokoinProtocolSealWrapped>;
  }

  /** @name TokoinProtocolTokoinVisit (355) */
  interface TokoinProtocolTokoinVisit extends Struct {
    readonly id: TokoinProtocolTokoinVisitId;
    readonly urpo: H256;
    readonly subject: AccountId32;
    readonly policy: TokoinPolicyPolicy;
    readonly findings: Vec<TokoinPolicyFinding>;
    readonly doorCode: Option<u32>;
    readonly claim: Option<U8aFixed>;
    readonly deadline: u64;
  }

  /** @name TokoinPolicyFinding (357) */
  interface TokoinPolicyFinding extends Enum {
    readonly isTrue: boolean;
    readonly isFalse: boolean;
    readonly asFalse: TokoinPolicyFindingReason;
    readonly isUnknown: boolean;
    readonly asUnknown: TokoinPolicyFindingReason;
    readonly isDeferred: boolean;
    readonly type: 'True' | 'False' | 'Unknown' | 'Deferred';
  }

  /** @name TokoinProtocolTokoinUnattestedVisit (360) */
  interface TokoinProtocolTokoinUnattestedVisit extends Struct {
    readonly device: H256;
    readonly graceUntil: u64;
  }

  /** @name PalletTokoinVisitsVisitNotes (361) */
  interface PalletTokoinVisitsVisitNotes extends Struct {
    readonly removals: u64;
    readonly claim: Option<U8aFixed>;
    readonly alerts: Vec<TokoinProtocolMessageViolation>;
  }

  /** @name TokoinProtocolNoticeNoticeTally (365) */
  interface TokoinProtocolNoticeNoticeTally extends Struct {
    readonly visit: TokoinProtocolTokoinVisitId;
    readonly count: u8;
    readonly last: Option<u16>;
  }

  /** @name PalletTokoinPassagesProgress (368) */
  interface PalletTokoinPassagesProgress extends Struct {
    readonly visit: TokoinProtocolTokoinVisitId;
    readonly isUnlocked: bool;
  }

  /** @name PalletTokoinDeadlinesDeadline (369) */
  interface PalletTokoinDeadlinesDeadline extends Struct {
    readonly time: U8aFixed;
    readonly due: PalletTokoinDeadlinesDue;
  }

  /** @name PalletTokoinDeadlinesDue (370) */
  interface PalletTokoinDeadlinesDue extends Enum {
    readonly isExpiry: boolean;
    readonly asExpiry: TokoinProtocolTokoinTokoinId;
    readonly isVisit: boolean;
    readonly asVisit: H256;
    readonly isGrace: boolean;
    readonly asGrace: TokoinProtocolTokoinVisitId;
    readonly type: 'Expiry' | 'Visit' | 'Grace';
  }

  /** @name PalletTokoinWitnessesCheckedWitness (372) */
  interface PalletTokoinWitnessesCheckedWitness extends Struct {
    readonly device: H256;
    readonly group: u32;
    readonly isRemoved: bool;
  }

  /** @name TokoinProtocolGroup (374) */
  interface TokoinProtocolGroup extends Struct {
    readonly name: Bytes;
    readonly manager: AccountId32;
    readonly accumulator: TokoinAccumulatorElement;
    readonly changes: u32;
    readonly removals: u32;
  }

  /** @name TokoinProtocolGroupRecent (375) */
  interface TokoinProtocolGroupRecent extends Struct {
    readonly block: u32;
    readonly accumulators: Vec<TokoinProtocolGroupFormer>;
  }

  /** @name TokoinProtocolGroupFormer (377) */
  interface TokoinProtocolGroupFormer extends Struct {
    readonly hash_: H256;
    readonly changes: u32;
    readonly removed: Option<AccountId32>;
  }

  /** @name PalletTokoinError (379) */
  interface PalletTokoinError extends Enum {
    readonly isUnknownTokoin: boolean;
    readonly isSpent: boolean;
    readonly isRevoked: boolean;
    readonly isExpired: boolean;
    readonly isNotOwner: boolean;
    readonly isNotHolder: boolean;
    readonly isBeingRedeemed: boolean;
    readonly isNoTransfersLeft: boolean;
    readonly isReceiverNotParticipant: boolean;
    readonly isReceiverIsHolder: boolean;
    readonly isBadPosition: boolean;
    readonly isBadPolicy: boolean;
    readonly asBadPolicy: PalletTokoinEvaluationPolicyFlaw;
    readonly isPeriodOver: boolean;
    readonly isNoUsesLeft: boolean;
    readonly isUnknownResource: boolean;
    readonly isUnknownAction: boolean;
    readonly isUnknownZone: boolean;
    readonly isUnknownGroup: boolean;
    readonly isBadGroupName: boolean;
    readonly isGroupNameTaken: boolean;
    readonly isNotManager: boolean;
    readonly isBadRemoval: boolean;
    readonly isCounterFull: boolean;
    readonly isReportOutOfTurn: boolean;
    readonly isUnknownContract: boolean;
    readonly isTooManyRefusals: boolean;
    readonly isChanged: boolean;
    readonly isNotExpired: boolean;
    readonly isAlreadyReissued: boolean;
    readonly isBadManager: boolean;
    readonly isTooManyManagers: boolean;
    readonly isNoMandate: boolean;
    readonly isOwnerSuspended: boolean;
    readonly isDoorNotManaged: boolean;
    readonly isNotMinter: boolean;
    readonly isZoneNotAllowed: boolean;
    readonly isVisitTooLong: boolean;
    readonly isNoVisitsLeft: boolean;
    readonly isEmptyInvitation: boolean;
    readonly isUnknownInvitation: boolean;
    readonly isInvitationOver: boolean;
    readonly isSealed: boolean;
    readonly isSealMissing: boolean;
    readonly isBadSeal: boolean;
    readonly isTooManyReaders: boolean;
    readonly isNothingShared: boolean;
    readonly type: 'UnknownTokoin' | 'Spent' | 'Revoked' | 'Expired' | 'NotOwner' | 'NotHolder' | 'BeingRedeemed' | 'NoTransfersLeft' | 'ReceiverNotParticipant' | 'ReceiverIsHolder' | 'BadPosition' | 'BadPolicy' | 'PeriodOver' | 'NoUsesLeft' | 'UnknownResource' | 'UnknownAction' | 'UnknownZone' | 'UnknownGroup' | 'BadGroupName' | 'GroupNameTaken' | 'NotManager' | 'BadRemoval' | 'CounterFull' | 'ReportOutOfTurn' | 'UnknownContract' | 'TooManyRefusals' | 'Changed' | 'NotExpired' | 'AlreadyReissued' | 'BadManager' | 'TooManyManagers' | 'NoMandate' | 'OwnerSuspended' | 'DoorNotManaged' | 'NotMinter' | 'ZoneNotAllowed' | 'VisitTooLong' | 'NoVisitsLeft' | 'EmptyInvitation' | 'UnknownInvitation' | 'InvitationOver' | 'Sealed' | 'SealMissing' | 'BadSeal' | 'TooManyReaders' | 'NothingShared';
  }

  /** @name PalletTokoinEvaluationPolicyFlaw (380) */
  interface PalletTokoinEvaluationPolicyFlaw extends TokoinPolicyCheckFlaw {}

  /** @name TokoinPolicyCheckFlaw (381) */
  interface TokoinPolicyCheckFlaw extends Enum {
    readonly isBadName: boolean;
    readonly isUsesOutOfRange: boolean;
    readonly isEmptyPeriod: boolean;
    readonly isOffEarth: boolean;
    readonly isRadiusOutOfRange: boolean;
    readonly isWithinOutOfRange: boolean;
    readonly isRepeatedRule: boolean;
    readonly isTooManyGroups: boolean;
    readonly isTwoAccounts: boolean;
    readonly isMissingOperand: boolean;
    readonly isTooDeep: boolean;
    readonly isTooLarge: boolean;
    readonly isTooManyVertices: boolean;
    readonly isTooManyContracts: boolean;
    readonly isNeverTrue: boolean;
    readonly isEmptyWindow: boolean;
    readonly isBadZone: boolean;
    readonly isEmptyRing: boolean;
    readonly isRingRoundPole: boolean;
    readonly isBadSteps: boolean;
    readonly isMisplacedPresence: boolean;
    readonly isTimeOutOfRange: boolean;
    readonly isTooManyConditions: boolean;
    readonly type: 'BadName' | 'UsesOutOfRange' | 'EmptyPeriod' | 'OffEarth' | 'RadiusOutOfRange' | 'WithinOutOfRange' | 'RepeatedRule' | 'TooManyGroups' | 'TwoAccounts' | 'MissingOperand' | 'TooDeep' | 'TooLarge' | 'TooManyVertices' | 'TooManyContracts' | 'NeverTrue' | 'EmptyWindow' | 'BadZone' | 'EmptyRing' | 'RingRoundPole' | 'BadSteps' | 'MisplacedPresence' | 'TimeOutOfRange' | 'TooManyConditions';
  }

  /** @name TokoinRuntimeSignatureAccountSignature (383) */
  interface TokoinRuntimeSignatureAccountSignature extends Enum {
    readonly isEd25519: boolean;
    readonly asEd25519: U8aFixed;
    readonly isSr25519: boolean;
    readonly asSr25519: U8aFixed;
    readonly isEcdsa: boolean;
    readonly asEcdsa: U8aFixed;
    readonly isEth: boolean;
    readonly asEth: U8aFixed;
    readonly isKeyed: boolean;
    readonly asKeyed: TokoinProtocolAccountKeySignature;
    readonly type: 'Ed25519' | 'Sr25519' | 'Ecdsa' | 'Eth' | 'Keyed';
  }

  /** @name FrameSystemExtensionsAuthorizeCall (385) */
  type FrameSystemExtensionsAuthorizeCall = Null;

  /** @name FrameSystemExtensionsCheckNonZeroSender (386) */
  type FrameSystemExtensionsCheckNonZeroSender = Null;

  /** @name FrameSystemExtensionsCheckSpecVersion (387) */
  type FrameSystemExtensionsCheckSpecVersion = Null;

  /** @name FrameSystemExtensionsCheckTxVersion (388) */
  type FrameSystemExtensionsCheckTxVersion = Null;

  /** @name FrameSystemExtensionsCheckGenesis (389) */
  type FrameSystemExtensionsCheckGenesis = Null;

  /** @name PalletRegistryExtensionCheckParticipant (392) */
  type PalletRegistryExtensionCheckParticipant = Null;

  /** @name FrameSystemExtensionsCheckNonce (393) */
  interface FrameSystemExtensionsCheckNonce extends Compact<u32> {}

  /** @name FrameSystemExtensionsCheckWeight (394) */
  type FrameSystemExtensionsCheckWeight = Null;

} // declare module
