/**
 * viem's failures as the SDK's errors. They are told by name, since a user's transport or wallet may come from
 * another copy of viem, with classes of its own.
 */
import type { BaseError, ContractFunctionRevertedError } from 'viem';

import { BadInputError, RefusedError, type TokoinError, UnreachableError } from '../primitives/index.js';
import { errorSentences } from './abi.js';

export const isViemError = (error: unknown): error is BaseError =>
  error instanceof Error && 'walk' in error && 'shortMessage' in error;

/** The error of this name among the causes. */
export const causeNamed = (error: BaseError, name: string): Error | null =>
  error.walk((cause) => cause instanceof Error && cause.name === name);

/** Does the work, and fails only in the SDK's three ways. */
export async function attempt<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw isViemError(error) ? errorOf(error) : error;
  }
}

export const refused = (name: string, options?: ErrorOptions): RefusedError =>
  // An event and an error cannot share a name, so `Spent` is `TokoinSpent` in the contract.
  new RefusedError(name.replace(/^Tokoin/, ''), errorSentences[name] ?? `the contract reverts with ${name}`, options);

export function errorOf(cause: BaseError): TokoinError {
  const revert = causeNamed(cause, 'ContractFunctionRevertedError') as ContractFunctionRevertedError | null;
  if (revert?.data) return refused(revert.data.errorName, { cause });
  if (causeNamed(cause, 'ContractFunctionZeroDataError')) {
    return new BadInputError('there is no Tokoin contract at this address', { cause });
  }
  if (causeNamed(cause, 'UserRejectedRequestError')) {
    return new RefusedError('NotSigned', 'the wallet did not sign', { cause });
  }
  if (/insufficient funds|exceeds (the balance|allowance)/i.test(cause.message)) {
    return new RefusedError('InsufficientFunds', 'the account cannot pay for the gas', { cause });
  }
  // Check the message too. viem takes any internal error of the endpoint for a revert.
  if (revert && /revert|out of gas|EVM error/i.test(cause.details)) {
    return new RefusedError('Reverted', 'the call reverts, and names no cause', { cause });
  }
  // Give only the short message. The long message holds the URL, which may hold a token.
  return new UnreachableError(`the endpoint gave no usable answer: ${cause.details || cause.shortMessage}`, { cause });
}
