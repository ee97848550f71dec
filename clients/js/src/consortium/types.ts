/** The consortium, its motions and its votes. */
import type { Address, Hex, Millis } from '../primitives/types.js';
import type { CallOptions, Receipt } from '../types.js';

export interface Quota {
  /** The lasting rate. A heavy or long call counts as several. */
  callsPerMinute: number;
  /** Calls at once, after a rest. */
  burst: number;
  /** Live tokoins that it owns. */
  tokoins: number;
  /** Registered devices that it owns. */
  devices: number;
  /** Groups that it has ever created. */
  groups: number;
}

export interface AccountQuota {
  quota: Quota;
  /** False once a vote has given the account a quota of its own. */
  isDefault: boolean;
  used: Pick<Quota, 'tokoins' | 'devices' | 'groups'>;
}

/** A motion as the chain holds it. Each is also a `MotionInput`. */
export type Motion =
  | { kind: 'add'; account: Address; key: Hex; proof: Hex; weight: number }
  | { kind: 'remove'; account: Address }
  | { kind: 'weight'; account: Address; weight: number }
  | { kind: 'quota'; account: Address | null; quota: Quota | null }
  | { kind: 'grant'; account: Address; amount: bigint }
  | { kind: 'upgrade'; codeHash: Hex };

export type MotionInput =
  | Motion
  /** The weight is 1 by default. */
  | { kind: 'add'; account: Address; key: Hex; proof: Hex; weight?: number }
  /** A null `account` means the default quota, and a null `quota` puts the account back on it. Other limits stay. */
  | { kind: 'quota'; account: Address | null; quota: Partial<Quota> | null }
  /** In the smallest unit. */
  | { kind: 'grant'; account: Address; amount: bigint | number }
  /** Only the hash of `code` goes on chain. */
  | { kind: 'upgrade'; code: Uint8Array };

export interface VoteCount {
  weightFor: number;
  weightAgainst: number;
  totalWeight: number;
}

/** A proposal that takes votes, counted at today's weights. */
export interface Proposal extends VoteCount {
  proposal: number;
  proposer: Address;
  motion: Motion;
  lapsesAt: Millis;
  votes: { account: Address; inFavour: boolean }[];
}

/** Where a proposal stands after a vote. One that has `passed` is carried out. */
export interface Tally extends Receipt, VoteCount {
  proposal: number;
  result: 'open' | 'passed' | 'rejected';
}

export interface ConsortiumMember {
  account: Address;
  /** Its public consensus key. */
  key: Hex;
  weight: number;
}

/** The key and weight that an account is to have. Both are null if it leaves. */
export type PendingChange = ConsortiumMember | { account: Address; key: null; weight: null };

/** The newest proof that a member's key signed twice. */
export interface Equivocation {
  account: Address;
  key: Hex;
  /** The validator set, and the block that it was deciding. */
  set: number;
  height: number;
  /** How many of the member's offences are recorded. */
  count: number;
  /** The block that recorded this one. */
  block: number;
}

export interface ConsortiumOverview {
  /** The number of the validator set. */
  set: number;
  members: ConsortiumMember[];
  totalWeight: number;
  /** The changes of members that wait for their nodes' reports. */
  pending: PendingChange[];
  /** The version of the consensus rules, and the one that waits for the validators' reports. */
  rules: number;
  nextRules: number | null;
  defaultQuota: Quota;
  runtimeVersion: number;
  /** The hash of the runtime that a vote has approved and nobody has supplied yet. */
  approvedUpgrade: Hex | null;
  equivocations: Equivocation[];
}

export interface SeatingOptions {
  /** By default, that of `connect`. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface RotateOptions extends CallOptions {
  /** A consensus key made elsewhere, and its `proof` for this account. By default the node makes one. */
  key?: Hex;
  proof?: Hex;
}
