import type { Connection } from '../connection.js';
import { checkOptions } from '../primitives/arguments.js';
import { parseAddress } from '../primitives/names.js';
import type { Address } from '../primitives/types.js';
import { unlessAborted } from '../waiting.js';
import { load } from './load.js';
import type { Contract, ContractArguments, ContractValue, QueryOptions } from './types.js';

/** Reads contracts and balances. It takes the node's word. */
export class Contracts {
  readonly #node: Connection;

  /** @internal */
  constructor(node: Connection) {
    this.#node = node;
  }

  /** What any message would return now, less its `Ok`s. It changes nothing. An `Err` is a `ContractError`. */
  async query(
    contract: Contract,
    message: string,
    args: ContractArguments = [],
    options: QueryOptions = {},
  ): Promise<ContractValue> {
    checkOptions(options);
    const answer = load().then(({ query }) => query(this.#node, { contract, message, args, options }));
    return unlessAborted(answer, options.signal);
  }

  /** What an account has for payments and deposits, in the smallest unit. */
  async balance(account: Address): Promise<bigint> {
    const [node, address] = [this.#node, parseAddress(account)];
    return (await node.read((query) => query.system.account(address))).data.free.toBigInt();
  }
}
