/** Gathers what a holder must show, and presents the tokoin. */
import type { Parts } from './parts.js';
import { parseDoorCode } from './primitives/door-code.js';
import { parseAddress } from './primitives/names.js';
import type { Hex, TokoinId } from './primitives/types.js';
import { badAnswer } from './primitives/wasm.js';
import { chainTime } from './storage.js';
import { splitId } from './tokoins.js';
import type { Outcome, RedeemOptions, Signer } from './types.js';
import { followVisit } from './visit.js';

/** How long a redemption and its claim may take together, from the time of the newest block. */
const PATIENCE_MS = 30_000;
/** How often to redeem again because a group changed meanwhile. */
const RETRIES = 3;

type Credential = { Membership: { group: number; witness: Hex } } | { WaitsUntil: number } | { DoorCode: number };

export async function redeem(parts: Parts, signer: Signer, id: TokoinId, options: RedeemOptions): Promise<Outcome> {
  const shown = options.code === undefined ? [] : [{ DoorCode: parseDoorCode(options.code) }];
  for (let retries = RETRIES; ; retries--) {
    const witnesses = await witnessesOf(parts, signer, id);
    // After the witnesses, which can take long.
    const waitsUntil = (await chainTime(parts.node)) + PATIENCE_MS;
    options.signal?.throwIfAborted();
    const entry = await present(parts, signer, id, [...shown, ...witnesses, { WaitsUntil: waitsUntil }]);
    const outcome = await followVisit(parts, id, entry, options, waitsUntil);
    // Each witness was checked, so if the chain turns one away, its group has changed since.
    const isOvertaken = outcome.code === 'BadWitness' && outcome.entry.entry === entry;
    if (!isOvertaken || retries === 0) return outcome;
  }
}

async function witnessesOf({ groups, tokoins }: Parts, signer: Signer, id: TokoinId): Promise<Credential[]> {
  const credentials: Credential[] = [];
  for (const name of (await tokoins.one(id)).policy.groups) {
    const group = await groups.idOf(name);
    const witness = await groups.witness(group, parseAddress(signer.address));
    if (witness) credentials.push({ Membership: { group, witness } });
  }
  return credentials;
}

/** Gives the index of the attempt's entry. */
async function present(
  { node, submitter }: Parts,
  signer: Signer,
  id: TokoinId,
  credentials: Credential[],
): Promise<number> {
  const {
    tx,
    events: { tokoin: known },
  } = node.api;
  const { events } = await submitter.submit(signer, tx.tokoin.redeem(splitId(id), credentials));
  for (const event of events) {
    const data = known.Presented.is(event) ? event.data : known.Refused.is(event) ? event.data : undefined;
    if (data?.tokoin.eq(splitId(id))) return data.entry.toNumber();
  }
  throw badAnswer('the redemption left no audit entry');
}
