/** Loads the code for contracts at its first use, so that a page which uses none does not start more slowly. */
import { UnreachableError } from '../primitives/errors.js';
import type { ContractDescription, ContractMetadata } from './types.js';

/** @internal */
export const load = () =>
  import('./invoke.js').catch((cause: unknown) => {
    throw new UnreachableError(`cannot load the code for contracts: ${String(cause)}`, { cause });
  });

/** A contract's constructors and messages. It needs no node. */
export async function describeContract(metadata: ContractMetadata): Promise<ContractDescription> {
  return (await load()).describe(metadata);
}
