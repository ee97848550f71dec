/** An account's tokoins, kept current by reading again only those that something has happened to. */
import { type Doors, readDoors } from './doors.js';
import type { Parts } from './parts.js';
import { scopeText } from './primitives/scope.js';
import type { Address, Hex, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { chainTime, readAll } from './storage.js';
import { isListed, newestFirst } from './tokoins.js';
import type { ListedTokoin, ListOptions } from './types.js';

export class LiveList {
  /** Also those that the options hide, since a held tokoin can become redeemable. */
  readonly #known = new Map<TokoinId, ListedTokoin>();
  /** The length of each group's log when its tokoins were last read. */
  #groupChanges = new Map<string, number>();
  /** Each door as it was when its tokoins were last read. */
  #doors: Doors = new Map();
  /** The hash of the records of each tokoin that stayed sealed, when it was last read. */
  #records = new Map<TokoinId, Hex | undefined>();
  /** That of the client's sealing keys, when the tokoins were last read. */
  #keysVersion: number | undefined;
  #cursor: number | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly account: Address,
    private readonly options: ListOptions,
  ) {}

  /** The list, the first time and whenever it has changed. After a failure, nothing is skipped. */
  async advance(): Promise<ListedTokoin[] | undefined> {
    const { listings, tokoins } = this.parts;
    const scope = scopeText({ account: this.account });
    const isFirst = this.#cursor === undefined;
    // The cursor comes before the state, so that whatever happens between them is read again.
    let cursor = this.#cursor ?? (await listings.length(scope));
    const entries = isFirst ? [] : await listings.entries(scope, cursor);
    cursor += entries.length;
    const { overtaken, groupChanges } = await this.#overtaken();
    const { atChangedDoors, doors } = await this.#atChangedDoors();
    const { rekeyed, records, keysVersion } = await this.#rekeyed();
    const stale = isFirst
      ? await tokoins.candidates(this.account, this.options)
      : [...new Set([...entries.map(({ tokoin }) => tokoin), ...overtaken, ...atChangedDoors, ...rekeyed])];
    const fresh = stale.length > 0 ? await tokoins.seenBy(this.account, stale, this.options, doors) : [];

    [this.#cursor, this.#groupChanges, this.#doors] = [cursor, groupChanges, doors];
    [this.#records, this.#keysVersion] = [records, keysVersion];
    const hasChanged = this.#replace(stale, fresh);
    if (!isFirst && !hasChanged) return undefined;
    return [...this.#known.values()].filter((tokoin) => isListed(tokoin, this.options)).sort(newestFirst);
  }

  /** Time and groups change what is redeemable, and leave no entry. */
  async #overtaken(): Promise<{ overtaken: TokoinId[]; groupChanges: Map<string, number> }> {
    const { groups, node } = this.parts;
    const held = [...this.#known.values()].filter(({ roles }) => roles.includes('held'));
    const groupChanges = new Map<string, number>();
    for (const name of new Set(held.flatMap(({ policy }) => policy.groups))) {
      groupChanges.set(name, (await groups.stored(await groups.idOf(name))).changes.toNumber());
    }
    const now = held.some(({ opening }) => opening?.until) ? await chainTime(node) : 0;
    const isOvertaken = ({ opening, policy }: ListedTokoin) =>
      (opening?.until ?? Infinity) <= now ||
      policy.groups.some((name) => groupChanges.get(name) !== this.#groupChanges.get(name));
    return { overtaken: held.filter(isOvertaken).map(({ id }) => id), groupChanges };
  }

  /** A door changes its tokoins' terms, or strands them, and leaves no entry either. */
  async #atChangedDoors(): Promise<{ atChangedDoors: TokoinId[]; doors: Doors }> {
    const known = [...this.#known.values()];
    const doors = await readDoors(
      this.parts.node,
      known.map(({ device }) => device),
    );
    const changed = known.filter(({ device }) => device && doors.get(device) !== this.#doors.get(device));
    return { atChangedDoors: changed.map(({ id }) => id), doors };
  }

  /** A new envelope, or a change of the client's keys, changes what it reads and leaves no entry. */
  async #rekeyed(): Promise<{ rekeyed: TokoinId[]; records: Map<TokoinId, Hex | undefined>; keysVersion: number }> {
    const keysVersion = this.parts.sealingKeys.version;
    const sealed = [...this.#known.values()].filter(({ policy }) => policy.sealed);
    const unread = sealed.filter(({ policy }) => !policy.readable).map(({ id }) => id);
    const hashes = await readAll(this.parts.node, wasm().keys({ records: unread }));
    const records = new Map(unread.map((id, index) => [id, hashes[index]]));
    const rekeyed =
      keysVersion === this.#keysVersion
        ? unread.filter((id) => records.get(id) !== this.#records.get(id))
        : sealed.map(({ id }) => id);
    return { rekeyed, records, keysVersion };
  }

  /** Says whether the list as shown has changed. An unchanged tokoin stays the same object. */
  #replace(ids: TokoinId[], fresh: ListedTokoin[]): boolean {
    const found = new Map(fresh.filter(({ roles }) => roles.length > 0).map((tokoin) => [tokoin.id, tokoin]));
    let hasChanged = false;
    for (const id of ids) {
      const [before, after] = [this.#known.get(id), found.get(id)];
      if (before && after && isSame(before, after)) continue;
      if (after) this.#known.set(id, after);
      else this.#known.delete(id);
      hasChanged ||= [before, after].some((tokoin) => tokoin && isListed(tokoin, this.options));
    }
    return hasChanged;
  }
}

/** A present opening starts whenever it is read, so only its end tells it from another. */
function isSame(a: ListedTokoin, b: ListedTokoin): boolean {
  const text = ({ opening, ...rest }: ListedTokoin) => JSON.stringify([rest, opening?.until]);
  const startsAlike =
    a.opening?.from === b.opening?.from || Math.max(a.opening?.from ?? 0, b.opening?.from ?? 0) <= Date.now();
  return startsAlike && text(a) === text(b);
}
