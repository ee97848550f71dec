import type { ReactNode } from 'react';

import { useRemembered } from '../state/own.ts';

const AT_ONCE = 100;

/** The last of a list that may be too long to draw, and a button that shows more of it. */
export function useNewest<T>(items: T[], label: string, list: string): { shown: T[]; more: ReactNode } {
  const [count = AT_ONCE, setCount] = useRemembered<number>(`shown/${list}`);
  const hidden = items.length - count;
  const more = hidden > 0 && <button type="button" onClick={() => setCount(2 * count)}>{label} ({hidden.toLocaleString()})</button>;
  return { shown: items.slice(-count), more };
}
