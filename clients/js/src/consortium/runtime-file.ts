/** Checks a runtime's file before it is voted on or sent. */
import { u8aToHex } from '@polkadot/util';

import type { Connection } from '../connection.js';
import { bytesOf } from '../inputs.js';
import { BadInputError } from '../primitives/errors.js';
import type { Hex } from '../primitives/types.js';

/** How a runtime starts: as plain Wasm, or as Substrate compresses it. */
const STARTS = ['0x0061736d', '0x52bc537646db8e05'];
/** Left for the rest of the block. */
const SPARE_BYTES = 128 << 10;

export function readRuntime({ api }: Connection, file: unknown): { code: Uint8Array; codeHash: Hex } {
  const [code, most] = [
    bytesOf('the runtime', file),
    api.consts.system.blockLength.max.normal.toNumber() - SPARE_BYTES,
  ];
  if (code.length > most) throw new BadInputError(`a runtime has at most ${most} bytes, not ${code.length}`);
  const start = u8aToHex(code.subarray(0, 8));
  if (!STARTS.some((known) => start.startsWith(known))) throw new BadInputError("this is not a runtime's Wasm file");
  return { code, codeHash: api.registry.hash(code).toHex() };
}
