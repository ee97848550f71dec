import type { Position } from '@tokoin/sdk';
import { lazy, type ReactNode, Suspense } from 'react';

import type { Fence } from '../policy/clauses.ts';
import { useWallet } from '../state/wallet.tsx';
import { Boundary } from '../ui/states.tsx';

export interface MapProps {
  label: string;
  fences: Fence[];
  corners?: Position[];
  pins: (Position & { label: string })[];
  /** Joins the pins in their order. */
  isTrace?: boolean;
  /** Where to look. Without it, the map fits all that is on it. */
  view?: Position;
  onPick?: (point: Position) => void;
  onMove?: (centre: Position) => void;
}

const LeafletMap = lazy(() => import('./LeafletMap.tsx'));

export function MapView(props: MapProps): ReactNode {
  const { tiles, attribution } = useWallet().settings;
  return (
    <div className="stack tight">
      <div className={props.onPick ? 'map picking' : 'map'}>
        <Boundary><Suspense><LeafletMap {...props} tiles={tiles} /></Suspense></Boundary>
      </div>
      {props.fences.some(({ isExcluded }) => isExcluded) && <small>Red marks a place that the rules leave out.</small>}
      {/* Leaflet's own attribution would take the text for HTML. */}
      <small>{tiles ? attribution : 'For streets, set a map server under Account.'}</small>
    </div>
  );
}
