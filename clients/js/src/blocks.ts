import type { Vec } from '@polkadot/types-codec';
import type { FrameSystemEventRecord } from '@polkadot/types/lookup';

import type { Connection } from './connection.js';
import type { Hex } from './primitives/types.js';
import { badAnswer } from './primitives/wasm.js';

const KEPT = 16;

export interface Block {
  number: number;
  hash: Hex;
  extrinsics: Hex[];
  events(): Promise<FrameSystemEventRecord[]>;
}

/** The last few final blocks, so that many transactions in flight read each block once. */
export class Blocks {
  readonly #kept = new Map<number, Promise<Block>>();

  constructor(private readonly node: Connection) {}

  at(number: number): Promise<Block> {
    let block = this.#kept.get(number);
    if (!block) {
      this.#kept.set(number, (block = this.#read(number)));
      block.catch(() => this.#kept.delete(number));
      for (const old of [...this.#kept.keys()].slice(0, -KEPT)) this.#kept.delete(old);
    }
    return block;
  }

  async hash(number: number): Promise<Hex> {
    const hash =
      this.node.announcedHash(number) ?? (await this.node.request<Hex | null>('chain_getBlockHash', [number]));
    if (!hash) throw badAnswer(`it lacks block ${number}`);
    return hash;
  }

  async #read(number: number): Promise<Block> {
    const announced = this.node.announcedHash(number);
    const hash = announced ?? (await this.hash(number));
    // Ask for a new block's events beside its body. A search of old blocks would fetch thousands in vain.
    const early = announced && this.#eventBytes(hash).catch(() => undefined);
    const body = await this.node.request<{ block: { extrinsics: Hex[] } } | null>('chain_getBlock', [hash]);
    if (!body) throw badAnswer(`it lacks block ${number}`);
    let events: Promise<FrameSystemEventRecord[]> | undefined;
    // Keep no failure. The next reader may have a connection again.
    const read = () =>
      this.#events(hash, early).catch((error: unknown) => {
        events = undefined;
        throw error;
      });
    return { number, hash, extrinsics: body.block.extrinsics, events: () => (events ??= read()) };
  }

  #eventBytes(block: Hex): Promise<Hex> {
    return this.node.request<Hex>('state_getStorage', [this.node.api.query.system.events.key(), block]);
  }

  async #events(block: Hex, early?: Promise<Hex | undefined>): Promise<FrameSystemEventRecord[]> {
    const { api } = this.node;
    const bytes = (await early) ?? (await this.#eventBytes(block));
    return this.node.read(({ system }) => {
      const type = api.registry.createLookupType(system.events.creator.meta.type.asPlain);
      return Promise.resolve([...api.registry.createTypeUnsafe<Vec<FrameSystemEventRecord>>(type, [bytes])]);
    });
  }
}
