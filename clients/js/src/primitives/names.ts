import type { Address, Hex, TokoinId } from './types.js';
import { wasm } from './wasm.js';

/** Checks an SS58 address of any network, and gives the form in which the SDK returns it. */
export const parseAddress = (text: string): Address => wasm().address(text);

/** Checks `ADDRESS/NUMBER`, and gives the form in which the SDK returns it. */
export const parseTokoinId = (text: string): TokoinId => wasm().tokoinId(text);

/** The address of 32 bytes. */
export const addressOf = (publicKey: Hex): Address => wasm().addressOf(publicKey);

/** The 32 bytes of an address. */
export const publicKeyOf = (address: Address): Hex => wasm().publicKeyOf(address);
