// next-runtime.js IN OUT: a built, compressed runtime with its spec_version raised by one.
// The number stands twice: behind a label for the runtime, and in a section for the node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const [input, output] = process.argv.slice(2);
const zstd = (flag, bytes) => execFileSync('zstd', [flag], { input: bytes, maxBuffer: Infinity });
// Substrate marks a compressed runtime with eight bytes.
const built = readFileSync(input);
const [mark, wasm] = [built.subarray(0, 8), zstd('--decompress', built.subarray(8))];

// The section's name, then in SCALE the spec's name, the implementation's, and authoring_version.
const section = '\x0fruntime_version\x18tokoin\x18tokoin\x01\0\0\0';
for (const label of ['tokoin/spec_version:', section]) {
  const start = wasm.indexOf(label);
  assert(start >= 0 && start === wasm.lastIndexOf(label), `${input} must hold ${JSON.stringify(label)} once`);
  const at = start + label.length;
  wasm.writeUInt32LE(wasm.readUInt32LE(at) + 1, at);
}
writeFileSync(output, Buffer.concat([mark, zstd('--compress', wasm)]));
