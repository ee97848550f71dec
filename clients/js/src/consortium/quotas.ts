/** Reads quotas. */
import type { TokoinProtocolStorageQuota } from '@polkadot/types/lookup';

import type { Connection } from '../connection.js';
import type { Address } from '../primitives/types.js';
import type { AccountQuota, Quota } from './types.js';

export const quotaOf = (stored: TokoinProtocolStorageQuota): Quota => ({
  callsPerMinute: stored.callsPerMinute.toNumber(),
  burst: stored.burst.toNumber(),
  tokoins: stored.tokoins.toNumber(),
  devices: stored.devices.toNumber(),
  groups: stored.groups.toNumber(),
});

export const defaultQuota = async (node: Connection): Promise<Quota> =>
  quotaOf(await node.read((query) => query.registry.defaultQuota()));

export async function accountQuota(node: Connection, account: Address): Promise<AccountQuota> {
  const [own, { tokoins, devices, groups }] = await node.read(({ registry }) =>
    Promise.all([registry.quotas(account), registry.usages(account)]),
  );
  return {
    quota: own.isSome ? quotaOf(own.unwrap()) : await defaultQuota(node),
    isDefault: own.isNone,
    used: { tokoins: tokoins.toNumber(), devices: devices.toNumber(), groups: groups.toNumber() },
  };
}
