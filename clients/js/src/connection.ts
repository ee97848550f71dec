/** The link to a chain, which comes back by itself, and on which every wait has a limit. */
import { ApiPromise } from '@polkadot/api';
import type { ApiDecoration } from '@polkadot/api/types';

import { checkOptions } from './primitives/arguments.js';
import { BadInputError, RefusedError, TokoinError, UnreachableError } from './primitives/errors.js';
import type { Anchor, Hex } from './primitives/types.js';
import { badAnswer, limits, loadPrimitives, wasm } from './primitives/wasm.js';
import { otherChain, Rotation } from './rotation.js';
import { MAX_TIMEOUT_MS } from './socket.js';
import type { ConnectOptions, Status, Stop } from './types.js';
import { Notifier, pause, withinTime } from './waiting.js';

const DEFAULT_TIMEOUT_MS = 30_000;
const RETRY_MS = 100;
/** The subscription to heads only saves time: after this silence, the node is asked. */
const SILENCE_MS = 4000;
/** An idle chain makes a block every 3 s. */
const STALL_MS = 2 * SILENCE_MS;
const HEADERS_KEPT = 16;
const LOST = 'the connection to the node was lost';

/** How long a node may leave the simplest question open. A call then still has time to reach the next. */
const patienceOf = (timeoutMs: number) => Math.max(2 * SILENCE_MS, Math.ceil(timeoutMs / 3));

export type Query = ApiDecoration<'promise'>['query'];

/** The node answered with a JSON-RPC error. */
export class NodeError extends UnreachableError {
  readonly rpcCode: unknown;

  constructor(cause: Error & { code: unknown }) {
    super(`the node gave no usable answer: ${cause.message}`, { cause });
    this.rpcCode = cause.code;
  }
}

export class Connection {
  /** The newest final block that the node has announced. */
  height = 0;
  status: Status = 'offline';
  /** Whether the node answers, but has announced no block for some time. */
  isStalled = false;
  readonly genesis: Hex;
  /** What proofs start from: the user's anchor, or else the genesis hash that the node named. */
  readonly anchor: Anchor;
  /** Whether the user, and not the node, named the chain. */
  readonly isPinned: boolean;
  /** The number under which the Rust module keeps this client's sealing keys. */
  readonly keyring: number;

  #trouble = LOST;
  #isOnChain = false;
  #lastBlockAt = Date.now();
  /** The height at which `api` last took the types of a new runtime. */
  #upgradedAt = -1;
  /** The last few final headers from the present node, by number. */
  readonly #headers = new Map<number, Header>();
  readonly #closing = new AbortController();
  readonly #news = new Notifier();
  readonly #listeners = new Set<(status: Status) => void>();
  readonly #stallListeners = new Set<(isStalled: boolean) => void>();
  readonly #watchdog: ReturnType<typeof setInterval>;

  private constructor(
    readonly api: ApiPromise,
    private readonly provider: Rotation,
    readonly timeoutMs: number,
    anchor: Anchor | undefined,
  ) {
    this.genesis = api.genesisHash.toHex();
    this.anchor = anchor ?? { genesis: this.genesis };
    this.isPinned = anchor !== undefined;
    this.keyring = wasm().openKeyring(this.anchor);
    api.on('decorated', () => (this.#upgradedAt = this.height));
    provider.on('connected', () => void this.#check());
    provider.on('error', (cause) => {
      this.#leave(cause instanceof RefusedError ? 'the node now serves another chain' : LOST);
    });
    this.#watchdog = setInterval(() => {
      if (Date.now() - this.#lastBlockAt >= SILENCE_MS) void this.#check();
    }, SILENCE_MS);
  }

  static async open(url: string | string[], options: ConnectOptions): Promise<Connection> {
    checkOptions(options);
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    if (!(timeoutMs > 0 && timeoutMs <= MAX_TIMEOUT_MS)) {
      throw new BadInputError(`timeoutMs is above 0 and at most ${MAX_TIMEOUT_MS}`);
    }
    const urls = [url].flat();
    if (urls.length === 0 || !urls.every(isNodeUrl)) {
      throw new BadInputError("expected a node's URL, such as ws://127.0.0.1:9944");
    }
    await loadPrimitives();
    const anchor = anchorOf(options);
    const genesis = anchor && wasm().genesisOf(anchor);

    // Share the timeout among the nodes. `connect` must get to each node within its time.
    const greetingMs =
      urls.length === 1 ? timeoutMs : Math.min(patienceOf(timeoutMs), Math.ceil(timeoutMs / urls.length));
    const provider = new Rotation(urls, genesis, greetingMs);
    let connection: Connection | undefined;
    try {
      const unreachable = (cause: string) =>
        new UnreachableError(`cannot reach a node at ${urls.join(', ')}: ${cause}`);
      const api = await withinTime(ready(provider, urls.length, unreachable), timeoutMs, () =>
        unreachable(`no answer within ${timeoutMs} ms`),
      );
      if (!('tokoin' in api.tx)) throw otherChain();
      connection = new Connection(api, provider, timeoutMs, anchor);
      await connection.#start();
      return connection;
    } catch (error) {
      await (connection?.close() ?? provider.disconnect());
      throw error;
    }
  }

  /** Fires when the user disconnects. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  async close(): Promise<void> {
    clearInterval(this.#watchdog);
    wasm().closeKeyring(this.keyring);
    this.#closing.abort(new UnreachableError('the client is disconnected'));
    this.#leave('the client is disconnected');
    await this.api.disconnect();
  }

  onStatus(listener: (status: Status) => void): Stop {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  onStall(listener: (isStalled: boolean) => void): Stop {
    this.#stallListeners.add(listener);
    return () => void this.#stallListeners.delete(listener);
  }

  request<T>(method: string, params: unknown[], timeoutMs?: number, signal?: AbortSignal): Promise<T> {
    return this.ask(() => this.provider.send<T>(method, params), timeoutMs, signal);
  }

  /** Asks until there is an answer, across a reconnection or while the node is not ready, but never after `signal`. */
  async ask<T>(question: () => Promise<T>, timeoutMs = this.timeoutMs, signal?: AbortSignal): Promise<T> {
    const deadline = Date.now() + timeoutMs;
    const silence = () => new UnreachableError(`the node gave no answer within ${timeoutMs} ms`);
    for (;;) {
      this.closed.throwIfAborted();
      signal?.throwIfAborted();
      let failure = undefined;
      if (this.#isOnChain) {
        try {
          return await withinTime(question(), deadline - Date.now(), silence);
        } catch (error) {
          failure = this.#passing(error);
        }
      }
      if (Date.now() + RETRY_MS >= deadline) throw failure ?? new UnreachableError(this.#trouble);
      await pause(RETRY_MS);
    }
  }

  /**
   * Reads storage, and reads again if the runtime was upgraded meanwhile. polkadot.js then numbers its types anew, and
   * would decode an earlier question's answer as some other type. So keep no part of `query` for later.
   */
  read<T>(question: (query: Query) => Promise<T>): Promise<T> {
    return this.ask(async () => {
      for (;;) {
        const [{ runtimeVersion }, answer] = [this.api, question(this.api.query)];
        await answer.catch(() => undefined);
        if (runtimeVersion === this.api.runtimeVersion) return answer;
      }
    });
  }

  /** As `read`, with every answer from one final block. */
  readAtHead<T>(question: (query: Query, head: Hex) => Promise<T>): Promise<T> {
    return this.read(async () => {
      // Skip the block of an upgrade. `api.at` may still hold its queries by the old numbers.
      while (this.height <= this.#upgradedAt) await this.blockAfter(this.height);
      const head = await this.provider.send<Hex>('chain_getFinalizedHead', []);
      return question((await this.api.at(head)).query, head);
    });
  }

  /** The hash of a recent final block, if the node has announced it or its child. */
  announcedHash(number: number): Hex | undefined {
    const [header, child] = [this.#headers.get(number), this.#headers.get(number + 1)];
    return child?.parentHash ?? (header && this.api.registry.createType('Header', header).hash.toHex());
  }

  /** Waits for a final block after `height`, for at most `maxMs`. */
  async blockAfter(height: number, maxMs = SILENCE_MS): Promise<void> {
    this.closed.throwIfAborted();
    if (this.height <= height) await this.#news.next(maxMs);
  }

  /** Throws if the chain has made no block for the timeout, counted from `since` at the earliest. */
  checkProgress(since: number): void {
    if (Date.now() - Math.max(since, this.#lastBlockAt) > Math.max(this.timeoutMs, 2 * SILENCE_MS)) {
      throw new UnreachableError(`the chain has finalized no block for ${this.timeoutMs} ms`);
    }
  }

  async #start(): Promise<void> {
    this.#isOnChain = true;
    await this.ask(() =>
      this.provider.subscribe('chain_finalizedHead', 'chain_subscribeFinalizedHeads', [], (_, header?: Header) => {
        if (header && this.#isOnChain) this.#announce(header);
      }),
    );
    await this.#check();
  }

  /** A socket stays open when its node hangs or the network changes, so only silence shows that. */
  async #check(): Promise<void> {
    const silence = new Error('the node has fallen silent');
    const send = <T>(method: string, ...params: unknown[]) =>
      withinTime(this.provider.send<T>(method, params), patienceOf(this.timeoutMs), () => silence);
    try {
      const header = await send<Header>('chain_getHeader', await send('chain_getFinalizedHead'));
      this.#isOnChain = !this.closed.aborted;
      if (this.#isOnChain) this.#announce(header);
      if (this.isStalled) void this.provider.moveAhead(this.height);
    } catch (error) {
      if (error === silence) this.provider.leave(silence);
      this.#report('offline');
    }
  }

  #announce(header: Header): void {
    const height = Number(header.number);
    if (height !== this.height) this.#lastBlockAt = Date.now();
    this.height = height;
    this.#headers.set(height, header);
    for (const old of [...this.#headers.keys()].slice(0, -HEADERS_KEPT)) this.#headers.delete(old);
    this.#report('online');
    this.#reportStall(Date.now() - this.#lastBlockAt >= STALL_MS);
    this.#news.notify();
  }

  #leave(trouble: string): void {
    this.#isOnChain = false;
    this.#trouble = trouble;
    this.#headers.clear();
    this.#reportStall(false);
    this.#report('offline');
    this.#news.notify();
  }

  #report(status: Status): void {
    if (status === this.status) return;
    this.status = status;
    tell(this.#listeners, status);
  }

  #reportStall(isStalled: boolean): void {
    if (isStalled === this.isStalled) return;
    this.isStalled = isStalled;
    tell(this.#stallListeners, isStalled);
  }

  /** Gives back a failure that may pass, and throws any other. */
  #passing(error: unknown): Error | undefined {
    if (error instanceof TokoinError || !(error instanceof Error)) throw error;
    if (!('code' in error)) {
      if (this.provider.isConnected) throw badAnswer(error.message);
      return undefined;
    }
    if (error.code === limits().rejected) throw new RefusedError('Rejected', error.message.replace(/^\d+: /, ''));
    if (error.code !== limits().unavailable) throw new NodeError(error);
    return new NodeError(error);
  }
}

interface Header {
  number: Hex;
  parentHash: Hex;
}

function tell<T>(listeners: Set<(news: T) => void>, news: T): void {
  for (const listener of listeners)
    queueMicrotask(() => {
      listener(news);
    });
}

function anchorOf({ genesis, checkpoint }: ConnectOptions): Anchor | undefined {
  const hash = genesis === undefined ? undefined : wasm().genesisHash(genesis);
  if (checkpoint === undefined) return hash && { genesis: hash };
  if (hash && hash !== wasm().genesisOf({ checkpoint })) {
    throw new BadInputError('the checkpoint is of another chain than `genesis`');
  }
  return { checkpoint };
}

const isNodeUrl = (url: unknown) => typeof url === 'string' && /^wss?:\/\//.test(url) && URL.canParse(url);

/** Fails once each of the provider's nodes has turned the connection away. */
function ready(provider: Rotation, nodes: number, unreachable: (cause: string) => Error): Promise<ApiPromise> {
  return new Promise((resolve, reject) => {
    let refusal: Error | undefined;
    provider.on('error', (cause) => {
      if (cause instanceof RefusedError) refusal = cause;
      if (--nodes === 0) reject(refusal ?? unreachable(cause?.message ?? LOST));
    });
    const api = new ApiPromise({ provider, noInitWarn: true });
    // Ignore its failure. This one fails with the first node, and would end a process if nobody heard it.
    api.isReadyOrError.catch(() => undefined);
    void api.isReady.then(resolve);
    void provider.connect();
  });
}
