/** An account's secret: random, and stored only wrapped, once for each key that may open it. Also the seeds of its sealing keys. */
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { managedNonce, randomBytes, utf8ToBytes } from '@noble/ciphers/utils.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { base64Decode, base64Encode } from '@polkadot/util-crypto';
import type { Address } from '@tokoin/sdk';
import { createStore, del, get, update } from 'idb-keyval';

import { attempt } from '../state/action.ts';
import { unencrypted } from '../state/stored.ts';

interface StoredSecret {
  /** Tells it from one that has taken its place. */
  id: string;
  /** By the name of the key that wraps it. */
  wraps: Record<string, string>;
}

export interface WrappingKey {
  name: 'phrase' | 'browser' | `passkey/${Address}`;
  bytes: Uint8Array;
}

export interface Secret {
  /** For what the browser keeps. */
  dataKey: Uint8Array;
  /** Throws unless the secret is stored. Without it, what it encrypts would be lost at the next reload. */
  checkStored: () => void;
  /** Lets one more key open it. With none, that is the browser's. */
  shareWith: (key: WrappingKey | undefined) => Promise<void>;
}

const derive = (material: Uint8Array, purpose: string) => hkdf(sha256, material, undefined, utf8ToBytes(`tap/${purpose}`), 32);

/** `context` must be the same to open it again. */
export const encrypt = (key: Uint8Array, context: string, bytes: Uint8Array): string =>
  base64Encode(managedNonce(xchacha20poly1305)(key, utf8ToBytes(context)).encrypt(bytes));

export const decrypt = (key: Uint8Array, context: string, sealed: string): Uint8Array =>
  managedNonce(xchacha20poly1305)(key, utf8ToBytes(context)).decrypt(base64Decode(sealed));

/** From the phrase and not the passphrase, so that a restored key still opens the secret. */
export const phraseKey = (phrase: string): WrappingKey => ({ name: 'phrase', bytes: derive(utf8ToBytes(phrase), 'wrap') });

/** From what the passkey's PRF extension gives. */
export const passkeyKey = (key: Address, output: Uint8Array): WrappingKey => ({ name: `passkey/${key}`, bytes: derive(output, 'wrap') });

export const passkeySealingSeed = (output: Uint8Array): Uint8Array => derive(output, 'seal');

const browserKeys = () => createStore('tap', 'keys');

const deriveInBrowser = async (key: CryptoKey, purpose: string) => new Uint8Array(await crypto.subtle.sign('HMAC', key, new TextEncoder().encode(`tap/${purpose}`)));

/** An extension cannot decrypt, so its account has a key that the browser keeps and does not export. */
async function keptKey(address: Address): Promise<CryptoKey> {
  const keys = browserKeys();
  const made = await crypto.subtle.generateKey({ name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  await update<CryptoKey>(address, (kept) => kept ?? made, keys);
  return (await get(address, keys)) as CryptoKey;
}

const browserKey = async (address: Address): Promise<WrappingKey> => ({ name: 'browser', bytes: await deriveInBrowser(await keptKey(address), 'wrap') });

/** Undefined if the browser keeps no key for the account, and may not or cannot make one. */
export async function browserSealingSeed(address: Address, mayMake: boolean): Promise<Uint8Array | undefined> {
  try {
    const key = await (mayMake ? keptKey(address) : get<CryptoKey>(address, browserKeys()));
    return key && (await deriveInBrowser(key, 'seal'));
  } catch {
    return undefined;
  }
}

export async function forgetBrowserKey(address: Address): Promise<void> {
  try {
    await del(address, browserKeys());
  } catch {
    // Without its wrapped secret, the key opens nothing.
  }
}

export function dropWrap(address: Address, dropped: WrappingKey['name']): void {
  const stored = unencrypted.read<StoredSecret>(`secret.${address}`);
  if (stored) unencrypted.writeOrHold(`secret.${address}`, { ...stored, wraps: { ...stored.wraps, [dropped]: undefined } });
}

const unstored = (reason: string): Secret => ({ dataKey: randomBytes(32), checkStored: () => { throw new Error(reason); }, shareWith: () => Promise.resolve() });

/** Opens the account's secret with `own`, or else with the browser's key. If there is none that opens, makes one. */
export async function openSecret(address: Address, own?: WrappingKey): Promise<Secret> {
  const name = `secret.${address}`;
  const read = () => unencrypted.read<StoredSecret>(name);
  const asksBrowser = !own || read()?.wraps?.browser !== undefined;
  const browsers = asksBrowser ? await browserKey(address).catch(() => undefined) : undefined;
  const [key, before] = [own ?? browsers, read()];
  // Do not replace a secret that a later attempt, or a later version, may open.
  if (!key || (asksBrowser && !browsers)) return unstored("this browser's storage is full or turned off, or the page is not served over HTTPS");
  if (!before && isOfLaterVersion(name)) return unstored("a later version of TAP has stored this account's data: close every tab of TAP, and open it again");

  const unwrap = (each?: WrappingKey) => each && attempt(() => decrypt(each.bytes, name, before?.wraps[each.name] ?? '')).value;
  const [byKey, byBrowser] = [unwrap(key), unwrap(browsers)];
  const others = Object.entries(before?.wraps ?? {}).filter(([each]) => each !== key.name && each !== 'browser');
  if (!byKey && !byBrowser && others.length > 0) return unstored("another key locks this account's data in this browser: sign in with that, or forget the account under Account");
  const secret = byKey ?? byBrowser ?? randomBytes(32);
  const id = base64Encode(derive(secret, 'id'));
  // Drop the browser's wrap once a key has one. From then on the data needs that key.
  const store = () => unencrypted.write(name, { id, wraps: { ...Object.fromEntries(others), [key.name]: encrypt(key.bytes, name, secret) } } satisfies StoredSecret);
  let isStored = byKey !== undefined || attempt(store).error === undefined;
  const checkStored = () => {
    // The storage was full at first.
    if (!isStored && [before?.id, undefined].includes(read()?.id)) store();
    isStored = true;
    if (read()?.id !== id) throw new Error("this browser has forgotten your account's data: sign in again");
  };
  const shareWith = async (given: WrappingKey | undefined) => {
    const [other, stored] = [given ?? (await browserKey(address).catch(() => undefined)), read()];
    if (other && stored?.id === id) unencrypted.writeOrHold(name, { id, wraps: { ...stored.wraps, [other.name]: encrypt(other.bytes, name, secret) } });
  };
  return { dataKey: derive(secret, 'data'), checkStored, shareWith };
}

function isOfLaterVersion(name: string): boolean {
  const { value: stored } = attempt(() => JSON.parse(localStorage.getItem(`tap.${name}`) ?? '{}') as { version?: number });
  return (stored?.version ?? 0) > 1;
}
