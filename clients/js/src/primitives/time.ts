/** The one rule for a time that a caller gives. */
import { BadInputError } from './errors.js';
import type { Millis } from './types.js';

/** Also a `Date` of another realm, such as a frame or a test runner's sandbox. */
export const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

export function millisOf(name: string, time: unknown, Failure: new (reason: string) => Error = BadInputError): Millis {
  const millis = isDate(time) ? time.getTime() : time;
  if (typeof millis === 'number' && Number.isSafeInteger(millis) && millis >= 0) return millis;
  throw new Failure(`\`${name}\` must be a Date or whole milliseconds, from 1970 on, not ${described(time)}`);
}

function described(time: unknown): string {
  if (isDate(time)) return Number.isNaN(time.getTime()) ? 'an invalid Date' : time.toISOString();
  return typeof time === 'number' ? String(time) : `a value of type ${typeof time}`;
}
