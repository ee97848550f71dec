import type { Address, Hex, Removal } from './types.js';
import { wasm } from './wasm.js';

/** The RSA accumulator behind groups. Numbers are big-endian: a prime has 32 bytes, and the others 256. */
export const accumulator = {
  modulus: (): Hex => wasm().modulus(),
  empty: (): Hex => wasm().emptyAccumulator(),
  /** The prime of a 32-byte seed. */
  prime: (seed: Hex): Hex => wasm().prime(seed),
  memberPrime: (group: number, member: Address): Hex => wasm().memberPrime(group, member),
  add: (before: Hex, primes: Hex[]): Hex => wasm().accumulate(before, primes),
  hasMember: (group: Hex, prime: Hex, witness: Hex): boolean => wasm().hasMember(group, prime, witness),
  /** From all of a group's primes, with their repeats. Null for one who is not a member. */
  witness: (primes: Hex[], prime: Hex): Hex | null => wasm().witness(primes, prime),
  removal: (primes: Hex[], prime: Hex): Removal | null => wasm().removal(primes, prime),
};
