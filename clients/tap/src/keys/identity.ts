import { type Address, Keyring, type Signer } from '@tokoin/sdk';

import { phraseKey, type WrappingKey } from './secret.ts';

export interface Identity {
  source: 'passkey' | 'browser' | 'extension' | 'demo';
  name: string;
  address: Address;
  /** The address of the key that signs, if that may differ from the account's. */
  key?: Address;
  signer: Signer;
  /** Opens the account's secret. An extension gives none, and nor does a passkey without PRF. */
  wrappingKey?: WrappingKey;
}

/** An sr25519 key, as the `tokoin` command derives it from the same phrase. */
export function identityOf(source: Identity['source'], name: string, phrase: string): Identity {
  const signer = new Keyring({ type: 'sr25519' }).addFromUri(phrase);
  return { source, name, address: signer.address, signer, wrappingKey: phraseKey(phrase) };
}
