/**
 * Signs a call and follows it into a final block. Only the chain says what became of a transaction, never
 * the pool, so the wait outlasts a reconnection and a call is never made twice.
 */
import type { Event } from '@polkadot/types/interfaces';

import { type Block, Blocks } from './blocks.js';
import type { Call, Sender } from './call.js';
import { type Connection, NodeError } from './connection.js';
import type { Forecast } from './generated/bindings.js';
import { errorOf } from './primitives/boundary.js';
import { UnreachableError } from './primitives/errors.js';
import { parseAddress } from './primitives/names.js';
import type { Hex, SignedTransaction } from './primitives/types.js';
import { badAnswer, limits, wasm } from './primitives/wasm.js';
import { failedCall } from './refusals.js';
import { signTransaction } from './signing.js';
import type { Receipt, SettleOptions } from './types.js';
import { pause, startedEarly, Turns } from './waiting.js';

const METADATA_POLL_MS = 50;
/** So many blocks are read at once. No more than `Blocks` keeps. */
const SEARCHED_AT_ONCE = 16;
/** How far the chain may go on between the choice of a transaction's first block and its signing. */
const BIRTH_DRIFT = 16;

export interface Result {
  receipt: Receipt;
  /** Those of this call alone. */
  events: Event[];
}

/** Where a transaction is. */
export interface Inclusion {
  block: Block;
  index: number;
}

interface Sent extends SignedTransaction {
  /** No block up to this one has it. */
  searched: number;
  /** Whether a pool may ever have taken it. From then on, any node may hold it. */
  wasPooled: boolean;
}

/** Why a transaction that is in no block never will be, though the same call may. */
type Void = NonNullable<Forecast['void']>;

export class Submitter {
  readonly #blocks: Blocks;
  /** An account's offer waits for its last, so that the node counts its nonce. */
  readonly #turns = new Turns();
  /** How far `find` has come, so that asking again reads only newer blocks. */
  readonly #searched = new WeakMap<SignedTransaction, number>();

  constructor(private readonly node: Connection) {
    this.#blocks = new Blocks(node);
  }

  /** A call that is still being planned has its nonce fetched meanwhile. */
  async submit(sender: Sender, call: Call | Promise<Call>): Promise<Result> {
    // Its failure is heard when its turn comes.
    Promise.resolve(call).catch(() => undefined);
    let [deadline, nonce]: (number | undefined)[] = [];
    for (let renewals = 0; ;) {
      const { sent, startedAt } = await this.#send(sender, call, nonce);
      deadline ??= Date.now() + this.node.timeoutMs;
      const fate = await this.#follow(sent, deadline, { signal: sender.signal, resend: true }).catch(inDoubt);
      if (typeof fate === 'object') {
        const receipt = {
          block: fate.block.number,
          blockHash: fate.block.hash,
          finalMs: performance.now() - startedAt,
        };
        return { receipt, events: await eventsOf(this.node, fate).catch(inDoubt) };
      }
      nonce = undefined;
      if (wasm().isRenewed(fate, renewals, Date.now() >= deadline)) {
        await this.#awaitRuntime(deadline);
        [deadline, nonce, renewals] = [undefined, sent.nonce, renewals + 1];
      }
    }
  }

  /** Waits until a block has a transaction that was signed earlier, or none ever will. */
  async find(transaction: SignedTransaction, options: SettleOptions): Promise<Inclusion | Void> {
    const sent = { ...transaction, searched: this.#searched.get(transaction) ?? transaction.after, wasPooled: true };
    try {
      return await this.#follow(sent, Date.now() + this.node.timeoutMs, options).catch(inDoubt);
    } finally {
      this.#searched.set(transaction, sent.searched);
    }
  }

  /** Offers a call once, under a nonce that another transaction has. */
  async contest(sender: Sender, call: Call, nonce: number): Promise<void> {
    await this.#send(sender, call, nonce);
  }

  #send(
    { signer, signal, onSigned }: Sender,
    call: Call | Promise<Call>,
    nonce?: number,
  ): Promise<{ sent: Sent; startedAt: number }> {
    return this.#turns.take(signer.address, async () => {
      signal?.throwIfAborted();
      const signed = await this.#sign({ signer, signal }, call, nonce);
      // Hand it over only once it can be sent. Until then, a cancellation leaves nothing in doubt.
      await this.node.ask(() => Promise.resolve(), undefined, signal);
      await onSigned?.({ ...signed });
      const startedAt = performance.now();
      const wasPooled = await this.#offer(signed.bytes, signal).catch(inDoubt);
      return { sent: { ...signed, searched: signed.after, wasPooled }, startedAt };
    });
  }

  async #sign(
    { signer, signal }: Sender,
    planning: Call | Promise<Call>,
    nonce: number | undefined,
  ): Promise<SignedTransaction> {
    const { registry } = this.node.api;
    const planned = wasm().birth(this.node.height);
    const plannedHash = startedEarly(() => this.#blocks.hash(planned));
    nonce ??= await this.node.request<number>('system_accountNextIndex', [signer.address], undefined, signal);
    const call = await planning;
    const { genesis, height: after } = this.node;
    // Choose again after an outage or a move to a node that lags. The planned block may be too old, or too new.
    const latest = wasm().birth(after);
    const birth = planned <= latest && latest - planned <= BIRTH_DRIFT ? planned : latest;
    const blockHash = await (birth === planned ? plannedHash() : this.#blocks.hash(birth));
    const era = registry.createType('ExtrinsicEra', { current: birth, period: limits().transactionLife });
    const options = { nonce, era, blockHash };
    const [address, specVersion] = [parseAddress(signer.address), this.#specVersion];
    const terms = { version: 1, genesis, signer: address, nonce, birth, after, specVersion } as const;
    signal?.throwIfAborted();
    return { ...terms, bytes: await signTransaction(signer, call, options, birth) };
  }

  /** That of the runtime which polkadot.js signs for. */
  get #specVersion(): number {
    return this.node.api.runtimeVersion.specVersion.toNumber();
  }

  async #offer(bytes: Hex, signal?: AbortSignal): Promise<boolean> {
    try {
      await this.node.request('author_submitExtrinsic', [bytes], undefined, signal);
      return true;
    } catch (error) {
      if (error instanceof NodeError) return false;
      throw error;
    }
  }

  async #follow(sent: Sent, deadline: number, { signal, resend }: SettleOptions): Promise<Inclusion | Void> {
    const silenceMs = limits().transactionSilenceMs;
    let checkAt = sent.wasPooled ? Date.now() + silenceMs : 0;
    for (;;) {
      signal?.throwIfAborted();
      const [height, isDue] = [this.node.height, Date.now() >= checkAt];
      // Ask only a node that has caught up. A node that is behind the last one may not know the transaction's first
      // block.
      const asked = isDue && height >= sent.searched ? startedEarly(() => this.#forecast(sent, height)) : undefined;
      const inclusion = await this.#search(sent, height, signal);
      if (inclusion) return inclusion;
      // It counts only now that no block up to `height` has the transaction.
      const forecast = await asked?.();
      if (forecast?.void) return forecast.void;
      if (forecast?.refusal) throw errorOf(forecast.refusal);
      if (Date.now() > deadline)
        throw new UnreachableError(`the transaction is not final after ${this.node.timeoutMs} ms`);
      if (isDue) {
        if (resend && (await this.#offer(sent.bytes, signal))) sent.wasPooled = true;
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

  /** Undefined if the client has meanwhile come to a node that is far ahead, and no longer has that state. */
  async #forecast(sent: Sent, height: number): Promise<Forecast | undefined> {
    try {
      return await wasm().prospect(this.node, sent, height, await this.#blocks.hash(height));
    } catch (error) {
      if (error instanceof NodeError && this.node.height !== height) return undefined;
      throw error;
    }
  }

  /** Looks through the blocks of its life, up to `height`. */
  async #search(sent: Sent, height: number, signal?: AbortSignal): Promise<Inclusion | undefined> {
    const last = Math.min(height, sent.birth + limits().transactionLife);
    while (sent.searched < last) {
      signal?.throwIfAborted();
      const length = Math.min(last - sent.searched, SEARCHED_AT_ONCE);
      const blocks = await Promise.all(Array.from({ length }, (_, n) => this.#blocks.at(sent.searched + 1 + n)));
      const block = blocks.find(({ extrinsics }) => extrinsics.includes(sent.bytes));
      if (block) return { block, index: block.extrinsics.indexOf(sent.bytes) };
      sent.searched += length;
    }
    return undefined;
  }
}

/** Those of one transaction. Throws the chain's refusal if it failed. */
export async function eventsOf(node: Connection, { block, index }: Inclusion): Promise<Event[]> {
  const events = (await block.events())
    .filter(({ phase }) => phase.isApplyExtrinsic && phase.asApplyExtrinsic.eqn(index))
    .map(({ event }) => event);
  const [last, { system }] = [events.at(-1), node.api.events];
  if (last && system.ExtrinsicSuccess.is(last)) return events;
  if (last && system.ExtrinsicFailed.is(last)) throw failedCall(last.data.dispatchError);
  throw badAnswer('the final transaction neither succeeded nor failed');
}

function inDoubt(error: unknown): never {
  throw error instanceof UnreachableError
    ? new UnreachableError(error.message, { inDoubt: true, cause: error })
    : error;
}
