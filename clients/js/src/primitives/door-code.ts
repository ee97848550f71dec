import { check } from './arguments.js';
import { BadInputError } from './errors.js';
import type { Entry, Millis } from './types.js';
import { wasm } from './wasm.js';

/** A display may show the digits in groups. */
export function parseDoorCode(text: unknown): number {
  if (typeof text !== 'string') throw new BadInputError('expected the digits that the door shows, as a string');
  return wasm().doorCode(text);
}

/**
 * How long the door takes no code for a tokoin, from the last wrong one in its trail; null if there is no wait.
 * `wasIgnored` says that this code came during the wait, and so may have been right.
 */
export function doorCodeWait(trail: readonly Entry[]): { ms: Millis; wasIgnored: boolean } | null {
  check('the trail', trail, 'a list');
  const sinceClaim = trail.slice(trail.map(({ event }) => event).lastIndexOf('claimed') + 1);
  const wrong = sinceClaim.filter((entry) => entry.event === 'refused' && entry.code === 'WrongDoorCode');
  const wait = wasm().doorCodeWait(wrong.map(({ time }) => time));
  return wait.ms > 0 ? wait : null;
}
