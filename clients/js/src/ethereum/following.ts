/** From a mined redemption to its outcome, and watching the trail. */
import { parseEventLogs, type TransactionReceipt } from 'viem';

import { CursorAheadError, UnreachableError } from '../primitives/index.js';
import { wasm } from '../primitives/wasm.js';
import { pause, startedEarly, unlessAborted } from '../waiting.js';
import type { Source } from '../watching.js';
import { tokoinAbi } from './abi.js';
import { attempt } from './failures.js';
import { checkWhole, head, type Link } from './link.js';
import { tokoinIdOf } from './names.js';
import { stored, tokoinOf, visitAt } from './tokoins.js';
import { entriesOf, notClaimed } from './trail.js';
import type { Outcome, Progress, RedeemOptions, WatchedEntry } from './types.js';

/** A watch of a long past gives its entries as it goes. */
const MAX_BLOCKS_AT_ONCE = 1000n;

export async function follow(
  link: Link,
  token: bigint,
  receipt: TransactionReceipt,
  options: RedeemOptions,
): Promise<Outcome> {
  // The redemption's own entry is its last; any before it record what time had done.
  const own = parseEventLogs({
    abi: tokoinAbi,
    logs: receipt.logs,
    eventName: ['Presented', 'Refused'],
    args: { tokoin: token },
  });
  const visit = own.at(-1)?.args.entry;
  if (visit === undefined) throw new UnreachableError('the receipt shows no redemption', { inDoubt: true });
  let record: Awaited<ReturnType<typeof stored>> | undefined;
  let [next, unseen, patientUntil] = [receipt.blockNumber, visit, Date.now() + link.timeoutMs];
  let [claimed, deadline] = [false, Infinity];
  const untold: Progress[] = [];

  const look = async (): Promise<Outcome | undefined> => {
    const { number, time } = await head(link);
    if (number < next) return undefined;
    const { device, terms } = (record ??= await stored(link, token, receipt.blockNumber));
    const open = await visitAt(link, device, number);
    const isOpen = open?.tokoin === tokoinIdOf(token) && open.visit === visit;
    // Once the visit is closed, search from its start. After a reorganisation, its end can be in a block of a height
    // that was searched before.
    for (const entry of await entriesOf(link, token, isOpen ? next : receipt.blockNumber, number)) {
      const { conclusion, isProgress } = wasm().bearing(visit, entry);
      if (conclusion) return { ...conclusion, entry };
      if (!isProgress || entry.entry < unseen) continue;
      unseen = entry.entry + 1;
      if (entry.event === 'presented' || entry.event === 'claimed') {
        claimed = entry.event === 'claimed';
        deadline = entry.time + (claimed ? terms.visitSeconds * 1000 : link.claimWindow);
        untold.push({ stage: claimed ? 'open' : 'presented', deadline, entry });
      }
      if (entry.event === 'alerted') untold.push({ stage: 'alert', entry });
    }
    if (!isOpen) return lapsed(link, token, claimed, time >= deadline);
    [next, deadline] = [number + 1n, open.deadline];
    // Wait for the deadline by the clock. A development chain makes blocks only for transactions.
    patientUntil = Date.now() + (open.deadline - time) + link.timeoutMs;
    return undefined;
  };

  let cause: unknown;
  for (; Date.now() < patientUntil; await pause(link.pollMs)) {
    options.signal?.throwIfAborted();
    const outcome = await attempt(look).catch((error: unknown) => {
      if (!(error instanceof UnreachableError)) throw error;
      cause = error;
    });
    // Call the listener apart from the endpoint. Its failure is not the endpoint's, and neither is its time.
    const toldFrom = Date.now();
    for (const progress of untold.splice(0)) {
      options.signal?.throwIfAborted();
      const telling = options.onProgress?.(progress);
      await unlessAborted(Promise.resolve(telling), options.signal);
    }
    patientUntil += Date.now() - toldFrom;
    if (outcome) return outcome;
  }
  throw new UnreachableError('the endpoint shows no end of the visit', { inDoubt: true, cause });
}

/** The entries of one tokoin, or of all, from a block on or from the next. */
export function entrySource(link: Link, token: bigint | null, fromBlock?: number): Source<WatchedEntry> {
  checkWhole('fromBlock', fromBlock ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const newest = () => attempt(() => link.rpc.getBlockNumber());
  const confirmations = BigInt(link.confirmations);
  // Ask for the newest block at once, so that "next" counts from this call and not from the first read.
  const start =
    fromBlock === undefined
      ? startedEarly(async () => (await newest()) - confirmations + 1n)
      : () => Promise.resolve(BigInt(fromBlock));
  let next: bigint | undefined;
  return {
    async *news() {
      next ??= await start();
      const end = (await newest()) + 1n;
      if (next > end) throw new CursorAheadError(Number(next), Number(end));
      if (next < link.firstBlock) next = link.firstBlock;
      for (const last = end - 1n - confirmations; next <= last;) {
        const from: bigint = next;
        const to = last < from + MAX_BLOCKS_AT_ONCE ? last : from + MAX_BLOCKS_AT_ONCE - 1n;
        const entries = await attempt(() => entriesOf(link, token, from, to));
        next = to + 1n;
        yield* entries.map((entry, index) => ({
          entry,
          cursor: entries[index + 1]?.block === entry.block ? entry.block : entry.block + 1,
        }));
      }
    },
    rest: (signal) => pause(link.pollMs, signal),
  };
}

/** A visit that is gone with no event. With no cause for that, the endpoint's logs lag behind its state. */
async function lapsed(link: Link, token: bigint, claimed: boolean, isOverdue: boolean): Promise<Outcome | undefined> {
  const { state } = await tokoinOf(link, token);
  const ending = state === 'expired' || state === 'revoked' ? state : null;
  if (!ending && !isOverdue) return undefined;
  const event = claimed ? 'unattested' : ending;
  const unclaimed = { outcome: 'refused', severity: null, evidence: null, ...notClaimed(link) } as const;
  return { ...((event && wasm().conclusionOf(event)) ?? unclaimed), entry: null };
}
