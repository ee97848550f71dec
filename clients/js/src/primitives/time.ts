/** The one rule for a time that a caller gives. */
import { BadInputError } from './errors.js';
import type { Millis } from './types.js';

/** In 1973 as milliseconds, and in the year 5138 as seconds. */
const LEAST_MILLIS = 1e11;

type ErrorClass = new (reason: string) => Error;

/** Also a `Date` of another realm, such as a frame or a test runner's sandbox. */
export const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === '[object Date]';

export function millisOf(name: string, time: unknown, Failure: ErrorClass = BadInputError): Millis {
  const millis = isDate(time) ? time.getTime() : time;
  if (typeof millis === 'number' && Number.isSafeInteger(millis) && millis >= 0) return millis;
  throw new Failure(`\`${name}\` must be a Date or whole milliseconds, from 1970 on, not ${described(time)}`);
}

/** The same for a time in a tokoin's life. That is never in the early 1970s, where a count of seconds would put it. */
export function presentMillisOf(name: string, time: unknown, Failure: ErrorClass = BadInputError): Millis {
  const millis = millisOf(name, time, Failure);
  if (isDate(time) || millis === 0 || millis >= LEAST_MILLIS) return millis;
  throw new Failure(`\`${name}\` is ${millis}, which looks like seconds: give milliseconds since 1970, or a Date`);
}

function described(time: unknown): string {
  if (isDate(time)) return Number.isNaN(time.getTime()) ? 'an invalid Date' : time.toISOString();
  return typeof time === 'number' ? String(time) : `a value of type ${typeof time}`;
}
