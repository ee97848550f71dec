/** Follows a visit from its presentation to its outcome. */
import { scopeText } from './listing.js';
import type { Parts } from './parts.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import { checkPolicy } from './primitives/policy.js';
import { verdictMeaning } from './primitives/proofs.js';
import type { Entry, Millis, TokoinId } from './primitives/types.js';
import { limits } from './primitives/wasm.js';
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
    if (next === visit) {
      const [first] = entries;
      if (first?.event === 'refused' && first.visit === null) {
        return { ...refused(first, first.code, first.reason), nextOpening: await nextOpening(parts, first) };
      }
      if (first?.event !== 'presented')
        throw new RefusedError('NoSuchVisit', `entry ${visit} of ${id} starts no visit`);
    }
    for (const entry of entries.filter((each) => !('visit' in each) || each.visit === visit)) {
      const outcome = outcomeOf(entry);
      if (outcome) return outcome;
      const progress = onProgress && (await progressOf(parts, entry, waitsUntil));
      signal?.throwIfAborted();
      if (progress) onProgress(progress);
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

function outcomeOf(entry: Entry): Outcome | undefined {
  const nothing = { severity: null, code: null, nextOpening: null, evidence: null, entry };
  switch (entry.event) {
    case 'attested': {
      const { verdict, severity, evidence } = entry;
      return { ...nothing, outcome: verdict, reason: verdictMeaning(verdict), severity, evidence };
    }
    case 'unattested':
      return { ...nothing, outcome: 'unattested', reason: 'the device gave no verdict by the deadline' };
    case 'refused':
      return refused(entry, entry.code, entry.reason);
    // The chain takes no modification after the claim.
    case 'modified':
      return refused(entry, 'Withdrawn', 'the owner modified the tokoin before the device claimed it');
    case 'spent':
    case 'revoked':
    case 'expired':
      return refused(
        entry,
        entry.event.replace(/^./, (initial) => initial.toUpperCase()),
        `the tokoin is ${entry.event}`,
      );
    default:
      return undefined;
  }
}

function refused(entry: Entry, code: string, reason: string): Outcome {
  return { outcome: 'refused', severity: null, reason, code, nextOpening: null, evidence: null, entry };
}

/** Only a courtesy, so a node that does not answer is no failure. */
async function nextOpening({ tokoins }: Parts, { tokoin: id, time }: Entry): Promise<Millis | null> {
  try {
    const { policy, device, holder } = await tokoins.one(id);
    return device === null ? null : checkPolicy(policy.file, { at: time, subject: holder }).nextOpening;
  } catch {
    return null;
  }
}
