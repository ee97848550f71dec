import { check } from './arguments.js';
import { toJson } from './boundary.js';
import { PolicyError } from './errors.js';
import type {
  Address,
  Condition,
  Decision,
  Facts,
  Hex,
  Millis,
  Opening,
  Policy,
  PolicyInput,
  PolicyWarning,
} from './types.js';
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

/** Likely slips in a policy as it was typed, such as hours from 9:00 to 5:00. They do not stop it from being minted. */
export function policyWarnings(policy: PolicyInput): PolicyWarning[] {
  const warnings = withFile(policy, (file) => wasm().policyWarnings(file));
  return isFile(policy) ? warnings : warnings.map(({ key, message }) => ({ key, message }));
}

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
  const decision = withFile(policy, (file) => wasm().checkPolicy(file, { ...facts, at: facts.at ?? Date.now() }));
  return { ...decision, warnings: policyWarnings(policy) };
}

/** When a subject can get in, if the place, the door's code and any contract are in their favour. */
export function policyOpenings(policy: PolicyInput, options: OpeningsOptions = {}): Opening[] {
  check('the options', options, 'an object');
  return withFile(policy, (file) =>
    wasm().policyOpenings(file, { ...options, from: options.from ?? Date.now(), limit: options.limit ?? 10 }),
  );
}

const isFile = (policy: PolicyInput): policy is string | Uint8Array =>
  typeof policy === 'string' || ArrayBuffer.isView(policy);

function withFile<T>(policy: PolicyInput, use: (file: Uint8Array) => T): T {
  if (isFile(policy)) return use(fileOf(policy));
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
