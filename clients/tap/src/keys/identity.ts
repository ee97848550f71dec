import { type Address, Keyring, type Signer } from '@tokoin/sdk';

import { browserSealingSeed, phraseKey, type WrappingKey } from './secret.ts';

export interface Identity {
  source: 'passkey' | 'browser' | 'extension' | 'demo';
  name: string;
  address: Address;
  /** The address of the key that signs, if that may differ from the account's. */
  key?: Address;
  signer: Signer;
  /** Opens the account's secret. An extension gives none, and nor does a passkey without PRF. */
  wrappingKey?: WrappingKey;
  /** From a passkey's PRF extension. */
  sealingSeed?: Uint8Array;
  /** The key of an unlocked phrase. It reads sealed tokoins, also while an extension signs. */
  pair?: Signer;
}

/** Whether each signature shows the user a prompt. */
export const asksToSign = ({ source }: Identity): boolean => source === 'passkey' || source === 'extension';

/** The first is the one to publish. The browser's still reads what was sealed for it before a passkey gave its own. */
export async function sealingSeedsOf({ address, sealingSeed, pair }: Identity): Promise<Uint8Array[]> {
  return pair ? [] : [sealingSeed, await browserSealingSeed(address, !sealingSeed)].filter((seed) => seed !== undefined);
}

/** For a phrase whose account has used this browser with an extension or a passkey. It is only read with. */
export const formerSeedOf = async ({ address, pair }: Identity): Promise<Uint8Array | undefined> => pair && browserSealingSeed(address, false);

/** An sr25519 key, as the `tokoin` command derives it from the same phrase. */
export function identityOf(source: Identity['source'], name: string, phrase: string): Identity {
  const signer = new Keyring({ type: 'sr25519' }).addFromUri(phrase);
  return { source, name, address: signer.address, signer, pair: signer, wrappingKey: phraseKey(phrase) };
}
