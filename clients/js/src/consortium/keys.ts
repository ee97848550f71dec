/** Has a node make a consensus key. */
import { type Connection, NodeError } from '../connection.js';
import { RefusedError } from '../primitives/errors.js';
import { publicKeyOf } from '../primitives/names.js';
import type { Address, Hex } from '../primitives/types.js';
import type { ProvenKey } from './motions.js';
import { readSeats } from './state.js';

/** The keystore's name for consensus keys. */
const KEY_TYPE = 'wbft';
/** The RPC error for a method that a node keeps from this caller. */
const METHOD_NOT_FOUND = -32601;

/** The node keeps the secret half. It must be the member's own validator. */
export async function newKey(node: Connection, account: Address, signal?: AbortSignal): Promise<ProvenKey> {
  const ask = <T>(method: string, ...params: unknown[]) =>
    node.request<T>(method, params, undefined, signal).catch((error: unknown) => {
      if (!(error instanceof NodeError && error.rpcCode === METHOD_NOT_FOUND)) throw error;
      throw new RefusedError('Unsafe', 'a node opens its keystore only to RPC that listens on its own machine alone');
    });
  const member = (await readSeats(node)).members.find((it) => it.account === account);
  if (!member) throw new RefusedError('NotMember', 'only a member of the consortium may do this');
  // Refuse unless this node holds the present key. A key made on any other node would silence the member's validator.
  if (!(await ask<boolean>('author_hasKey', member.key, KEY_TYPE))) {
    const reason = 'this node lacks your consensus key: connect to your validator, or give `key` and `proof`';
    throw new RefusedError('OtherNode', reason);
  }
  const { keys, proof } = await ask<{ keys: Hex; proof: Hex }>('author_rotateKeysWithOwner', publicKeyOf(account));
  return { key: keys, proof };
}
