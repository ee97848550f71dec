/** The passkeys that this browser has used, each with its account. None of this is secret, and the chain gives it again. */
import { type Address, type Client, createPasskey, openPasskey, type Passkey, passkeySigner } from '@tokoin/sdk';

import { unencrypted } from '../state/stored.ts';
import type { Identity } from './identity.ts';
import { passkeyKey, passkeySealingSeed } from './secret.ts';

export interface KnownPasskey {
  name: string;
  address: Address;
  passkey: Passkey;
}

export const knownPasskey = (address: Address): KnownPasskey | undefined => unencrypted.read(`passkey.${address}`);

export const knownPasskeys = (): KnownPasskey[] => unencrypted.names().flatMap((name) => (name.startsWith('passkey.') && unencrypted.read<KnownPasskey>(name)) || []);

/** Works also while the storage is full. */
export const rememberPasskey = (known: KnownPasskey): void => void unencrypted.writeOrHold(`passkey.${known.address}`, known);

export function identityWith({ name, address, passkey }: KnownPasskey, secret: Uint8Array | undefined): Identity {
  const signer = passkeySigner(passkey, { account: address });
  const derived = secret && { wrappingKey: passkeyKey(passkey.key, secret), sealingSeed: passkeySealingSeed(secret) };
  return { source: 'passkey', name, address, key: passkey.key, signer, ...derived };
}

function remembered(known: KnownPasskey, secret: Uint8Array | undefined): Identity {
  rememberPasskey(known);
  return identityWith(known, secret);
}

/** With no `account`, the passkey is the first key of a new one. */
export async function newPasskey(name: string, account?: Address): Promise<Identity> {
  const { passkey, secret } = await createPasskey(name);
  return remembered({ name, address: account ?? passkey.key, passkey }, secret);
}

export const unlockPasskey = async (known: KnownPasskey): Promise<Identity> => identityWith(known, (await openPasskey(known.passkey.credentialId)).secret);

/** Has the user pick a passkey, and gives each account that it signs for. It needs nothing that the browser has stored. */
export async function findPasskey(withChain: <T>(ask: (chain: Client) => Promise<T>) => Promise<T>): Promise<{ known: KnownPasskey; open: () => Identity }[]> {
  const { candidates, secret } = await openPasskey();
  const named = (passkey: Passkey, address: Address) => ({ name: knownPasskey(address)?.name ?? 'My account', address, passkey });
  const ask = (chain: Client) => Promise.all(candidates.map(async (passkey) => (await chain.accountsOf(passkey.key)).map((address) => named(passkey, address))));
  let found = (await withChain(ask)).flat();
  if (found.length === 0) {
    // The chain has never seen it. Only its true key fits a second signature too.
    const again = (await openPasskey(candidates[0]?.credentialId)).candidates;
    found = candidates.filter(({ key }) => again.some((each) => each.key === key)).map((passkey) => named(passkey, passkey.key));
  }
  return found.map((known) => ({ known, open: () => remembered(known, secret) }));
}
