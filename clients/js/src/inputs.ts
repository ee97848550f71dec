/** Checks integers, bytes and records. polkadot.js would take most mistakes in these for a zero. */
import { hexToU8a, isHex, isU8a } from '@polkadot/util';

import { BadInputError } from './primitives/errors.js';
import { parseAddress } from './primitives/names.js';
import type { Address } from './primitives/types.js';

export function integerOf(name: string, value: unknown, bits: number, isSigned = false): bigint {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw new BadInputError(`${name} must be a whole number, or a bigint if it is 2^53 or more`);
  }
  const [integer, end] = [BigInt(value as bigint | number), 1n << BigInt(isSigned ? bits - 1 : bits)];
  const least = isSigned ? -end : 0n;
  if (integer < least || integer >= end) throw new BadInputError(`${name} must be from ${least} to ${end - 1n}`);
  return integer;
}

export const u32Of = (name: string, value: unknown): number => Number(integerOf(name, value, 32));

export const amountOf = (name: string, value: unknown): bigint => integerOf(name, value, 128);

export function bytesOf(name: string, value: unknown, length?: number): Uint8Array {
  const bytes = isHex(value) ? hexToU8a(value) : value;
  if (!isU8a(bytes)) throw new BadInputError(`${name} must be a Uint8Array, or hex that starts with 0x`);
  if (length !== undefined && bytes.length !== length) {
    throw new BadInputError(`${name} must have ${length} bytes, not ${bytes.length}`);
  }
  return bytes;
}

/** Puts `name` before the cause of any bad input that `parse` finds. */
export function named<T>(name: string, parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    throw cause instanceof BadInputError ? new BadInputError(`${name}: ${cause.message}`, { cause }) : cause;
  }
}

export const accountOf = (name: string, value: unknown): Address => named(name, () => parseAddress(value as string));

/** An object with no keys but these. */
export function recordOf(name: string, value: unknown, keys: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new BadInputError(`${name} must be an object`);
  }
  const stray = Object.keys(value).find((key) => !keys.includes(key));
  if (stray !== undefined) throw new BadInputError(`${name} has no \`${stray}\`; it has ${keys.join(', ') || 'none'}`);
  return value as Record<string, unknown>;
}
