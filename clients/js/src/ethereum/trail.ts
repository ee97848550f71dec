/** A tokoin's events, as the entries of its audit trail. */
import { bytesToHex, numberToHex, parseEventLogs, type ParseEventLogsReturnType, toEventSelector } from 'viem';

import {
  BadInputError,
  type Hex,
  type Millis,
  type Severity,
  UnprovedError,
  UnreachableError,
  type Verdict,
  type Violation,
} from '../primitives/index.js';
import { UnnamedGroups } from '../primitives/boundary.js';
import { wasm } from '../primitives/wasm.js';
import { tokoinAbi } from './abi.js';
import { groupNames } from './groups.js';
import type { Link } from './link.js';
import { logsOf } from './logs.js';
import { tokoinIdOf } from './names.js';
import { showPolicy } from './policy.js';
import type { Entry, RecordedPolicy, Step } from './types.js';

type Event = Extract<ParseEventLogsReturnType<typeof tokoinAbi, undefined, true>[number], { args: { entry: number } }>;

/** The contract's `Verdict`, by index. */
const VERDICTS: [Verdict, Severity | null][] = [
  ['over-privileged', 'major'],
  ['over-privileged', 'minor'],
  ['monitoring-lost', null],
  ['overtime', null],
  ['unconfirmed', null],
  ['success', null],
  ['not-opened', null],
];
/** The contract's `Refusal`s that have more to them than their index. */
const [POLICY, ENDED, NOT_CLAIMED] = [0, 1, 6];

const SELECTORS = tokoinAbi.flatMap((item) =>
  item.type === 'event' && item.inputs[0].name === 'tokoin' ? [toEventSelector(item)] : [],
);

/** The events of one tokoin, or of all, in these blocks. */
export async function eventsOf(link: Link, token: bigint | null, from: bigint, to: bigint): Promise<Event[]> {
  const topics = [SELECTORS, token === null ? null : numberToHex(token, { size: 32 })];
  const logs = await logsOf(link, link.tokoin.address, topics, from, to);
  return parseEventLogs({ abi: tokoinAbi, logs }).filter((log): log is Event => 'entry' in log.args);
}

export async function entriesOf(link: Link, token: bigint | null, from: bigint, to: bigint): Promise<Entry[]> {
  const times = new Map<number, Millis>();
  const entries: Entry[] = [];
  for (const event of await eventsOf(link, token, from, to)) {
    const block = Number(event.blockNumber);
    const time = times.get(block) ?? Number((await link.rpc.getBlock({ blockNumber: BigInt(block) })).timestamp) * 1000;
    times.set(block, time);
    entries.push({
      tokoin: tokoinIdOf(event.args.tokoin),
      entry: event.args.entry,
      block,
      time,
      ...(await stepOf(link, event)),
    });
  }
  return entries;
}

export async function recordedPolicy(
  link: Link,
  encoded: Hex,
  groups?: Record<string, number>,
): Promise<RecordedPolicy> {
  try {
    return showPolicy(encoded, groups ?? {});
  } catch (error) {
    if (error instanceof UnnamedGroups && !groups)
      return recordedPolicy(link, encoded, await groupNames(link, error.groups));
    if (error instanceof BadInputError || error instanceof UnprovedError) return null;
    throw error;
  }
}

function refusalOf(link: Link, refusal: number, detail: number): { code: string; reason: string } {
  if (refusal === NOT_CLAIMED) return notClaimed(link);
  const fields = refusal === POLICY ? [0, detail] : refusal === ENDED ? [detail] : [];
  try {
    return wasm().refusal(bytesToHex(Uint8Array.of(refusal, ...fields)));
  } catch (error) {
    // Report an unknown reason as such. The contract takes any reason from a device, and the module calls an unknown
    // one a bad answer.
    if (error instanceof UnreachableError)
      return { code: 'Unknown', reason: 'the device gave a reason that this client does not know' };
    throw error;
  }
}

export const notClaimed = ({ claimWindow }: Link): { code: string; reason: string } => ({
  code: 'NotClaimed',
  reason: `the device did not claim the tokoin within ${claimWindow / 1000} s`,
});

function verdictAt(index: number): [Verdict, Severity | null] {
  const verdict = VERDICTS[index];
  if (!verdict) throw new BadInputError('there is no Tokoin contract of this version at this address');
  return verdict;
}

const degrees = ({ lat, lon }: { lat: number; lon: number }) => ({ lat: lat / 1e7, lon: lon / 1e7 });

async function stepOf(link: Link, { eventName, args }: Event): Promise<Step> {
  switch (eventName) {
    case 'Created':
    case 'Modified':
      return {
        event: eventName === 'Created' ? 'created' : 'modified',
        policy: await recordedPolicy(link, args.policy),
      };
    case 'Transferred':
      return {
        event: 'transferred',
        from: args.from,
        to: args.to,
        position: args.position.given ? degrees(args.position) : null,
      };
    case 'Presented':
      return { event: 'presented', subject: args.subject };
    case 'Refused':
      return {
        event: 'refused',
        subject: args.subject,
        visit: args.visit || null,
        ...refusalOf(link, args.refusal, args.detail),
      };
    case 'Claimed': {
      const fix = args.fix.given ? { ...degrees(args.fix), accuracy_m: args.fix.accuracyCm / 100 } : null;
      return { event: 'claimed', visit: args.visit, fix };
    }
    case 'Alerted': {
      const [violation, severity] = verdictAt(args.violation);
      return { event: 'alerted', visit: args.visit, violation: violation as Violation, severity };
    }
    case 'Attested': {
      const [verdict, severity] = verdictAt(args.verdict);
      return { event: 'attested', visit: args.visit, verdict, severity, evidence: args.evidence, late: args.late };
    }
    case 'Unattested':
      return { event: 'unattested', visit: args.visit };
    case 'Revoked':
      return { event: args.ended ? 'revoked' : 'revoked-in-use' };
    case 'Spent':
      return { event: 'spent' };
    case 'Expired':
      return { event: 'expired' };
  }
}
