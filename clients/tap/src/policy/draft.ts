import { type PolicyFile, type PolicyWarning, policyWarnings, readPolicy, type When } from '@tokoin/sdk';

import { forForm } from './advice.ts';
import { isSimple, isWeekly } from './clauses.ts';

export interface Draft {
  /** As it stands in the editor. */
  file: PolicyFile;
  /** As it was before the first edit. */
  initial?: PolicyFile;
  /** The warnings of an imported file. `file` is respelt, and no longer shows that an `until` had no time of day. */
  typed?: PolicyWarning[];
}

export const importDraft = (bytes: Uint8Array): Draft => ({ file: readPolicy(bytes).file, typed: policyWarnings(bytes) });

/** The warnings of a draft that reads as `file`, which must be a policy. An imported time keeps its own until it is edited. */
export function warningsOf(draft: Draft, file: PolicyFile): string[] {
  const { initial = draft.file, typed } = draft;
  const valueOf = ({ when }: PolicyFile, key: string) => JSON.stringify(when?.[key as keyof When]);
  const isUnchanged = (key: string) => valueOf(file, key) === valueOf(initial, key);
  const isAsTyped = ({ key }: PolicyWarning) => typed !== undefined && key !== 'zone' && isUnchanged(key);
  // A period with no weekly hours keeps no zone, so its zone's warning stays until each of its times is edited.
  const ends = ['from', 'until'].filter((key) => valueOf(initial, key) !== undefined);
  const keepsZone = !isSimple(initial.when) || (!isWeekly(initial.when) && ends.some(isUnchanged));
  // A warning may be about a time under `if`, which the editor never changes.
  const kept = (typed ?? []).filter((warning) => isAsTyped(warning) || (warning.key === 'zone' && keepsZone) || file.if !== undefined);
  const fresh = policyWarnings(file).filter((warning) => !isAsTyped(warning));
  return [...new Set([...kept, ...fresh].map(({ message }) => forForm(message)))];
}

export const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

function merged<T extends object>(base: T, edited: T, current: T): T {
  const keys = Object.keys({ ...base, ...edited }) as (keyof T)[];
  return { ...current, ...Object.fromEntries(keys.filter((key) => !isSame(base[key], edited[key])).map((key) => [key, edited[key]])) };
}

/** Makes on `current` the changes that turned `base` into `edited`, and no others. */
export function rebased(base: PolicyFile, edited: PolicyFile, current: PolicyFile): PolicyFile {
  const byField = <Key extends 'when' | 'how'>(key: Key) => {
    const [from, mine, theirs] = [base[key], edited[key], current[key]];
    return from && mine && theirs ? { [key]: merged(from, mine, theirs) } : {};
  };
  const isPlainWhen = [base, edited, current].every(({ when }) => isSimple(when));
  return { ...merged(base, edited, current), ...byField('how'), ...(isPlainWhen && byField('when')) };
}
