/** Audit entries on the node's word. A position means the same on every node, so a reader can always go on. */
import { afterEachBlock } from './block-source.js';
import { type Connection, NodeError } from './connection.js';
import type { Page } from './generated/bindings.js';
import type { Groups } from './groups.js';
import { BadInputError, CursorAheadError, RefusedError } from './primitives/errors.js';
import type { AuditEntry, Entry, Hex, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { WatchedEntry } from './types.js';
import { startedEarly } from './waiting.js';
import type { Source } from './watching.js';

/** JSON-RPC's code. */
const INVALID_PARAMS = -32602;

/** Makes entries of the page that a node has served for this position. */
type Reader<T> = (served: Hex, from: number) => Promise<Page<T>>;

export const noSuchTokoin = (id: TokoinId): RefusedError =>
  new RefusedError('NoSuchTokoin', `there is no tokoin ${id}`);

export class Listings {
  constructor(
    private readonly node: Connection,
    private readonly groups: Groups,
  ) {}

  async length(scope: string): Promise<number> {
    const from = Number.MAX_SAFE_INTEGER;
    return (await this.#bare(await this.#served(scope, from), from)).length;
  }

  /** Only what each entry itself holds, which takes one request a page. */
  entries(scope: string, from = 0): Promise<Entry[]> {
    return all(this.#pages(scope, from, this.#bare));
  }

  /** Each entry in its setting. */
  async audit(scope: string): Promise<AuditEntry[]> {
    await wasm().checkKnown(this.node, scope);
    const narrator = new (wasm().Narrator)();
    try {
      return await all(this.#pages(scope, 0, (served, from) => narrator.tell(this.node, served, from)));
    } finally {
      narrator.free();
    }
  }

  /** The same after the cursor `from`, or after the present end. */
  source(scope: string, from?: number): Source<WatchedEntry> {
    if (from !== undefined && !(Number.isSafeInteger(from) && from >= 0)) {
      throw new BadInputError('a cursor is a whole number from 0');
    }
    // Ask for the end at once, so that "now" is this call and not the first read.
    const start = from === undefined ? startedEarly(() => this.length(scope)) : () => Promise.resolve(from);
    // The garbage collector frees it. A watch can end while it is at work.
    const narrator = new (wasm().Narrator)();
    const pages = (position: number) =>
      this.#pages(scope, position, (served, at) => narrator.tell(this.node, served, at));
    // Say only once that it is unknown, and go on. A door may be watched before it is registered.
    const checkKnown = untilAnswered(() => wasm().checkKnown(this.node, scope));
    let cursor: number | undefined;
    return afterEachBlock(this.node, async function* () {
      cursor ??= await start();
      await checkKnown();
      for await (const { entries, length } of pages(cursor)) {
        if (length < cursor) throw new CursorAheadError(cursor, length);
        for (const entry of entries) yield { entry, cursor: ++cursor };
      }
    });
  }

  readonly #bare: Reader<Entry> = (served, from) => this.groups.naming((names) => wasm().page(served, from, names));

  /** From `from` on, up to at least the length that the listing had at the first page. */
  async *#pages<T>(scope: string, from: number, read: Reader<T>): AsyncGenerator<Page<T>> {
    let end = Infinity;
    while (from < end) {
      const page = await read(await this.#served(scope, from), from);
      yield page;
      from += page.entries.length;
      end = Math.min(end, page.length);
    }
  }

  async #served(scope: string, from: number): Promise<Hex> {
    try {
      return await this.node.request<Hex>('tokoin_auditListing', [scope, from]);
    } catch (cause) {
      if (!(scope.startsWith('held:') && cause instanceof NodeError && cause.rpcCode === INVALID_PARAMS)) throw cause;
      throw new RefusedError('OldNode', 'this node is too old to list what an account has held', { cause });
    }
  }
}

async function all<T>(pages: AsyncIterable<Page<T>>): Promise<T[]> {
  const entries = [];
  for await (const page of pages) entries.push(...page.entries);
  return entries;
}

/** Runs `check` at each call, until it has once passed or been refused. */
function untilAnswered(check: () => Promise<unknown>): () => Promise<void> {
  let isAnswered = false;
  return async () => {
    try {
      if (!isAnswered) await check();
      isAnswered = true;
    } catch (error) {
      isAnswered = error instanceof RefusedError;
      throw error;
    }
  };
}
