/** Signing in and out, and what the browser keeps for each account, encrypted under its secret. */
import type { Address, Millis } from '@tokoin/sdk';

import { formerSeedOf, type Identity, sealingSeedsOf } from '../keys/identity.ts';
import { knownPasskey } from '../keys/passkey.ts';
import { decrypt, dropWrap, encrypt, forgetBrowserKey, openSecret, type Secret } from '../keys/secret.ts';
import { migrate, renounceShared } from './migration.ts';
import { type Format, PLAIN, Store, unencrypted } from './stored.ts';

export interface Account {
  identity: Identity;
  secret: Secret;
  /** They open sealed tokoins. A phrase needs none. */
  sealingSeeds: Uint8Array[];
  formerSeed?: Uint8Array;
  /** By this phone's clock. */
  signedInAt: Millis;
  /** Shared by the account's tabs. Each name ends in its address. */
  store: Store;
  /** The same for this tab alone, until it is closed. */
  tabStore: Store;
  /** Until a reload, or signing out. */
  memory: Map<string, unknown>;
}

function encrypted({ dataKey, checkStored }: Secret, revive?: (key: string, value: unknown) => unknown): Format {
  return {
    encode(name, value) {
      checkStored();
      return { version: 2, sealed: encrypt(dataKey, name, new TextEncoder().encode(JSON.stringify(value))) };
    },
    decode(name, stored) {
      if (stored.version !== 2) return PLAIN.decode(name, stored);
      return JSON.parse(new TextDecoder().decode(decrypt(dataKey, name, String(stored.sealed))), revive) as unknown;
    },
  };
}

export async function openAccount(identity: Identity): Promise<Account> {
  const [secret, sealingSeeds, formerSeed] = await Promise.all([openSecret(identity.address, identity.wrappingKey), sealingSeedsOf(identity), formerSeedOf(identity)]);
  const store = new Store('localStorage', encrypted(secret));
  migrate(identity.address, store);
  // A draft has NaN for an empty number field, which JSON writes as null.
  const tabStore = new Store('sessionStorage', encrypted(secret, (_, value) => value ?? NaN));
  return { identity, secret, sealingSeeds, formerSeed, signedInAt: Date.now(), store, tabStore, memory: new Map() };
}

/** Removes its key, its secret and all its data from this browser. */
export async function forgetAccount({ identity: { address }, store, tabStore }: Account): Promise<void> {
  for (const each of [store, tabStore]) each.names().filter((name) => name.endsWith(`.${address}`)).forEach((name) => each.write(name, undefined));
  renounceShared(address);
  await forgetBrowserKey(address);
}

/** A key that the account has removed no longer opens its data here. */
export function dropKey({ identity: { address } }: Account, key: Address): void {
  dropWrap(address, `passkey/${key}`);
  if (knownPasskey(address)?.passkey.key === key) unencrypted.writeOrHold(`passkey.${address}`, undefined);
  if (key !== address) return;
  dropWrap(address, 'phrase');
  unencrypted.writeOrHold(`key.${address}`, undefined);
}

/** Whether some account here may be set to other nodes than the host's. */
export const hasOwnSettings = (): boolean => unencrypted.names().some((name) => name.startsWith('settings'));

const signOuts = new BroadcastChannel('tap.sign-out');

export const signOutOtherTabs = (address: Address): void => signOuts.postMessage(address);

export function onSignOutElsewhere(address: Address, listener: () => void): () => void {
  const hear = ({ data }: MessageEvent) => data === address && listener();
  signOuts.addEventListener('message', hear);
  return () => signOuts.removeEventListener('message', hear);
}
