import { check } from './arguments.js';
import { toJson } from './boundary.js';
import { PolicyError } from './errors.js';
import type { Address, Condition, Decision, Facts, Hex, Millis, Opening, Policy, PolicyInput } from './types.js';
import { fileOf, wasm } from './wasm.js';

export interface OpeningsOptions {
  /** By default, now. */
  from?: Millis;
  /** By default 10, and at most 1,000. */
  limit?: number;
  /** By default, whoever the policy names. */
  subject?: Address;
  /** The subject's groups; by default, all that the policy names. */
  memberOf?: string[];
}

/** Checks a policy, and puts it in plain words. */
export const readPolicy = (policy: PolicyInput): Policy => withFile(policy, (file) => wasm().readPolicy(file));

/** A policy as the chain stores it, given the id of each of its groups. */
export const encodePolicy = (policy: PolicyInput, groupIds: Record<string, number> = {}): Hex =>
  withFile(policy, (file) => wasm().encodePolicy(file, groupIds));

/** The reverse of `encodePolicy`. */
export function decodePolicy(
  encoded: Hex,
  groupIds: Record<string, number> = {},
): Policy & { conditions: Condition[] } {
  return wasm().decodePolicy(
    encoded,
    Object.entries(groupIds).map(([name, id]) => [id, name]),
  );
}

/** Evaluates a policy as the chain and the door would. A fact that is not given is unknown. */
export function checkPolicy(policy: PolicyInput, facts: Facts = {}): Decision {
  check('the facts', facts, 'an object');
  return withFile(policy, (file) => wasm().checkPolicy(file, { ...facts, at: facts.at ?? Date.now() }));
}

/** When a subject can get in, if the place, the door's code and any contract are in their favour. */
export function policyOpenings(policy: PolicyInput, options: OpeningsOptions = {}): Opening[] {
  check('the options', options, 'an object');
  return withFile(policy, (file) =>
    wasm().policyOpenings(file, { ...options, from: options.from ?? Date.now(), limit: options.limit ?? 10 }),
  );
}

function withFile<T>(policy: PolicyInput, use: (file: Uint8Array) => T): T {
  if (typeof policy === 'string' || ArrayBuffer.isView(policy)) return use(fileOf(policy));
  try {
    return use(fileOf(toJson(policy ?? null, keepingEveryClause)));
  } catch (error) {
    // Drop the place. A line and a column mean nothing to one who gave an object.
    throw error instanceof PolicyError ? new PolicyError(error.reason) : error;
  }
}

/** JSON would drop these in silence, and a clause that is dropped widens the right. */
function keepingEveryClause(key: string, value: unknown): unknown {
  const isOpaque = typeof value === 'object' && value !== null && Symbol.toStringTag in value;
  if (isOpaque || typeof value === 'function' || typeof value === 'symbol') {
    throw new PolicyError(`${key ? `\`${key}\`` : 'the policy'} is not plain data`);
  }
  return value;
}
