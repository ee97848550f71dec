import type { Mandate, Tokoin } from '@tokoin/sdk';
import { useMemo } from 'react';

import { useWallet } from './wallet.tsx';

/** The mandates under which this account manages other owners' doors. */
export function useManaged(): Mandate[] {
  const { mandates: { value }, identity: { address } } = useWallet();
  return useMemo(() => value?.filter(({ manager }) => manager === address) ?? [], [value, address]);
}

/** Whether to offer a change of a tokoin. The chain also holds a manager to its bounds. */
export function useIsInCharge(): (tokoin: Tokoin) => boolean {
  const [{ identity }, managed] = [useWallet(), useManaged()];
  return ({ owner, policy }) => owner === identity.address || managed.some((each) => each.owner === owner && each.doors.includes(policy.resource));
}
