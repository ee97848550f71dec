/** Tokoins as the chain holds them, one or thousands. */
import type { Connection } from './connection.js';
import { type Doors, readDoors } from './doors.js';
import type { LiveTokoin } from './generated/bindings.js';
import type { Groups } from './groups.js';
import { type Listings, noSuchTokoin } from './listing.js';
import { scopeText } from './primitives/scope.js';
import type { Address, Hex, Opening, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { chainTime, chunks, keysUnder, readAll } from './storage.js';
import type { ListedTokoin, ListOptions, Role, Tokoin } from './types.js';

const TRAILS_AT_ONCE = 32;

const REVOKED = { state: 'revoked', revoked: true, usesLeft: 0, device: null, terms: null, stranded: null } as const;

interface Found {
  tokoin: Tokoin;
  /** While it lives, with its whole policy if the client opens that. */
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

  async many(ids: TokoinId[]): Promise<Tokoin[]> {
    return (await this.#read(ids, true)).map(({ tokoin }) => tokoin).sort((a, b) => newestFirst(b, a));
  }

  /** A live tokoin's URPO, undecoded. */
  async urpo(id: TokoinId): Promise<Hex | undefined> {
    return (await readAll(this.node, wasm().keys({ urpos: [id] })))[0];
  }

  /** The ids of all that a list could show. */
  async candidates(account: Address, { role, ended, lastHeld }: ListOptions): Promise<TokoinId[]> {
    const [owned, held, received] = await Promise.all([
      role === undefined || role === 'owned' ? this.minted(account) : [],
      role === 'owned' ? [] : this.#held(account),
      ended && lastHeld ? this.#received(account) : [],
    ]);
    return [...new Set([...owned, ...held, ...received])];
  }

  /** These tokoins with `account`'s roles, if any. It goes by the `doors` that are given, and adds the others. */
  async seenBy(account: Address, ids: TokoinId[], options: ListOptions, doors?: Doors): Promise<ListedTokoin[]> {
    const found = await this.#read(ids, options.ended === true, doors);
    const ready = found.filter(({ tokoin }) => tokoin.holder === account && tokoin.state === 'held' && tokoin.terms);
    const openings = await this.#openings(account, ready);
    return found.map(({ tokoin }) => {
      const opening = openings.get(tokoin.id) ?? null;
      const roles: Role[] = [];
      if (tokoin.owner === account) roles.push('owned');
      if (tokoin.holder === account && (tokoin.device !== null || options.lastHeld)) roles.push('held');
      if (opening) roles.push('redeemable');
      return { ...tokoin, roles, opening };
    });
  }

  async minted(owner: Address): Promise<TokoinId[]> {
    const newest = await this.node.read((query) => query.tokoin.minted(owner));
    return Array.from({ length: newest.toNumber() }, (_, index) => `${owner}/${index + 1}`);
  }

  async #held(holder: Address): Promise<TokoinId[]> {
    const [prefix] = wasm().keys({ holdings: holder }) as [Hex];
    return wasm().heldIds(await keysUnder(this.node, prefix));
  }

  async #received(account: Address): Promise<TokoinId[]> {
    const entries = await this.listings.entries(scopeText({ account }));
    return entries.flatMap((entry) => (entry.event === 'transferred' && entry.to === account ? entry.tokoin : []));
  }

  async #read(ids: TokoinId[], withEnded: boolean, known?: Doors): Promise<Found[]> {
    const [found, invited] = await Promise.all([
      this.#states(ids, withEnded, known),
      present(ids, readAll(this.node, wasm().keys({ invitationsOf: ids }))),
    ]);
    for (const { tokoin } of found) {
      const number = invited.get(tokoin.id);
      if (number) tokoin.invitation = `${tokoin.owner}/${wasm().numberOf(number)}`;
    }
    return found;
  }

  /** URPOs come first, so that one that ends between the two reads is still found. */
  async #states(ids: TokoinId[], withEnded: boolean, known?: Doors): Promise<Found[]> {
    const urpos = await present(ids, readAll(this.node, wasm().keys({ urpos: ids })));
    const decoded = await this.groups.naming((names) => wasm().urpos([...urpos.values()], names, false));
    const [doors, opened] = await Promise.all([
      readDoors(
        this.node,
        decoded.map(({ device }) => device),
        known,
      ),
      this.#open([...urpos.values()].filter((_, index) => decoded[index]?.policy.sealed)),
    ]);
    const offers = wasm().offers([...urpos.values()], [...doors]);
    const live = [...urpos].map(([id, stored], index): Found => {
      const [urpo, shown] = opened.get(stored) ?? [stored, decoded[index] as LiveTokoin];
      const [tokoin, offer] = [{ id, ...splitId(id), ...shown }, offers[index]];
      // Show it as revoked already. The chain takes some blocks to end all the tokoins of a retired device.
      if (!offer) return { tokoin: { ...tokoin, ...REVOKED } };
      return { tokoin: { ...tokoin, ...offer }, urpo };
    });
    return withEnded ? [...live, ...(await this.#ended(ids.filter((id) => !urpos.has(id))))] : live;
  }

  /** Under each sealed URPO that the client opens, the same with its whole policy. */
  async #open(sealed: Hex[]): Promise<Map<Hex, [Hex, LiveTokoin]>> {
    const whole = await wasm().openUrpos(this.node, sealed);
    const opened = sealed.flatMap((stored, index) => (whole[index] ? [[stored, whole[index]] as const] : []));
    const urpos = opened.map(([, urpo]) => urpo);
    const decoded = await this.groups.naming((names) => wasm().urpos(urpos, names, true));
    return new Map(opened.map(([stored, urpo], index) => [stored, [urpo, decoded[index] as LiveTokoin]]));
  }

  async #ended(ids: TokoinId[]): Promise<Found[]> {
    const found = [];
    for (const some of chunks(
      [...(await present(ids, readAll(this.node, wasm().keys({ endings: ids }))))],
      TRAILS_AT_ONCE,
    )) {
      const read = some.map(async ([id, ending]) => {
        const ended = wasm().ending(ending);
        return { tokoin: { id, ...splitId(id), ...ended, ...(await this.#past(id)) } };
      });
      found.push(...(await Promise.all(read)));
    }
    return found;
  }

  /** An ended tokoin's policy has left the state, and stays in its trail. */
  async #past(id: TokoinId): Promise<Pick<Tokoin, 'policy' | 'verdicts'>> {
    const past = await wasm().past(this.node, id);
    const policy = await this.groups.naming((names) => wasm().policyOf(past.policy, names, past.isOpened));
    return { policy, verdicts: past.verdicts as Tokoin['verdicts'] };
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
