import type { Client } from '@tokoin/sdk';
import { useCallback } from 'react';

import type { Link } from './link.ts';
import { useAnswer } from './query.ts';

/** A smaller gap may be a slow link, or the wait for a block. */
const LEAST_SKEW_MS = 20_000;

/** How far this phone's clock is ahead of the chain's. It is 0 if they agree, or if the chain stands still. */
export function useClockSkew(link: Link): number {
  const { isStalled } = link;
  const { value = 0 } = useAnswer(link, useCallback(async (chain: Client) => {
    const now = isStalled ? Date.now() : await chain.now();
    return Date.now() - now;
  }, [isStalled]));
  return Math.abs(value) < LEAST_SKEW_MS ? 0 : value;
}
