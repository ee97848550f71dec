import type { Entry, Where } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { MapView } from '../../map/MapView.tsx';
import { useNames } from '../../state/contacts.ts';
import { Card } from '../../ui/Page.tsx';
import { capital } from '../../ui/words.ts';

export function Trace({ entries, fence }: { entries: Entry[]; fence?: Where }): ReactNode {
  const nameOf = useNames();
  const handovers = entries.flatMap((entry) => (entry.event === 'transferred' && entry.position ? { ...entry.position, label: capital(nameOf(entry.from)) } : []));
  const fixes = entries.flatMap((entry) => (entry.event === 'claimed' && entry.fix ? { ...entry.fix, label: 'Door' } : []));
  const pins = [...handovers, ...fixes.slice(-1)];
  return (
    <Card title="Trace">
      {pins.length > 0 || (fence?.circle ?? fence?.geojson)
        ? <MapView label="Map of the tokoin's trace" pins={pins} fence={fence} isTrace />
        : <small>No positions yet. Holders can attach theirs to a transfer, and the door adds its own when it accepts the tokoin.</small>}
    </Card>
  );
}
