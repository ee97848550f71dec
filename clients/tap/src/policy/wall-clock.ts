import type { Millis } from '@tokoin/sdk';

export const DAY_MS = 86_400_000;

/** What the clocks of a zone show, as `2027-03-01T09:00`. */
export function wallClock(time: Millis, timeZone: string): string {
  const two = '2-digit';
  const format = new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: two, day: two, hour: two, minute: two, hourCycle: 'h23' });
  const { year, month, day, hour, minute } = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, value]));
  return `${year}-${month}-${day}T${hour}:${minute}`;
}

/** A policy's time for a date field. One with an offset stays that instant until it is edited. */
export const fieldTime = (time: string | undefined, zone: string): string =>
  time && /(Z|[+-]\d\d:\d\d)$/.test(time) ? wallClock(Date.parse(time), zone) : (time ?? '');

export const inDays = (days: number, clock: string, zone: string, now: Millis): string => `${wallClock(now + days * DAY_MS, zone).slice(0, 10)}T${clock}`;
