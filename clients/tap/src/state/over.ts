/** Shows a sealed tokoin as expired once its end has passed. The chain knows only the month, and keeps it until that ends. */
import type { Invitation, ListedTokoin, Millis, Tokoin } from '@tokoin/sdk';
import { useEffect, useMemo, useState } from 'react';

import type { Query } from './query.ts';

/** A timer takes no delay over 24 days, and stands still while the phone sleeps. */
const LONGEST_WAIT_MS = 60_000;

export const hasEnded = ({ device, state }: Tokoin): boolean => device === null || state === 'expired';

const endOf = ({ policy, state }: Tokoin): Millis => (policy.sealed && state === 'held' ? (policy.expiresAt ?? Infinity) : Infinity);

const expired = <T extends Tokoin>(tokoin: T): T => ({ ...tokoin, state: 'expired', terms: null, stranded: null });

/** The last of these tokoins' ends that has passed, by the chain's clock. */
function useLastEnd(tokoins: Tokoin[] | undefined, skew: number): Millis {
  const [time, setTime] = useState(Date.now);
  const ends = tokoins?.map(endOf) ?? [];
  const next = ends.reduce((first, end) => (end > time - skew ? Math.min(first, end) : first), Infinity);
  useEffect(() => {
    if (next === Infinity) return;
    const timer = setTimeout(() => setTime(Date.now()), Math.min(next + skew - Date.now(), LONGEST_WAIT_MS));
    return () => clearTimeout(timer);
  }, [next, skew, time]);
  return ends.reduce((last, end) => (end < next ? Math.max(last, end) : last), -Infinity);
}

export function useTokoinNow(tokoin: Tokoin, skew: number): Tokoin {
  return endOf(tokoin) <= useLastEnd([tokoin], skew) ? expired(tokoin) : tokoin;
}

/** Leaves out those that are over, unless `ended` ones are wanted. */
export function useListNow(query: Query<ListedTokoin[]>, skew: number, ended: boolean): Query<ListedTokoin[]> {
  const [{ value: all }, lastEnd] = [query, useLastEnd(query.value, skew)];
  const value = useMemo(() => all?.flatMap((each) => (endOf(each) > lastEnd ? each : ended ? { ...expired(each), opening: null } : [])), [all, lastEnd, ended]);
  return { ...query, value };
}

export function useInvitationNow(invitation: Invitation, skew: number): Invitation {
  const lastEnd = useLastEnd(invitation.tokoins, skew);
  const tokoins = invitation.tokoins.map((each) => (endOf(each) > lastEnd ? each : expired(each)));
  return { ...invitation, tokoins, state: tokoins.every(hasEnded) ? 'over' : invitation.state };
}
