import { check, checkOptions } from './arguments.js';
import type { Address, DoorVisit, TokoinId } from './types.js';
import { wasm } from './wasm.js';

export interface CsvOptions {
  /** An IANA name or an offset; by default, this machine's zone. */
  zone?: string;
  /** Your names for subjects. */
  names?: Record<Address, string | undefined>;
  labels?: Record<TokoinId, string | undefined>;
}

/** A door's `history` as `tokoin device history --csv` prints it. A spreadsheet finds no formula in it. */
export function historyCsv(visits: DoorVisit[], options: CsvOptions = {}): string {
  check('the visits', visits, 'a list');
  checkOptions(options);
  const { zone, names, labels } = options;
  const named = visits.map((visit) => {
    check('a visit', visit, 'an object');
    return { ...visit, name: names?.[visit.subject], label: labels?.[visit.tokoin] };
  });
  return wasm().historyCsv(named, zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone);
}
