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
  /** Those that ask the other nodes how far they are. */
  readonly #scouts = new Set<Socket>();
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
    for (const socket of [this.#socket, ...this.#scouts]) socket?.end(new Error('the client is disconnected'));
    return Promise.resolve();
  }

  /** Gives up the present node. */
  leave(cause: Error): void {
    this.#socket?.end(cause);
  }

  /** Gives up the present node for the first other one that has a final block after `height`, if there is one. */
  async moveAhead(height: number): Promise<void> {
    if (this.#scouts.size > 0) return;
    const [present, turn] = [this.#socket, this.#turn];
    const scouting = this.urls.slice(1).map(async (_, skipped) => {
      if ((await this.#heightAt(turn + skipped)) <= height || present?.isEnded) return;
      this.#turn = turn + skipped;
      this.leave(new Error('the node makes no blocks'));
    });
    await Promise.allSettled(scouting);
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

  #urlAt(turn: number): string {
    return this.urls[turn % this.urls.length] as string;
  }

  async #greet(socket: Socket): Promise<void> {
    const genesis = await this.#inTime(socket.greet());
    if (genesis !== (this.genesis ??= genesis)) throw otherChain();
  }

  #inTime<T>(answer: Promise<T>): Promise<T> {
    return withinTime(answer, this.greetingMs, () => new Error(`no answer within ${this.greetingMs} ms`));
  }

  async #heightAt(turn: number): Promise<number> {
    const scout: Socket = new Socket(this.#urlAt(turn), () => this.#scouts.delete(scout));
    this.#scouts.add(scout);
    try {
      await this.#greet(scout);
      return await this.#inTime(scout.finalHeight());
    } finally {
      scout.end(new Error('the node has been asked'));
    }
  }

  async #tryNext(): Promise<void> {
    const socket = new Socket(this.#urlAt(this.#turn++), (cause) => {
      this.#ended(cause);
    });
    this.#socket = socket;
    try {
      await this.#greet(socket);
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
