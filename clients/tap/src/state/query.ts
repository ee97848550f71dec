import type { Address, Client, ListedTokoin } from '@tokoin/sdk';
import { useCallback, useEffect, useState } from 'react';

import type { Link } from './link.ts';

/** With neither `value` nor `error`, the answer is still to come. */
export interface Query<T> {
  value?: T;
  error?: unknown;
  reload: () => void;
}

const ASK_AGAIN = 'ask-again';
const CURRENT_MS = 10_000;

/** Renews every answer on the screen, after a change that no form is there to follow up. */
export const askAgain = (): void => void dispatchEvent(new Event(ASK_AGAIN));

function useTurn(): [number, () => void] {
  const [turn, setTurn] = useState(0);
  return [turn, useCallback(() => setTurn((last) => last + 1), [])];
}

/** The last answer stays while the next is awaited. A failure takes it away, so nothing stale passes for checked. */
export function useAnswer<T>({ chain, status }: Link, ask: (chain: Client) => Promise<T>): Query<T> {
  const [answer, setAnswer] = useState<{ value?: T; error?: unknown }>({});
  const [turn, reload] = useTurn();
  useEffect(() => {
    if (!chain || status !== 'online') return;
    let isWanted = true;
    ask(chain).then(
      (value) => isWanted && setAnswer({ value }),
      (error: unknown) => isWanted && setAnswer({ error }),
    );
    return () => void (isWanted = false);
  }, [chain, status, ask, turn]);
  useEffect(() => {
    addEventListener(ASK_AGAIN, reload);
    return () => removeEventListener(ASK_AGAIN, reload);
  }, [reload]);
  return { ...answer, reload };
}

export function useList({ chain }: Link, account: Address, ended = false): Query<ListedTokoin[]> {
  const [answer, setAnswer] = useState<{ value?: ListedTokoin[]; error?: unknown }>({});
  const [turn, reload] = useTurn();
  useEffect(() => {
    const onError = (error: Error) => setAnswer((last) => (last.value ? last : { error }));
    return chain?.watchList(account, (value) => setAnswer({ value }), { ended, lastHeld: ended, onError });
  }, [chain, account, ended, turn]);
  return { ...answer, reload };
}

/** Once there is an answer, asks again at intervals. `mayAsk` must be a constant. */
export function useRepeated<T>(query: Query<T>, ms: number, mayAsk?: () => boolean): Query<T> {
  const { value, error, reload } = query;
  useEffect(() => {
    if (value === undefined && error === undefined) return;
    const timer = setInterval(() => mayAsk?.() !== false && reload(), ms);
    return () => clearInterval(timer);
  }, [value, error, reload, ms, mayAsk]);
  return query;
}

const isInView = () => !document.hidden && !document.querySelector('dialog[open]');

/** For a list that another phone may change. It stands still under a sheet, which may belong to one of its items. */
export const useCurrent = <T>(query: Query<T>): Query<T> => useRepeated(query, CURRENT_MS, isInView);
