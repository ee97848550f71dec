/** Policy files, through the common reader, and the terms in them that the contract enforces. */
import { type Address, type ContractFunctionArgs, zeroAddress } from 'viem';

import {
  addressOf,
  type Condition,
  decodePolicy,
  encodePolicy,
  type Hex,
  type Policy,
  PolicyError,
  type PolicyInput,
  type PolicyWarning,
  policyWarnings,
  readPolicy,
} from '../primitives/index.js';
import { fileOf, wasm } from '../primitives/wasm.js';
import type { tokoinAbi } from './abi.js';
import { fromPublicKey, toAccount } from './names.js';

type CreateArguments = ContractFunctionArgs<typeof tokoinAbi, 'nonpayable', 'create'>;
type GroupIds = Record<string, number>;

const NEVER = 2 ** 48 - 1;
export const NO_LIMIT = 2 ** 32 - 1;
/** Deeper than any policy that the reader takes. */
const MAX_DEPTH = 64;

export const groupsOf = (input: PolicyInput): string[] => readPlain(input).groups;

/** The warnings of a policy that may name Ethereum accounts. Call `connect` first. */
export const warningsOf = (input: PolicyInput): PolicyWarning[] => policyWarnings(forReader(input));

/** The arguments of the contract's `create`, given the id of each of the policy's groups. Call `connect` first. */
export function compilePolicy(input: PolicyInput, groupIds: GroupIds = {}): CreateArguments {
  readPlain(input);
  const encoded = encodePolicy(forReader(input), groupIds);
  const { conditions, ...policy } = decodePolicy(encoded, groupIds);
  for (const condition of conditions) {
    if (condition.type === 'contract') throw new PolicyError('the Ethereum edition has no policy contracts');
    if (condition.type === 'account') fromPublicKey(condition.account);
  }

  let from = 0;
  let subject: Address = zeroAddress;
  const groups = new Set<number>();
  for (const condition of required(conditions)) {
    if (condition.type === 'account') subject = fromPublicKey(condition.account);
    if (condition.type === 'group') groups.add(condition.group);
    if ('from' in condition) from = Math.max(from, condition.from ?? 0);
  }
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = groups;
  return [
    { resource: policy.resource, action: policy.action, zone: policy.stayIn ?? '' },
    {
      from,
      until: policy.expiresAt ?? NEVER,
      uses: policy.uses,
      transfers: policy.transfers ?? NO_LIMIT,
      visitSeconds: policy.visitMs / 1000,
      presence: policy.asksPresence,
      subject,
      groups: [a, b, c, d, e, f, g, h],
    },
    encoded,
  ];
}

/** A recorded policy, with its accounts as Ethereum addresses. */
export function showPolicy(encoded: Hex, groupIds: GroupIds): Policy {
  const { conditions, ...policy } = decodePolicy(encoded, groupIds);
  let json = JSON.stringify(policy);
  for (const condition of conditions) {
    if (condition.type === 'account')
      json = json.replaceAll(addressOf(condition.account), fromPublicKey(condition.account));
  }
  return JSON.parse(json) as Policy;
}

function readPlain(input: PolicyInput): Policy {
  const policy = readPolicy(forReader(input));
  if (!policy.sealed) return policy;
  throw new PolicyError('the Ethereum edition cannot seal a policy, and would publish its times and places');
}

/** The conditions that must hold whatever the others are: those under no `any` and no `not`. */
function required(conditions: Condition[]): Condition[] {
  let skipping = 0;
  return conditions.filter((condition) => {
    const operands = 'operands' in condition ? condition.operands : Number(condition.type === 'not');
    const isRequired = skipping === 0;
    if (!isRequired) skipping += operands - 1;
    else if (condition.type !== 'all') skipping = operands;
    return isRequired;
  });
}

/** The reader knows only SS58, so each `account` that is an Ethereum address is respelt for it. */
function forReader(input: PolicyInput): PolicyInput {
  if (typeof input !== 'string' && !ArrayBuffer.isView(input)) return respelt(input, 0) as PolicyInput;
  const text = wasm().policyText(fileOf(input));
  return text.replace(/(?<="account"\s{0,64}:\s{0,64}")0x\w*(?=")/g, toAccount);
}

function respelt(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((item) => respelt(item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const fields = Object.entries(value).map(([key, field]: [string, unknown]) => {
    if (key === 'account' && typeof field === 'string' && field.startsWith('0x')) return [key, toAccount(field)];
    return [key, key === 'where' ? field : respelt(field, depth + 1)];
  });
  return Object.fromEntries(fields);
}
