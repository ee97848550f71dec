import { WsProvider } from '@polkadot/api';

/** Callers set their own limits. polkadot.js would fail any request after a minute. */
export const MAX_TIMEOUT_MS = 3_600_000;

/** One connection. It can be given up at once, where a WebSocket's `close` waits for a silent peer. */
export class Socket {
  readonly provider: WsProvider;
  isEnded = false;
  readonly #waiting = new Set<(cause: Error) => void>();

  constructor(
    url: string,
    private readonly onEnd: (cause: Error) => void,
  ) {
    this.provider = new WsProvider(url, false, {}, MAX_TIMEOUT_MS);
    this.provider.on('disconnected', () => {
      this.end(new Error('the connection failed'));
    });
  }

  /** Opens it, and gives the hash of the node's first block. */
  async greet(): Promise<string> {
    await this.provider.connect();
    await this.wait(this.provider.isReady);
    return this.wait(this.provider.send<string>('chain_getBlockHash', [0]));
  }

  async finalHeight(): Promise<number> {
    const hash = await this.wait(this.provider.send<string>('chain_getFinalizedHead', []));
    return Number((await this.wait(this.provider.send<{ number: string }>('chain_getHeader', [hash]))).number);
  }

  /** Fails as soon as the connection ends. */
  wait<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      work.then(resolve, reject).finally(() => this.#waiting.delete(reject));
    });
  }

  end(cause: Error): void {
    if (this.isEnded) return;
    this.isEnded = true;
    for (const reject of this.#waiting) reject(cause);
    this.provider.disconnect().catch(() => undefined);
    this.onEnd(cause);
  }
}
