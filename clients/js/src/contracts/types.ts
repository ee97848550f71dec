/** ink! contracts, and what goes into and comes out of them. */
import type { Address, Hex } from '../primitives/types.js';
import type { CallOptions, Receipt } from '../types.js';

/** A `.contract` or `.json` file of ink! 5: its text, its bytes or its parsed JSON. */
export type ContractMetadata = string | Uint8Array | Record<string, unknown>;

/** A contract on the chain. */
export interface Contract {
  address: Address;
  metadata: ContractMetadata;
}

/** An integer of more than 32 bits is a bigint. An address, a tokoin's id, bytes and a bare variant are strings. */
export type ContractValue =
  null | boolean | number | bigint | string | ContractValue[] | { [key: string]: ContractValue };

/** In order, or by name. */
export type ContractArguments = readonly unknown[] | Record<string, unknown>;

export interface PaymentOptions {
  /** Paid to the contract, in the smallest unit. */
  value?: bigint | number;
}

export interface QueryOptions extends PaymentOptions {
  /** By default, the account whose bytes are all zero. */
  caller?: Address;
  signal?: AbortSignal;
}

export interface ContractCallOptions extends PaymentOptions, CallOptions {}

export interface DeployOptions extends ContractCallOptions {
  /** Needed only if there are several constructors, and none is the default. */
  constructorName?: string;
  /** The code, for metadata that lacks it. */
  wasm?: Uint8Array;
}

/** An event that the metadata does not explain has no `name`, and only its bytes. */
export type ContractEvent = { name: string; fields: Record<string, ContractValue> } | { name: null; data: Hex };

export interface ContractReceipt extends Receipt {
  address: Address;
  /** Those of this contract alone. Null if the node was lost before they were read; the call has still succeeded. */
  events: ContractEvent[] | null;
}

export interface ContractFunction {
  name: string;
  args: { name: string; type: string }[];
  /** False for a message that only reads. */
  mutates: boolean;
  payable: boolean;
  docs: string;
}

export interface ContractDescription {
  name: string;
  constructors: ContractFunction[];
  messages: ContractFunction[];
}
