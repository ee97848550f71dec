import type { Zone } from '@tokoin/sdk';
import type { ReactNode } from 'react';

/** A zone inside an `svg` whose units are the pixels of a picture `width` wide. */
export function ZoneShape({ zone: { name, x0, y0, x1, y1 }, width, look = '' }: { zone: Zone; width: number; look?: '' | 'selected' | 'outline' }): ReactNode {
  return (
    <g className={`zone ${look}`}>
      <rect x={x0} y={y0} width={x1 - x0} height={y1 - y0} />
      <text x={x0} y={y0} dx="0.4em" dy="1.3em" fontSize={width / 24}>{name}</text>
    </g>
  );
}
