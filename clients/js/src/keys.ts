/** The keys that sign for an account, and their recovery. */
import type { Act } from './act.js';
import type { Actor } from './actor.js';
import type { Publisher } from './generated/bindings.js';
import type { Parts } from './parts.js';
import { check } from './primitives/arguments.js';
import { BadInputError } from './primitives/errors.js';
import { parseAddress } from './primitives/names.js';
import type { Address } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { requireCall } from './refusals.js';
import { shareWithNewcomer } from './sealing.js';
import { signText } from './signing.js';
import type { CallOptions, Guardians, NewReaderOptions, Receipt, Signer } from './types.js';

const DEFAULT_DELAY_MS = 3 * 86_400_000;
const MAX_GUARDIANS = 8;

const consentIn = (request: string) => wasm().readKeyRequest(new TextEncoder().encode(request));

export class KeyActor {
  readonly #parts: Parts;
  readonly #actor: Actor;
  readonly #act: Act;
  readonly #signer: Signer;
  readonly #publisher: Publisher | undefined;

  /** @internal */
  constructor(parts: Parts, actor: Actor, act: Act, signer: Signer, publisher?: Publisher) {
    [this.#parts, this.#actor, this.#act, this.#signer, this.#publisher] = [parts, actor, act, signer, publisher];
  }

  /** With a new key, gives its request to sign for this account. It sends nothing. A sealing key takes a second signature. */
  async request(): Promise<string> {
    const { address } = this.#actor;
    const [{ node, publications }, signer] = [this.#parts, this.#signer];
    const consent = await signText(signer, wasm().consentText(node.genesis, address));
    const publication = this.#publisher ? await publications.forRequest(signer, this.#publisher) : null;
    return wasm().keyRequest(address, consent, publication);
  }

  /** Lets the key that made the request sign for this account too, and read its sealed tokoins. */
  async add(request: string, options: NewReaderOptions = {}): Promise<Receipt> {
    const [addKey, { consent, publication }] = [requireCall(this.#calls, 'addKey'), consentIn(request)];
    return this.#act(options, async (sender) => {
      const { receipt } = await this.#parts.submitter.submit(sender, addKey(consent));
      // If it has come too late, the key publishes another when it is first used.
      if (publication)
        await wasm()
          .publish(this.#parts.node, publication)
          .catch(() => false);
      if (options.share !== false) await shareWithNewcomer(this.#parts, sender, true);
      return receipt;
    });
  }

  /** Stops a key, the first one too, from signing for this account. */
  async remove(key: Address, options: CallOptions = {}): Promise<Receipt> {
    return this.#actor.submit(requireCall(this.#calls, 'removeKey')(parseAddress(key)), options);
  }

  /** Names those who can give this account a new key. By default more than half must agree, and wait three days. */
  async setGuardians(
    guardians: (Partial<Guardians> & Pick<Guardians, 'accounts'>) | null,
    options: CallOptions = {},
  ): Promise<Receipt> {
    return this.#actor.submit(requireCall(this.#calls, 'setGuardians')(guardians && encoded(guardians)), options);
  }

  /** As a guardian, backs the key that made the request to replace all of its account's. */
  async backRecovery(request: string, options: CallOptions = {}): Promise<Receipt> {
    const { account, consent } = consentIn(request);
    return this.#actor.submit(requireCall(this.#calls, 'backRecovery')(account, consent), options);
  }

  /** Keeps this account's keys as they are. */
  async cancelRecovery(options: CallOptions = {}): Promise<Receipt> {
    return this.#actor.submit(requireCall(this.#calls, 'cancelRecovery')(), options);
  }

  get #calls() {
    return this.#parts.node.api.tx.registry;
  }
}

function encoded({
  accounts,
  threshold,
  delayMs = DEFAULT_DELAY_MS,
}: Partial<Guardians> & Pick<Guardians, 'accounts'>) {
  check('the guardians', accounts, 'a list');
  if (accounts.length > MAX_GUARDIANS) throw new BadInputError(`an account has at most ${MAX_GUARDIANS} guardians`);
  return {
    accounts: accounts.map(parseAddress),
    threshold: wasm().threshold(threshold ?? Math.floor(accounts.length / 2) + 1),
    delaySeconds: wasm().count(delayMs / 1000),
  };
}
