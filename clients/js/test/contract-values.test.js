// The types that the shipped contracts do not use, added to the metadata of one of them.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';

import { encodeInput } from '../dist/contracts/arguments.js';
import { findMessage, readMetadata } from '../dist/contracts/metadata.js';
import { eventOf, returned } from '../dist/contracts/results.js';
import { root } from './harness.js';

const metadata = JSON.parse(await readFile(join(root, 'ink-contracts/metadata/rental.json'), 'utf8'));
const add = (def, path = [], params = []) =>
  metadata.types.push({ id: metadata.types.length, type: { def, path, params } }) - 1;
const variants = (...all) => ({
  variant: {
    variants: all.map(([name, ...types], index) => ({ name, index, fields: types.map((type) => ({ type })) })),
  },
});

const [u8, i16, u32, u64, text] = ['u8', 'i16', 'u32', 'u64', 'str'].map((primitive) => add({ primitive }));
const types = {
  i16,
  u64,
  text,
  bytes: add({ sequence: { type: u8 } }),
  pair: add({ array: { len: 2, type: i16 } }),
  tuple: add({ tuple: [u8, text] }),
  compact: add({ compact: { type: u32 } }),
  option: add(variants(['None'], ['Some', u8]), ['Option'], [{ name: 'T', type: u8 }]),
  shape: add(variants(['Dot'], ['Line', u8, u8], ['Ring', u8]), ['shapes', 'Shape']),
  box: add({ composite: { fields: ['size', 'max_load'].map((name) => ({ name, type: u8 })) } }, ['shapes', 'Crate']),
  chain: add(variants(['End'], ['Link', metadata.types.length]), ['shapes', 'Chain']),
};
metadata.spec.messages = Object.entries(types).map(([label, id]) => {
  const type = { displayName: [], type: id };
  return { ...metadata.spec.messages[0], label, args: [{ label: 'it', type }], returnType: type };
});
const abi = readMetadata(metadata);
const encode = (type, value) =>
  Buffer.from(encodeInput(abi, findMessage(abi, type), [value]).subarray(4)).toString('hex');
const decode = (type, hex, isReverted) => returned(abi, findMessage(abi, type), Buffer.from(hex, 'hex'), isReverted);

test('each value is written as SCALE, and read back the same', () => {
  for (const [type, value, hex] of [
    ['i16', -2, 'feff'],
    ['u64', 2n ** 64n - 1n, 'ff'.repeat(8)],
    ['text', '0x41', '1030783431'],
    ['bytes', '0x00ff', '0800ff'],
    ['pair', [1, -1], '0100ffff'],
    ['tuple', [7, 'a'], '070461'],
    ['compact', 64, '0101'],
    ['option', null, '00'],
    ['option', 0, '0100'],
    ['shape', 'Dot', '00'],
    ['shape', { Line: [1, 2] }, '010102'],
    ['shape', { Ring: 3 }, '0203'],
    ['box', { size: 1, maxLoad: 2 }, '0102'],
    ['chain', { Link: { Link: 'End' } }, '010100'],
  ]) {
    assert.equal(encode(type, value), hex);
    assert.deepEqual(decode(type, hex), value);
  }
});

test('a value that does not fit its type is named', () => {
  const endless = {};
  endless.Link = endless;
  for (const [type, value, message] of [
    ['i16', 2 ** 15, /`it` must be from -32768 to 32767/],
    ['text', 1, /`it` must be a string/],
    ['bytes', 'ab', /`it` must be a Uint8Array/],
    ['pair', [1], /`it` must have 2 items, not 1/],
    ['shape', 'Square', /one of Dot, Line, Ring/],
    ['shape', { Line: [1, 'a'] }, /`it.Line\[1\]` must be a whole number/],
    ['box', { size: 1 }, /`it.maxLoad` must be a whole number/],
    ['chain', endless, /at most 32 deep/],
  ]) {
    assert.throws(() => encode(type, value), { name: 'BadInputError', message });
  }
});

test('an answer that is too short, too long or reverted is never a value', () => {
  for (const hex of ['', '01', '010203']) assert.throws(() => decode('i16', hex), /does not fit this metadata/);
  assert.throws(() => decode('i16', '0100', true), { name: 'RefusedError', code: 'Reverted' });
});

test('an event that the metadata does not explain keeps its bytes', () => {
  for (const topic of [undefined, metadata.spec.events[0].signature_topic]) {
    assert.deepEqual(eventOf(abi, topic, Uint8Array.of(1)), { name: null, data: '0x01' });
  }
});
