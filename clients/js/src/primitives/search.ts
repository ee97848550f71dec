/** Private labels, and finding tokoins. The caller keeps the labels: none reaches the chain. */
import { check, checkOptions } from './arguments.js';
import { PolicyError } from './errors.js';
import { encodeWhole } from './policy.js';
import { presentMillisOf } from './time.js';
import type { Address, Hex, Policy, Time, TokoinId } from './types.js';
import { wasm } from './wasm.js';

/** A tokoin must meet every part that is given. Case and accents do not count, and a number matches only a whole number. */
export interface TokoinFilter {
  /** Each of these words is in the label, the door's name or the keywords, or is the address of the holder, the owner or a named account. */
  search?: string;
  /** Each of these words is in the label. */
  label?: string;
  holder?: Address;
  /** A resource's name. */
  door?: string;
  /** The policy's times let it open at some moment from `from` on, and before `until`. */
  from?: Time;
  until?: Time;
}

export interface SearchOptions<T> {
  labels?: Readonly<Record<TokoinId, string | undefined>>;
  /** More words for `search`, such as your own name for the holder. */
  keywords?: (tokoin: T) => string | undefined;
}

/** Reading a policy's file is slow, and a list keeps the same object for a tokoin that has not changed. */
const encodings = new WeakMap<Policy, Hex | null>();

/** Checks a label, and gives it as it is stored: one line of 1 to 200 characters, with no space around it. */
export const parseLabel = (text: string): string => wasm().label(text);

/** Those of the tokoins that meet the filter, in the same order. */
export function filterTokoins<T extends { id: TokoinId; holder: Address; policy: Policy }>(
  tokoins: readonly T[],
  filter: TokoinFilter,
  options: SearchOptions<T> = {},
): T[] {
  check('the tokoins', tokoins, 'a list');
  check('the filter', filter, 'an object');
  checkOptions(options);
  const timeOf = (name: string, time?: Time | null) =>
    time === undefined || time === null ? null : presentMillisOf(name, time);
  const wanted = { ...filter, from: timeOf('filter.from', filter.from), until: timeOf('filter.until', filter.until) };
  const known = tokoins.map((tokoin) => ({
    label: options.labels?.[tokoin.id] ?? null,
    holder: tokoin.holder,
    others: [...tokoin.policy.accounts, ...tokoin.id.split('/', 1)],
    keywords: options.keywords?.(tokoin) ?? '',
    door: tokoin.policy.resource,
  }));
  const named = marked(tokoins, wasm().foundByNames(wanted, known));
  if (wanted.from === null && wanted.until === null) return named;
  return marked(
    named,
    wasm().foundByTimes(
      wanted,
      named.map(({ policy }) => encodingOf(policy)),
    ),
  );
}

const marked = <T>(items: readonly T[], marks: boolean[]): T[] => items.filter((_, index) => marks[index]);

/** Null for a policy that was minted from raw bytes, and that no file can spell. */
function encodingOf(policy: Policy): Hex | null {
  if (!encodings.has(policy)) {
    try {
      const groupIds = Object.fromEntries(policy.groups.map((name, id) => [name, id]));
      encodings.set(policy, encodeWhole(JSON.stringify(policy.file), groupIds));
    } catch (error) {
      if (!(error instanceof PolicyError)) throw error;
      encodings.set(policy, null);
    }
  }
  return encodings.get(policy) ?? null;
}
