import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { until } from '../../clients/js/test/programs.js';
import { startAnvil } from '../tools/anvil.js';
import { house } from './house.js';

const network = await startAnvil();
after(() => network.stop());

test('a watch awaits its listener, and gives a failed entry again', async () => {
  const { chain, mint } = await house(network);
  const [{ id }, log] = [await mint(), []];
  const listener = async ({ entry }) => {
    log.push(entry);
    await chain.now();
    if (log.length === 1) throw new Error('a slip');
  };
  const stop = chain.watch(id, listener, { fromBlock: 0, onError: ({ message }) => log.push(message) });
  await until('the last entry', () => log.includes(1)).finally(stop);
  assert.deepEqual(log, [0, 'a slip', 0, 1]);
});

test('an iterator goes on from a cursor, and says when one is past the end', async () => {
  const { chain, mint } = await house(network);
  const { id } = await mint();
  const { cursor } = (await chain.entries(id, { fromBlock: 0 }).next()).value;
  assert.equal((await chain.entries(id, { fromBlock: cursor }).next()).value.entry.entry, 1);
  const stop = new AbortController();
  const ahead = chain.entries(id, { fromBlock: 1e6, signal: stop.signal, onError: (error) => stop.abort(error) });
  assert.equal((await ahead.next()).done, true);
  assert.equal(stop.signal.reason.name, 'CursorAheadError');
});

test('a policy takes a Date or milliseconds, and an onProgress that rejects fails the call', async () => {
  const { chain, courier, mint } = await house(network);
  const end = new Date('2045-01-01T00:00Z');
  const { id } = await mint({ when: { from: Date.UTC(2020, 0), until: end } });
  assert.equal((await chain.tokoin(id)).policy.expiresAt, end.getTime());
  await assert.rejects(mint({ when: { until: new Date(NaN) } }), { kind: 'bad-input', message: /invalid Date/ });
  await assert.rejects(courier.redeem(id, { onProgress: () => Promise.reject(new Error('a slip')) }), /a slip/);
});

test('a redemption that names terms is bad input, since this edition could not keep to them', async () => {
  const { courier, mint } = await house(network);
  await assert.rejects(courier.redeem((await mint()).id, { terms: `0x${'11'.repeat(32)}` }), { kind: 'bad-input' });
});
