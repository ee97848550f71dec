/** The clauses that TAP has controls for. Any other is shown, and kept as it is. */
import type { If, PolicyFile, Position, When, Where, Who } from '@tokoin/sdk';

export const DAYS = { mon: 'Monday', tue: 'Tuesday', wed: 'Wednesday', thu: 'Thursday', fri: 'Friday', sat: 'Saturday', sun: 'Sunday' };
export const EVERY_DAY = Object.keys(DAYS) as (keyof typeof DAYS)[];

export const isSimple = (clause: Who | When | Where | undefined): boolean => !(clause?.all ?? clause?.any ?? clause?.not);

export const daysOf = ({ days }: When): (keyof typeof DAYS)[] => EVERY_DAY.filter((day) => days === undefined || days.includes(day));

export const isWeekly = (when: When | undefined): boolean => (when?.days ?? when?.between) !== undefined;

type Ring = [lon: number, lat: number][];

/** GeoJSON closes a ring by repeating its first corner. */
const opened = (ring: Ring): Ring => (ring.length > 3 && String(ring[0]) === String(ring.at(-1)) ? ring.slice(0, -1) : ring);

/** Each polygon's outline, then its holes. */
export const polygonsOf = (where: Where | undefined): Position[][][] =>
  ((where?.geojson as { coordinates: Ring[][] } | undefined)?.coordinates ?? []).map((rings) =>
    rings.map((ring) => opened(ring).map(([lon, lat]) => ({ lat, lon }))),
  );

export const areaOf = (corners: Position[]): Where => ({
  geojson: { type: 'MultiPolygon', coordinates: [[corners.map(({ lat, lon }) => [lon, lat])]] },
});

export interface Fence {
  where: Where;
  /** It is under a `not`, so the door must be outside. */
  isExcluded: boolean;
}

function fencesIn(clause: (Where & If) | undefined, isExcluded: boolean): Fence[] {
  if (!clause) return [];
  const operands: (Where | If | undefined)[] = [...(clause.all ?? []), ...(clause.any ?? []), clause.where];
  const own = clause.circle ?? clause.geojson ? [{ where: clause, isExcluded }] : [];
  return [...own, ...operands.flatMap((each) => fencesIn(each, isExcluded)), ...fencesIn(clause.not, !isExcluded)];
}

/** Each circle and area of a policy, however deep it stands. */
export const fencesOf = (file: Pick<PolicyFile, 'where' | 'if'>): Fence[] => [file.where, file.if].flatMap((clause) => fencesIn(clause, false));
