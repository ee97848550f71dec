/** Reads in one request the values that the Rust module asks for one after another, once their keys are known. */
import type { Connection } from './connection.js';
import type { Hex } from './primitives/types.js';
import { readAll } from './storage.js';

/**
 * Stands in for the connection during one call that goes through the same keys again and again. It gives each value
 * only once, so every round starts with a new request.
 */
export class ReadAhead {
  readonly genesis: Hex;
  readonly timeoutMs: number;
  readonly keyring: number;
  /** Those that were expected, and those asked for since. */
  readonly keys: Set<Hex>;
  #unread = new Map<Hex, Hex | null>();

  constructor(
    private readonly node: Connection,
    expected: Iterable<Hex> = [],
  ) {
    this.genesis = node.genesis;
    this.timeoutMs = node.timeoutMs;
    this.keyring = node.keyring;
    this.keys = new Set(expected);
  }

  async request(method: string, params: unknown[], timeoutMs: number): Promise<unknown> {
    const [asked, block] = params;
    if (method === 'state_getStorage' && block == null) return (await this.#take([asked as Hex]))[0]?.[1];
    if (method === 'state_queryStorageAt' && block == null) return [{ changes: await this.#take(asked as Hex[]) }];
    // Any other request may change the state.
    this.#unread.clear();
    return this.node.request(method, params, timeoutMs);
  }

  async #take(asked: Hex[]): Promise<[Hex, Hex | null][]> {
    if (!asked.every((key) => this.#unread.has(key))) {
      // A new key comes in the middle of a round. What that round has had must not serve the next.
      const isNew = asked.some((key) => !this.keys.has(key));
      for (const key of asked) this.keys.add(key);
      const keys = isNew ? asked : [...this.keys];
      const values = await readAll(this.node, keys);
      this.#unread = new Map(keys.map((key, index) => [key, values[index] ?? null]));
    }
    const changes = asked.map((key): [Hex, Hex | null] => [key, this.#unread.get(key) ?? null]);
    for (const key of asked) this.#unread.delete(key);
    return changes;
  }
}
