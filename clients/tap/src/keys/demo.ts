/** The demo's people. Only a build in the mode `demo` loads them, from a file that the demo writes beside it. */
import { cryptoWaitReady } from '@polkadot/util-crypto';
import type { Address } from '@tokoin/sdk';

import { type Identity, identityOf } from './identity.ts';

const CHOSEN = 'tap.demo-person';

export type DemoPerson = Identity & { about: string };

/** Everybody's contacts start from these. They are not stored, since each demo makes new keys under the old names. */
export const demoNames: Record<Address, string> = {};

export async function loadDemoPeople(): Promise<DemoPerson[]> {
  const [response] = await Promise.all([fetch('./demo-people.json'), cryptoWaitReady()]);
  const listed = (await response.json()) as { name: string; about: string; phrase: string }[];
  const people = listed.map(({ name, about, phrase }) => ({ ...identityOf('demo', name, phrase), about }));
  for (const { address, name } of people) demoNames[address] = name;
  return people;
}

/** Each tab keeps its own person over a reload. */
export function rememberDemoPerson(person: DemoPerson | undefined): void {
  if (import.meta.env.MODE === 'demo') sessionStorage.setItem(CHOSEN, person?.address ?? '');
}

export const resumeDemoPerson = (people: DemoPerson[]): Identity | undefined =>
  people.find(({ address }) => address === sessionStorage.getItem(CHOSEN));
