/** Audit entries on the node's word. A position means the same on every node, so a reader can always go on. */
import { afterEachBlock } from './block-source.js';
import type { Connection } from './connection.js';
import type { Page } from './generated/bindings.js';
import type { Groups } from './groups.js';
import { BadInputError, CursorAheadError, RefusedError } from './primitives/errors.js';
import { parseAddress, parseTokoinId } from './primitives/names.js';
import type { Entry, Hex, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { Scope, WatchedEntry } from './types.js';
import { startedEarly } from './waiting.js';
import type { Source } from './watching.js';

export const noSuchTokoin = (id: TokoinId): RefusedError =>
  new RefusedError('NoSuchTokoin', `there is no tokoin ${id}`);

/** A scope as the node's RPC spells it. */
export function scopeText(scope: Scope): string {
  if (typeof scope !== 'object' || scope === null) return `tokoin:${parseTokoinId(scope)}`;
  if ('account' in scope) return `account:${parseAddress(scope.account)}`;
  wasm().nameBytes(scope.resource);
  return `resource:${parseAddress(scope.owner)}/${scope.resource}`;
}

export class Listings {
  constructor(
    private readonly node: Connection,
    private readonly groups: Groups,
  ) {}

  async page(scope: string, from: number): Promise<Page> {
    const encoded = await this.node.request<Hex>('tokoin_auditListing', [scope, from]);
    return this.groups.naming((names) => wasm().page(encoded, from, names));
  }

  async length(scope: string): Promise<number> {
    return (await this.page(scope, Number.MAX_SAFE_INTEGER)).length;
  }

  /** From `from` on, up to at least the length that the listing had at the first page. */
  async *pages(scope: string, from = 0): AsyncGenerator<Page> {
    let end = Infinity;
    while (from < end) {
      const page = await this.page(scope, from);
      yield page;
      from += page.entries.length;
      end = Math.min(end, page.length);
    }
  }

  async entries(scope: string, from = 0): Promise<Entry[]> {
    const entries = [];
    for await (const page of this.pages(scope, from)) entries.push(...page.entries);
    return entries;
  }

  /** The entries after the cursor `from`, or after the present end. */
  source(scope: string, from?: number): Source<WatchedEntry> {
    if (from !== undefined && !(Number.isSafeInteger(from) && from >= 0)) {
      throw new BadInputError('a cursor is a whole number from 0');
    }
    // Ask for the end at once, so that "now" is this call and not the first read.
    const start = from === undefined ? startedEarly(() => this.length(scope)) : () => Promise.resolve(from);
    const pages = (position: number) => this.pages(scope, position);
    let cursor: number | undefined;
    return afterEachBlock(this.node, async function* () {
      cursor ??= await start();
      for await (const { entries, length } of pages(cursor)) {
        if (length < cursor) throw new CursorAheadError(cursor, length);
        for (const entry of entries) yield { entry, cursor: ++cursor };
      }
    });
  }
}
