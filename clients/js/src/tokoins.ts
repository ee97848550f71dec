/** Tokoins as the chain holds them, one or thousands. */
import type { Connection } from './connection.js';
import type { Groups } from './groups.js';
import { type Listings, noSuchTokoin, scopeText } from './listing.js';
import type { Address, Hex, Opening, Policy, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { chainTime, chunks, keysUnder, readAll } from './storage.js';
import type { ListedTokoin, ListOptions, Role, Tokoin } from './types.js';

const TRAILS_AT_ONCE = 32;

type Decoded = Omit<Tokoin, 'id' | 'owner' | 'number'>;

interface Found {
  tokoin: Tokoin;
  /** While it lives. */
  urpo?: Hex;
}

export function splitId(id: TokoinId): { owner: Address; number: number } {
  const [owner = '', number] = id.split('/');
  return { owner, number: Number(number) };
}

export const newestFirst = (a: Tokoin, b: Tokoin): number => b.number - a.number || (a.owner < b.owner ? -1 : 1);

export const isListed = ({ roles, device }: ListedTokoin, { role, ended }: ListOptions): boolean =>
  (role ? roles.includes(role) : roles.length > 0) && (device !== null || ended === true);

export class Tokoins {
  constructor(
    private readonly node: Connection,
    private readonly groups: Groups,
    private readonly listings: Listings,
  ) {}

  async one(id: TokoinId): Promise<Tokoin> {
    const [found] = await this.#read([id], true);
    if (!found) throw noSuchTokoin(id);
    return found.tokoin;
  }

  /** The ids of all that a list could show. */
  async candidates(account: Address, role?: Role): Promise<TokoinId[]> {
    const [owned, held] = await Promise.all([
      role === undefined || role === 'owned' ? this.#minted(account) : [],
      role === 'owned' ? [] : this.#held(account),
    ]);
    return [...new Set([...owned, ...held])];
  }

  /** These tokoins with `account`'s roles, if any. */
  async seenBy(account: Address, ids: TokoinId[], withEnded = false): Promise<ListedTokoin[]> {
    const found = await this.#read(ids, withEnded);
    const ready = found.filter(({ tokoin }) => tokoin.holder === account && tokoin.state === 'held');
    const openings = await this.#openings(account, ready);
    return found.map(({ tokoin }) => {
      const opening = openings.get(tokoin.id) ?? null;
      const roles: Role[] = [];
      if (tokoin.owner === account) roles.push('owned');
      if (tokoin.holder === account && tokoin.device !== null) roles.push('held');
      if (opening) roles.push('redeemable');
      return { ...tokoin, roles, opening };
    });
  }

  async #minted(owner: Address): Promise<TokoinId[]> {
    const newest = await this.node.ask(() => this.node.api.query.tokoin.minted(owner));
    return Array.from({ length: newest.toNumber() }, (_, index) => `${owner}/${index + 1}`);
  }

  async #held(holder: Address): Promise<TokoinId[]> {
    const [prefix] = wasm().keys({ holdings: holder }) as [Hex];
    return wasm().heldIds(await keysUnder(this.node, prefix));
  }

  /** URPOs come first, so that one that ends between the two reads is still found. */
  async #read(ids: TokoinId[], withEnded: boolean): Promise<Found[]> {
    const urpos = await present(ids, readAll(this.node, wasm().keys({ urpos: ids })));
    const decoded = await this.groups.naming((names) => wasm().urpos([...urpos.values()], names));
    const retired = await this.#retiredAmong([...new Set(decoded.flatMap(({ device }) => device ?? []))]);
    const live = [...urpos].map(([id, urpo], index): Found => {
      const tokoin = { id, ...splitId(id), ...(decoded[index] as Decoded) };
      // Show it as revoked already. The chain takes some blocks to end all the tokoins of a retired device.
      if (!retired.has(tokoin.device)) return { tokoin, urpo };
      return { tokoin: { ...tokoin, state: 'revoked', revoked: true, usesLeft: 0, device: null } };
    });
    return withEnded ? [...live, ...(await this.#ended(ids.filter((id) => !urpos.has(id))))] : live;
  }

  async #ended(ids: TokoinId[]): Promise<Found[]> {
    const found = [];
    for (const some of chunks(
      [...(await present(ids, readAll(this.node, wasm().keys({ endings: ids }))))],
      TRAILS_AT_ONCE,
    )) {
      const read = some.map(async ([id, ending]) => {
        const ended = wasm().ending(ending);
        return { tokoin: { id, ...splitId(id), ...ended, policy: await this.#lastPolicy(id) } };
      });
      found.push(...(await Promise.all(read)));
    }
    return found;
  }

  /** An ended tokoin's policy has left the state, and stays in its trail. */
  async #lastPolicy(id: TokoinId): Promise<Policy> {
    const entry = (await this.listings.entries(scopeText(id))).findLast((each) => 'policy' in each);
    if (!entry) throw badAnswer("it lacks some of the tokoin's audit entries");
    return entry.policy;
  }

  async #retiredAmong(devices: Hex[]): Promise<Set<Hex | null>> {
    const keys = devices.map((device) => this.node.api.query.registry.retiredDevices.key(device) as Hex);
    return new Set((await present(devices, readAll(this.node, keys))).keys());
  }

  async #openings(holder: Address, ready: Found[]): Promise<Map<TokoinId, Opening | null | undefined>> {
    if (ready.length === 0) return new Map();
    const memberOf = [];
    for (const name of new Set(ready.flatMap(({ tokoin }) => tokoin.policy.groups))) {
      const id = await this.groups.idOf(name);
      if ((await this.groups.membersAmong(id, [holder])).length > 0) memberOf.push(id);
    }
    const urpos = ready.flatMap(({ urpo }) => urpo ?? []);
    const openings = wasm().urpoOpenings(urpos, memberOf, await chainTime(this.node));
    return new Map(ready.map(({ tokoin }, index) => [tokoin.id, openings[index]]));
  }
}

/** Those of `items` that have a value, with it. */
async function present<K>(items: K[], reading: Promise<(Hex | undefined)[]>): Promise<Map<K, Hex>> {
  const values = await reading;
  return new Map(items.flatMap((item, index) => (values[index] === undefined ? [] : [[item, values[index]]])));
}
