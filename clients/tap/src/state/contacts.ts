/** An account's names for addresses. They stay in this browser, and no link or chain can set one. */
import type { Address } from '@tokoin/sdk';
import { useMemo } from 'react';

import { demoNames } from '../keys/demo.ts';
import { shortAddress } from '../ui/words.ts';
import { useOwn } from './own.ts';
import { useWallet } from './wallet.tsx';

export type Contacts = Record<Address, string>;

export const MAX_NAME = 64;
/** An empty name hides one of the demo's. */
const NONE: Record<Address, string | undefined> = {};

export function useContacts(): Contacts {
  const [own] = useOwn('contacts', NONE);
  return useMemo(() => Object.fromEntries(Object.entries({ ...demoNames, ...own }).filter(([, name]) => name)) as Contacts, [own]);
}

/** With no name, it forgets the address. */
export function useSaveContact(): (address: Address, name: string | undefined) => void {
  const [, { read, write }] = useOwn('contacts', NONE);
  return (address, name) => write({ ...read(), [address]: name ?? (address in demoNames ? '' : undefined) });
}

export function useNames(): (address: Address) => string {
  const [contacts, { identity }] = [useContacts(), useWallet()];
  return (address) => (address === identity.address ? 'you' : (contacts[address] ?? shortAddress(address)));
}
