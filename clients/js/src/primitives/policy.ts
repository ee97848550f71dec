import { check } from './arguments.js';
import { toJson } from './boundary.js';
import { PolicyError } from './errors.js';
import { isDate, millisOf, presentMillisOf } from './time.js';
import type {
  Address,
  Condition,
  Decision,
  Facts,
  Hex,
  Opening,
  Policy,
  PolicyInput,
  PolicyWarning,
  Time,
} from './types.js';
import { fileOf, wasm } from './wasm.js';

/** From here on, a year has five digits, which no policy file can spell. */
const YEAR_10000 = Date.UTC(10_000, 0);

export interface OpeningsOptions {
  /** By default, now. */
  from?: Time;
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

/** A policy as the chain stores it, given the id of each of its groups. A sealed one is refused. */
export const encodePolicy = (policy: PolicyInput, groupIds: Record<string, number> = {}): Hex =>
  withFile(policy, (file) => wasm().encodePolicy(file, groupIds));

/** @internal The same, also of a sealed one, which the caller must then seal. */
export const encodeWhole = (policy: PolicyInput, groupIds: Record<string, number>): Hex =>
  withFile(policy, (file) => wasm().encodeWhole(file, groupIds));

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
  const at = millisOf('facts.at', facts.at ?? Date.now());
  const decision = withFile(policy, (file) => wasm().checkPolicy(file, { ...facts, at }));
  return { ...decision, warnings: policyWarnings(policy) };
}

/** When a subject can get in, if the place, the door's code and any contract are in their favour. */
export function policyOpenings(policy: PolicyInput, options: OpeningsOptions = {}): Opening[] {
  check('the options', options, 'an object');
  const from = millisOf('options.from', options.from ?? Date.now());
  return withFile(policy, (file) => wasm().policyOpenings(file, { ...options, from, limit: options.limit ?? 10 }));
}

const isFile = (policy: PolicyInput): policy is string | Uint8Array =>
  typeof policy === 'string' || ArrayBuffer.isView(policy);

function withFile<T>(policy: PolicyInput, use: (file: Uint8Array) => T): T {
  if (isFile(policy)) return use(fileOf(policy));
  try {
    return use(fileOf(toJson(policy ?? null, fileSpelling())));
  } catch (error) {
    // Drop the place. A line and a column mean nothing to one who gave an object.
    throw error instanceof PolicyError ? new PolicyError(error.reason) : error;
  }
}

/** A JSON replacer that spells each time of a `when`, at any depth, as a file does. */
function fileSpelling(): (this: Record<string, unknown>, key: string, value: unknown) => unknown {
  const paths = new Map<unknown, string>();
  return function (key, value) {
    const parent = paths.get(this);
    const path = parent ? `${parent}.${key}` : key;
    if (typeof value === 'object') paths.set(value, path);
    // Read the holder's own value. JSON has already made text of a Date, and null of an invalid one.
    const given = this[key];
    const isTime = (key === 'from' || key === 'until') && /\bwhen\./.test(path) && !/\bwhere\./.test(path);
    return isTime && (isDate(given) || typeof given === 'number')
      ? timeText(path, given)
      : keepingEveryClause(key, value);
  };
}

function timeText(path: string, time: Time): string {
  const millis = presentMillisOf(path, time, PolicyError);
  if (millis >= YEAR_10000)
    throw new PolicyError(`\`${path}\` is ${millis} ms since 1970, which is after the year 9999`);
  return new Date(millis).toISOString();
}

/** JSON would drop these in silence, and a clause that is dropped widens the right. */
function keepingEveryClause(key: string, value: unknown): unknown {
  const isOpaque = typeof value === 'object' && value !== null && Symbol.toStringTag in value;
  if (isOpaque || typeof value === 'function' || typeof value === 'symbol') {
    throw new PolicyError(`${key ? `\`${key}\`` : 'the policy'} is not plain data`);
  }
  return value;
}
