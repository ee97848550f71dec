/** The SDK's types, where this edition differs. Every account is an Ethereum address. */
import type { Account, Address, Transport, WalletClient } from 'viem';

import type * as Primitives from '../primitives/types.js';
import type * as Sdk from '../types.js';

export type { Group, Stop, Visit } from '../types.js';

/** An `http(s)://` URL, or any of viem's transports, such as `custom(window.ethereum)`. */
export type Endpoint = string | Transport;

/** A local account, an address that the endpoint signs for, or a wallet client that has an account. */
export type Signer = Account | Address | WalletClient;

export interface ConnectOptions {
  /** The address of the Tokoin contract. */
  contract: string;
  /** An endpoint of any other chain is refused. */
  chainId?: number;
  /** How many blocks must follow a call's before it resolves; by default none. */
  confirmations?: number;
  /** The longest wait for an answer or for a block; by default 120,000. */
  timeoutMs?: number;
  /** How often to ask for news; by default 1,000. */
  pollMs?: number;
}

/** A call that succeeded. */
export interface Receipt {
  block: number;
  blockHash: Primitives.Hex;
  transaction: Primitives.Hex;
  gas: number;
}

/** The contract cannot read a policy, so an owner can record bytes that are none. No door opens for those. */
export type RecordedPolicy = Primitives.Policy | null;

export type Step =
  Exclude<Primitives.Step, { policy: unknown }> | { event: 'created' | 'modified'; policy: RecordedPolicy };

export type Entry = Step & Pick<Primitives.Entry, 'tokoin' | 'entry' | 'block' | 'time'>;

export interface Tokoin extends Omit<Sdk.Tokoin, 'policy' | 'terms' | 'stranded'> {
  policy: RecordedPolicy;
}

export type Progress =
  { stage: 'presented' | 'open'; deadline: Primitives.Millis; entry: Entry } | { stage: 'alert'; entry: Entry };

export interface RedeemOptions extends Omit<Sdk.RedeemOptions, 'onProgress' | 'onUnlocked' | 'terms'> {
  onProgress?: (progress: Progress) => unknown;
}

export interface Outcome extends Omit<Sdk.Outcome, 'entry' | 'nextOpening' | 'reached' | 'terms'> {
  /** The entry that ended it; null if time did, which is recorded with the tokoin's next transaction. */
  entry: Entry | null;
}

export interface WatchOptions extends Sdk.StreamOptions {
  /** The first block, such as the `cursor` of an earlier watch; by default, the next. */
  fromBlock?: number;
}

export interface WatchedEntry {
  entry: Entry;
  /** The `fromBlock` that misses nothing after this entry. It repeats the entry's block, unless this is its last. */
  cursor: number;
}
