import type { Zone } from '@tokoin/sdk';
import { type PointerEvent, type ReactNode, useRef, useState } from 'react';

import { Jpeg } from '../../ui/Jpeg.tsx';
import { ZoneShape } from '../../ui/ZoneShape.tsx';

export type Box = Omit<Zone, 'name'>;

/** A smaller drag is a tap. */
const MIN_SIDE = 4;

interface Props {
  jpeg: Uint8Array<ArrayBuffer>;
  zones: Zone[];
  selected: number;
  onDraw: (box: Box) => void;
}

export function ZoneCanvas({ jpeg, zones, selected, onDraw }: Props): ReactNode {
  const [size, setSize] = useState<{ width: number; height: number }>();
  const start = useRef<[number, number]>(undefined);
  if (!size) return <Jpeg jpeg={jpeg} alt="The empty room" onSize={setSize} />;

  const pixelOf = ({ currentTarget, clientX, clientY }: PointerEvent): [number, number] => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const scaled = (share: number, pixels: number) => Math.round(Math.min(1, Math.max(0, share)) * pixels);
    return [scaled((clientX - left) / width, size.width), scaled((clientY - top) / height, size.height)];
  };
  const press = (event: PointerEvent) => {
    event.currentTarget.setPointerCapture(event.pointerId);
    start.current = pixelOf(event);
  };
  const drag = (event: PointerEvent) => {
    if (!start.current) return;
    const [[ax, ay], [bx, by]] = [start.current, pixelOf(event)];
    if (Math.min(Math.abs(ax - bx), Math.abs(ay - by)) < MIN_SIDE) return;
    onDraw({ x0: Math.min(ax, bx), y0: Math.min(ay, by), x1: Math.max(ax, bx), y1: Math.max(ay, by) });
  };
  return (
    <Jpeg jpeg={jpeg} alt="The empty room">
      <svg className="drawing" viewBox={`0 0 ${size.width} ${size.height}`} role="img" aria-label="Zones on the picture"
        onPointerDown={press} onPointerMove={drag} onLostPointerCapture={() => (start.current = undefined)}>
        {zones.map((zone, index) => zone.x1 > zone.x0 && zone.y1 > zone.y0 && (
          <ZoneShape key={index} zone={zone} width={size.width} look={index === selected ? 'selected' : ''} />
        ))}
      </svg>
    </Jpeg>
  );
}
