/** Groups, and the proofs of their members. */
import type { TokoinProtocolGroup } from '@polkadot/types/lookup';

import type { Connection } from './connection.js';
import { UnnamedGroups } from './primitives/boundary.js';
import { RefusedError } from './primitives/errors.js';
import { addressOf } from './primitives/names.js';
import type { Address, Hex } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { readAll } from './storage.js';
import type { Group } from './types.js';

/** A name as polkadot.js must get it, which would take `0x12` for hex. */
export const nameBytes = (name: string): Hex => wasm().nameBytes(name);

export class Groups {
  /** A group is never renamed or deleted. */
  readonly #names = new Map<number, string>();

  constructor(private readonly node: Connection) {}

  async idOf(name: string): Promise<number> {
    for (const [id, known] of this.#names) if (known === name) return id;
    const bytes = nameBytes(name);
    const id = await this.node.read((query) => query.tokoin.groupNames(bytes));
    if (id.isNone) throw new RefusedError('NoSuchGroup', `there is no group named \`${name}\``);
    this.#names.set(id.unwrap().toNumber(), name);
    return id.unwrap().toNumber();
  }

  /** Calls a primitive that puts policies in words, and so needs the names of their groups. */
  async naming<T>(use: (names: [number, string][]) => T): Promise<T> {
    try {
      return use([...this.#names]);
    } catch (error) {
      if (!(error instanceof UnnamedGroups)) throw error;
      for (const id of error.groups) this.#names.set(id, (await this.stored(id)).name.toUtf8());
      return use([...this.#names]);
    }
  }

  async stored(id: number): Promise<TokoinProtocolGroup> {
    const group = await this.node.read((query) => query.tokoin.groups(id));
    if (group.isNone) throw badAnswer(`it lacks group number ${id}`);
    return group.unwrap();
  }

  async named(name: string): Promise<Group> {
    const id = await this.idOf(name);
    const [barred] = await this.#barredCounts([id]);
    return view(id, await this.stored(id), barred);
  }

  async all(): Promise<Group[]> {
    const entries = await this.node.read((query) => query.tokoin.groups.entries());
    const groups = entries.map(([key, group]) => ({ id: key.args[0].toNumber(), stored: group.unwrap() }));
    const barred = await this.#barredCounts(groups.map(({ id }) => id));
    return groups.map(({ id, stored }, index) => view(id, stored, barred[index])).sort((a, b) => a.id - b.id);
  }

  /** Those of `accounts` who are members, on the node's word. */
  async membersAmong(id: number, accounts: Address[]): Promise<Address[]> {
    const answers = await wasm().areMembers(this.node, id, accounts);
    return accounts.filter((_, index) => answers[index]);
  }

  #barredCounts(ids: number[]): Promise<(Hex | undefined)[]> {
    return readAll(this.node, wasm().keys({ barredCounts: ids }));
  }
}

function view(id: number, group: TokoinProtocolGroup, barred: Hex | undefined): Group {
  const size = wasm().groupSize(group.toHex(), barred ?? null);
  return { id, name: group.name.toUtf8(), manager: addressOf(group.manager.toHex()), size };
}
