/** Gathers what a holder must show, and presents the tokoin. */
import type { TokoinProtocolTokoinCredential } from '@polkadot/types/lookup';
import type { Vec } from '@polkadot/types-codec';

import type { Sender } from './call.js';
import type { Shown } from './generated/bindings.js';
import type { Parts } from './parts.js';
import { parseDoorCode } from './primitives/door-code.js';
import type { Hex, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { hasCall } from './refusals.js';
import { afterwards, newEntropy, shareThese } from './sealing.js';
import { effectOf } from './settling.js';
import { splitId } from './tokoins.js';
import type { Outcome, RedeemOptions } from './types.js';
import { followVisit } from './visit.js';
import { startedEarly } from './waiting.js';

export async function redeem(parts: Parts, sender: Sender, id: TokoinId, options: RedeemOptions): Promise<Outcome> {
  const code = options.code === undefined ? null : parseDoorCode(options.code);
  const entropy = () => (hasCall(parts.node.api.tx.tokoin, 'redeemWithSealedCode') ? newEntropy() : null);
  const gather = startedEarly(() => wasm().credentials(parts.node, sender.signer.address, id, code, entropy()));
  const reading = parts.tokoins.one(id);
  const ifRead = reading.catch(() => undefined);
  // Fail for a tokoin that never was, before anything is signed. With the terms given, its URPO is proof enough.
  if (options.terms == null || !(await parts.tokoins.urpo(id))) await reading;
  const seen = options.terms ?? (await reading).terms;
  const terms = seen === null ? wasm().noTerms() : wasm().termsDigest(typeof seen === 'object' ? seen.digest : seen);
  for (let retries = 0; ; retries++) {
    const shown = await gather();
    const entry = await present(parts, sender, id, shown, terms);
    const current = (await ifRead)?.terms;
    const visitMs = current?.digest === terms ? current.limits.visitMs : undefined;
    const outcome = await followVisit(parts, id, entry, options, { waitsUntil: shown.waitsUntil, visitMs });
    if (outcome.code === 'SealUnopened') return shareWithDoor(parts, sender, id, outcome);
    const chainRefusal = outcome.entry.entry === entry ? outcome.code : null;
    if (chainRefusal === null || !wasm().isRetried(chainRefusal, retries)) return outcome;
  }
}

/** A new controller has no envelope yet, and the holder can write one. */
async function shareWithDoor(parts: Parts, sender: Sender, id: TokoinId, refused: Outcome): Promise<Outcome> {
  const shared = await shareThese(parts, afterwards(sender), [id], 'lacking').catch(() => []);
  return shared.length > 0 ? { ...refused, reason: wasm().redeemAgain() } : refused;
}

/** Gives the index of the attempt's entry. */
async function present(
  parts: Parts,
  sender: Sender,
  id: TokoinId,
  { credentials, sealedCode }: Shown,
  terms: Hex,
): Promise<number> {
  const { node, submitter } = parts;
  const { registry, tx } = node.api;
  const shown = registry.createType<Vec<TokoinProtocolTokoinCredential>>(
    'Vec<TokoinProtocolTokoinCredential>',
    credentials,
  );
  const isCheckedOnChain = hasCall(tx.tokoin, 'redeemOnTerms');
  if (!isCheckedOnChain) await wasm().checkTerms(node, id, terms);
  const call = sealedCode
    ? tx.tokoin.redeemWithSealedCode(splitId(id), shown, terms, sealedCode)
    : isCheckedOnChain
      ? tx.tokoin.redeemOnTerms(splitId(id), shown, terms)
      : tx.tokoin.redeem(splitId(id), shown);
  const { visit } = effectOf(parts, (await submitter.submit(sender, call)).events);
  if (visit === null) throw badAnswer('the redemption left no audit entry');
  return visit;
}
