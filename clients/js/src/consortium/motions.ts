/** Motions, between plain data and the chain's form. The chain says whether one can be carried out. */
import type { TokoinProtocolStorageConsortiumMotion } from '@polkadot/types/lookup';
import { u8aToHex } from '@polkadot/util';

import type { Connection } from '../connection.js';
import { accountOf, amountOf, bytesOf, recordOf, u32Of } from '../inputs.js';
import { check } from '../primitives/arguments.js';
import { BadInputError } from '../primitives/errors.js';
import { addressOf } from '../primitives/names.js';
import type { Hex } from '../primitives/types.js';
import { accountQuota, defaultQuota, quotaOf } from './quotas.js';
import { readRuntime } from './runtime-file.js';
import type { Motion, MotionInput, Quota } from './types.js';

type Proposed = Parameters<Connection['api']['tx']['consortium']['propose']>[0];

const LIMITS = ['callsPerMinute', 'burst', 'tokoins', 'devices', 'groups'] satisfies (keyof Quota)[];

export interface ProvenKey {
  key: Hex;
  proof: Hex;
}

export const provenKey = (key: unknown, proof: unknown): ProvenKey => ({
  key: u8aToHex(bytesOf('`key`', key, 32)),
  proof: u8aToHex(bytesOf('`proof`', proof, 64)),
});

export async function encodeMotion(node: Connection, motion: MotionInput): Promise<Proposed> {
  check('the motion', motion, 'an object');
  const fields = (...keys: string[]) => recordOf(`the motion \`${motion.kind}\``, motion, ['kind', ...keys]);
  const who = (account: unknown) => accountOf('`account`', account);
  switch (motion.kind) {
    case 'add': {
      const { account, key, proof, weight } = fields('account', 'key', 'proof', 'weight');
      return {
        AddValidator: { account: who(account), key: provenKey(key, proof), weight: u32Of('`weight`', weight ?? 1) },
      };
    }
    case 'remove':
      return { RemoveValidator: { account: who(fields('account').account) } };
    case 'weight': {
      const { account, weight } = fields('account', 'weight');
      return { SetWeight: { account: who(account), weight: u32Of('`weight`', weight) } };
    }
    case 'quota': {
      const { account, quota } = fields('account', 'quota');
      // Take only null for the default. An account that is undefined by mistake would change everyone's quota.
      if (account === undefined) throw new BadInputError('`account` must be an address, or null for the default quota');
      if (account !== null && quota === null) return { SetQuota: { account: who(account), quota } };
      const limits = limitsOf(quota);
      if (account === null) return { SetDefaultQuota: { quota: { ...(await defaultQuota(node)), ...limits } } };
      const old = await accountQuota(node, who(account));
      return { SetQuota: { account: who(account), quota: { ...old.quota, ...limits } } };
    }
    case 'grant': {
      const { account, amount } = fields('account', 'amount');
      return { Grant: { account: who(account), amount: amountOf('`amount`', amount) } };
    }
    case 'upgrade': {
      const { code, codeHash } = fields('code', 'codeHash');
      if ((code == null) === (codeHash == null)) throw new BadInputError('give either `code` or `codeHash`');
      const hash = code == null ? u8aToHex(bytesOf('`codeHash`', codeHash, 32)) : readRuntime(node, code).codeHash;
      return { Upgrade: { codeHash: hash } };
    }
    default:
      throw new BadInputError("a motion's `kind` is add, remove, weight, quota, grant or upgrade");
  }
}

export function limitsOf(quota: unknown): Partial<Quota> {
  const given = Object.entries(recordOf('`quota`', quota, LIMITS)).filter(([, limit]) => limit !== undefined);
  if (given.length === 0) throw new BadInputError(`\`quota\` needs one or more of ${LIMITS.join(', ')}`);
  return Object.fromEntries(given.map(([name, limit]) => [name, u32Of(`\`quota.${name}\``, limit)]));
}

export function motionOf(stored: TokoinProtocolStorageConsortiumMotion): Motion {
  switch (stored.type) {
    case 'AddValidator': {
      const { account, key, weight } = stored.asAddValidator;
      const proven = { key: key.key.toHex(), proof: key.proof.toHex() };
      return { kind: 'add', account: addressOf(account.toHex()), ...proven, weight: weight.toNumber() };
    }
    case 'RemoveValidator':
      return { kind: 'remove', account: addressOf(stored.asRemoveValidator.account.toHex()) };
    case 'SetWeight': {
      const { account, weight } = stored.asSetWeight;
      return { kind: 'weight', account: addressOf(account.toHex()), weight: weight.toNumber() };
    }
    case 'SetDefaultQuota':
      return { kind: 'quota', account: null, quota: quotaOf(stored.asSetDefaultQuota.quota) };
    case 'SetQuota': {
      const { account, quota } = stored.asSetQuota;
      return {
        kind: 'quota',
        account: addressOf(account.toHex()),
        quota: quota.isSome ? quotaOf(quota.unwrap()) : null,
      };
    }
    case 'Grant': {
      const { account, amount } = stored.asGrant;
      return { kind: 'grant', account: addressOf(account.toHex()), amount: amount.toBigInt() };
    }
    case 'Upgrade':
      return { kind: 'upgrade', codeHash: stored.asUpgrade.codeHash.toHex() };
  }
}
