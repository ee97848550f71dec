import type { Address, Client, Fix, Position, Where } from '@tokoin/sdk';
import { LocateFixed, Plus, Undo2 } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useRef, useState } from 'react';

import { locate } from '../../map/locate.ts';
import { MapView } from '../../map/MapView.tsx';
import { useAction } from '../../state/action.ts';
import { useQuery } from '../../state/wallet.tsx';
import { Choice, MistakeAt, NumberField } from '../../ui/forms.tsx';
import { Failure } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { areaOf, polygonsOf } from '../clauses.ts';

const RADIUS_M = 50;
const NOWHERE = { lat: NaN, lon: NaN };

/** Where the door's GPS put it at its last visit. */
export function useDoorFix(owner: Address, resource: string): Fix | undefined {
  const ask = useCallback(async (chain: Client) => {
    const entries = await chain.audit({ owner, resource });
    return entries.flatMap((entry) => (entry.event === 'claimed' && entry.fix) || []).at(-1);
  }, [owner, resource]);
  return useQuery(ask).value;
}

export function WhereFields({ where, door, onChange }: { where?: Where; door?: Position; onChange: (where?: Where) => void }): ReactNode {
  const { run, error } = useAction();
  const polygons = polygonsOf(where);
  const corners = polygons[0]?.[0] ?? [];
  const [placed, setPlaced] = useState<Position | undefined>(where?.circle ?? corners[0]);
  const { lat, lon } = where?.circle ?? placed ?? door ?? NOWHERE;
  const { lat: viewLat, lon: viewLon } = placed ?? door ?? NOWHERE;
  const mapCentre = useRef(NOWHERE);

  const circleAt = (centre: Position) => ({ circle: { radius_m: where?.circle?.radius_m ?? RADIUS_M, ...centre } });
  const moveTo = (centre: Position) => {
    setPlaced(centre);
    if (where?.circle) onChange(circleAt(centre));
  };
  // A position can take seconds, and the user may change the fence meanwhile.
  const latestMoveTo = useRef(moveTo);
  useEffect(() => void (latestMoveTo.current = moveTo));
  const isOneOutline = polygons.flat().length === 1;
  const pick = (point: Position) => (where?.circle ? onChange(circleAt(point)) : isOneOutline && onChange(areaOf([...corners, point])));
  const kinds = { none: undefined, circle: circleAt({ lat, lon }), area: areaOf([]) };
  const isOnEarth = Math.abs(viewLat) <= 90 && Math.abs(viewLon) <= 180;

  return (
    <>
      <Choice label="Fence" value={!where ? 'none' : where.circle ? 'circle' : 'area'} onChange={(kind) => onChange(kinds[kind])}
        options={[['none', 'No fence'], ['circle', 'Circle'], ['area', 'Draw it']]} />
      <small>With a fence, the door opens only while its own GPS puts it inside. Leave room for the GPS to be off.</small>
      {where && (
        <>
          {isOnEarth && (
            <MapView label={where.circle ? 'Map: tap to move the fence' : 'Map: tap to add a corner'} fences={[{ where, isExcluded: false }]} corners={isOneOutline ? corners : []}
              pins={door ? [{ ...door, label: 'Door' }] : []} view={{ lat: viewLat, lon: viewLon }} onPick={pick} onMove={(centre) => (mapCentre.current = centre)} />
          )}
          <div className="row wrap">
            <button type="button" className="small" onClick={() => run((signal) => locate().then((here) => signal.aborted || latestMoveTo.current(here)))}><LocateFixed />Use my location</button>
            {isOnEarth && isOneOutline && (
              <>
                <button type="button" className="small" onClick={() => pick(mapCentre.current)}><Plus />Corner at the cross</button>
                <button type="button" className="small" onClick={() => onChange(areaOf(corners.slice(0, -1)))}><Undo2 />Undo</button>
                <small role="status">{counted(corners.length, 'corner')}</small>
              </>
            )}
          </div>
          <MistakeAt name="Corners" />
          <Failure error={error} />
          <div className="pair narrow">
            <NumberField label="Latitude" step="any" value={lat} onChange={(next) => moveTo({ lat: next, lon })} />
            <NumberField label="Longitude" step="any" value={lon} onChange={(next) => moveTo({ lat, lon: next })} />
            {where.circle && <NumberField label="Radius (m)" step="any" value={where.circle.radius_m} onChange={(radius_m) => onChange({ circle: { lat, lon, radius_m } })} />}
          </div>
        </>
      )}
    </>
  );
}
