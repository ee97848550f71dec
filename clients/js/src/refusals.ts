/** The chain's ways to say no, in its own words. */
import type { InvalidTransaction } from '@polkadot/types/interfaces';
import type { SpRuntimeDispatchError } from '@polkadot/types/lookup';

import { RefusedError } from './primitives/errors.js';
import { call, limits } from './primitives/wasm.js';

/** A call failed in a block. A pallet's words are its error's documentation in the metadata. */
export function failedCall(error: SpRuntimeDispatchError): RefusedError {
  if (!error.isModule) return new RefusedError(error.type, `the call failed: ${error.toString()}`);
  const { name, docs } = error.registry.findMetaError(error.asModule);
  const flaw = name === 'BadPolicy' ? call<string | null>('flaw', error.asModule.error.toHex()) : null;
  return new RefusedError(name, flaw ?? (docs.join(' ') || name));
}

/** No block will take a transaction. */
export function turnedAway(cause: InvalidTransaction): RefusedError {
  const custom = cause.isCustom ? cause.asCustom.toNumber() : undefined;
  if (cause.isBadSigner) return new RefusedError('BadSigner', 'the signing account is not enrolled, or is suspended');
  if (custom === limits().overRate) {
    return new RefusedError('OverRate', 'the account has used up its quota of calls for now');
  }
  if (custom === limits().overBurst) {
    return new RefusedError('OverBurst', "the account's quota never allows this many calls or bytes at once");
  }
  return new RefusedError('Invalid', `the chain takes no such transaction: ${cause.toString()}`);
}

export const isRefusal = (error: unknown, code: string): boolean =>
  error instanceof RefusedError && error.code === code;
