/** What TAP says of sealed tokoins. */
import type { Address, Policy } from '@tokoin/sdk';

import { capital, isolated } from '../ui/words.ts';

export const READERS = 'Only the owner, their managers, the door and the holder can read its times and places.';

/** This key has only the public part, which allows more than the tokoin does. */
export const isUnread = ({ sealed, readable }: Policy): boolean => sealed && !readable;

const listed = new Intl.ListFormat('en');

/** Adds to `done` who cannot read the tokoin yet, if a call's result names anybody. */
export function withUnkeyed(done: string, result: object, nameOf: (address: Address) => string): string {
  const { unkeyed = [] } = result as { unkeyed?: Address[] };
  if (unkeyed.length === 0) return done;
  const names = listed.format(unkeyed.map((each, index) => isolated(index === 0 ? capital(nameOf(each)) : nameOf(each))));
  return `${done.replace(/[^.]$/, '$&.')} ${names} cannot read its times and places yet. Once they have signed in, its owner can share those.`;
}
