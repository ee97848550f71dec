/** Follows a visit from its presentation to its outcome. */
import type { Connection } from './connection.js';
import type { Parts } from './parts.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import { scopeText } from './primitives/scope.js';
import type { Entry, Millis, TokoinId } from './primitives/types.js';
import { badAnswer, fileOf, limits, wasm } from './primitives/wasm.js';
import { chainTime } from './storage.js';
import { splitId } from './tokoins.js';
import type { FollowOptions, Outcome, Progress } from './types.js';
import { startedEarly, unlessAborted } from './waiting.js';

/** What only the redeemer knows beforehand. */
interface Attempt {
  /** No entry holds this. */
  waitsUntil?: Millis;
  /** From the terms that were named. */
  visitMs?: number;
}

/** `visit` is the index of the attempt's entry: `presented`, or the chain's own `refused`. */
export function followVisit(
  parts: Parts,
  id: TokoinId,
  visit: number,
  options: FollowOptions,
  attempt: Attempt = {},
): Promise<Outcome> {
  return unlessAborted(follow(parts, id, visit, options, attempt), options.signal);
}

async function follow(
  parts: Parts,
  id: TokoinId,
  visit: number,
  { onProgress, onUnlocked, signal }: FollowOptions,
  { waitsUntil = Infinity, visitMs: named }: Attempt,
): Promise<Outcome> {
  if (!Number.isSafeInteger(visit) || visit < 0)
    throw new BadInputError('a visit is the index of its `presented` entry');
  const { node, listings } = parts;
  const [scope, since] = [scopeText(id), Date.now()];
  // Ask for these beside the entries. On a slow link, the door stands unlocked while the answers come.
  const visitMs = startedEarly(async () => named ?? (onProgress ? (await parts.tokoins.one(id)).policy.visitMs : 0));
  let unlockedAt: Millis | null = null;
  const readUnlock = async () => onUnlocked && (unlockedAt ??= await wasm().unlockTime(node, id, visit));
  let awaitsUnlock = false;
  const tellUnlock = async (read: typeof readUnlock) => {
    const time = awaitsUnlock ? await read() : null;
    if (time == null) return;
    awaitsUnlock = false;
    signal?.throwIfAborted();
    await onUnlocked?.({ time });
  };
  for (let next = visit; ;) {
    const height = node.height;
    const listing = listings.entries(scope, next);
    // The unlock takes longer to read than the entries, so only the steps that follow it wait for it.
    const earlyUnlock = startedEarly(readUnlock);
    const freshUnlock = async () => (await earlyUnlock()) ?? readUnlock();
    const entries = await listing;
    if (next === visit) await checkStart(parts, id, visit, entries[0], since, waitsUntil !== Infinity);
    for (const stored of entries) {
      const isSealed = stored.event === 'refused' && stored.code === 'Sealed' && stored.visit === visit;
      const entry = isSealed ? await explained(node, stored) : stored;
      const { conclusion, isProgress } = wasm().bearing(visit, entry);
      const concluding = conclusion && startedEarly(() => wasm().conclude(node, id, visit, entry));
      await tellUnlock(freshUnlock);
      if (concluding) {
        const concluded = await concluding();
        // The unlock can reach the chain as late as the verdict.
        await tellUnlock(readUnlock);
        const isByPolicy = isSealed || entry.entry === visit;
        return { ...concluded, nextOpening: isByPolicy ? await nextOpening(parts, entry) : null, entry };
      }
      if (!isProgress) continue;
      awaitsUnlock ||= entry.event === 'claimed';
      const progress = onProgress && (await progressOf(entry, waitsUntil, visitMs));
      signal?.throwIfAborted();
      if (progress) await onProgress(progress);
    }
    await tellUnlock(earlyUnlock);
    next += entries.length;
    await node.blockAfter(height);
    signal?.throwIfAborted();
    node.checkProgress(since);
  }
}

/** Fails unless `first` starts the visit, or is missing from a node that may only lag. */
async function checkStart(
  { node }: Parts,
  id: TokoinId,
  visit: number,
  first: Entry | undefined,
  since: Millis,
  isKnownToExist: boolean,
): Promise<void> {
  if (first?.event === 'presented' || (first?.event === 'refused' && first.visit === null)) return;
  if (first || (!isKnownToExist && (await isAbsent(node, id, visit, since)))) {
    throw new RefusedError('NoSuchVisit', `entry ${visit} of ${id} starts no visit`);
  }
  if (Date.now() - since > node.timeoutMs) throw badAnswer(`it lags, and still lacks entry ${visit} of ${id}`);
}

/** Only a block from after the question shows that. It asks the state, since a node's index can lag behind it. */
async function isAbsent(node: Connection, id: TokoinId, entry: number, since: Millis): Promise<boolean> {
  if ((await chainTime(node)) < since) return false;
  const trail = await node.read((query) => query.tokoin.trails(splitId(id)));
  return trail.entries_.toNumber() <= entry;
}

async function progressOf(
  entry: Entry,
  waitsUntil: Millis,
  visitMs: () => Promise<number>,
): Promise<Progress | undefined> {
  switch (entry.event) {
    case 'presented':
      return { stage: 'presented', deadline: Math.min(entry.time + limits().claimWindowMs, waitsUntil), entry };
    case 'claimed':
      return { stage: 'open', deadline: entry.time + (await visitMs()), entry };
    case 'alerted':
      return { stage: 'alert', entry };
    default:
      return undefined;
  }
}

/** The refusal stands also if the node does not give its cause. */
const explained = (node: Connection, refusal: Entry): Promise<Entry> =>
  wasm()
    .explain(node, refusal.tokoin, refusal.entry)
    .catch(() => refusal);

/** Only a courtesy, so a node that does not answer is no failure. */
async function nextOpening({ tokoins }: Parts, { tokoin: id, time }: Entry): Promise<Millis | null> {
  try {
    const { policy, device } = await tokoins.one(id);
    return device === null ? null : wasm().openingAfterRefusal(fileOf(JSON.stringify(policy.file)), time);
  } catch {
    return null;
  }
}
