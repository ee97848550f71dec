/**
 * Takes over what version 1 stored in the clear. Its contacts and settings belonged to the browser, so each account that
 * had used the browser gets a copy when it next signs in. They are deleted once the last has.
 */
import type { Address } from '@tokoin/sdk';

import { type Store, unencrypted } from './stored.ts';

const SHARED = ['contacts', 'settings'];
const OWN = /^(alerts|passed|labels|sent)\./;
const HEIRS = 'heirs';

const hasShared = () => SHARED.some((name) => unencrypted.read(name) !== undefined);

/** Must run before a new key is stored, which has no claim. */
export function noteHeirs(): void {
  if (!hasShared() || unencrypted.read(HEIRS)) return;
  const known = unencrypted.names().filter((name) => OWN.test(name) || name.startsWith('key.'));
  unencrypted.writeOrHold(HEIRS, [...new Set(known.map((name) => name.split('.').at(-1)))]);
}

/** If the browser does not show whose they are, they go to the first to sign in. */
function otherHeirs(address: Address): Address[] | undefined {
  const heirs = unencrypted.read<Address[]>(HEIRS) ?? [];
  return hasShared() && (heirs.length === 0 || heirs.includes(address)) ? heirs.filter((heir) => heir !== address) : undefined;
}

export function renounceShared(address: Address): void {
  const others = otherHeirs(address);
  if (others?.length) unencrypted.writeOrHold(HEIRS, others);
  else if (others) [...SHARED, HEIRS].forEach((name) => unencrypted.writeOrHold(name, undefined));
}

/** What cannot be stored encrypted stays as it is, for the next time. */
export function migrate(address: Address, store: Store): void {
  for (const name of unencrypted.names().filter((each) => OWN.test(each) && each.endsWith(`.${address}`))) {
    const value = unencrypted.read(name);
    if (value !== undefined) store.writeOrHold(name, value);
  }
  if (!otherHeirs(address)) return;
  const copy = (kind: string) => {
    const [name, shared] = [`${kind}.${address}`, unencrypted.read<object>(kind)];
    return shared === undefined || store.writeOrHold(name, { ...shared, ...store.read<object>(name) });
  };
  if (SHARED.map(copy).every(Boolean)) renounceShared(address);
}
