import 'leaflet/dist/leaflet.css';

import type { Position } from '@tokoin/sdk';
import L from 'leaflet';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';

import { polygonsOf } from '../policy/clauses.ts';
import { rounded } from './locate.ts';
import type { MapProps } from './MapView.tsx';

const [HOUSE_ZOOM, MAX_ZOOM] = [18, 19];

/** Squared paper that moves with the map, for when there are no tiles. */
class Paper extends L.GridLayer {
  protected override createTile(): HTMLElement {
    return L.DomUtil.create('div', 'paper');
  }
}

function pinOf(label: string): L.DivIcon {
  const html = document.createElement('span');
  html.textContent = label;
  return L.divIcon({ html, className: 'pin', iconSize: [0, 0] });
}

function layersOf({ fences, corners = [], pins, isTrace }: MapProps, near: number): { layers: L.Layer[]; bounds: L.LatLngBounds } {
  // Takes the short way across the 180th meridian, as a policy does.
  const at = ({ lat, lon }: Position) => L.latLng(lat, lon + 360 * Math.round((near - lon) / 360));
  const [layers, bounds]: [L.Layer[], L.LatLngBounds] = [[], L.latLngBounds(pins.map(at))];
  const look = { interactive: false, className: 'fence' };
  for (const { where, isExcluded } of fences) {
    const [{ circle }, own] = [where, { ...look, className: isExcluded ? 'fence excluded' : 'fence' }];
    const polygons = polygonsOf(where).map((rings) => rings.map((ring) => ring.map(at)));
    layers.push(...polygons.filter(([outline]) => outline?.length).map((rings) => L.polygon(rings, own)));
    polygons.flat(2).forEach((corner) => bounds.extend(corner));
    if (!circle || !Number.isFinite(circle.lat + circle.lon) || !(circle.radius_m > 0)) continue;
    layers.push(L.circle(at(circle), { ...own, radius: circle.radius_m }));
    bounds.extend(at(circle).toBounds(2 * circle.radius_m));
  }
  layers.push(...corners.map((corner) => L.circleMarker(at(corner), { ...look, radius: 5, fillOpacity: 1 })));
  if (isTrace) layers.push(L.polyline(pins.map(at), { interactive: false, className: 'trace' }));
  layers.push(...pins.map((pin) => L.marker(at(pin), { icon: pinOf(pin.label), interactive: false, keyboard: false })));
  return { layers, bounds };
}

export default function LeafletMap(props: MapProps & { tiles?: string }): ReactNode {
  const { label, tiles, view, fences, corners, pins, isTrace } = props;
  const frame = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<L.Map>();
  const near = (view ?? pins[0] ?? fences[0]?.where.circle ?? polygonsOf(fences[0]?.where).flat(2)[0])?.lon ?? 0;
  const tell = useEffectEvent((listener: 'onPick' | 'onMove', point: L.LatLng) => props[listener]?.(rounded(point.lat, point.wrap().lng)));
  const drawing = useEffectEvent(() => layersOf(props, near));

  useEffect(() => {
    const options = { attributionControl: false, zoomControl: false, scrollWheelZoom: false, doubleClickZoom: false, zoomAnimation: false, maxZoom: MAX_ZOOM };
    const made = L.map(frame.current as HTMLElement, options);
    made.on('click', ({ latlng }) => tell('onPick', latlng)).on('move moveend', () => tell('onMove', made.getCenter()));
    // Labels stand above their pins, so the controls keep below.
    L.control.zoom({ position: 'bottomright' }).addTo(made);
    L.control.scale({ imperial: false }).addTo(made);
    setMap(made);
    // Stop listening first. After a resize, Leaflet still sends a late `moveend` from a map that is removed.
    return () => void made.off('move moveend').remove();
  }, []);

  // Move the map only when its subject changes. The user's own panning lasts until there is something new to look at.
  const subject = JSON.stringify(view ?? [fences, pins]);
  const look = useEffectEvent((shown: L.Map) => {
    const { bounds } = drawing();
    if (view) shown.setView([view.lat, view.lon], HOUSE_ZOOM, { animate: false });
    else if (bounds.isValid()) shown.fitBounds(bounds, { padding: [48, 48], maxZoom: HOUSE_ZOOM, animate: false });
  });
  useEffect(() => map && look(map), [map, subject]);

  useEffect(() => {
    const ground = map && (tiles ? L.tileLayer(tiles, { maxZoom: MAX_ZOOM }) : new Paper()).addTo(map);
    return () => void ground?.remove();
  }, [map, tiles]);

  const drawn = JSON.stringify([fences, corners, pins, isTrace, near]);
  useEffect(() => {
    const group = map && L.layerGroup(drawing().layers).addTo(map);
    return () => void group?.remove();
  }, [map, drawn]);

  return <div ref={frame} role="application" aria-label={label} />;
}
