/** One account's labels for its tokoins on one chain. They stay in this browser. */
import { parseLabel, type TokoinId } from '@tokoin/sdk';

import { FieldError } from './action.ts';
import { useOwn } from './own.ts';

export type Labels = Record<TokoinId, string | undefined>;

export const LABEL_FIELD = 'Label (optional)';
const NONE: Labels = {};

/** A blank field is no label. */
export const labelIn = (text: string): string | undefined => (text.trim() === '' ? undefined : FieldError.at(LABEL_FIELD, () => parseLabel(text)));

export function useLabels(): { labels: Labels; setLabel: (id: TokoinId, label: string | undefined) => void } {
  const [labels, { read, write }] = useOwn('labels', NONE);
  const setLabel = (id: TokoinId, label: string | undefined) => {
    if (read()[id] !== label) write({ ...read(), [id]: label });
  };
  return { labels, setLabel };
}
