/** The sealing keys that a client reads with. The Rust module keeps their secrets. */
import type { IKeyringPair } from '@polkadot/types/types';

import type { Connection } from './connection.js';
import type { Publisher } from './generated/bindings.js';
import { BadInputError } from './primitives/errors.js';
import { parseAddress } from './primitives/names.js';
import { sourceOf } from './primitives/signers.js';
import type { Address, Hex } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { Signer } from './types.js';

const MAX_SEEDS = 64;
/** Where the secret key starts in polkadot.js's PKCS #8. */
const SECRET_AT = 16;

/** What a keyring pair has besides, unless it is a program's own. */
interface OpenPair extends Partial<IKeyringPair> {
  isLocked?: boolean;
  derive?: (path: string) => { encodePkcs8: () => Uint8Array };
}

export class SealingKeys {
  /** Goes up whenever the client may open more, or less, than before. */
  version = 0;
  readonly #added = new Set<Hex>();
  /** The newest that each account has acted with. */
  readonly #byAccount = new Map<Address, Hex>();

  constructor(private readonly node: Connection) {}

  /** Adds the seeds' keys and the signer's own. Gives the first, if there is any. */
  addSigner(signer: Signer, seeds?: Uint8Array[] | null): Publisher | undefined {
    const source = 'signText' in signer ? sourceOf(signer) : 'signer' in signer ? undefined : signer;
    const own = typeof source === 'object' ? seedOf(source) : source;
    const secrets = [...checked(seeds), ...(own ? [own] : [])];
    if (secrets.length === 0) return undefined;
    const [account, key] = [parseAddress(signer.address), parseAddress('key' in signer ? signer.key : signer.address)];
    const sealingKey = this.#add(secrets, key) as Hex;
    this.#byAccount.set(account, sealingKey);
    return { account, key, sealingKey };
  }

  /** Adds the seeds' keys, and gives the one with which the guest is to read. */
  addGuest(guest: Address, seeds?: Uint8Array[] | null): Hex | null {
    return this.#add(checked(seeds), null) ?? this.#byAccount.get(guest) ?? null;
  }

  forget(): void {
    wasm().clearKeyring(this.node);
    this.#added.clear();
    this.#byAccount.clear();
    this.version++;
  }

  /** Only the first is sealed for. The others open what was sealed for them earlier. */
  #add(secrets: (Uint8Array | string)[], key: Address | null): Hex | undefined {
    const keys = secrets.map((secret, index) =>
      typeof secret === 'string'
        ? wasm().addP256(this.node, secret, index === 0 ? key : null)
        : wasm().addSeed(this.node, secret, index === 0 ? key : null),
    );
    if (keys.some((it) => !this.#added.has(it))) this.version++;
    for (const it of keys) this.#added.add(it);
    return keys[0];
  }
}

/** Whether it signs with no prompt. */
export const isSilent = (signer: Signer): boolean =>
  'signText' in signer ? sourceOf(signer) !== undefined : !('signer' in signer);

function checked(seeds?: Uint8Array[] | null): Uint8Array[] {
  if (seeds == null) return [];
  if (seeds.length > MAX_SEEDS || !seeds.every((seed) => ArrayBuffer.isView(seed))) {
    throw new BadInputError(`\`sealingSeeds\` must be a list of at most ${MAX_SEEDS}, each a Uint8Array`);
  }
  return seeds;
}

function seedOf(pair: OpenPair): Uint8Array | undefined {
  if (pair.isLocked !== false || !pair.derive) return undefined;
  // Encode a copy. The pair itself would keep this encoding, and then unlock with no password.
  return pair
    .derive('')
    .encodePkcs8()
    .subarray(SECRET_AT, SECRET_AT + 32);
}
