/** Storage in bulk and undecoded, since the primitives decode it far faster than polkadot.js does. */
import type { Connection } from './connection.js';
import type { Hex, Millis } from './primitives/types.js';

/** So many of the largest policies still fit a node's reply. */
const VALUES_AT_ONCE = 250;
/** The most keys that a node lists in one reply. */
const KEYS_AT_ONCE = 1000;

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

/** The value under each key, or undefined. */
export async function readAll(node: Connection, keys: Hex[]): Promise<(Hex | undefined)[]> {
  const values = new Map<Hex, Hex | null>();
  for (const some of chunks(keys, VALUES_AT_ONCE)) {
    const [found] = await node.request<{ changes: [Hex, Hex | null][] }[]>('state_queryStorageAt', [some]);
    for (const [key, value] of found?.changes ?? []) values.set(key, value);
  }
  return keys.map((key) => values.get(key) ?? undefined);
}

/** What follows `prefix` in each key that starts with it. */
export async function keysUnder(node: Connection, prefix: Hex): Promise<Hex[]> {
  const keys: Hex[] = [];
  for (;;) {
    const page = await node.request<Hex[]>('state_getKeysPaged', [prefix, KEYS_AT_ONCE, keys.at(-1) ?? null]);
    keys.push(...page);
    if (page.length < KEYS_AT_ONCE) return keys.map((key): Hex => `0x${key.slice(prefix.length)}`);
  }
}

export const chainTime = async (node: Connection): Promise<Millis> =>
  (await node.read((query) => query.timestamp.now())).toNumber();
