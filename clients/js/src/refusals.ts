/** The chain's ways to say no, in its own words. */
import type { SpRuntimeDispatchError } from '@polkadot/types/lookup';

import { RefusedError } from './primitives/errors.js';
import { wasm } from './primitives/wasm.js';

/** A call failed in a block. A pallet's words are its error's documentation in the metadata. */
export function failedCall(error: SpRuntimeDispatchError): RefusedError {
  if (!error.isModule) return new RefusedError(error.type, `the call failed: ${error.toString()}`);
  const { name, docs } = error.registry.findMetaError(error.asModule);
  const flaw = name === 'BadPolicy' ? wasm().flaw(error.asModule.error.toHex()) : null;
  return new RefusedError(name, flaw ?? (docs.join(' ') || name));
}

export const isRefusal = (error: unknown, code: string): boolean =>
  error instanceof RefusedError && error.code === code;

/** The types are those of the newest runtime, and a chain may run an earlier one. */
export const hasCall = <Calls extends object>(calls: Calls, name: keyof Calls): boolean => name in calls;

/** A call that nothing in an earlier runtime stands in for. */
export function requireCall<Calls extends object, Name extends keyof Calls & string>(
  calls: Calls,
  name: Name,
): Calls[Name] {
  if (hasCall(calls, name)) return calls[name];
  throw new RefusedError('OldRuntime', `the chain needs an upgrade for this: its runtime has no call \`${name}\``);
}
