/** The keys that sign for an account, and their recovery. */
import type { Actor } from './actor.js';
import type { Parts } from './parts.js';
import { check } from './primitives/arguments.js';
import { BadInputError } from './primitives/errors.js';
import { parseAddress } from './primitives/names.js';
import type { Address } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { requireCall } from './refusals.js';
import { signText } from './signing.js';
import type { CallOptions, Guardians, Receipt, Signer } from './types.js';

const DEFAULT_DELAY_MS = 3 * 86_400_000;
const MAX_GUARDIANS = 8;

const consentIn = (request: string) => wasm().readKeyRequest(new TextEncoder().encode(request));

export class KeyActor {
  readonly #parts: Parts;
  readonly #actor: Actor;
  readonly #signer: Signer;

  /** @internal */
  constructor(parts: Parts, actor: Actor, signer: Signer) {
    [this.#parts, this.#actor, this.#signer] = [parts, actor, signer];
  }

  /** With a new key, gives its request to sign for this account. It sends nothing. */
  async request(): Promise<string> {
    const { address } = this.#actor;
    return wasm().keyRequest(
      address,
      await signText(this.#signer, wasm().consentText(this.#parts.node.genesis, address)),
    );
  }

  /** Lets the key that made the request sign for this account too. */
  async add(request: string, options: CallOptions = {}): Promise<Receipt> {
    return this.#actor.submit(requireCall(this.#calls, 'addKey')(consentIn(request).consent), options);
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
