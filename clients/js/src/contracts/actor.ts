import type { Act } from '../act.js';
import type { Parts } from '../parts.js';
import { load } from './load.js';
import type * as Data from './types.js';

/** Deploys and calls contracts as one account. Each makes a dry run first, and signs nothing if that fails. */
export class ContractsActor {
  readonly #parts: Parts;
  readonly #act: Act;

  /** @internal */
  constructor(parts: Parts, act: Act) {
    this.#parts = parts;
    this.#act = act;
  }

  /** Makes a new contract each time. A policy can name its `address`. */
  async deploy(
    metadata: Data.ContractMetadata,
    args: Data.ContractArguments = [],
    options: Data.DeployOptions = {},
  ): Promise<Data.ContractReceipt> {
    return this.#act(options, async (sender) =>
      (await load()).deploy(this.#parts, sender, metadata, { args, options }),
    );
  }

  /** Sends a message. The chain keeps no return value, so the contract's `events` say what happened. */
  async call(
    contract: Data.Contract,
    message: string,
    args: Data.ContractArguments = [],
    options: Data.ContractCallOptions = {},
  ): Promise<Data.ContractReceipt> {
    const request = { contract, message, args, options };
    return this.#act(options, async (sender) => (await load()).call(this.#parts, sender, request));
  }
}
