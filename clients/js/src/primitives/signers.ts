/** Keys that Substrate does not know, and keys that sign for another account than their own. */
import { check, checkOptions } from './arguments.js';
import { BadInputError } from './errors.js';
import { parseAddress } from './names.js';
import type { Address, Hex } from './types.js';
import { wasm } from './wasm.js';

/** Signs for `address` with any of its keys. */
export interface KeySigner {
  address: Address;
  /** The key's own address. */
  key: Address;
  /** Gives the signature with its public key, in SCALE. */
  signText: (text: string) => Promise<Hex>;
}

export interface KeyOptions {
  /** The account that the key was added to; by default its own. */
  account?: Address;
}

/** The part of a keyring pair that signs. */
export interface Pair {
  address: string;
  type?: string;
  publicKey: Uint8Array;
  sign: (message: Uint8Array) => Uint8Array;
}

/** A new key's word that it may sign for `account`. */
export interface KeyRequest {
  account: Address;
  key: Address;
}

/** Kept off the signers themselves, so that printing one shows no secret. */
const sources = new WeakMap<KeySigner, Pair | string>();

/** @internal The pair or the P-256 secret that a signer was made of. */
export const sourceOf = (signer: KeySigner): Pair | string | undefined => sources.get(signer);

function madeOf(source: Pair | string, signer: KeySigner): KeySigner {
  sources.set(signer, source);
  return signer;
}

export function signerOf(key: Address, options: KeyOptions, signText: KeySigner['signText']): KeySigner {
  checkOptions(options);
  return { address: parseAddress(options.account ?? key), key, signText };
}

/** Takes the 32 bytes of a P-256 secret in hex, also as `tokoin account new --p256` prints them. */
export function p256Signer(secret: string, options: KeyOptions = {}): KeySigner {
  const sign = (text: string) => wasm().signP256(secret, text);
  return madeOf(
    secret,
    signerOf(wasm().keyOf(sign('')), options, (text) => Promise.resolve(sign(text))),
  );
}

/** Lets a keyring pair sign for an account that it was added to. */
export function pairSigner(pair: Pair, options: KeyOptions = {}): KeySigner {
  check("the pair's `sign`", (pair as Partial<Pair> | undefined)?.sign, 'a function');
  const { type, publicKey } = pair;
  if (type !== 'sr25519' && type !== 'ed25519' && type !== 'ecdsa') {
    throw new BadInputError('a pair is sr25519, ed25519 or ecdsa');
  }
  const sign = (text: string) => wasm().pairSignature(type, publicKey, pair.sign(new TextEncoder().encode(text)));
  return madeOf(
    pair,
    signerOf(parseAddress(pair.address), options, (text) => Promise.resolve(sign(text))),
  );
}

/** Says whose request it is. Only the chain checks its signature. */
export function readKeyRequest(request: string): KeyRequest {
  const { account, key } = wasm().readKeyRequest(new TextEncoder().encode(request));
  return { account, key };
}
