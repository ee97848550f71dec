import type { Entry, Policy } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { MapView } from '../../map/MapView.tsx';
import { fencesOf } from '../../policy/clauses.ts';
import { isUnread } from '../../policy/sealed.ts';
import { useNames } from '../../state/contacts.ts';
import { Card } from '../../ui/Page.tsx';
import { capital } from '../../ui/words.ts';

export function Trace({ entries, policy }: { entries: Entry[]; policy: Policy }): ReactNode {
  const [nameOf, fences] = [useNames(), isUnread(policy) ? [] : fencesOf(policy.file)];
  const handovers = entries.flatMap((entry) => (entry.event === 'transferred' && entry.position ? { ...entry.position, label: capital(nameOf(entry.from)) } : []));
  const fixes = entries.flatMap((entry) => (entry.event === 'claimed' && entry.fix ? { ...entry.fix, label: 'Door' } : []));
  const pins = [...handovers, ...fixes.slice(-1)];
  return (
    <Card title="Trace">
      {pins.length + fences.length > 0
        ? <MapView label="Map of the tokoin's trace" pins={pins} fences={fences} isTrace />
        : isUnread(policy) ? <small>Its positions are sealed too.</small>
        : <small>No positions yet. Holders can attach theirs to a transfer, and a door with a GPS adds its own if the tokoin has a fence.</small>}
    </Card>
  );
}
