/**
 * Signs a call and follows it into a final block. Only the chain says what became of a transaction, never
 * the pool, so the wait outlasts a reconnection and a call is never made twice.
 */
import type { SubmittableExtrinsic } from '@polkadot/api/types';
import type { Event } from '@polkadot/types/interfaces';
import type { SignerPayloadJSON } from '@polkadot/types/types';

import { type Block, Blocks } from './blocks.js';
import { type Connection, NodeError } from './connection.js';
import type { Forecast } from './generated/bindings.js';
import { check } from './primitives/arguments.js';
import { errorOf } from './primitives/boundary.js';
import { RefusedError, UnreachableError } from './primitives/errors.js';
import type { Hex } from './primitives/types.js';
import { badAnswer, limits, wasm } from './primitives/wasm.js';
import { failedCall } from './refusals.js';
import type { Receipt, Signer } from './types.js';
import { pause, Turns } from './waiting.js';

const METADATA_POLL_MS = 50;

export type Call = SubmittableExtrinsic<'promise'>;

export interface Result {
  receipt: Receipt;
  /** Those of this call alone. */
  events: Event[];
}

interface Signed {
  bytes: Hex;
  signer: string;
  nonce: number;
  /** The first block of its life. */
  birth: number;
  specVersion: number;
}

interface Sent extends Signed {
  /** No block up to this one has it. */
  searched: number;
  startedAt: number;
  /** Whether a pool has ever taken it. From then on, any node may hold it. */
  wasPooled: boolean;
}

/** Why a transaction that is in no block never will be, though the same call may. */
type Void = NonNullable<Forecast['void']>;

export class Submitter {
  readonly #blocks: Blocks;
  /** An account's offer waits for its last, so that the node counts its nonce. */
  readonly #turns = new Turns();

  constructor(private readonly node: Connection) {
    this.#blocks = new Blocks(node);
  }

  async submit(signer: Signer, call: Call): Promise<Result> {
    check("the call's `signAsync`", (call as { signAsync?: unknown } | undefined)?.signAsync, 'a function');
    let [deadline, nonce]: (number | undefined)[] = [];
    for (let renewals = 0; ;) {
      const sent = await this.#turns.take(signer.address, async () =>
        this.#send(await this.#sign(signer, call, nonce)),
      );
      deadline ??= Date.now() + this.node.timeoutMs;
      const fate: Result | Void = await this.#follow(sent, deadline).catch(inDoubt);
      if (typeof fate === 'object') return fate;
      nonce = undefined;
      if (wasm().isRenewed(fate, renewals, Date.now() >= deadline)) {
        await this.#awaitRuntime(deadline);
        [deadline, nonce, renewals] = [undefined, sent.nonce, renewals + 1];
      }
    }
  }

  async #sign(signer: Signer, call: Call, nonce: number | undefined): Promise<Signed> {
    const { registry } = this.node.api;
    nonce ??= await this.node.request<number>('system_accountNextIndex', [signer.address]);
    const birth = wasm().birth(this.node.height);
    const era = registry.createType('ExtrinsicEra', { current: birth, period: limits().transactionLife });
    const options = { nonce, era, blockHash: await this.#blocks.hash(birth) };
    const terms = { signer: signer.address, nonce, birth, specVersion: this.#specVersion };
    try {
      if (!('signer' in signer)) return { ...terms, bytes: (await call.signAsync(signer, options)).toHex() };
      // Give the extension the block's number. An extension shows the transaction's life from this number, which
      // polkadot.js leaves at 0.
      const blockNumber = registry.createType('BlockNumber', birth).toHex();
      const sign = signer.signer.signPayload?.bind(signer.signer);
      const extension = sign ? { signPayload: (it: SignerPayloadJSON) => sign({ ...it, blockNumber }) } : signer.signer;
      return { ...terms, bytes: (await call.signAsync(signer.address, { ...options, signer: extension })).toHex() };
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new RefusedError('NotSigned', `the signer did not sign: ${reason}`, { cause });
    }
  }

  /** That of the runtime which polkadot.js signs for. */
  get #specVersion(): number {
    return this.node.api.runtimeVersion.specVersion.toNumber();
  }

  async #send(signed: Signed): Promise<Sent> {
    const [searched, startedAt] = [this.node.height, performance.now()];
    return { ...signed, searched, startedAt, wasPooled: await this.#offer(signed.bytes).catch(inDoubt) };
  }

  async #offer(bytes: Hex): Promise<boolean> {
    try {
      await this.node.request('author_submitExtrinsic', [bytes]);
      return true;
    } catch (error) {
      if (error instanceof NodeError) return false;
      throw error;
    }
  }

  async #follow(sent: Sent, deadline: number): Promise<Result | Void> {
    const silenceMs = limits().transactionSilenceMs;
    let checkAt = sent.wasPooled ? Date.now() + silenceMs : 0;
    for (;;) {
      const [height, isDue] = [this.node.height, Date.now() >= checkAt];
      // Ask only a node that has caught up. A node that is behind the last one may not know the transaction's first
      // block.
      const forecast =
        isDue && height >= sent.searched
          ? await wasm().prospect(this.node, sent, height, await this.#blocks.hash(height))
          : undefined;
      while (sent.searched < height) {
        const block = await this.#blocks.at(++sent.searched);
        if (block.extrinsics.includes(sent.bytes)) return this.#result(sent, block);
      }
      if (forecast?.void) return forecast.void;
      if (forecast?.refusal) throw errorOf(forecast.refusal);
      if (Date.now() > deadline)
        throw new UnreachableError(`the transaction is not final after ${this.node.timeoutMs} ms`);
      if (isDue) {
        if (await this.#offer(sent.bytes)) sent.wasPooled = true;
        checkAt = Date.now() + silenceMs;
      }
      await this.node.blockAfter(height, silenceMs);
    }
  }

  /** Waits until polkadot.js signs for the chain's runtime. It takes an upgrade up only with the metadata. */
  async #awaitRuntime(deadline: number): Promise<void> {
    const now = await this.node.request<{ specVersion: number }>('state_getRuntimeVersion', []);
    while (this.#specVersion < now.specVersion && Date.now() < deadline) await pause(METADATA_POLL_MS);
  }

  async #result({ bytes, startedAt }: Sent, block: Block): Promise<Result> {
    const receipt = { block: block.number, blockHash: block.hash, finalMs: performance.now() - startedAt };
    const index = block.extrinsics.indexOf(bytes);
    const events = (await block.events())
      .filter(({ phase }) => phase.isApplyExtrinsic && phase.asApplyExtrinsic.eqn(index))
      .map(({ event }) => event);
    const [last, { system }] = [events.at(-1), this.node.api.events];
    if (last && system.ExtrinsicSuccess.is(last)) return { receipt, events };
    if (last && system.ExtrinsicFailed.is(last)) throw failedCall(last.data.dispatchError);
    throw badAnswer('the final transaction neither succeeded nor failed');
  }
}

function inDoubt(error: unknown): never {
  throw error instanceof UnreachableError
    ? new UnreachableError(error.message, { inDoubt: true, cause: error })
    : error;
}
