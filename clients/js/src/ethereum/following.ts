/** From a mined redemption to its outcome, and watching the trail. */
import { parseEventLogs, type TransactionReceipt } from 'viem';

import { UnreachableError } from '../primitives/index.js';
import { wasm } from '../primitives/wasm.js';
import { pause } from '../waiting.js';
import { tokoinAbi } from './abi.js';
import { attempt } from './failures.js';
import { checkWhole, head, type Link } from './link.js';
import { tokoinIdOf } from './names.js';
import { stored, tokoinOf, visitAt } from './tokoins.js';
import { entriesOf, notClaimed } from './trail.js';
import type { Entry, Outcome, RedeemOptions, Stop, WatchOptions } from './types.js';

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
        options.onProgress?.({ stage: claimed ? 'open' : 'presented', deadline, entry });
      }
      if (entry.event === 'alerted') options.onProgress?.({ stage: 'alert', entry });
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
    try {
      const outcome = await attempt(look);
      if (outcome) return outcome;
    } catch (error) {
      if (!(error instanceof UnreachableError)) throw error;
      cause = error;
    }
  }
  throw new UnreachableError('the endpoint shows no end of the visit', { inDoubt: true, cause });
}

export function watch(link: Link, token: bigint | null, onEntry: (entry: Entry) => void, options: WatchOptions): Stop {
  checkWhole('fromBlock', options.fromBlock ?? 0, 0, Number.MAX_SAFE_INTEGER);
  const stopping = new AbortController();
  let next = options.fromBlock === undefined ? undefined : BigInt(options.fromBlock);
  const look = async (): Promise<void> => {
    const last = (await link.rpc.getBlockNumber()) - BigInt(link.confirmations);
    for (next ??= last + 1n; next <= last && !stopping.signal.aborted;) {
      if (next < link.firstBlock) next = link.firstBlock;
      const to: bigint = last < next + MAX_BLOCKS_AT_ONCE ? last : next + MAX_BLOCKS_AT_ONCE - 1n;
      const entries = await entriesOf(link, token, next, to);
      next = to + 1n;
      entries.forEach(deliver);
    }
  };
  const complain = (error: unknown): void => options.onError?.(error as Error);
  const deliver = (entry: Entry): void => {
    try {
      if (!stopping.signal.aborted) onEntry(entry);
    } catch (error) {
      complain(error);
    }
  };
  void (async () => {
    for (; !stopping.signal.aborted; await pause(link.pollMs)) await attempt(look).catch(complain);
  })();
  return () => {
    stopping.abort();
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
