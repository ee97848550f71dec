/** Managers, who mint, modify and revoke for an owner. */
import type { TokoinProtocolMandate } from '@polkadot/types/lookup';

import { nameBytes } from './groups.js';
import type { Parts } from './parts.js';
import { check } from './primitives/arguments.js';
import { BadInputError } from './primitives/errors.js';
import { addressOf } from './primitives/names.js';
import type { Address } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { Bounds, Mandate } from './types.js';

const MAX_DOORS = 64;

export function encodeBounds(bounds: Bounds): object {
  check('the bounds', bounds, 'an object');
  const { doors, zone, longestVisitMs, visits, ...unknown } = bounds;
  // Refuse an unknown key. A misspelt bound must not pass for none.
  for (const key of Object.keys(unknown)) throw new BadInputError(`a mandate has no bound \`${key}\``);
  check('the doors', doors, 'a list');
  if (doors.length > MAX_DOORS) throw new BadInputError(`a mandate has at most ${MAX_DOORS} doors`);
  return {
    doors: doors.map(nameBytes),
    zone: zone == null ? null : nameBytes(zone),
    longestVisitSeconds: longestVisitMs == null ? null : wasm().count(longestVisitMs / 1000),
    visits: visits == null ? null : wasm().count(visits),
  };
}

function view(
  owner: Address,
  manager: Address,
  { doors, zone, longestVisitSeconds, visits }: TokoinProtocolMandate,
): Mandate {
  return {
    owner,
    manager,
    doors: doors.map((door) => door.toUtf8()),
    zone: zone.isSome ? zone.unwrap().toUtf8() : null,
    longestVisitMs: longestVisitSeconds.isSome ? longestVisitSeconds.unwrap().toNumber() * 1000 : null,
    visits: visits.isSome ? visits.unwrap().toNumber() : null,
  };
}

/** Those that the account has given, and then those that it has been given. */
export function mandatesOf({ node }: Parts, account: Address): Promise<Mandate[]> {
  return node.read(async ({ tokoin }) => {
    if (!('mandates' in (tokoin as object))) return [];
    const [given, owners] = await Promise.all([tokoin.mandates.entries(account), tokoin.managedOwners.keys(account)]);
    const held = owners.map(async ({ args: [, owner] }) => {
      const mandate = await tokoin.mandates(owner, account);
      return mandate.isSome ? [view(addressOf(owner.toHex()), account, mandate.unwrap())] : [];
    });
    const own = given.map(([{ args }, mandate]) => view(account, addressOf(args[1].toHex()), mandate.unwrap()));
    return [...own, ...(await Promise.all(held)).flat()];
  });
}
