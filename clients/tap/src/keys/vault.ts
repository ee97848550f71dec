/** Backup phrases, sealed with AES-256-GCM under a key that PBKDF2 stretches from the passphrase. */
import { base64Decode, base64Encode } from '@polkadot/util-crypto';
import type { Address } from '@tokoin/sdk';

import { FieldError } from '../state/action.ts';
import { unencrypted } from '../state/stored.ts';
import { type Identity, identityOf } from './identity.ts';

export const MIN_PASSPHRASE = 8;
const ROUNDS = 600_000;

export interface SealedKey {
  name: string;
  address: Address;
  rounds: number;
  salt: string;
  nonce: string;
  sealed: string;
}

const utf8 = (text: string) => new TextEncoder().encode(text);
const bytes = (base64: string) => new Uint8Array(base64Decode(base64));
const random = (length: number) => base64Encode(crypto.getRandomValues(new Uint8Array(length)));

export const storedKeys = (): SealedKey[] => unencrypted.names().flatMap((name) => (name.startsWith('key.') && unencrypted.read<SealedKey>(name)) || []);

export const storedKey = (address: Address): SealedKey | undefined => unencrypted.read(`key.${address}`);

async function stretch(passphrase: string, salt: string, iterations: number): Promise<CryptoKey> {
  if (!isSecureContext) throw new Error('keys need a page that is served over HTTPS');
  const material = await crypto.subtle.importKey('raw', utf8(passphrase.normalize('NFKC')), 'PBKDF2', false, ['deriveKey']);
  const derivation = { name: 'PBKDF2', hash: 'SHA-256', salt: bytes(salt), iterations };
  return crypto.subtle.deriveKey(derivation, material, { name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt']);
}

const cipher = (nonce: string, address: Address) => ({ name: 'AES-GCM', iv: bytes(nonce), additionalData: utf8(address) });

export async function storeKey(name: string, phrase: string, passphrase: string): Promise<Identity> {
  const identity = identityOf('browser', name, phrase);
  const [{ address }, salt, nonce] = [identity, random(16), random(12)];
  const sealed = await crypto.subtle.encrypt(cipher(nonce, address), await stretch(passphrase, salt, ROUNDS), utf8(phrase));
  unencrypted.write(`key.${address}`, { name, address, rounds: ROUNDS, salt, nonce, sealed: base64Encode(new Uint8Array(sealed)) } satisfies SealedKey);
  // Asks the browser not to clear the key when space runs low.
  navigator.storage.persist().catch(console.warn);
  return identity;
}

export async function unseal({ address, rounds, salt, nonce, sealed }: SealedKey, passphrase: string): Promise<string> {
  const key = await stretch(passphrase, salt, rounds);
  try {
    return new TextDecoder().decode(await crypto.subtle.decrypt(cipher(nonce, address), key, bytes(sealed)));
  } catch (cause) {
    throw new FieldError('Passphrase', 'that passphrase is wrong', { cause });
  }
}
