import type { Connection } from '../connection.js';
import { checkOptions } from '../primitives/arguments.js';
import { BadInputError } from '../primitives/errors.js';
import { parseAddress } from '../primitives/names.js';
import type { Address } from '../primitives/types.js';
import { unlessAborted } from '../waiting.js';
import { accountQuota } from './quotas.js';
import { readOverview, readProposals, readSeats } from './state.js';
import type { AccountQuota, ConsortiumOverview, Proposal, SeatingOptions } from './types.js';

/** Reads who runs the chain, and what they vote on. It takes the node's word. */
export class Consortium {
  readonly #node: Connection;

  /** @internal */
  constructor(node: Connection) {
    this.#node = node;
  }

  /** The members, pending changes, the default quota, the runtime and any equivocations. */
  overview(): Promise<ConsortiumOverview> {
    return readOverview(this.#node);
  }

  /** The proposals that take votes, oldest first. */
  proposals(): Promise<Proposal[]> {
    return readProposals(this.#node);
  }

  /** An account's limits, and the state that it has in use. */
  async quota(account: Address): Promise<AccountQuota> {
    return accountQuota(this.#node, parseAddress(account));
  }

  /** Waits until no change of this account's seat, weight or key is pending. False if one still is at the timeout. */
  async waitForSeat(account: Address, options: SeatingOptions = {}): Promise<boolean> {
    checkOptions(options);
    const [node, address, { signal }] = [this.#node, parseAddress(account), options];
    const timeoutMs = options.timeoutMs ?? node.timeoutMs;
    if (!(timeoutMs >= 0)) throw new BadInputError('`timeoutMs` must be 0 or more');
    for (const deadline = Date.now() + timeoutMs; ;) {
      const { height } = node;
      const { pending } = await unlessAborted(readSeats(node), signal);
      if (pending.every((change) => change.account !== address)) return true;
      if (Date.now() >= deadline) return false;
      await unlessAborted(node.blockAfter(height, Math.min(deadline - Date.now(), node.timeoutMs)), signal);
    }
  }
}
