// Auto-generated via `yarn polkadot-types-from-chain`, do not edit
/* eslint-disable */

// import type lookup before we augment - in some environments
// this is required to allow for ambient/previous definitions
import '@polkadot/api-base/types/errors';

import type { ApiTypes, AugmentedError } from '@polkadot/api-base/types';

export type __AugmentedError<ApiType extends ApiTypes> = AugmentedError<ApiType>;

declare module '@polkadot/api-base/types/errors' {
  interface AugmentedErrors<ApiType extends ApiTypes> {
    balances: {
      /**
       * Beneficiary account must pre-exist.
       **/
      DeadAccount: AugmentedError<ApiType>;
      /**
       * The delta cannot be zero.
       **/
      DeltaZero: AugmentedError<ApiType>;
      /**
       * Value too low to create account due to existential deposit.
       **/
      ExistentialDeposit: AugmentedError<ApiType>;
      /**
       * A vesting schedule already exists for this account.
       **/
      ExistingVestingSchedule: AugmentedError<ApiType>;
      /**
       * Transfer/payment would kill account.
       **/
      Expendability: AugmentedError<ApiType>;
      /**
       * Balance too low to send value.
       **/
      InsufficientBalance: AugmentedError<ApiType>;
      /**
       * The issuance cannot be modified since it is already deactivated.
       **/
      IssuanceDeactivated: AugmentedError<ApiType>;
      /**
       * Account liquidity restrictions prevent withdrawal.
       **/
      LiquidityRestrictions: AugmentedError<ApiType>;
      /**
       * Number of freezes exceed `MaxFreezes`.
       **/
      TooManyFreezes: AugmentedError<ApiType>;
      /**
       * Number of holds exceed `VariantCountOf<T::RuntimeHoldReason>`.
       **/
      TooManyHolds: AugmentedError<ApiType>;
      /**
       * Number of named reserves exceed `MaxReserves`.
       **/
      TooManyReserves: AugmentedError<ApiType>;
      /**
       * Vesting balance too high to send value.
       **/
      VestingBalance: AugmentedError<ApiType>;
    };
    consortium: {
      /**
       * the account is already a member of the consortium
       **/
      AlreadyMember: AugmentedError<ApiType>;
      /**
       * the proof is not this consensus key's signature for this account
       **/
      BadKeyProof: AugmentedError<ApiType>;
      /**
       * a counter has reached its limit
       **/
      CounterFull: AugmentedError<ApiType>;
      /**
       * a member already has this consensus key
       **/
      KeyTaken: AugmentedError<ApiType>;
      /**
       * the proposal has lapsed
       **/
      Lapsed: AugmentedError<ApiType>;
      /**
       * the last member cannot be removed
       **/
      LastMember: AugmentedError<ApiType>;
      /**
       * the report names no recent validator, or one whose offence is already recorded
       **/
      NoNewOffence: AugmentedError<ApiType>;
      /**
       * only a member of the consortium may do this
       **/
      NotMember: AugmentedError<ApiType>;
      /**
       * only the proposer may withdraw a proposal
       **/
      NotProposer: AugmentedError<ApiType>;
      /**
       * a member may rotate its key 4 times in 24 hours
       **/
      RotatingTooOften: AugmentedError<ApiType>;
      /**
       * a consortium has at most 128 members
       **/
      TooManyMembers: AugmentedError<ApiType>;
      /**
       * a member may have 4 open proposals; withdraw one
       **/
      TooManyProposals: AugmentedError<ApiType>;
      /**
       * the account is not a member of the consortium
       **/
      UnknownMember: AugmentedError<ApiType>;
      /**
       * no open proposal has this number
       **/
      UnknownProposal: AugmentedError<ApiType>;
      /**
       * a member's weight is at least 1
       **/
      ZeroWeight: AugmentedError<ApiType>;
    };
    contracts: {
      /**
       * Can not add a delegate dependency to the code hash of the contract itself.
       **/
      CannotAddSelfAsDelegateDependency: AugmentedError<ApiType>;
      /**
       * No code info could be found at the supplied code hash.
       **/
      CodeInfoNotFound: AugmentedError<ApiType>;
      /**
       * Code removal was denied because the code is still in use by at least one contract.
       **/
      CodeInUse: AugmentedError<ApiType>;
      /**
       * No code could be found at the supplied code hash.
       **/
      CodeNotFound: AugmentedError<ApiType>;
      /**
       * The contract's code was found to be invalid during validation.
       * 
       * The most likely cause of this is that an API was used which is not supported by the
       * node. This happens if an older node is used with a new version of ink!. Try updating
       * your node to the newest available version.
       * 
       * A more detailed error can be found on the node console if debug messages are enabled
       * by supplying `-lruntime::contracts=debug`.
       **/
      CodeRejected: AugmentedError<ApiType>;
      /**
       * The code supplied to `instantiate_with_code` exceeds the limit specified in the
       * current schedule.
       **/
      CodeTooLarge: AugmentedError<ApiType>;
      /**
       * No contract was found at the specified address.
       **/
      ContractNotFound: AugmentedError<ApiType>;
      /**
       * The contract ran to completion but decided to revert its storage changes.
       * Please note that this error is only returned from extrinsics. When called directly
       * or via RPC an `Ok` will be returned. In this case the caller needs to inspect the flags
       * to determine whether a reversion has taken place.
       **/
      ContractReverted: AugmentedError<ApiType>;
      /**
       * Contract trapped during execution.
       **/
      ContractTrapped: AugmentedError<ApiType>;
      /**
       * Input passed to a contract API function failed to decode as expected type.
       **/
      DecodingFailed: AugmentedError<ApiType>;
      /**
       * The contract already depends on the given delegate dependency.
       **/
      DelegateDependencyAlreadyExists: AugmentedError<ApiType>;
      /**
       * The dependency was not found in the contract's delegate dependencies.
       **/
      DelegateDependencyNotFound: AugmentedError<ApiType>;
      /**
       * A contract with the same AccountId already exists.
       **/
      DuplicateContract: AugmentedError<ApiType>;
      /**
       * An indeterministic code was used in a context where this is not permitted.
       **/
      Indeterministic: AugmentedError<ApiType>;
      /**
       * `seal_call` forwarded this contracts input. It therefore is no longer available.
       **/
      InputForwarded: AugmentedError<ApiType>;
      /**
       * Invalid combination of flags supplied to `seal_call` or `seal_delegate_call`.
       **/
      InvalidCallFlags: AugmentedError<ApiType>;
      /**
       * Invalid schedule supplied, e.g. with zero weight of a basic operation.
       **/
      InvalidSchedule: AugmentedError<ApiType>;
      /**
       * Performing a call was denied because the calling depth reached the limit
       * of what is specified in the schedule.
       **/
      MaxCallDepthReached: AugmentedError<ApiType>;
      /**
       * The contract has reached its maximum number of delegate dependencies.
       **/
      MaxDelegateDependenciesReached: AugmentedError<ApiType>;
      /**
       * A pending migration needs to complete before the extrinsic can be called.
       **/
      MigrationInProgress: AugmentedError<ApiType>;
      /**
       * The chain does not provide a chain extension. Calling the chain extension results
       * in this error. Note that this usually  shouldn't happen as deploying such contracts
       * is rejected.
       **/
      NoChainExtension: AugmentedError<ApiType>;
      /**
       * Migrate dispatch call was attempted but no migration was performed.
       **/
      NoMigrationPerformed: AugmentedError<ApiType>;
      /**
       * A buffer outside of sandbox memory was passed to a contract API function.
       **/
      OutOfBounds: AugmentedError<ApiType>;
      /**
       * The executed contract exhausted its gas limit.
       **/
      OutOfGas: AugmentedError<ApiType>;
      /**
       * Can not add more data to transient storage.
       **/
      OutOfTransientStorage: AugmentedError<ApiType>;
      /**
       * The output buffer supplied to a contract API call was too small.
       **/
      OutputBufferTooSmall: AugmentedError<ApiType>;
      /**
       * The subject passed to `seal_random` exceeds the limit.
       **/
      RandomSubjectTooLong: AugmentedError<ApiType>;
      /**
       * A call tried to invoke a contract that is flagged as non-reentrant.
       * The only other cause is that a call from a contract into the runtime tried to call back
       * into `pallet-contracts`. This would make the whole pallet reentrant with regard to
       * contract code execution which is not supported.
       **/
      ReentranceDenied: AugmentedError<ApiType>;
      /**
       * A contract attempted to invoke a state modifying API while being in read-only mode.
       **/
      StateChangeDenied: AugmentedError<ApiType>;
      /**
       * More storage was created than allowed by the storage deposit limit.
       **/
      StorageDepositLimitExhausted: AugmentedError<ApiType>;
      /**
       * Origin doesn't have enough balance to pay the required storage deposits.
       **/
      StorageDepositNotEnoughFunds: AugmentedError<ApiType>;
      /**
       * A contract self destructed in its constructor.
       * 
       * This can be triggered by a call to `seal_terminate`.
       **/
      TerminatedInConstructor: AugmentedError<ApiType>;
      /**
       * Termination of a contract is not allowed while the contract is already
       * on the call stack. Can be triggered by `seal_terminate`.
       **/
      TerminatedWhileReentrant: AugmentedError<ApiType>;
      /**
       * The amount of topics passed to `seal_deposit_events` exceeds the limit.
       **/
      TooManyTopics: AugmentedError<ApiType>;
      /**
       * Performing the requested transfer failed. Probably because there isn't enough
       * free balance in the sender's account.
       **/
      TransferFailed: AugmentedError<ApiType>;
      /**
       * The size defined in `T::MaxValueSize` was exceeded.
       **/
      ValueTooLarge: AugmentedError<ApiType>;
      /**
       * Failed to decode the XCM program.
       **/
      XCMDecodeFailed: AugmentedError<ApiType>;
    };
    nfts: {
      /**
       * The provided Item was already used for claiming.
       **/
      AlreadyClaimed: AugmentedError<ApiType>;
      /**
       * The item ID has already been used for an item.
       **/
      AlreadyExists: AugmentedError<ApiType>;
      /**
       * The approval had a deadline that expired, so the approval isn't valid anymore.
       **/
      ApprovalExpired: AugmentedError<ApiType>;
      /**
       * The provided attribute can't be found.
       **/
      AttributeNotFound: AugmentedError<ApiType>;
      /**
       * The witness data given does not match the current state of the chain.
       **/
      BadWitness: AugmentedError<ApiType>;
      /**
       * The provided bid is too low.
       **/
      BidTooLow: AugmentedError<ApiType>;
      /**
       * Collection ID is already taken.
       **/
      CollectionIdInUse: AugmentedError<ApiType>;
      /**
       * Can't delete non-empty collections.
       **/
      CollectionNotEmpty: AugmentedError<ApiType>;
      /**
       * The deadline has already expired.
       **/
      DeadlineExpired: AugmentedError<ApiType>;
      /**
       * Item's config already exists and should be equal to the provided one.
       **/
      InconsistentItemConfig: AugmentedError<ApiType>;
      /**
       * The provided data is incorrect.
       **/
      IncorrectData: AugmentedError<ApiType>;
      /**
       * The provided metadata might be too long.
       **/
      IncorrectMetadata: AugmentedError<ApiType>;
      /**
       * The item is locked (non-transferable).
       **/
      ItemLocked: AugmentedError<ApiType>;
      /**
       * Items within that collection are non-transferable.
       **/
      ItemsNonTransferable: AugmentedError<ApiType>;
      /**
       * Collection's attributes are locked.
       **/
      LockedCollectionAttributes: AugmentedError<ApiType>;
      /**
       * Collection's metadata is locked.
       **/
      LockedCollectionMetadata: AugmentedError<ApiType>;
      /**
       * Item's attributes are locked.
       **/
      LockedItemAttributes: AugmentedError<ApiType>;
      /**
       * Item's metadata is locked.
       **/
      LockedItemMetadata: AugmentedError<ApiType>;
      /**
       * Can't set more attributes per one call.
       **/
      MaxAttributesLimitReached: AugmentedError<ApiType>;
      /**
       * The max supply is locked and can't be changed.
       **/
      MaxSupplyLocked: AugmentedError<ApiType>;
      /**
       * All items have been minted.
       **/
      MaxSupplyReached: AugmentedError<ApiType>;
      /**
       * The provided max supply is less than the number of items a collection already has.
       **/
      MaxSupplyTooSmall: AugmentedError<ApiType>;
      /**
       * The given item has no metadata set.
       **/
      MetadataNotFound: AugmentedError<ApiType>;
      /**
       * The method is disabled by system settings.
       **/
      MethodDisabled: AugmentedError<ApiType>;
      /**
       * Mint has already ended.
       **/
      MintEnded: AugmentedError<ApiType>;
      /**
       * Mint has not started yet.
       **/
      MintNotStarted: AugmentedError<ApiType>;
      /**
       * Config for a collection or an item can't be found.
       **/
      NoConfig: AugmentedError<ApiType>;
      /**
       * The signing account has no permission to do the operation.
       **/
      NoPermission: AugmentedError<ApiType>;
      /**
       * The provided account is not a delegate.
       **/
      NotDelegate: AugmentedError<ApiType>;
      /**
       * Item is not for sale.
       **/
      NotForSale: AugmentedError<ApiType>;
      /**
       * The item has reached its approval limit.
       **/
      ReachedApprovalLimit: AugmentedError<ApiType>;
      /**
       * Some roles were not cleared.
       **/
      RolesNotCleared: AugmentedError<ApiType>;
      /**
       * The named owner has not signed ownership acceptance of the collection.
       **/
      Unaccepted: AugmentedError<ApiType>;
      /**
       * No approval exists that would allow the transfer.
       **/
      Unapproved: AugmentedError<ApiType>;
      /**
       * The given item ID is unknown.
       **/
      UnknownCollection: AugmentedError<ApiType>;
      /**
       * The given item ID is unknown.
       **/
      UnknownItem: AugmentedError<ApiType>;
      /**
       * Swap doesn't exist.
       **/
      UnknownSwap: AugmentedError<ApiType>;
      /**
       * The witness data should be provided.
       **/
      WitnessRequired: AugmentedError<ApiType>;
      /**
       * The delegate turned out to be different to what was expected.
       **/
      WrongDelegate: AugmentedError<ApiType>;
      /**
       * The duration provided should be less than or equal to `MaxDeadlineDuration`.
       **/
      WrongDuration: AugmentedError<ApiType>;
      /**
       * The provided namespace isn't supported in this call.
       **/
      WrongNamespace: AugmentedError<ApiType>;
      /**
       * The extrinsic was sent by the wrong origin.
       **/
      WrongOrigin: AugmentedError<ApiType>;
      /**
       * The owner turned out to be different to what was expected.
       **/
      WrongOwner: AugmentedError<ApiType>;
      /**
       * The provided setting can't be set.
       **/
      WrongSetting: AugmentedError<ApiType>;
      /**
       * The provided signature is incorrect.
       **/
      WrongSignature: AugmentedError<ApiType>;
    };
    registry: {
      /**
       * the account is already an active participant
       **/
      AlreadyEnrolled: AugmentedError<ApiType>;
      /**
       * the key's request is for another account or chain, or is altered
       **/
      BadConsent: AugmentedError<ApiType>;
      /**
       * the request is not signed by the device for this chain
       **/
      BadDeviceSignature: AugmentedError<ApiType>;
      /**
       * each guardian must be another active participant, and be named once
       **/
      BadGuardians: AugmentedError<ApiType>;
      /**
       * a resource, action or zone has a name that is empty, unprintable or given twice
       **/
      BadName: AugmentedError<ApiType>;
      /**
       * an enroller sets each part of a quota from the default up to 100 times that
       **/
      BadRaise: AugmentedError<ApiType>;
      /**
       * the threshold must be from 1 to the number of guardians, and the delay more than 0
       **/
      BadThreshold: AugmentedError<ApiType>;
      /**
       * a camera zone is empty, or the device has no standard pattern to watch it against
       **/
      BadZone: AugmentedError<ApiType>;
      /**
       * the account has this key already, or is about to get it
       **/
      KeyAlreadyAdded: AugmentedError<ApiType>;
      /**
       * this is the account's last key; add another first
       **/
      LastKey: AugmentedError<ApiType>;
      /**
       * only a member of the consortium can lift a suspension
       **/
      LiftingSuspension: AugmentedError<ApiType>;
      /**
       * no guardian has backed a new key for this account
       **/
      NoRecovery: AugmentedError<ApiType>;
      /**
       * the device's owner has not offered it to this account
       **/
      NotBuyer: AugmentedError<ApiType>;
      /**
       * only one of the account's guardians may do this
       **/
      NotGuardian: AugmentedError<ApiType>;
      /**
       * only a member of the consortium may do this
       **/
      NotMember: AugmentedError<ApiType>;
      /**
       * the account is not enrolled, or is suspended
       **/
      NotParticipant: AugmentedError<ApiType>;
      /**
       * the device has already signed this description, or a later one
       **/
      OldDescription: AugmentedError<ApiType>;
      /**
       * another member of the consortium has named this enroller, or raised this quota
       **/
      OtherMember: AugmentedError<ApiType>;
      /**
       * the device's request or registration names another owner
       **/
      OtherOwner: AugmentedError<ApiType>;
      /**
       * the enroller's budget has too little left
       **/
      OverBudget: AugmentedError<ApiType>;
      /**
       * the account has more tokoins, devices or groups than this lower quota allows
       **/
      QuotaInUse: AugmentedError<ApiType>;
      /**
       * a vote has set this quota, so only a vote changes it
       **/
      QuotaVoted: AugmentedError<ApiType>;
      /**
       * another of the owner's devices already guards a resource of this name
       **/
      ResourceTaken: AugmentedError<ApiType>;
      /**
       * the device, or its key, is retired for good
       **/
      Retired: AugmentedError<ApiType>;
      /**
       * a member of the consortium cannot be suspended
       **/
      SuspendingMember: AugmentedError<ApiType>;
      /**
       * the owner has as many devices as its quota allows
       **/
      TooManyDevices: AugmentedError<ApiType>;
      /**
       * the account has created as many groups as its quota allows
       **/
      TooManyGroups: AugmentedError<ApiType>;
      /**
       * the account has 8 keys, which is the most
       **/
      TooManyKeys: AugmentedError<ApiType>;
      /**
       * the owner has as many live tokoins as its quota allows
       **/
      TooManyTokoins: AugmentedError<ApiType>;
      /**
       * no device has this id
       **/
      UnknownDevice: AugmentedError<ApiType>;
      /**
       * the account has no such key
       **/
      UnknownKey: AugmentedError<ApiType>;
      /**
       * the request is already accepted, or is not the device's next revision
       **/
      WrongRevision: AugmentedError<ApiType>;
    };
    system: {
      /**
       * The origin filter prevent the call to be dispatched.
       **/
      CallFiltered: AugmentedError<ApiType>;
      /**
       * Failed to extract the runtime version from the new runtime.
       * 
       * Either calling `Core_version` or decoding `RuntimeVersion` failed.
       **/
      FailedToExtractRuntimeVersion: AugmentedError<ApiType>;
      /**
       * The name of specification does not match between the current runtime
       * and the new runtime.
       **/
      InvalidSpecName: AugmentedError<ApiType>;
      /**
       * A multi-block migration is ongoing and prevents the current code from being replaced.
       **/
      MultiBlockMigrationsOngoing: AugmentedError<ApiType>;
      /**
       * Suicide called when the account has non-default composite data.
       **/
      NonDefaultComposite: AugmentedError<ApiType>;
      /**
       * There is a non-zero reference count preventing the account from being purged.
       **/
      NonZeroRefCount: AugmentedError<ApiType>;
      /**
       * No upgrade authorized.
       **/
      NothingAuthorized: AugmentedError<ApiType>;
      /**
       * The specification version is not allowed to decrease between the current runtime
       * and the new runtime.
       **/
      SpecVersionNeedsToIncrease: AugmentedError<ApiType>;
      /**
       * The submitted code is not authorized.
       **/
      Unauthorized: AugmentedError<ApiType>;
    };
    tokoin: {
      /**
       * the tokoin has already been reissued
       **/
      AlreadyReissued: AugmentedError<ApiType>;
      /**
       * the group's name is empty or unprintable
       **/
      BadGroupName: AugmentedError<ApiType>;
      /**
       * a manager must be another active participant
       **/
      BadManager: AugmentedError<ApiType>;
      /**
       * the policy is not valid
       **/
      BadPolicy: AugmentedError<ApiType>;
      /**
       * the position is not on the earth
       **/
      BadPosition: AugmentedError<ApiType>;
      /**
       * the proof of removal does not fit the group as it is now or lately was
       **/
      BadRemoval: AugmentedError<ApiType>;
      /**
       * the seal is not the signer's, or does not fit the policy or its envelopes
       **/
      BadSeal: AugmentedError<ApiType>;
      /**
       * the tokoin is being redeemed; wait for the visit to end
       **/
      BeingRedeemed: AugmentedError<ApiType>;
      /**
       * the tokoin has changed since it was read
       **/
      Changed: AugmentedError<ApiType>;
      /**
       * a counter has reached its limit
       **/
      CounterFull: AugmentedError<ApiType>;
      /**
       * the manager's mandate does not cover this door
       **/
      DoorNotManaged: AugmentedError<ApiType>;
      /**
       * an invitation needs at least one policy
       **/
      EmptyInvitation: AugmentedError<ApiType>;
      /**
       * the tokoin is expired
       **/
      Expired: AugmentedError<ApiType>;
      /**
       * a group of this name exists
       **/
      GroupNameTaken: AugmentedError<ApiType>;
      /**
       * all the invitation's tokoins have ended
       **/
      InvitationOver: AugmentedError<ApiType>;
      /**
       * the account is no manager of this owner
       **/
      NoMandate: AugmentedError<ApiType>;
      /**
       * only an expired tokoin can be reissued
       **/
      NotExpired: AugmentedError<ApiType>;
      /**
       * each of these keys has the terms already, or may not read them
       **/
      NothingShared: AugmentedError<ApiType>;
      /**
       * only the tokoin's holder may do this
       **/
      NotHolder: AugmentedError<ApiType>;
      /**
       * only the group's manager may do this
       **/
      NotManager: AugmentedError<ApiType>;
      /**
       * a manager with bounds may change only the tokoins that it has minted
       **/
      NotMinter: AugmentedError<ApiType>;
      /**
       * only the tokoin's owner may do this
       **/
      NotOwner: AugmentedError<ApiType>;
      /**
       * the policy allows no more transfers
       **/
      NoTransfersLeft: AugmentedError<ApiType>;
      /**
       * the policy allows no more uses than are already spent
       **/
      NoUsesLeft: AugmentedError<ApiType>;
      /**
       * the manager's mandate has too few visits left
       **/
      NoVisitsLeft: AugmentedError<ApiType>;
      /**
       * the owner is suspended
       **/
      OwnerSuspended: AugmentedError<ApiType>;
      /**
       * the policy's period is already over
       **/
      PeriodOver: AugmentedError<ApiType>;
      /**
       * the receiver already holds the tokoin
       **/
      ReceiverIsHolder: AugmentedError<ApiType>;
      /**
       * the receiver is not enrolled, or is suspended
       **/
      ReceiverNotParticipant: AugmentedError<ApiType>;
      /**
       * the device's report does not fit the visit as it stands
       **/
      ReportOutOfTurn: AugmentedError<ApiType>;
      /**
       * the tokoin is revoked
       **/
      Revoked: AugmentedError<ApiType>;
      /**
       * the tokoin is sealed, and this call would drop its times and places
       **/
      Sealed: AugmentedError<ApiType>;
      /**
       * the policy is only the public part of a sealed one, without its times and places
       **/
      SealMissing: AugmentedError<ApiType>;
      /**
       * the tokoin is spent
       **/
      Spent: AugmentedError<ApiType>;
      /**
       * the owner has 32 managers, which is the most
       **/
      TooManyManagers: AugmentedError<ApiType>;
      /**
       * a sealed tokoin is read by at most 128 keys
       **/
      TooManyReaders: AugmentedError<ApiType>;
      /**
       * the tokoin has been refused 100 times in a row, so no more refusals are recorded, and
       * its door is asked only every five minutes
       **/
      TooManyRefusals: AugmentedError<ApiType>;
      /**
       * the resource does not offer this action
       **/
      UnknownAction: AugmentedError<ApiType>;
      /**
       * no contract has this address
       **/
      UnknownContract: AugmentedError<ApiType>;
      /**
       * no group has this id
       **/
      UnknownGroup: AugmentedError<ApiType>;
      /**
       * no invitation has this id
       **/
      UnknownInvitation: AugmentedError<ApiType>;
      /**
       * the owner has registered no resource of this name
       **/
      UnknownResource: AugmentedError<ApiType>;
      /**
       * no tokoin has this id
       **/
      UnknownTokoin: AugmentedError<ApiType>;
      /**
       * the resource has no camera zone of this name
       **/
      UnknownZone: AugmentedError<ApiType>;
      /**
       * the policy allows a longer visit than the manager's mandate does
       **/
      VisitTooLong: AugmentedError<ApiType>;
      /**
       * the manager's mandate asks for a zone that the policy does not keep to
       **/
      ZoneNotAllowed: AugmentedError<ApiType>;
    };
    utility: {
      /**
       * Too many calls batched.
       **/
      TooManyCalls: AugmentedError<ApiType>;
    };
  } // AugmentedErrors
} // declare module
