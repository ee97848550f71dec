/** Publishes sealing keys, so that others can seal for an account while it is offline. */
import type { Connection } from './connection.js';
import type { Publisher, Unsigned } from './generated/bindings.js';
import type { Hex } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { hasCall } from './refusals.js';
import { signOwnText } from './signing.js';
import type { Signer } from './types.js';

/** How often a key tries while others of its account take the turn. */
const ATTEMPTS = 3;

const nameOf = ({ account, key, sealingKey }: Publisher) => [account, key, sealingKey].join();

const signed = async (signer: Signer, publisher: Publisher, { serial, text }: Unsigned): Promise<Hex> =>
  wasm().publication(publisher, serial, await signOwnText(signer, text));

export class Publications {
  /** Those that the chain was seen to have. */
  readonly #done = new Set<string>();
  readonly #running = new Map<string, Promise<boolean>>();

  constructor(private readonly node: Connection) {}

  async isDue(publisher: Publisher): Promise<boolean> {
    return (await this.#due(publisher)) !== null;
  }

  /** Says whether it published anything. It joins an attempt that is under way. */
  async publish(signer: Signer, publisher: Publisher): Promise<boolean> {
    const name = nameOf(publisher);
    // That attempt may have looked before the account was enrolled.
    if (await this.#running.get(name)?.catch(() => false)) return true;
    return this.#running.get(name) ?? this.#start(signer, publisher);
  }

  /** For the request of a key that is new to the account. Whoever adds the key publishes it. */
  async forRequest(signer: Signer, publisher: Publisher): Promise<Hex | null> {
    return this.#isPossible ? signed(signer, publisher, await wasm().requestedPublication(this.node, publisher)) : null;
  }

  /** The next call tries again, so a failure is not told. */
  inBackground(signer: Signer, publisher: Publisher): void {
    const name = nameOf(publisher);
    const start = () => (this.#done.has(name) || this.#running.has(name) ? false : this.#start(signer, publisher));
    const running = this.#running.get(name);
    void Promise.resolve(running ? running.then(start, start) : start()).catch(() => undefined);
  }

  get #isPossible(): boolean {
    return hasCall(this.node.api.tx.tokoin, 'publishSealingKey');
  }

  #start(signer: Signer, publisher: Publisher): Promise<boolean> {
    const name = nameOf(publisher);
    const attempt = this.#attempt(signer, publisher).finally(() => this.#running.delete(name));
    this.#running.set(name, attempt);
    return attempt;
  }

  async #attempt(signer: Signer, publisher: Publisher): Promise<boolean> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const due = await this.#due(publisher);
      if (!due) break;
      if (await wasm().publish(this.node, await signed(signer, publisher, due))) {
        this.#done.add(nameOf(publisher));
        return true;
      }
    }
    return false;
  }

  async #due(publisher: Publisher): Promise<Unsigned | null> {
    if (!this.#isPossible) return null;
    const { isPublished, due } = await wasm().publishingOf(this.node, publisher);
    if (isPublished) this.#done.add(nameOf(publisher));
    else this.#done.delete(nameOf(publisher));
    return due;
  }
}
