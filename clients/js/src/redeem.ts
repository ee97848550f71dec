/** Gathers what a holder must show, and presents the tokoin. */
import type { TokoinProtocolTokoinCredential } from '@polkadot/types/lookup';
import type { Vec } from '@polkadot/types-codec';

import type { Parts } from './parts.js';
import { parseDoorCode } from './primitives/door-code.js';
import type { Hex, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { hasCall } from './refusals.js';
import { splitId } from './tokoins.js';
import type { Outcome, RedeemOptions, Signer } from './types.js';
import { followVisit } from './visit.js';

export async function redeem(parts: Parts, signer: Signer, id: TokoinId, options: RedeemOptions): Promise<Outcome> {
  const code = options.code === undefined ? null : parseDoorCode(options.code);
  // Fails for a tokoin that never was, before anything is signed.
  const current = (await parts.tokoins.one(id)).terms;
  const seen = options.terms ?? current;
  const terms = seen === null ? wasm().noTerms() : wasm().termsDigest(typeof seen === 'object' ? seen.digest : seen);
  for (let retries = 0; ; retries++) {
    const { credentials, waitsUntil } = await wasm().credentials(parts.node, signer.address, id, code);
    options.signal?.throwIfAborted();
    const entry = await present(parts, signer, id, credentials, terms);
    const outcome = await followVisit(parts, id, entry, options, waitsUntil);
    const chainRefusal = outcome.entry.entry === entry ? outcome.code : null;
    if (chainRefusal === null || !wasm().isRetried(chainRefusal, retries)) return outcome;
  }
}

/** Gives the index of the attempt's entry. */
async function present(
  { node, submitter }: Parts,
  signer: Signer,
  id: TokoinId,
  credentials: Hex,
  terms: Hex,
): Promise<number> {
  const {
    registry,
    tx,
    events: { tokoin: known },
  } = node.api;
  const shown = registry.createType<Vec<TokoinProtocolTokoinCredential>>(
    'Vec<TokoinProtocolTokoinCredential>',
    credentials,
  );
  const isCheckedOnChain = hasCall(tx.tokoin, 'redeemOnTerms');
  if (!isCheckedOnChain) await wasm().checkTerms(node, id, terms);
  const call = isCheckedOnChain
    ? tx.tokoin.redeemOnTerms(splitId(id), shown, terms)
    : tx.tokoin.redeem(splitId(id), shown);
  const { events } = await submitter.submit(signer, call);
  for (const event of events) {
    const data = known.Presented.is(event) ? event.data : known.Refused.is(event) ? event.data : undefined;
    if (data?.tokoin.eq(splitId(id))) return data.entry.toNumber();
  }
  throw badAnswer('the redemption left no audit entry');
}
