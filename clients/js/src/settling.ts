/** What became of a transaction that a program has kept, and what a final one did. */
import type { Event } from '@polkadot/types/interfaces';

import type { Block } from './blocks.js';
import type { Sender } from './call.js';
import { NodeError } from './connection.js';
import type { Parts } from './parts.js';
import { check } from './primitives/arguments.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import { addressOf, parseAddress, publicKeyOf } from './primitives/names.js';
import { scopeText } from './primitives/scope.js';
import type { Address, Entry, Hex, SignedTransaction } from './primitives/types.js';
import { eventsOf, type Inclusion } from './submit.js';
import { splitId } from './tokoins.js';
import type { Effect, SettleOptions, Settlement } from './types.js';

const NO_EFFECT: Effect = { tokoin: null, visit: null };

/** The entry that each call leaves in a trail, by the start of the call's name. */
const TRACES: [RegExp, (entry: Entry, signer: Address) => boolean][] = [
  [
    /^(create(For)?|reissue|invite)(Sealed)?$/,
    ({ event, tokoin }, signer) => event === 'created' && tokoin.startsWith(`${signer}/`),
  ],
  [/^(transfer|giveBack)/, (entry, signer) => entry.event === 'transferred' && entry.from === signer],
  [/^modify/, ({ event }) => event === 'modified'],
  [/^revoke/, ({ event }) => event === 'revoked' || event === 'revoked-in-use'],
  [/^redeem/, (entry, signer) => isAttempt(entry) && 'subject' in entry && entry.subject === signer],
];

const isAttempt = (entry: Entry) => entry.event === 'presented' || (entry.event === 'refused' && entry.visit === null);

export function effectOf({ node }: Parts, events: Event[]): Effect {
  const { Created, Presented, Refused } = node.api.events.tokoin;
  for (const event of events) {
    const attempt = Presented.is(event) ? event.data : Refused.is(event) ? event.data : undefined;
    const id = Created.is(event) ? event.data.tokoin : attempt?.tokoin;
    if (!id) continue;
    return {
      tokoin: `${addressOf(id.owner.toHex())}/${id.number.toNumber()}`,
      visit: attempt?.entry.toNumber() ?? null,
    };
  }
  return NO_EFFECT;
}

export async function settle(
  parts: Parts,
  transaction: SignedTransaction,
  options: SettleOptions,
): Promise<Settlement> {
  checkTransaction(transaction, parts.node.genesis);
  try {
    const fate = await parts.submitter.find(transaction, options);
    return typeof fate === 'object' ? await resultOf(parts, transaction, fate) : { status: 'void' };
  } catch (error) {
    if (error instanceof RefusedError) return { status: 'failed', error };
    throw error;
  }
}

/** Offers a call that does nothing under the same nonce. A block can take only one of the two. */
export async function withdraw(parts: Parts, sender: Sender, transaction: SignedTransaction): Promise<Settlement> {
  checkTransaction(transaction, parts.node.genesis);
  if (transaction.signer !== parseAddress(sender.signer.address)) {
    throw new BadInputError('only its signer can withdraw a transaction');
  }
  await parts.submitter.contest(sender, parts.node.api.tx.system.remark('0x'), transaction.nonce);
  return settle(parts, transaction, { signal: sender.signal });
}

async function resultOf(parts: Parts, transaction: SignedTransaction, inclusion: Inclusion): Promise<Settlement> {
  const place = { block: inclusion.block.number, blockHash: inclusion.block.hash };
  try {
    return { status: 'final', ...place, ...effectOf(parts, await eventsOf(parts.node, inclusion)) };
  } catch (error) {
    if (!(error instanceof NodeError && error.message.includes('discarded'))) throw error;
    const effect = await tracedEffect(parts, transaction, inclusion.block);
    return effect ? { status: 'final', ...place, ...effect } : { status: 'unknown', ...place };
  }
}

/** Reads the effect from the trails, which a node keeps after it has pruned a block's events. */
async function tracedEffect(
  { node, listings }: Parts,
  { bytes, signer }: SignedTransaction,
  block: Block,
): Promise<Effect | undefined> {
  const decode = (hex: Hex) => node.api.registry.createType('Extrinsic', hex);
  const { section, method, args } = decode(bytes).method;
  const isTrace = TRACES.find(([name]) => section === 'tokoin' && name.test(method))?.[1];
  // Give up if the signer has another transaction in the block. An entry does not say which of them made it.
  const key = publicKeyOf(signer);
  const own = block.extrinsics.filter((hex) => hex.includes(key.slice(2)) && decode(hex).signer.eq(key));
  if (!isTrace || own.length > 1) return undefined;
  const entry = (await listings.entries(scopeText({ account: signer }))).find(
    (each) =>
      each.block === block.number &&
      isTrace(each, signer) &&
      (each.event === 'created' || args[0]?.eq(splitId(each.tokoin))),
  );
  if (entry?.event === 'created') return { tokoin: entry.tokoin, visit: null };
  return entry && (isAttempt(entry) ? { tokoin: entry.tokoin, visit: entry.entry } : NO_EFFECT);
}

function checkTransaction(transaction: SignedTransaction, genesis: Hex): void {
  check('the transaction', transaction, 'an object');
  const { version, bytes, signer, nonce, birth, after, specVersion } = transaction;
  if ((version as unknown) !== 1) throw new BadInputError('this SDK settles only transactions of version 1');
  const isCount = (value: number) => Number.isSafeInteger(value) && value >= 0;
  if (!/^0x([0-9a-f]{2})+$/.test(bytes) || ![nonce, birth, after, specVersion].every(isCount)) {
    throw new BadInputError('the transaction is damaged: give it as `onSigned` got it');
  }
  parseAddress(signer);
  if (transaction.genesis !== genesis) throw new BadInputError('the transaction is for another chain');
}
