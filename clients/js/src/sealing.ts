/** The calls that the Rust module plans for sealed tokoins, and sharing those with readers who lack their key. */
import { stringCamelCase, u8aConcat } from '@polkadot/util';

import type { Call, Sender } from './call.js';
import type { Author, Envelopes, Plan } from './generated/bindings.js';
import type { Parts } from './parts.js';
import { addressOf } from './primitives/names.js';
import type { Address, Hex, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { hasCall, isRefusal, requireCall } from './refusals.js';
import { chunks } from './storage.js';
import type { ShareOptions } from './types.js';

/** So many tokoins are shared together, so that a run which stops has kept its work. */
const SHARED_AT_ONCE = 16;

export const newEntropy = (): Hex => wasm().hexOf(crypto.getRandomValues(new Uint8Array(32)));

/** For one plan alone. */
export const authorOf = ({ signer }: Sender): Author => ({ account: signer.address, entropy: newEntropy() });

export const canSeal = ({ node }: Parts): boolean => hasCall(node.api.tx.tokoin, 'createSealed');

export function callOf({ node: { api } }: Parts, { name, arguments: encoded }: Plan): Call {
  const { callIndex } = requireCall(api.tx.tokoin, stringCamelCase(name) as 'share');
  return api.tx(api.registry.createType('Call', u8aConcat(callIndex, encoded)));
}

/** Names an older runtime as the cause, before the plan finds no door with a sealing key there. */
export async function sealedCall(parts: Parts, sender: Sender, plan: (author: Author) => Promise<Plan>): Promise<Call> {
  requireCall(parts.node.api.tx.tokoin, 'createSealed');
  return callOf(parts, await plan(authorOf(sender)));
}

/** Only a courtesy after a call that stands, so a node that does not answer is no failure. */
export const unkeyedAmong = ({ node }: Parts, id: TokoinId, accounts: Address[]): Promise<Address[]> =>
  wasm()
    .unkeyed(node, id, accounts)
    .catch(() => []);

export async function unshared(parts: Parts, account: Address): Promise<TokoinId[]> {
  return canSeal(parts) ? wasm().unshared(parts.node, account) : [];
}

/** Gives the tokoins of which it shared anything. */
export async function share(parts: Parts, sender: Sender, { tokoins, past }: ShareOptions): Promise<TokoinId[]> {
  if (!canSeal(parts)) return [];
  const { address } = sender.signer;
  const shared = tokoins
    ? await shareThese(parts, sender, tokoins, 'afresh')
    : await shareThese(parts, sender, await unshared(parts, address), 'lacking');
  if (past) shared.push(...(await shareThese(parts, sender, tokoins ?? (await parts.tokoins.minted(address)), 'past')));
  return [...new Set(shared)];
}

export async function shareThese(parts: Parts, sender: Sender, ids: TokoinId[], which: Envelopes): Promise<TokoinId[]> {
  const [{ node, submitter }, shared] = [parts, new Array<TokoinId>()];
  for (const some of chunks(ids, SHARED_AT_ONCE)) {
    sender.signal?.throwIfAborted();
    for (const plan of await wasm().share(node, authorOf(sender), some, which)) {
      try {
        for (const event of (await submitter.submit(sender, callOf(parts, plan))).events) {
          if (!node.api.events.tokoin.Shared.is(event)) continue;
          const { owner, number } = event.data.tokoin;
          shared.push(`${addressOf(owner.toHex())}/${number.toNumber()}`);
        }
      } catch (error) {
        if (!isRefusal(error, 'NothingShared')) throw error;
      }
    }
  }
  return shared;
}

/** For what follows a call. `onSigned` is left out, since its caller keeps only the newest transaction. */
export const afterwards = ({ signer, signal }: Sender): Sender => ({ signer, signal });

/** After a call that adds a reader. That call stands, so a failure here is not told. */
export async function shareWithNewcomer(parts: Parts, sender: Sender, past: boolean): Promise<void> {
  await share(parts, afterwards(sender), { past }).catch(() => undefined);
}
