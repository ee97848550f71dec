import {
  type Address, type Incident, type Millis, type Outcome, PolicyError, type Position, type Registration, type Severity, type State, type Tokoin, type TokoinId,
} from '@tokoin/sdk';

import { reworded } from './rewordings.ts';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export const OUTCOMES: Record<Outcome['outcome'], { title: string; tone: Tone }> = {
  success: { title: 'Visit complete', tone: 'good' },
  refused: { title: 'Refused', tone: 'warn' },
  'not-opened': { title: 'The door did not open', tone: 'warn' },
  'over-privileged': { title: 'Left the permitted zone', tone: 'bad' },
  overtime: { title: 'Stayed too long', tone: 'bad' },
  'monitoring-lost': { title: 'The door lost sight of the visit', tone: 'bad' },
  unconfirmed: { title: 'The lock did not confirm', tone: 'bad' },
  unattested: { title: 'The door gave no verdict', tone: 'bad' },
};

export const INCIDENTS: Record<Incident, { title: string; tone: Tone }> = {
  'left-unlocked': { title: 'The door did not confirm that it locked', tone: 'bad' },
  'held-open': { title: 'The door was held open', tone: 'bad' },
  'unlocked-late': { title: 'The lock opened late', tone: 'bad' },
  secured: { title: 'The door is locked again', tone: 'good' },
};

export const ALERT_KINDS = { ...OUTCOMES, ...INCIDENTS };

export const STATES: Record<State, { title: string; tone: Tone }> = {
  held: { title: 'Active', tone: 'good' },
  presented: { title: 'At the door', tone: 'warn' },
  'in-use': { title: 'Visit under way', tone: 'warn' },
  spent: { title: 'Spent', tone: 'plain' },
  revoked: { title: 'Revoked', tone: 'bad' },
  expired: { title: 'Expired', tone: 'plain' },
};

export const CHANGED_BEFORE = "The door's terms changed before this visit.";

export const capital = (text: string): string => text.replace(/^[a-z]/, (initial) => initial.toUpperCase());

export const sentence = (text: string): string => capital(text).replace(/[^.?!]$/, '$&.');

/** Keeps a name in a right-to-left script from reordering the words around it. */
export const isolated = (name: string): string => `\u2068${name}\u2069`;

export const counted = (count: number, noun: string): string => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const numberOf = (id: TokoinId): string => `#${id.split('/')[1]}`;

export const ownZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone;

const formats = new Map<string, Intl.DateTimeFormat>();

/** Making a format is slow, and a long list needs the same few. */
function format(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(undefined, options));
  return formats.get(key) as Intl.DateTimeFormat;
}

const DAY_AND_TIME = { day: 'numeric', month: 'short', hour: 'numeric', minute: '2-digit' } as const;
const yearIfOther = (...times: Millis[]) =>
  times.every((time) => new Date(time).getFullYear() === new Date().getFullYear()) ? undefined : 'numeric';

export const timeText = (time: Millis, timeZone?: string): string =>
  format({ ...DAY_AND_TIME, year: yearIfOther(time), timeZone }).format(time);

export const exactTimeText = (time: Millis): string => format({ ...DAY_AND_TIME, year: yearIfOther(time), second: '2-digit' }).format(time);

export const dayText = (time: Millis): string => format({ weekday: 'long', day: 'numeric', month: 'long', year: yearIfOther(time) }).format(time);

export const clockText = (time: Millis): string => format({ hour: 'numeric', minute: '2-digit' }).format(time);

export const stretchText = (from: Millis, until: Millis, timeZone?: string): string =>
  format({ ...DAY_AND_TIME, weekday: 'short', year: yearIfOther(from, until), timeZone }).formatRange(from, until);

export function durationText(ms: number): string {
  const seconds = Math.round(ms / 1000);
  const parts = { hour: Math.floor(seconds / 3600), minute: Math.floor(seconds / 60) % 60, second: seconds % 60 };
  return Object.entries(parts).flatMap(([unit, count]) => (count > 0 ? counted(count, unit) : [])).join(' ') || '0 seconds';
}

/** `front-door` as "Front door". Any other kind of name stays as it is. */
export const doorName = (resource: string): string => (/^[a-z]+(-[a-z]+)*$/.test(resource) ? capital(resource.replaceAll('-', ' ')) : resource);

/** Puts flat 2 before flat 13. */
export const inNaturalOrder = (a: string, b: string): number => a.localeCompare(b, undefined, { numeric: true });

export const doorsOf = ({ resources }: Registration): string => resources.map(({ name }) => doorName(name)).join(', ');

export const titleOf = ({ id, policy }: Tokoin): string => `${isolated(doorName(policy.resource))} ${numberOf(id)}`;

export type Operator = 'all' | 'any' | 'not';

/** The first word says where a group starts, so that groups within groups need no brackets. */
export function combined(operator: Operator, operands: string[]): string {
  if (operator === 'not') return `not ${operands.join()}`.replace(/^not (the \w+ is) /, '$1 not ').replace(/^not anyone/, 'anyone not');
  if (operands.length === 1) return operands.join();
  return operator === 'any' ? `either ${operands.join(', or ')}` : `${operands.length === 2 ? 'both' : 'all of'} ${operands.join(', and ')}`;
}

function unbracketed(text: string): string {
  const next = text.replace(/(all|any|not) (?:of these|this) \(([^()]*)\)/, (_, operator: Operator, operands: string) => combined(operator, operands.split('; ')));
  return next === text ? text : unbracketed(next);
}

/** The word joiner keeps it on one line. */
export const shortAddress = (address: Address): string => `${address.slice(0, 6)}…\u2060${address.slice(-6)}`;

/** One of the SDK's sentences, with the user's own times and names, and no digests. */
export const plainly = (text: string, nameOf: (address: Address) => string): string =>
  sentence(reworded(unbracketed(text))
    .replace(/\b(\d+) ms\b/g, (_, ms: string) => durationText(Number(ms)))
    .replace(/: (\d+),(\d+),(\d+),(\d+)/g, ' from $1, $2 to $3, $4')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g, (time) => timeText(Date.parse(time)))
    .replace(/\b5\w{47}\b(\/\d+)?/g, (found, number?: string) => (number ? numberOf(found) : isolated(nameOf(found))))
    .replace(/`([^`]*)`/g, (_, name: string) => `“${isolated(name)}”`));

/** A mistake in a file that the user has written, in that file's own words. */
export class FileError extends Error {}

export function messageOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return error instanceof FileError || error instanceof PolicyError ? sentence(text) : plainly(text, shortAddress);
}

export const zoneText = (zone: string): string => `${zone.replaceAll('_', ' ')} time`;

export const placeText = ({ lat, lon }: Position): string => `${lat.toFixed(5)}, ${lon.toFixed(5)}`;

export const outcomeTitle = (kind: keyof typeof ALERT_KINDS, severity: Severity | null): string =>
  ALERT_KINDS[kind].title + (severity ? ` (${severity})` : '');
