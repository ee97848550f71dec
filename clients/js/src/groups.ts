/** Groups, and the proofs of their members. */
import type { TokoinProtocolGroup } from '@polkadot/types/lookup';

import type { Connection } from './connection.js';
import { accumulator } from './primitives/accumulator.js';
import { RefusedError } from './primitives/errors.js';
import { addressOf } from './primitives/names.js';
import type { Address, Hex } from './primitives/types.js';
import { badAnswer, call, limits, UnnamedGroups } from './primitives/wasm.js';
import { chunks, readAll } from './storage.js';
import type { Group } from './types.js';

/** How often to start again because a group changed while the node worked on it. */
export const ATTEMPTS = 8;
/** What each member adds to the wait for a proof. */
const WAIT_PER_MEMBER_MS = 5;

/** A name as polkadot.js must get it, which would take `0x12` for hex. */
export const nameBytes = (name: string): Hex => call('name', name);

export const tooBusy = (): Error => badAnswer('the group changes faster than it builds proofs');

export class Groups {
  /** A group is never renamed or deleted. */
  readonly #names = new Map<number, string>();

  constructor(private readonly node: Connection) {}

  async idOf(name: string): Promise<number> {
    for (const [id, known] of this.#names) if (known === name) return id;
    const bytes = nameBytes(name);
    const id = await this.node.ask(() => this.node.api.query.tokoin.groupNames(bytes));
    if (id.isNone) throw new RefusedError('NoSuchGroup', `there is no group named \`${name}\``);
    this.#names.set(id.unwrap().toNumber(), name);
    return id.unwrap().toNumber();
  }

  /** Calls a primitive that puts policies in words, and so needs the names of their groups. */
  async naming<T>(primitive: string, argument: unknown): Promise<T> {
    try {
      return call(primitive, [argument, [...this.#names]]);
    } catch (error) {
      if (!(error instanceof UnnamedGroups)) throw error;
      for (const id of error.groups) this.#names.set(id, (await this.stored(id)).name.toUtf8());
      return call(primitive, [argument, [...this.#names]]);
    }
  }

  async stored(id: number): Promise<TokoinProtocolGroup> {
    const group = await this.node.ask(() => this.node.api.query.tokoin.groups(id));
    if (group.isNone) throw badAnswer(`it lacks group number ${id}`);
    return group.unwrap();
  }

  async named(name: string): Promise<Group> {
    const id = await this.idOf(name);
    const [barred] = await this.#barredCounts([id]);
    return view(id, await this.stored(id), barred);
  }

  async all(): Promise<Group[]> {
    const entries = await this.node.ask(() => this.node.api.query.tokoin.groups.entries());
    const groups = entries.map(([key, group]) => ({ id: key.args[0].toNumber(), stored: group.unwrap() }));
    const barred = await this.#barredCounts(groups.map(({ id }) => id));
    return groups.map(({ id, stored }, index) => view(id, stored, barred[index])).sort((a, b) => a.id - b.id);
  }

  /** Those of `accounts` who are members, on the node's word. */
  async membersAmong(id: number, accounts: Address[]): Promise<Address[]> {
    const members = [];
    for (const some of chunks(accounts, limits().askedAtOnce)) {
      const answers = this.node.api.registry.createType('Vec<bool>', await this.#served('tokoin_groupHas', id, some));
      if (answers.length !== some.length) throw badAnswer('it skips accounts');
      members.push(...some.filter((_, index) => answers[index]?.isTrue));
    }
    return members;
  }

  /** A member's witness, checked as the chain would check it now. Null for anyone else. */
  async witness(id: number, member: Address): Promise<Hex | null> {
    const prime = accumulator.memberPrime(id, member);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await this.stored(id);
      const witness = await this.#served('tokoin_groupWitness', id, member, before);
      if (!witness) return null;
      const [now, recent, bar] = await readAll(this.node, call('keys', { membership: [id, member] }));
      // A node of an earlier release knows no bars.
      if (bar !== undefined) return null;
      if (now === undefined) throw badAnswer(`it lacks group number ${id}`);
      const fitted = accumulator.add(witness, [prime]);
      if (call<boolean>('proofCounts', [now, recent ?? null, fitted, member])) return witness;
      if (now === before.toHex()) throw badAnswer('its witness does not fit the group');
    }
    throw tooBusy();
  }

  removal(id: number, member: Address, group: TokoinProtocolGroup): Promise<Hex | null> {
    return this.#served('tokoin_groupRemoval', id, member, group);
  }

  #barredCounts(ids: number[]): Promise<(Hex | undefined)[]> {
    return readAll(this.node, call('keys', { barredCounts: ids }));
  }

  async #served(method: string, id: number, about: unknown, group?: TokoinProtocolGroup): Promise<Hex | null> {
    const size = Math.min(sizeOf(group ?? (await this.stored(id))), limits().members);
    return this.node.request(method, [id, about], this.node.timeoutMs + size * WAIT_PER_MEMBER_MS);
  }
}

const sizeOf = (group: TokoinProtocolGroup, barred?: Hex) => call<number>('groupSize', [group.toHex(), barred ?? null]);

function view(id: number, group: TokoinProtocolGroup, barred: Hex | undefined): Group {
  return { id, name: group.name.toUtf8(), manager: addressOf(group.manager.toHex()), size: sizeOf(group, barred) };
}
