/** What an editor starts from, and what it can choose among. */
import type { Client, Group, Resource } from '@tokoin/sdk';
import { type ReactNode, useCallback } from 'react';

import type { Query } from '../../state/query.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { FileButton } from '../../ui/forms.tsx';
import { inNaturalOrder } from '../../ui/words.ts';
import { type Draft, importDraft } from '../draft.ts';

export interface Choices {
  doors: Resource[];
  groups: Group[];
}

export function useChoices(): Query<Choices> {
  const { address } = useWallet().identity;
  return useQuery(useCallback(async (chain: Client) => {
    const [devices, groups] = await Promise.all([chain.devices(address), chain.groups()]);
    return { doors: devices.flatMap(({ resources }) => resources).sort((a, b) => inNaturalOrder(a.name, b.name)), groups };
  }, [address]));
}

export const Import = ({ onDraft }: { onDraft: (draft: Draft) => void }): ReactNode => (
  <div className="stack start"><FileButton label="Import a policy file" maxMiB={1} onFile={(bytes) => onDraft(importDraft(bytes))} /></div>
);
