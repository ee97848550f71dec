// Auto-generated via `yarn polkadot-types-from-chain`, do not edit
/* eslint-disable */

// import type lookup before we augment - in some environments
// this is required to allow for ambient/previous definitions
import '@polkadot/api-base/types/submittable';

import type { ApiTypes, AugmentedSubmittable, SubmittableExtrinsic, SubmittableExtrinsicFunction } from '@polkadot/api-base/types';
import type { Bytes, Compact, Option, U8aFixed, Vec, bool, u128, u16, u32, u64 } from '@polkadot/types-codec';
import type { AnyNumber, IMethod, ITuple } from '@polkadot/types-codec/types';
import type { AccountId32, Call, H256, MultiAddress } from '@polkadot/types/interfaces/runtime';
import type { PalletBalancesAdjustmentDirection, PalletContractsWasmDeterminism, SpWeightsWeightV2Weight, TokoinAccumulatorRemoval, TokoinPolicyPolicy, TokoinPolicyPolicyPosition, TokoinProtocolAccountGuardians, TokoinProtocolAccountKeySignature, TokoinProtocolAccountPublication, TokoinProtocolDeviceDeviceKey, TokoinProtocolDeviceSignedRegistration, TokoinProtocolFinalityEquivocation, TokoinProtocolFinalityReadiness, TokoinProtocolInvitationAcceptance, TokoinProtocolInvitationSealedAcceptance, TokoinProtocolMandate, TokoinProtocolMessageSignedMessage, TokoinProtocolNoticeSignedNotice, TokoinProtocolRecordSignedDescription, TokoinProtocolSealEnvelope, TokoinProtocolSealNote, TokoinProtocolSealSealedPolicy, TokoinProtocolSealSealedReport, TokoinProtocolSealSealingKey, TokoinProtocolSealWrapped, TokoinProtocolStorageConsortiumMotion, TokoinProtocolStorageConsortiumProvenKey, TokoinProtocolStorageQuota, TokoinProtocolTokoinCredential, TokoinProtocolTokoinTokoinId, TokoinRuntimeOriginCaller } from '@polkadot/types/lookup';

export type __AugmentedSubmittable = AugmentedSubmittable<() => unknown>;
export type __SubmittableExtrinsic<ApiType extends ApiTypes> = SubmittableExtrinsic<ApiType>;
export type __SubmittableExtrinsicFunction<ApiType extends ApiTypes> = SubmittableExtrinsicFunction<ApiType>;

declare module '@polkadot/api-base/types/submittable' {
  interface AugmentedSubmittables<ApiType extends ApiTypes> {
    balances: {
      /**
       * Burn the specified liquid free balance from the origin account.
       * 
       * If the origin's account ends up below the existential deposit as a result
       * of the burn and `keep_alive` is false, the account will be reaped.
       * 
       * Unlike sending funds to a _burn_ address, which merely makes the funds inaccessible,
       * this `burn` operation will reduce total issuance by the amount _burned_.
       **/
      burn: AugmentedSubmittable<(value: Compact<u128> | AnyNumber | Uint8Array, keepAlive: bool | boolean | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u128>, bool]>;
      /**
       * Adjust the total issuance in a saturating way.
       * 
       * Can only be called by root and always needs a positive `delta`.
       * 
       * # Example
       **/
      forceAdjustTotalIssuance: AugmentedSubmittable<(direction: PalletBalancesAdjustmentDirection | 'Increase' | 'Decrease' | number | Uint8Array, delta: Compact<u128> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [PalletBalancesAdjustmentDirection, Compact<u128>]>;
      /**
       * Set the regular balance of a given account.
       * 
       * The dispatch origin for this call is `root`.
       **/
      forceSetBalance: AugmentedSubmittable<(who: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, newFree: Compact<u128> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, Compact<u128>]>;
      /**
       * Exactly as `transfer_allow_death`, except the origin must be root and the source account
       * may be specified.
       **/
      forceTransfer: AugmentedSubmittable<(source: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, value: Compact<u128> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, MultiAddress, Compact<u128>]>;
      /**
       * Unreserve some balance from a user by force.
       * 
       * Can only be called by ROOT.
       **/
      forceUnreserve: AugmentedSubmittable<(who: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, amount: u128 | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, u128]>;
      /**
       * Transfer the entire transferable balance from the caller account.
       * 
       * NOTE: This function only attempts to transfer _transferable_ balances. This means that
       * any locked, reserved, or existential deposits (when `keep_alive` is `true`), will not be
       * transferred by this function. To ensure that this function results in a killed account,
       * you might need to prepare the account by removing any reference counters, storage
       * deposits, etc...
       * 
       * The dispatch origin of this call must be Signed.
       * 
       * - `dest`: The recipient of the transfer.
       * - `keep_alive`: A boolean to determine if the `transfer_all` operation should send all
       * of the funds the account has, causing the sender account to be killed (false), or
       * transfer everything except at least the existential deposit, which will guarantee to
       * keep the sender account alive (true).
       **/
      transferAll: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, keepAlive: bool | boolean | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, bool]>;
      /**
       * Transfer some liquid free balance to another account.
       * 
       * `transfer_allow_death` will set the `FreeBalance` of the sender and receiver.
       * If the sender's account is below the existential deposit as a result
       * of the transfer, the account will be reaped.
       * 
       * The dispatch origin for this call must be `Signed` by the transactor.
       **/
      transferAllowDeath: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, value: Compact<u128> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, Compact<u128>]>;
      /**
       * Same as the [`transfer_allow_death`] call, but with a check that the transfer will not
       * kill the origin account.
       * 
       * 99% of the time you want [`transfer_allow_death`] instead.
       * 
       * [`transfer_allow_death`]: struct.Pallet.html#method.transfer
       **/
      transferKeepAlive: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, value: Compact<u128> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, Compact<u128>]>;
      /**
       * Upgrade a specified account.
       * 
       * - `origin`: Must be `Signed`.
       * - `who`: The account to be upgraded.
       * 
       * This will waive the transaction fee if at least all but 10% of the accounts needed to
       * be upgraded. (We let some not have to be upgraded just in order to allow for the
       * possibility of churn).
       **/
      upgradeAccounts: AugmentedSubmittable<(who: Vec<AccountId32> | (AccountId32 | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [Vec<AccountId32>]>;
    };
    consortium: {
      /**
       * Puts a motion to the vote for seven days, and votes for it. Origin: a member. Emits
       * `Proposed`, which gives its number, and the events of `vote`.
       **/
      propose: AugmentedSubmittable<(motion: TokoinProtocolStorageConsortiumMotion | { AddValidator: any } | { RemoveValidator: any } | { SetWeight: any } | { SetDefaultQuota: any } | { SetQuota: any } | { Grant: any } | { Upgrade: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolStorageConsortiumMotion]>;
      /**
       * Records that a validator signed twice. It has no sender: the two signatures authorise it.
       * Emits `Equivocated`.
       **/
      reportEquivocation: AugmentedSubmittable<(proof: TokoinProtocolFinalityEquivocation | { V1: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolFinalityEquivocation]>;
      /**
       * Records that a key's node is running and in sync, while a change waits for that. It has
       * no sender: the key's signature authorises it. Emits `ReportedReady`.
       **/
      reportReady: AugmentedSubmittable<(report: TokoinProtocolFinalityReadiness | { key?: any; block?: any; time?: any; rules?: any } | string | Uint8Array, signature: U8aFixed | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolFinalityReadiness, U8aFixed]>;
      /**
       * Replaces the caller's consensus key, once a node has reported the new one ready. `key`
       * comes from the RPC `author_rotateKeysWithOwner`. Origin: a member. Emits `KeyRotated`.
       **/
      rotateKey: AugmentedSubmittable<(key: TokoinProtocolStorageConsortiumProvenKey | { key?: any; proof?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolStorageConsortiumProvenKey]>;
      /**
       * Casts or changes a vote, and counts all votes at today's weights. Origin: a member.
       * Emits `Voted`, and `Passed` or `Rejected` if that decides it.
       **/
      vote: AugmentedSubmittable<(proposal: u32 | AnyNumber | Uint8Array, inFavour: bool | boolean | Uint8Array) => SubmittableExtrinsic<ApiType>, [u32, bool]>;
      /**
       * Takes a proposal back. Origin: its proposer. Emits `Dropped`.
       **/
      withdraw: AugmentedSubmittable<(proposal: u32 | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [u32]>;
    };
    contracts: {
      /**
       * Makes a call to an account, optionally transferring some balance.
       * 
       * # Parameters
       * 
       * * `dest`: Address of the contract to call.
       * * `value`: The balance to transfer from the `origin` to `dest`.
       * * `gas_limit`: The gas limit enforced when executing the constructor.
       * * `storage_deposit_limit`: The maximum amount of balance that can be charged from the
       * caller to pay for the storage consumed.
       * * `data`: The input data to pass to the contract.
       * 
       * * If the account is a smart-contract account, the associated code will be
       * executed and any value will be transferred.
       * * If the account is a regular account, any value will be transferred.
       * * If no account exists and the call value is not less than `existential_deposit`,
       * a regular account will be created and any value will be transferred.
       **/
      call: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: SpWeightsWeightV2Weight | { refTime?: any; proofSize?: any } | string | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, data: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, Compact<u128>, SpWeightsWeightV2Weight, Option<Compact<u128>>, Bytes]>;
      /**
       * Deprecated version if [`Self::call`] for use in an in-storage `Call`.
       **/
      callOldWeight: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: Compact<u64> | AnyNumber | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, data: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, Compact<u128>, Compact<u64>, Option<Compact<u128>>, Bytes]>;
      /**
       * Instantiates a contract from a previously deployed wasm binary.
       * 
       * This function is identical to [`Self::instantiate_with_code`] but without the
       * code deployment step. Instead, the `code_hash` of an on-chain deployed wasm binary
       * must be supplied.
       **/
      instantiate: AugmentedSubmittable<(value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: SpWeightsWeightV2Weight | { refTime?: any; proofSize?: any } | string | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, codeHash: H256 | string | Uint8Array, data: Bytes | string | Uint8Array, salt: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u128>, SpWeightsWeightV2Weight, Option<Compact<u128>>, H256, Bytes, Bytes]>;
      /**
       * Deprecated version if [`Self::instantiate`] for use in an in-storage `Call`.
       **/
      instantiateOldWeight: AugmentedSubmittable<(value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: Compact<u64> | AnyNumber | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, codeHash: H256 | string | Uint8Array, data: Bytes | string | Uint8Array, salt: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u128>, Compact<u64>, Option<Compact<u128>>, H256, Bytes, Bytes]>;
      /**
       * Instantiates a new contract from the supplied `code` optionally transferring
       * some balance.
       * 
       * This dispatchable has the same effect as calling [`Self::upload_code`] +
       * [`Self::instantiate`]. Bundling them together provides efficiency gains. Please
       * also check the documentation of [`Self::upload_code`].
       * 
       * # Parameters
       * 
       * * `value`: The balance to transfer from the `origin` to the newly created contract.
       * * `gas_limit`: The gas limit enforced when executing the constructor.
       * * `storage_deposit_limit`: The maximum amount of balance that can be charged/reserved
       * from the caller to pay for the storage consumed.
       * * `code`: The contract code to deploy in raw bytes.
       * * `data`: The input data to pass to the contract constructor.
       * * `salt`: Used for the address derivation. See [`Pallet::contract_address`].
       * 
       * Instantiation is executed as follows:
       * 
       * - The supplied `code` is deployed, and a `code_hash` is created for that code.
       * - If the `code_hash` already exists on the chain the underlying `code` will be shared.
       * - The destination address is computed based on the sender, code_hash and the salt.
       * - The smart-contract account is created at the computed address.
       * - The `value` is transferred to the new account.
       * - The `deploy` function is executed in the context of the newly-created account.
       **/
      instantiateWithCode: AugmentedSubmittable<(value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: SpWeightsWeightV2Weight | { refTime?: any; proofSize?: any } | string | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, code: Bytes | string | Uint8Array, data: Bytes | string | Uint8Array, salt: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u128>, SpWeightsWeightV2Weight, Option<Compact<u128>>, Bytes, Bytes, Bytes]>;
      /**
       * Deprecated version if [`Self::instantiate_with_code`] for use in an in-storage `Call`.
       **/
      instantiateWithCodeOldWeight: AugmentedSubmittable<(value: Compact<u128> | AnyNumber | Uint8Array, gasLimit: Compact<u64> | AnyNumber | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, code: Bytes | string | Uint8Array, data: Bytes | string | Uint8Array, salt: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u128>, Compact<u64>, Option<Compact<u128>>, Bytes, Bytes, Bytes]>;
      /**
       * When a migration is in progress, this dispatchable can be used to run migration steps.
       * Calls that contribute to advancing the migration have their fees waived, as it's helpful
       * for the chain. Note that while the migration is in progress, the pallet will also
       * leverage the `on_idle` hooks to run migration steps.
       **/
      migrate: AugmentedSubmittable<(weightLimit: SpWeightsWeightV2Weight | { refTime?: any; proofSize?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [SpWeightsWeightV2Weight]>;
      /**
       * Remove the code stored under `code_hash` and refund the deposit to its owner.
       * 
       * A code can only be removed by its original uploader (its owner) and only if it is
       * not used by any contract.
       **/
      removeCode: AugmentedSubmittable<(codeHash: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256]>;
      /**
       * Privileged function that changes the code of an existing contract.
       * 
       * This takes care of updating refcounts and all other necessary operations. Returns
       * an error if either the `code_hash` or `dest` do not exist.
       * 
       * # Note
       * 
       * This does **not** change the address of the contract in question. This means
       * that the contract address is no longer derived from its code hash after calling
       * this dispatchable.
       **/
      setCode: AugmentedSubmittable<(dest: MultiAddress | { Id: any } | { Index: any } | { Raw: any } | { Address32: any } | { Address20: any } | string | Uint8Array, codeHash: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [MultiAddress, H256]>;
      /**
       * Upload new `code` without instantiating a contract from it.
       * 
       * If the code does not already exist a deposit is reserved from the caller
       * and unreserved only when [`Self::remove_code`] is called. The size of the reserve
       * depends on the size of the supplied `code`.
       * 
       * If the code already exists in storage it will still return `Ok` and upgrades
       * the in storage version to the current
       * [`InstructionWeights::version`](InstructionWeights).
       * 
       * - `determinism`: If this is set to any other value but [`Determinism::Enforced`] then
       * the only way to use this code is to delegate call into it from an offchain execution.
       * Set to [`Determinism::Enforced`] if in doubt.
       * 
       * # Note
       * 
       * Anyone can instantiate a contract from any uploaded code and thus prevent its removal.
       * To avoid this situation a constructor could employ access control so that it can
       * only be instantiated by permissioned entities. The same is true when uploading
       * through [`Self::instantiate_with_code`].
       * 
       * Use [`Determinism::Relaxed`] exclusively for non-deterministic code. If the uploaded
       * code is deterministic, specifying [`Determinism::Relaxed`] will be disregarded and
       * result in higher gas costs.
       **/
      uploadCode: AugmentedSubmittable<(code: Bytes | string | Uint8Array, storageDepositLimit: Option<Compact<u128>> | null | Uint8Array | Compact<u128> | AnyNumber, determinism: PalletContractsWasmDeterminism | 'Enforced' | 'Relaxed' | number | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes, Option<Compact<u128>>, PalletContractsWasmDeterminism]>;
    };
    registry: {
      /**
       * Lets one more key sign for the caller. `consent` is that key's signature of the account
       * and the chain. Emits `KeyAdded`.
       **/
      addKey: AugmentedSubmittable<(consent: TokoinProtocolAccountKeySignature | { Ed25519: any } | { Sr25519: any } | { Ecdsa: any } | { P256: any } | { Passkey: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolAccountKeySignature]>;
      /**
       * Backs the key that gave `consent` to replace all of `account`'s. Origin: one of its
       * guardians. Emits `RecoveryBacked` and, once enough agree, `RecoveryStarted`.
       **/
      backRecovery: AugmentedSubmittable<(account: AccountId32 | string | Uint8Array, consent: TokoinProtocolAccountKeySignature | { Ed25519: any } | { Sr25519: any } | { Ecdsa: any } | { P256: any } | { Passkey: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, TokoinProtocolAccountKeySignature]>;
      /**
       * Keeps the caller's keys as they are. Emits `RecoveryCancelled`.
       **/
      cancelRecovery: AugmentedSubmittable<() => SubmittableExtrinsic<ApiType>, []>;
      /**
       * Stores the records that a device has signed about itself, in place of its earlier ones.
       * Origin: its owner. Emits `DeviceDescribed`.
       **/
      describeDevice: AugmentedSubmittable<(signed: TokoinProtocolRecordSignedDescription | { description?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolRecordSignedDescription]>;
      /**
       * Lets `account` send calls, or lifts its suspension. Origin: a member, or for a new account
       * an enroller. Emits `Enrolled`.
       **/
      enrol: AugmentedSubmittable<(account: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32]>;
      /**
       * Lets `buyer` call `take_over_device`, or with none takes that back. Origin: the device's
       * owner. Emits `DeviceOffered`.
       **/
      offerDevice: AugmentedSubmittable<(device: H256 | string | Uint8Array, buyer: Option<AccountId32> | null | Uint8Array | AccountId32 | string) => SubmittableExtrinsic<ApiType>, [H256, Option<AccountId32>]>;
      /**
       * Sets a quota above the default, or with none sets it back. Origin: an enroller. Emits
       * `QuotaRaised`.
       **/
      raiseQuota: AugmentedSubmittable<(account: AccountId32 | string | Uint8Array, quota: Option<TokoinProtocolStorageQuota> | null | Uint8Array | TokoinProtocolStorageQuota | { callsPerMinute?: any; burst?: any; tokoins?: any; devices?: any; groups?: any } | string) => SubmittableExtrinsic<ApiType>, [AccountId32, Option<TokoinProtocolStorageQuota>]>;
      /**
       * Registers a device and its resources, or revises that registration. Origin: the owner
       * that the device's signed `request` names. Emits `DeviceRegistered`.
       **/
      registerDevice: AugmentedSubmittable<(request: TokoinProtocolDeviceSignedRegistration | { registration?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolDeviceSignedRegistration]>;
      /**
       * Stops a key, the first one too, from signing for the caller, and cancels any recovery.
       * Emits `KeyRemoved`.
       **/
      removeKey: AugmentedSubmittable<(key: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32]>;
      /**
       * Does both `retire_device` and `register_device`, or neither, so that the new device can
       * take over the names of the old one's resources. Origin: the owner of both.
       **/
      replaceDevice: AugmentedSubmittable<(device: H256 | string | Uint8Array, request: TokoinProtocolDeviceSignedRegistration | { registration?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256, TokoinProtocolDeviceSignedRegistration]>;
      /**
       * Like `replace_device`, but the old device's live tokoins pass to the new one. Origin:
       * the owner of both. Also emits `TokoinsKept`.
       **/
      replaceDeviceKeepingTokoins: AugmentedSubmittable<(device: H256 | string | Uint8Array, request: TokoinProtocolDeviceSignedRegistration | { registration?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256, TokoinProtocolDeviceSignedRegistration]>;
      /**
       * Retires a device for good, closes its visit and revokes its tokoins. Origin: its owner;
       * the device need not agree. Emits `DeviceRetired`.
       **/
      retireDevice: AugmentedSubmittable<(device: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256]>;
      /**
       * Lets `enroller` enrol and raise quotas within a budget of this many default quotas, or
       * with none withdraws that. Enrols it if it is new. Origin: a member. Emits `EnrollerSet`.
       **/
      setEnroller: AugmentedSubmittable<(enroller: AccountId32 | string | Uint8Array, budget: Option<u32> | null | Uint8Array | u32 | AnyNumber) => SubmittableExtrinsic<ApiType>, [AccountId32, Option<u32>]>;
      /**
       * Names those who can give the caller a new key, and cancels any recovery. Emits `GuardiansSet`.
       **/
      setGuardians: AugmentedSubmittable<(guardians: Option<TokoinProtocolAccountGuardians> | null | Uint8Array | TokoinProtocolAccountGuardians | { accounts?: any; threshold?: any; delaySeconds?: any } | string) => SubmittableExtrinsic<ApiType>, [Option<TokoinProtocolAccountGuardians>]>;
      /**
       * Stops `account` from sending calls, receiving tokoins and opening doors. Origin: a member.
       * Emits `Suspended`.
       **/
      suspend: AugmentedSubmittable<(account: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32]>;
      /**
       * Retires a device that was offered to the caller, which revokes its tokoins, and registers
       * the caller's in its place. Also emits `DeviceTakenOver`.
       **/
      takeOverDevice: AugmentedSubmittable<(device: H256 | string | Uint8Array, request: TokoinProtocolDeviceSignedRegistration | { registration?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256, TokoinProtocolDeviceSignedRegistration]>;
    };
    system: {
      /**
       * Provide the preimage (runtime binary) `code` for an upgrade that has been authorized.
       * 
       * If the authorization required a version check, this call will ensure the spec name
       * remains unchanged and that the spec version has increased.
       * 
       * Depending on the runtime's `OnSetCode` configuration, this function may directly apply
       * the new `code` in the same block or attempt to schedule the upgrade.
       * 
       * All origins are allowed.
       **/
      applyAuthorizedUpgrade: AugmentedSubmittable<(code: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Authorize an upgrade to a given `code_hash` for the runtime. The runtime can be supplied
       * later.
       * 
       * This call requires Root origin.
       **/
      authorizeUpgrade: AugmentedSubmittable<(codeHash: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256]>;
      /**
       * Authorize an upgrade to a given `code_hash` for the runtime. The runtime can be supplied
       * later.
       * 
       * WARNING: This authorizes an upgrade that will take place without any safety checks, for
       * example that the spec name remains the same and that the version number increases. Not
       * recommended for normal use. Use `authorize_upgrade` instead.
       * 
       * This call requires Root origin.
       **/
      authorizeUpgradeWithoutChecks: AugmentedSubmittable<(codeHash: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [H256]>;
      /**
       * Kill all storage items with a key that starts with the given prefix.
       * 
       * **NOTE:** We rely on the Root origin to provide us the number of subkeys under
       * the prefix we are removing to accurately calculate the weight of this function.
       **/
      killPrefix: AugmentedSubmittable<(prefix: Bytes | string | Uint8Array, subkeys: u32 | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes, u32]>;
      /**
       * Kill some items from storage.
       **/
      killStorage: AugmentedSubmittable<(keys: Vec<Bytes> | (Bytes | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [Vec<Bytes>]>;
      /**
       * Make some on-chain remark.
       * 
       * Can be executed by every `origin`.
       **/
      remark: AugmentedSubmittable<(remark: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Make some on-chain remark and emit event.
       **/
      remarkWithEvent: AugmentedSubmittable<(remark: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Set the new runtime code.
       **/
      setCode: AugmentedSubmittable<(code: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Set the new runtime code without doing any checks of the given `code`.
       * 
       * Note that runtime upgrades will not run if this is called with a not-increasing spec
       * version!
       **/
      setCodeWithoutChecks: AugmentedSubmittable<(code: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Set the number of pages in the WebAssembly environment's heap.
       **/
      setHeapPages: AugmentedSubmittable<(pages: u64 | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [u64]>;
      /**
       * Set some items of storage.
       **/
      setStorage: AugmentedSubmittable<(items: Vec<ITuple<[Bytes, Bytes]>> | ([Bytes | string | Uint8Array, Bytes | string | Uint8Array])[]) => SubmittableExtrinsic<ApiType>, [Vec<ITuple<[Bytes, Bytes]>>]>;
    };
    timestamp: {
      /**
       * Set the current time.
       * 
       * This call should be invoked exactly once per block. It will panic at the finalization
       * phase, if this call hasn't been invoked by that time.
       * 
       * The timestamp should be greater than the previous one by the amount specified by
       * [`Config::MinimumPeriod`].
       * 
       * The dispatch origin for this call must be _None_.
       * 
       * This dispatch class is _Mandatory_ to ensure it gets executed in the block. Be aware
       * that changing the complexity of this call could result exhausting the resources in a
       * block to execute any other calls.
       * 
       * ## Complexity
       * - `O(1)` (Note that implementations of `OnTimestampSet` must also be `O(1)`)
       * - 1 storage read and 1 storage mutation (codec `O(1)` because of `DidUpdate::take` in
       * `on_finalize`)
       * - 1 event handler `on_timestamp_set`. Must be `O(1)`.
       **/
      set: AugmentedSubmittable<(now: Compact<u64> | AnyNumber | Uint8Array) => SubmittableExtrinsic<ApiType>, [Compact<u64>]>;
    };
    tokoin: {
      /**
       * Hands an invitation's tokoins to a guest, who need not be enrolled. It has no sender: the
       * signature of the link's secret authorises it. Also emits `InvitationAccepted`.
       **/
      acceptInvitation: AugmentedSubmittable<(acceptance: TokoinProtocolInvitationAcceptance | { invitation?: any; guest?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolInvitationAcceptance]>;
      /**
       * Does `accept_invitation`, and gives the guest an envelope for each sealed tokoin.
       **/
      acceptSealedInvitation: AugmentedSubmittable<(sealed: TokoinProtocolInvitationSealedAcceptance | { acceptance?: any; reading?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolInvitationSealedAcceptance]>;
      /**
       * Adds accounts to a group, or lifts their bars. Origin: its manager. Emits `MemberAdded`
       * for each.
       **/
      addMembers: AugmentedSubmittable<(group: u32 | AnyNumber | Uint8Array, members: Vec<AccountId32> | (AccountId32 | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [u32, Vec<AccountId32>]>;
      /**
       * Revokes each live tokoin of an invitation, accepted or not. Origin: the owner or a manager.
       **/
      cancelInvitation: AugmentedSubmittable<(invitation: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Mints a tokoin for one of the caller's resources; the caller owns and holds it.
       * Emits `Created`, which gives its id.
       **/
      create: AugmentedSubmittable<(policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinPolicyPolicy]>;
      /**
       * Does `create_for` in `owner`'s name. Origin: a manager of the policy's door.
       **/
      createAsManager: AugmentedSubmittable<(owner: AccountId32 | string | Uint8Array, policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array, to: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, TokoinPolicyPolicy, AccountId32]>;
      /**
       * Mints a tokoin and hands it to the participant `to`, which uses none of the policy's
       * transfers. Emits `Created` and, unless `to` is the caller, `Transferred`.
       **/
      createFor: AugmentedSubmittable<(policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array, to: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinPolicyPolicy, AccountId32]>;
      /**
       * Makes an empty group, which the caller manages and any owner may name in a policy.
       * Emits `GroupCreated`.
       **/
      createGroup: AugmentedSubmittable<(name: Bytes | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Bytes]>;
      /**
       * Does `create_for` under a seal. Origin: the owner, or a manager of the policy's door.
       **/
      createSealed: AugmentedSubmittable<(owner: AccountId32 | string | Uint8Array, policy: TokoinProtocolSealSealedPolicy | { publicPart?: any; sealed?: any } | string | Uint8Array, to: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, TokoinProtocolSealSealedPolicy, AccountId32]>;
      /**
       * Stores what a device says about itself, as `registry.describe_device` does, up to 20
       * at once and then every five minutes. Like `report`, it has no sender. Emits `DeviceDescribed`.
       **/
      describe: AugmentedSubmittable<(signed: TokoinProtocolRecordSignedDescription | { description?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolRecordSignedDescription]>;
      /**
       * Hands a tokoin to its owner, also if it has no transfers left. Origin: the holder, who
       * may be a guest. Emits `Transferred`.
       **/
      giveBack: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Makes the participant `to` the group's manager in the caller's place. Origin: its
       * manager. Emits `GroupHandedOver`.
       **/
      handOverGroup: AugmentedSubmittable<(group: u32 | AnyNumber | Uint8Array, to: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [u32, AccountId32]>;
      /**
       * Mints a tokoin of `owner` for each policy. They go to whoever first signs with the secret
       * of the P-256 `key`. Origin: the owner or a manager. Also emits `Invited`.
       **/
      invite: AugmentedSubmittable<(owner: AccountId32 | string | Uint8Array, policies: Vec<TokoinPolicyPolicy> | (TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array)[], key: TokoinProtocolDeviceDeviceKey | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, Vec<TokoinPolicyPolicy>, TokoinProtocolDeviceDeviceKey]>;
      /**
       * Does `invite` with a seal for each policy. `reader` is the sealing key of the link.
       **/
      inviteSealed: AugmentedSubmittable<(owner: AccountId32 | string | Uint8Array, policies: Vec<TokoinProtocolSealSealedPolicy> | (TokoinProtocolSealSealedPolicy | { publicPart?: any; sealed?: any } | string | Uint8Array)[], key: TokoinProtocolDeviceDeviceKey | string | Uint8Array, reader: TokoinProtocolSealSealingKey | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, Vec<TokoinProtocolSealSealedPolicy>, TokoinProtocolDeviceDeviceKey, TokoinProtocolSealSealingKey]>;
      /**
       * Replaces the policy, except during a visit. Spent uses stay spent. Origin: the owner or
       * a manager. Emits `Modified`.
       **/
      modify: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, TokoinPolicyPolicy]>;
      /**
       * Like `modify`, but only if the tokoin's URPO still has this hash, so that it undoes no
       * transfer or change that the owner has not seen.
       **/
      modifyIfUnchanged: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array, urpo: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, TokoinPolicyPolicy, H256]>;
      /**
       * Does `modify_if_unchanged` under a new seal. The tokoin stays sealed from then on.
       **/
      modifySealed: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, policy: TokoinProtocolSealSealedPolicy | { publicPart?: any; sealed?: any } | string | Uint8Array, urpo: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, TokoinProtocolSealSealedPolicy, H256]>;
      /**
       * Records a device's notice about its door, beside the trail of a visit that it claimed.
       * Like `report`, it has no sender, and goes to the RPC `tokoin_submitDeviceMessage`. Emits
       * `Noticed`, `Unlocked` or `PassageNoted`.
       **/
      notify: AugmentedSubmittable<(signed: TokoinProtocolNoticeSignedNotice | { notice?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolNoticeSignedNotice]>;
      /**
       * Publishes a key to which the account's sealed terms are wrapped. It has no sender: the
       * signature of one of the account's keys authorises it. Emits `registry.SealingKeyPublished`.
       **/
      publishSealingKey: AugmentedSubmittable<(publication: TokoinProtocolAccountPublication | { account?: any; serial?: any; sealingKey?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolAccountPublication]>;
      /**
       * Presents a tokoin to its device. `credentials` has a witness (RPC `tokoin_groupWitness`)
       * for each group in the policy, a `DoorCode` if it asks for presence, and should have a
       * `WaitsUntil`, past which the device can no longer claim it. Origin: the holder. Emits
       * `Presented` or `Refused`: a refusal is a successful call, so that the audit trail keeps it.
       **/
      redeem: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, credentials: Vec<TokoinProtocolTokoinCredential> | (TokoinProtocolTokoinCredential | { Membership: any } | { WaitsUntil: any } | { DoorCode: any } | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, Vec<TokoinProtocolTokoinCredential>]>;
      /**
       * Like `redeem`, but only on the terms with this digest: the policy, the zone, the pattern
       * and how the door judges. If they are others now, it emits `Refused` with `Stale`, and
       * then `TermsChanged`.
       **/
      redeemOnTerms: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, credentials: Vec<TokoinProtocolTokoinCredential> | (TokoinProtocolTokoinCredential | { Membership: any } | { WaitsUntil: any } | { DoorCode: any } | string | Uint8Array)[], terms: H256 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, Vec<TokoinProtocolTokoinCredential>, H256]>;
      /**
       * Like `redeem` or, with `terms`, `redeem_on_terms`. The door's `code` is encrypted to the
       * door, and `credentials` has the `DoorCode` 4294967295 in its place.
       **/
      redeemWithSealedCode: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, credentials: Vec<TokoinProtocolTokoinCredential> | (TokoinProtocolTokoinCredential | { Membership: any } | { WaitsUntil: any } | { DoorCode: any } | string | Uint8Array)[], terms: Option<H256> | null | Uint8Array | H256 | string, code: TokoinProtocolSealWrapped | { encapsulated?: any; ciphertext?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, Vec<TokoinProtocolTokoinCredential>, Option<H256>, TokoinProtocolSealWrapped]>;
      /**
       * Does `create_for` for the last holder of an expired tokoin, once, and links the two
       * trails. Origin: the owner. Also emits `Reissued`.
       **/
      reissue: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, policy: TokoinPolicyPolicy | { what?: any; conditions?: any; how?: any; uses?: any; transfers?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, TokoinPolicyPolicy]>;
      /**
       * Does `reissue` under a seal.
       **/
      reissueSealed: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, policy: TokoinProtocolSealSealedPolicy | { publicPart?: any; sealed?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, TokoinProtocolSealSealedPolicy]>;
      /**
       * Removes an account from a group, however often it was added. `removal` comes from the
       * RPC `tokoin_groupRemoval`. Origin: the group's manager. Emits `MemberRemoved`, and then
       * `MemberBarred` if the proof is stale or partial, and so leaves the accumulator as it is.
       **/
      removeMember: AugmentedSubmittable<(group: u32 | AnyNumber | Uint8Array, member: AccountId32 | string | Uint8Array, removal: TokoinAccumulatorRemoval | { accumulator?: any; copies?: any; bezoutExponent?: any; bezoutElement?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [u32, AccountId32, TokoinAccumulatorRemoval]>;
      /**
       * Records a device's claim, refusal, alert or verdict. It has no sender: the device's
       * signature authorises it. Hand it to a node with the RPC `tokoin_submitDeviceMessage`.
       **/
      report: AugmentedSubmittable<(signed: TokoinProtocolMessageSignedMessage | { message?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolMessageSignedMessage]>;
      /**
       * Like `report`, for the claim or the refusal of a sealed tokoin. It records the device's
       * note beside the trail. The chain takes no other claim of such a tokoin.
       **/
      reportSealed: AugmentedSubmittable<(signed: TokoinProtocolSealSealedReport | { message?: any; note?: any; signature?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolSealSealedReport]>;
      /**
       * Ends a tokoin; during a visit, as soon as that is over. Origin: the owner or a manager.
       * Emits `Revoked`.
       **/
      revoke: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId]>;
      /**
       * Lets `manager` mint, modify and revoke for the caller's doors, within `mandate`. Emits
       * `ManagerSet`.
       **/
      setManager: AugmentedSubmittable<(manager: AccountId32 | string | Uint8Array, mandate: TokoinProtocolMandate | { doors?: any; zone?: any; longestVisitSeconds?: any; visits?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, TokoinProtocolMandate]>;
      /**
       * Adds envelopes for the owner, a manager, the holder or the door of sealed tokoins. Origin:
       * one of their readers, who may be a guest. Emits `Shared` for each tokoin.
       **/
      share: AugmentedSubmittable<(envelopes: Vec<ITuple<[TokoinProtocolTokoinTokoinId, TokoinProtocolSealEnvelope]>> | ([TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, TokoinProtocolSealEnvelope | { seal?: any; reader?: any; to?: any; contentKey?: any } | string | Uint8Array])[]) => SubmittableExtrinsic<ApiType>, [Vec<ITuple<[TokoinProtocolTokoinTokoinId, TokoinProtocolSealEnvelope]>>]>;
      /**
       * Hands a tokoin to the participant `to`, and records `position` in the audit trail if
       * given. Origin: the holder. Emits `Transferred`.
       **/
      transfer: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, to: AccountId32 | string | Uint8Array, position: Option<TokoinPolicyPolicyPosition> | null | Uint8Array | TokoinPolicyPolicyPosition | { latE7?: any; lonE7?: any } | string) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, AccountId32, Option<TokoinPolicyPolicyPosition>]>;
      /**
       * Does `transfer` with the receiver's envelopes, and with the position in a `note`. It fails
       * with `Changed` if the tokoin has another seal by then.
       **/
      transferSealed: AugmentedSubmittable<(id: TokoinProtocolTokoinTokoinId | { owner?: any; number?: any } | string | Uint8Array, to: AccountId32 | string | Uint8Array, seal: U8aFixed | string | Uint8Array, envelopes: Vec<TokoinProtocolSealEnvelope> | (TokoinProtocolSealEnvelope | { seal?: any; reader?: any; to?: any; contentKey?: any } | string | Uint8Array)[], note: TokoinProtocolSealNote | { nonce?: any; ciphertext?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinProtocolTokoinTokoinId, AccountId32, U8aFixed, Vec<TokoinProtocolSealEnvelope>, TokoinProtocolSealNote]>;
      /**
       * Ends a mandate. Origin: the owner, or the manager. Emits `ManagerWithdrawn`.
       **/
      withdrawManager: AugmentedSubmittable<(owner: AccountId32 | string | Uint8Array, manager: AccountId32 | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [AccountId32, AccountId32]>;
    };
    utility: {
      /**
       * Send a call through an indexed pseudonym of the sender.
       * 
       * Filter from origin are passed along. The call will be dispatched with an origin which
       * use the same filter as the origin of this call.
       * 
       * NOTE: If you need to ensure that any account-based filtering is not honored (i.e.
       * because you expect `proxy` to have been used prior in the call stack and you do not want
       * the call restrictions to apply to any sub-accounts), then use `as_multi_threshold_1`
       * in the Multisig pallet instead.
       * 
       * NOTE: Prior to version *12, this was called `as_limited_sub`.
       * 
       * The dispatch origin for this call must be _Signed_.
       **/
      asDerivative: AugmentedSubmittable<(index: u16 | AnyNumber | Uint8Array, call: Call | IMethod | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [u16, Call]>;
      /**
       * Send a batch of dispatch calls.
       * 
       * May be called from any origin except `None`.
       * 
       * - `calls`: The calls to be dispatched from the same origin. The number of call must not
       * exceed the constant: `batched_calls_limit` (available in constant metadata).
       * 
       * If origin is root then the calls are dispatched without checking origin filter. (This
       * includes bypassing `frame_system::Config::BaseCallFilter`).
       * 
       * ## Complexity
       * - O(C) where C is the number of calls to be batched.
       * 
       * This will return `Ok` in all circumstances. To determine the success of the batch, an
       * event is deposited. If a call failed and the batch was interrupted, then the
       * `BatchInterrupted` event is deposited, along with the number of successful calls made
       * and the error of the failed call. If all were successful, then the `BatchCompleted`
       * event is deposited.
       **/
      batch: AugmentedSubmittable<(calls: Vec<Call> | (Call | IMethod | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [Vec<Call>]>;
      /**
       * Send a batch of dispatch calls and atomically execute them.
       * The whole transaction will rollback and fail if any of the calls failed.
       * 
       * May be called from any origin except `None`.
       * 
       * - `calls`: The calls to be dispatched from the same origin. The number of call must not
       * exceed the constant: `batched_calls_limit` (available in constant metadata).
       * 
       * If origin is root then the calls are dispatched without checking origin filter. (This
       * includes bypassing `frame_system::Config::BaseCallFilter`).
       * 
       * ## Complexity
       * - O(C) where C is the number of calls to be batched.
       **/
      batchAll: AugmentedSubmittable<(calls: Vec<Call> | (Call | IMethod | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [Vec<Call>]>;
      /**
       * Dispatches a function call with a provided origin.
       * 
       * The dispatch origin for this call must be _Root_.
       * 
       * ## Complexity
       * - O(1).
       **/
      dispatchAs: AugmentedSubmittable<(asOrigin: TokoinRuntimeOriginCaller | { system: any } | string | Uint8Array, call: Call | IMethod | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinRuntimeOriginCaller, Call]>;
      /**
       * Dispatches a function call with a provided origin.
       * 
       * Almost the same as [`Pallet::dispatch_as`] but forwards any error of the inner call.
       * 
       * The dispatch origin for this call must be _Root_.
       **/
      dispatchAsFallible: AugmentedSubmittable<(asOrigin: TokoinRuntimeOriginCaller | { system: any } | string | Uint8Array, call: Call | IMethod | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [TokoinRuntimeOriginCaller, Call]>;
      /**
       * Send a batch of dispatch calls.
       * Unlike `batch`, it allows errors and won't interrupt.
       * 
       * May be called from any origin except `None`.
       * 
       * - `calls`: The calls to be dispatched from the same origin. The number of call must not
       * exceed the constant: `batched_calls_limit` (available in constant metadata).
       * 
       * If origin is root then the calls are dispatch without checking origin filter. (This
       * includes bypassing `frame_system::Config::BaseCallFilter`).
       * 
       * ## Complexity
       * - O(C) where C is the number of calls to be batched.
       **/
      forceBatch: AugmentedSubmittable<(calls: Vec<Call> | (Call | IMethod | string | Uint8Array)[]) => SubmittableExtrinsic<ApiType>, [Vec<Call>]>;
      /**
       * Dispatch a fallback call in the event the main call fails to execute.
       * May be called from any origin except `None`.
       * 
       * This function first attempts to dispatch the `main` call.
       * If the `main` call fails, the `fallback` is attemted.
       * if the fallback is successfully dispatched, the weights of both calls
       * are accumulated and an event containing the main call error is deposited.
       * 
       * In the event of a fallback failure the whole call fails
       * with the weights returned.
       * 
       * - `main`: The main call to be dispatched. This is the primary action to execute.
       * - `fallback`: The fallback call to be dispatched in case the `main` call fails.
       * 
       * ## Dispatch Logic
       * - If the origin is `root`, both the main and fallback calls are executed without
       * applying any origin filters.
       * - If the origin is not `root`, the origin filter is applied to both the `main` and
       * `fallback` calls.
       * 
       * ## Use Case
       * - Some use cases might involve submitting a `batch` type call in either main, fallback
       * or both.
       **/
      ifElse: AugmentedSubmittable<(main: Call | IMethod | string | Uint8Array, fallback: Call | IMethod | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Call, Call]>;
      /**
       * Dispatch a function call with a specified weight.
       * 
       * This function does not check the weight of the call, and instead allows the
       * Root origin to specify the weight of the call.
       * 
       * The dispatch origin for this call must be _Root_.
       **/
      withWeight: AugmentedSubmittable<(call: Call | IMethod | string | Uint8Array, weight: SpWeightsWeightV2Weight | { refTime?: any; proofSize?: any } | string | Uint8Array) => SubmittableExtrinsic<ApiType>, [Call, SpWeightsWeightV2Weight]>;
    };
  } // AugmentedSubmittables
} // declare module
