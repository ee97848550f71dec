/**
 * A provider for polkadot.js that goes to each of a chain's nodes in turn. `WsProvider` alone stays with a node that is
 * silent or serves another chain, and after a reconnection it loses subscriptions or cannot end them.
 */
import type { ApiOptions } from '@polkadot/api/types';

import { RefusedError } from './primitives/errors.js';
import { Socket } from './socket.js';
import { withinTime } from './waiting.js';

const RECONNECT_MS = 1000;

type Provider = NonNullable<ApiOptions['provider']>;
type Happening = Parameters<Provider['on']>[0];
type Listener = (cause?: Error) => void;
type Request = Parameters<Provider['subscribe']>;

interface Subscription {
  request: Request;
  /** The present node's id for it. */
  remote: Promise<number | string | undefined>;
}

export const otherChain = (): RefusedError =>
  new RefusedError('OtherChain', 'the node serves another chain than the one that is trusted');

/** Emits `error` with the cause each time that it leaves a node, or fails to reach one. */
export class Rotation implements Provider {
  readonly hasSubscriptions = true;
  readonly isClonable = false;
  isConnected = false;

  #socket: Socket | undefined;
  #turn = 0;
  #isWanted = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #newestId = 0;
  readonly #subscriptions = new Map<number | string, Subscription>();
  readonly #listeners: Record<Happening, Set<Listener>> = {
    connected: new Set(),
    disconnected: new Set(),
    error: new Set(),
  };

  constructor(
    private readonly urls: string[],
    /** By default, that of the first node to answer. */
    private genesis: string | undefined,
    /** How long a node has for its first answer. */
    private readonly greetingMs: number,
  ) {}

  get stats(): Provider['stats'] {
    return this.#socket?.provider.stats;
  }

  clone(): never {
    throw new Error('this provider cannot be cloned');
  }

  connect(): Promise<void> {
    if (!this.#isWanted) {
      this.#isWanted = true;
      void this.#tryNext();
    }
    return Promise.resolve();
  }

  disconnect(): Promise<void> {
    this.#isWanted = false;
    clearTimeout(this.#timer);
    this.leave(new Error('the client is disconnected'));
    return Promise.resolve();
  }

  /** Gives up the present node. */
  leave(cause: Error): void {
    this.#socket?.end(cause);
  }

  on(happening: Happening, listener: Listener): () => void {
    this.#listeners[happening].add(listener);
    return () => void this.#listeners[happening].delete(listener);
  }

  async send<T>(method: string, params: unknown[], isCacheable?: boolean): Promise<T> {
    const socket = this.#connected();
    return socket.wait(socket.provider.send<T>(method, params, isCacheable));
  }

  async subscribe(...request: Request): Promise<number> {
    const remote = subscribeOn(this.#connected(), request);
    await remote;
    this.#subscriptions.set(++this.#newestId, { request, remote });
    return this.#newestId;
  }

  async unsubscribe(type: string, method: string, id: number | string): Promise<boolean> {
    const [socket, subscription] = [this.isConnected ? this.#socket : undefined, this.#subscriptions.get(id)];
    this.#subscriptions.delete(id);
    const remote = await subscription?.remote;
    if (remote === undefined || !socket || socket.isEnded) return subscription !== undefined;
    return socket.wait(socket.provider.unsubscribe(type, method, remote));
  }

  #connected(): Socket {
    if (!this.isConnected || !this.#socket) throw new Error('no node is connected');
    return this.#socket;
  }

  async #tryNext(): Promise<void> {
    const socket = new Socket(this.urls[this.#turn++ % this.urls.length] as string, (cause) => {
      this.#ended(cause);
    });
    this.#socket = socket;
    try {
      const silence = () => new Error(`no answer within ${this.greetingMs} ms`);
      const genesis = await withinTime(socket.greet(), this.greetingMs, silence);
      if (genesis !== (this.genesis ??= genesis)) throw otherChain();
    } catch (cause) {
      socket.end(cause as Error);
    }
    if (socket.isEnded) return;
    this.isConnected = true;
    this.#subscribeAgain(socket);
    this.#emit('connected');
  }

  #subscribeAgain(socket: Socket): void {
    for (const [id, subscription] of this.#subscriptions) {
      const [type, , , callback] = subscription.request;
      // Never renew an `author_` subscription. That would submit a transaction again.
      if (type.startsWith('author_')) {
        this.#subscriptions.delete(id);
        continue;
      }
      subscription.remote = subscribeOn(socket, subscription.request).catch((error: unknown) => {
        if (!socket.isEnded) callback(error as Error, undefined);
        return undefined;
      });
    }
  }

  #ended(cause: Error): void {
    const wasConnected = this.isConnected;
    this.isConnected = false;
    if (this.#isWanted) this.#timer = setTimeout(() => void this.#tryNext(), RECONNECT_MS);
    if (wasConnected) this.#emit('disconnected');
    if (this.#isWanted) this.#emit('error', cause);
  }

  #emit(happening: Happening, cause?: Error): void {
    for (const listener of this.#listeners[happening]) listener(cause);
  }
}

function subscribeOn(socket: Socket, [type, method, params, callback]: Request): Promise<number | string> {
  return socket.wait(
    socket.provider.subscribe(type, method, params, (error, result) => {
      if (!socket.isEnded) callback(error, result);
    }),
  );
}
