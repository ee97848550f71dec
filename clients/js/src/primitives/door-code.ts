import { BadInputError } from './errors.js';
import { wasm } from './wasm.js';

/** A display may show the digits in groups. */
export function parseDoorCode(text: unknown): number {
  if (typeof text !== 'string') throw new BadInputError('expected the digits that the door shows, as a string');
  return wasm().doorCode(text);
}
