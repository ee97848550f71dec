/** Loads the Rust module. Its functions and their types are generated from `wasm/src/exports.rs`. */
import { wasmBytes } from '#wasm-bytes';

import * as bindings from '../generated/bindings.js';
import { UnreachableError } from './errors.js';

let loading: Promise<void> | undefined;
let constants: bindings.Limits | undefined;

/**
 * Loads the WebAssembly module, once. `connect` does so too.
 * @param bytes The module, for a bundler that does not copy `@tokoin/sdk/tokoin.wasm` by itself.
 */
export function loadPrimitives(bytes?: ArrayBuffer | ArrayBufferView): Promise<void> {
  loading ??= (async () => {
    await bindings.default({
      module_or_path: await WebAssembly.compile((bytes as BufferSource | undefined) ?? (await wasmBytes())),
    });
    constants = bindings.limits();
  })().catch((cause: unknown) => {
    loading = undefined;
    throw new UnreachableError(`cannot load tokoin.wasm: ${String(cause)}`, { cause });
  });
  return loading;
}

/** @internal */
export const wasm = (): typeof bindings => (constants ? bindings : notLoaded());

/** @internal */
export const limits = (): bindings.Limits => constants ?? notLoaded();

export const fileOf = (input: string | Uint8Array): Uint8Array =>
  typeof input === 'string' ? new TextEncoder().encode(input) : input;

export const badAnswer = (cause: string): UnreachableError =>
  new UnreachableError(`the node gave no usable answer: ${cause}`);

function notLoaded(): never {
  throw new Error('call `await loadPrimitives()` or `await connect(…)` first');
}
