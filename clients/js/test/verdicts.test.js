import assert from 'node:assert/strict';
import { test } from 'node:test';

import { loadPrimitives, verdictMeaning } from '@tokoin/sdk/primitives';

import { wasm } from '../dist/primitives/wasm.js';

const VERDICTS = ['over-privileged', 'monitoring-lost', 'overtime', 'unconfirmed', 'success', 'not-opened'];

test("a verdict's meaning is known before the Wasm is loaded, and is Rust's", async () => {
  const meanings = VERDICTS.map(verdictMeaning);
  assert.equal(meanings[0], 'the subject left the permitted zone');

  await loadPrimitives();
  assert.deepEqual(meanings, VERDICTS.map(wasm().verdictMeaning));
});
