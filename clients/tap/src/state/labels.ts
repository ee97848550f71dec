/** One account's labels for its tokoins on one chain. They stay in this browser. */
import { parseLabel, type TokoinId } from '@tokoin/sdk';

import { read, useStored, write } from './stored.ts';
import { useStoredName } from './wallet.tsx';

export type Labels = Record<TokoinId, string | undefined>;

const NONE: Labels = {};

/** A blank field is no label. */
export const labelIn = (text: string): string | undefined => (text.trim() === '' ? undefined : parseLabel(text));

export function useLabels(): { labels: Labels; setLabel: (id: TokoinId, label: string | undefined) => void } {
  const name = useStoredName('labels');
  const setLabel = (id: TokoinId, label: string | undefined) => {
    const before = read<Labels>(name) ?? NONE;
    if (before[id] !== label) write(name, { ...before, [id]: label });
  };
  return { labels: useStored<Labels>(name) ?? NONE, setLabel };
}
