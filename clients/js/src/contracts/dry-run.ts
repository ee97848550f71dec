/** Runs a contract on the node and keeps nothing, which gives its answer and its cost. */
import type { AccountId32, WeightV2 } from '@polkadot/types/interfaces';
import type { SpRuntimeDispatchError } from '@polkadot/types/lookup';
import type { ITuple } from '@polkadot/types/types';
import type { bool, Bytes, Result, u32, u128 } from '@polkadot/types-codec';
import { hexToU8a } from '@polkadot/util';

import type { Connection } from '../connection.js';
import { RefusedError } from '../primitives/errors.js';
import { addressOf } from '../primitives/names.js';
import type { Address, Hex } from '../primitives/types.js';
import { failedCall } from '../refusals.js';

/** The state may change between a dry run and its block, so the limit leaves this much over. */
const SPARE_GAS = { refTime: 1_000_000_000n, proofSize: 64n << 10n };
/** The flag of an output whose changes are undone. */
const REVERT = 1;

const TOO_POOR = "the account's balance does not cover the payment and the storage deposit";
/** The pallet's own words for these are written for the authors of contracts. */
const REASONS: Partial<Record<string, string>> = {
  CodeRejected: 'the chain does not take this Wasm as a contract',
  CodeTooLarge: "the contract's Wasm is too large",
  ContractNotFound: 'no contract has this address',
  ContractTrapped: 'the contract trapped',
  OutOfGas: 'the contract does not finish within a block',
  StorageDepositLimitExhausted: TOO_POOR,
  StorageDepositNotEnoughFunds: TOO_POOR,
  TransferFailed: TOO_POOR,
};

export interface Invocation {
  /** A contract, or the code of a new one. The salt tells apart two that are otherwise the same. */
  target: Address | { code: Hex; salt: Hex };
  value: bigint;
  input: Hex;
}

export interface Trial {
  address: Address;
  output: Uint8Array;
  isReverted: boolean;
  gasLimit: { refTime: bigint; proofSize: bigint };
  depositLimit: bigint;
}

/** pallet-contracts' `ContractResult`, up to its events. */
const reportType = (success: string) =>
  `(WeightV2, WeightV2, bool, u128, Bytes, Result<${success}, SpRuntimeDispatchError>)`;

type Report = ITuple<
  [
    consumed: WeightV2,
    required: WeightV2,
    isCharge: bool,
    deposit: u128,
    debugMessage: Bytes,
    result: Result<ITuple<[flags: u32, output: Bytes]> & { 2?: AccountId32 }, SpRuntimeDispatchError>,
  ]
>;

/** The runtime's function, its arguments with their types, and the type of its success. It sets no limits. */
function requestOf(caller: Address, { target, value, input }: Invocation) {
  return typeof target === 'string'
    ? {
        method: 'ContractsApi_call',
        types: '(AccountId32, AccountId32, u128, Option<WeightV2>, Option<u128>, Bytes)',
        args: [caller, target, value, null, null, input],
        success: '(u32, Bytes)',
      }
    : {
        method: 'ContractsApi_instantiate',
        types: '(AccountId32, u128, Option<WeightV2>, Option<u128>, CodeSource, Bytes, Bytes)',
        args: [caller, value, null, null, { Upload: target.code }, input, target.salt],
        success: '(u32, Bytes, AccountId32)',
      };
}

export async function dryRun(node: Connection, caller: Address, invocation: Invocation): Promise<Trial> {
  // Do not use `api.call`. Its answers take another shape once the runtime is upgraded under an open connection.
  const [{ registry }, { method, types, args, success }] = [node.api, requestOf(caller, invocation)];
  const answer = await node.request<Hex>('state_call', [method, registry.createTypeUnsafe(types, [args]).toHex()]);
  const [, required, isCharge, charge, , result] = await node.ask(() =>
    Promise.resolve(registry.createTypeUnsafe<Report>(reportType(success), [hexToU8a(answer)])),
  );
  if (result.isErr) throw refusalOf(result.asErr);
  const [{ 0: flags, 1: output, 2: created }, deposit] = [result.asOk, isCharge.isTrue ? charge.toBigInt() : 0n];
  return {
    address: created ? addressOf(created.toHex()) : (invocation.target as Address),
    output: output.toU8a(true),
    isReverted: (flags.toNumber() & REVERT) !== 0,
    gasLimit: {
      refTime: required.refTime.toBigInt() + SPARE_GAS.refTime,
      proofSize: required.proofSize.toBigInt() + SPARE_GAS.proofSize,
    },
    // Limit the deposit. With no limit, a contract that changed in between could take the caller's whole balance.
    depositLimit: deposit + deposit / 4n,
  };
}

function refusalOf(error: SpRuntimeDispatchError): RefusedError {
  const cause = failedCall(error);
  const code = error.isToken ? 'TransferFailed' : cause.code;
  return new RefusedError(code, REASONS[code] ?? cause.message);
}
