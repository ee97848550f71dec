/** Gathers what a holder must show, and presents the tokoin. */
import type { TokoinProtocolTokoinCredential } from '@polkadot/types/lookup';
import type { Vec } from '@polkadot/types-codec';

import type { Sender } from './call.js';
import type { Parts } from './parts.js';
import { parseDoorCode } from './primitives/door-code.js';
import type { Hex, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { hasCall } from './refusals.js';
import { effectOf } from './settling.js';
import { splitId } from './tokoins.js';
import type { Outcome, RedeemOptions } from './types.js';
import { followVisit } from './visit.js';
import { startedEarly } from './waiting.js';

export async function redeem(parts: Parts, sender: Sender, id: TokoinId, options: RedeemOptions): Promise<Outcome> {
  const code = options.code === undefined ? null : parseDoorCode(options.code);
  const gather = startedEarly(() => wasm().credentials(parts.node, sender.signer.address, id, code));
  const reading = parts.tokoins.one(id);
  const ifRead = reading.catch(() => undefined);
  // Fail for a tokoin that never was, before anything is signed. With the terms given, its URPO is proof enough.
  if (options.terms == null || !(await parts.tokoins.urpo(id))) await reading;
  const seen = options.terms ?? (await reading).terms;
  const terms = seen === null ? wasm().noTerms() : wasm().termsDigest(typeof seen === 'object' ? seen.digest : seen);
  for (let retries = 0; ; retries++) {
    const { credentials, waitsUntil } = await gather();
    const entry = await present(parts, sender, id, credentials, terms);
    const current = (await ifRead)?.terms;
    const visitMs = current?.digest === terms ? current.limits.visitMs : undefined;
    const outcome = await followVisit(parts, id, entry, options, { waitsUntil, visitMs });
    const chainRefusal = outcome.entry.entry === entry ? outcome.code : null;
    if (chainRefusal === null || !wasm().isRetried(chainRefusal, retries)) return outcome;
  }
}

/** Gives the index of the attempt's entry. */
async function present(parts: Parts, sender: Sender, id: TokoinId, credentials: Hex, terms: Hex): Promise<number> {
  const { node, submitter } = parts;
  const { registry, tx } = node.api;
  const shown = registry.createType<Vec<TokoinProtocolTokoinCredential>>(
    'Vec<TokoinProtocolTokoinCredential>',
    credentials,
  );
  const isCheckedOnChain = hasCall(tx.tokoin, 'redeemOnTerms');
  if (!isCheckedOnChain) await wasm().checkTerms(node, id, terms);
  const call = isCheckedOnChain
    ? tx.tokoin.redeemOnTerms(splitId(id), shown, terms)
    : tx.tokoin.redeem(splitId(id), shown);
  const { visit } = effectOf(parts, (await submitter.submit(sender, call)).events);
  if (visit === null) throw badAnswer('the redemption left no audit entry');
  return visit;
}
