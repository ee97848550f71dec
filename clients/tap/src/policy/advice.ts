/** The reader's messages say what to type in a file. These say what to pick in the form, and where. */
import type { PolicyFile } from '@tokoin/sdk';

import { FieldError } from '../state/action.ts';
import { daysOf, isSimple, isWeekly, polygonsOf } from './clauses.ts';

export const ENDS = { from: 'From (optional)', until: 'Until (optional)' };

/** The first that matches gives the field. */
const FIELDS: [RegExp, string][] = [
  [/^`uses`/, 'Visits'],
  [/^`transfers`/, 'Transfers'],
  [/^`from`/, ENDS.from],
  [/`until`/, ENDS.until],
  [/`between`/, 'Closes at'],
  [/radius/, 'Radius (m)'],
  [/latitude/, 'Latitude'],
  [/\b(ring|polygon|area|corners?|points)\b/, 'Corners'],
];

const REWORDINGS: [RegExp, string][] = [
  // A picker has one spelling for each time.
  [/ If not, write .*/, ''],
  [/\["([\d:]+)", "([\d:]+)"\]/, '$1 to $2'],
  [/^`until` [^,]*, so (.*): write .*/, '$1: to include it, end at midnight on the day after'],
  [/^a window that ends when it starts.*/, 'it opens and closes at the same time: choose another closing time'],
  [/^.* is ``: expected a time of day.*/, 'give an opening and a closing time'],
  [/^`(from|until)` is `[^`]*`: expected .*/, 'finish the date and time in `$1`'],
  [/^.*`(from|until)` is .*(the zone's clocks (?:skip this time|show this time twice)).*/, '$2: choose another for `$1`'],
  [/^`(from|until)` is `[^`]*`: the time must be from.*/, 'the year in `$1` must be from 1970 to 9999'],
  [/^a ring needs.*/, 'the fence needs three corners that are not in one line'],
  [/`from`/, '“From”'],
  [/`until`/, '“Until”'],
  [/`uses`/, '“Visits”'],
  [/`transfers`/, '“Transfers”'],
  [/`/g, ''],
];

export const forForm = (message: string): string => REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);

/** The reader's refusal, for the field that it is about. */
export function refusalOf({ message }: Error, { where }: PolicyFile): FieldError {
  const field = FIELDS.find(([pattern]) => pattern.test(message))?.[1] ?? '';
  return new FieldError(field === 'Latitude' && Math.abs(where?.circle?.lat ?? 0) <= 90 ? 'Longitude' : field, forForm(message));
}

/** What an editor's user has yet to fill in. The SDK's reader judges the rest. */
export function stillNeeded({ who, when, where, uses, transfers }: PolicyFile): FieldError | undefined {
  const needs: [unknown, string, string][] = [
    [who?.group === '', 'Group', 'choose a group'],
    [when && daysOf(when).length === 0, 'Days', 'choose at least one day'],
    [when?.between?.[0] === '', 'Opens at', 'give an opening time'],
    [when && isSimple(when) && !isWeekly(when) && !when.from && !when.until, ENDS.until, 'give a start or an end'],
    [Number.isNaN(where?.circle?.lat), 'Latitude', 'say where the fence is'],
    [Number.isNaN(where?.circle?.lon), 'Longitude', 'say where the fence is'],
    [Number.isNaN(where?.circle?.radius_m), 'Radius (m)', 'give the radius in metres'],
    [polygonsOf(where).some(([outline = []]) => outline.length < 3), 'Corners', 'give the fence at least three corners'],
    [Number.isNaN(uses), 'Visits', 'give the number of visits'],
    [Number.isNaN(transfers), 'Transfers', 'give the number of transfers'],
  ];
  const [, field, text] = needs.find(([isNeeded]) => isNeeded) ?? [];
  return field && text ? new FieldError(field, text) : undefined;
}
