/** What an editor starts from, and what it can choose among. */
import type { Address, Client, Group, Resource } from '@tokoin/sdk';
import { type ReactNode, useCallback } from 'react';

import { type Query, useCurrent } from '../../state/query.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { FileButton } from '../../ui/forms.tsx';
import { inNaturalOrder } from '../../ui/words.ts';
import { type Draft, importDraft } from '../draft.ts';

export interface Choices {
  owner: Address;
  doors: Resource[];
  groups: Group[];
}

/** For another `owner`, only the doors that this account manages. */
export function useChoices(owner?: Address): Query<Choices> {
  const { address } = useWallet().identity;
  const whose = owner ?? address;
  return useCurrent(useQuery(useCallback(async (chain: Client) => {
    const [devices, groups, mandates] = await Promise.all([chain.devices(whose), chain.groups(), whose === address ? undefined : chain.mandates(address)]);
    const isOffered = ({ name }: Resource) => mandates?.some((each) => each.owner === whose && each.doors.includes(name)) ?? true;
    return { owner: whose, doors: devices.flatMap(({ resources }) => resources).filter(isOffered).sort((a, b) => inNaturalOrder(a.name, b.name)), groups };
  }, [address, whose])));
}

export const Import = ({ onDraft }: { onDraft: (draft: Draft) => void }): ReactNode => (
  <div className="stack start"><FileButton label="Import a policy file" maxMiB={1} onFile={(bytes) => onDraft(importDraft(bytes))} /></div>
);
