/** Follows a visit from its presentation to its outcome. */
import { scopeText } from './listing.js';
import type { Parts } from './parts.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import type { Entry, Millis, TokoinId } from './primitives/types.js';
import { fileOf, limits, wasm } from './primitives/wasm.js';
import type { FollowOptions, Outcome, Progress } from './types.js';
import { unlessAborted } from './waiting.js';

/**
 * `visit` is the index of the attempt's entry: `presented`, or the chain's own `refused`. Only its redeemer knows
 * `waitsUntil`, which no entry holds.
 */
export function followVisit(
  parts: Parts,
  id: TokoinId,
  visit: number,
  options: FollowOptions,
  waitsUntil: Millis = Infinity,
): Promise<Outcome> {
  return unlessAborted(follow(parts, id, visit, options, waitsUntil), options.signal);
}

async function follow(
  parts: Parts,
  id: TokoinId,
  visit: number,
  { onProgress, signal }: FollowOptions,
  waitsUntil: Millis,
): Promise<Outcome> {
  if (!Number.isSafeInteger(visit) || visit < 0)
    throw new BadInputError('a visit is the index of its `presented` entry');
  const { node, listings } = parts;
  const [scope, since] = [scopeText(id), Date.now()];
  for (let next = visit; ;) {
    const height = node.height;
    const entries = await listings.entries(scope, next);
    const [first] = entries;
    const isRefusedByChain = first?.event === 'refused' && first.visit === null;
    if (next === visit && !isRefusedByChain && first?.event !== 'presented') {
      throw new RefusedError('NoSuchVisit', `entry ${visit} of ${id} starts no visit`);
    }
    for (const entry of entries) {
      const { conclusion, isProgress } = wasm().bearing(visit, entry);
      if (conclusion) {
        return { ...conclusion, nextOpening: entry.entry === visit ? await nextOpening(parts, entry) : null, entry };
      }
      if (!isProgress) continue;
      const progress = onProgress && (await progressOf(parts, entry, waitsUntil));
      signal?.throwIfAborted();
      if (progress) await onProgress(progress);
    }
    next += entries.length;
    await node.blockAfter(height);
    signal?.throwIfAborted();
    node.checkProgress(since);
  }
}

async function progressOf({ tokoins }: Parts, entry: Entry, waitsUntil: Millis): Promise<Progress | undefined> {
  switch (entry.event) {
    case 'presented':
      return { stage: 'presented', deadline: Math.min(entry.time + limits().claimWindowMs, waitsUntil), entry };
    case 'claimed':
      return { stage: 'open', deadline: entry.time + (await tokoins.one(entry.tokoin)).policy.visitMs, entry };
    case 'alerted':
      return { stage: 'alert', entry };
    default:
      return undefined;
  }
}

/** Only a courtesy, so a node that does not answer is no failure. */
async function nextOpening({ tokoins }: Parts, { tokoin: id, time }: Entry): Promise<Millis | null> {
  try {
    const { policy, device } = await tokoins.one(id);
    return device === null ? null : wasm().openingAfterRefusal(fileOf(JSON.stringify(policy.file)), time);
  } catch {
    return null;
  }
}
