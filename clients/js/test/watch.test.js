import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connect } from '@tokoin/sdk';

import { until } from './harness.js';
import { anyone, startWorld } from './world.js';

const { node, chain, owner, seller, courier, give } = await startWorld();

/** A trail of three entries. */
const ended = await give(seller);
await owner.revoke(ended);

test('an iterator yields each entry in order with its cursor, from a cursor on', async () => {
  const [trail, seen] = [await chain.audit(ended), []];
  for await (const watched of chain.entries(ended, { from: 1 })) if (seen.push(watched) === 2) break;
  assert.deepEqual(seen, [
    { entry: trail[1], cursor: 2 },
    { entry: trail[2], cursor: 3 },
  ]);
});

test('an iterator with no cursor starts when it is made, and not when it is first read', async () => {
  const entries = chain.entries('all');
  const { tokoin } = await owner.create(anyone);
  assert.equal((await entries.next()).value.entry.tokoin, tokoin);
  await entries.return();
});

test('an iterator asks for no entries while nobody reads it', async (t) => {
  const client = await connect(node.url);
  t.after(() => client.disconnect());
  const send = t.mock.method(client.api._rpcCore.provider, 'send');
  const pages = () => send.mock.calls.filter((call) => call.arguments[0] === 'tokoin_auditListing').length;
  await client.entries('all', { from: 0 }).next();
  await give(seller);
  assert.equal(pages(), 1);
});

test('a waiting iterator ends with no error on return, abort or disconnect', async (t) => {
  const [client, stop, errors] = [await connect(node.url), new AbortController(), []];
  t.after(() => client.disconnect());
  for (const [end, signal] of [
    [(entries) => entries.return()],
    [() => stop.abort(), stop.signal],
    [() => {}, AbortSignal.abort()],
    [() => client.disconnect()],
  ]) {
    const entries = client.entries(ended, { from: 3, signal, onError: (error) => errors.push(error) });
    const waiting = entries.next();
    await client.now();
    await end(entries);
    assert.equal((await waiting).done, true);
  }
  assert.deepEqual(errors, []);
});

test('a watch awaits its listener, and gives a failed entry again after telling onError', async (t) => {
  const log = [];
  const listener = async (_, cursor) => {
    log.push(`start ${cursor}`);
    await chain.now();
    if (log.length === 3) throw new Error('a slip');
    log.push(`end ${cursor}`);
  };
  t.after(chain.watch(ended, listener, { from: 0, onError: ({ message }) => log.push(message) }));
  await until('the last entry', () => log.includes('end 3'));
  assert.deepEqual(log, ['start 1', 'end 1', 'start 2', 'a slip', 'start 2', 'end 2', 'start 3', 'end 3']);
});

test('a listener that always fails does not starve the program, and an onError that fails ends nothing', async (t) => {
  const logged = t.mock.method(console, 'error', () => {});
  const cursors = [];
  const listener = (_, cursor) => assert.fail(String(cursors.push(cursor)));
  t.after(chain.watch(ended, listener, { from: 0, onError: (error) => Promise.reject(error) }));
  await until('a second failure', () => logged.mock.callCount() >= 2);
  assert.deepEqual(new Set(cursors), new Set([1]));
});

test('a cursor past the end is an error, which is logged if there is no onError', async (t) => {
  const [logged, errors] = [t.mock.method(console, 'error', () => {}), []];
  t.after(chain.watch(ended, assert.fail, { from: 4 }));
  t.after(chain.watch(ended, assert.fail, { from: 4, onError: (error) => errors.push(error) }));
  await until('three attempts', () => errors.length >= 3);
  assert.match(errors[0].message, /^the cursor 4 is past the end, 3:/);
  assert.deepEqual(
    logged.mock.calls.map((call) => call.arguments[0].name),
    ['CursorAheadError'],
  );
});

test("a list's listener that fails gets the newest list, and a record's is called again", async (t) => {
  const [lists, errors] = [[], []];
  const options = { onError: ({ message }) => errors.push(message) };
  let [added, calls] = [undefined, 0];
  const onList = async (list) => {
    if (lists.push(list) > 1) return;
    added = await give(courier);
    throw new Error('list');
  };
  t.after(chain.watchList(courier.address, onList, options));
  t.after(chain.watchRecords(ended, async () => assert.ok(++calls > 1, 'records'), options));
  await until('both second calls', () => lists.length > 1 && calls > 1);
  assert.deepEqual([lists[1][0].id, errors.sort()], [added, ['list', 'records']]);
});

test('many watches of one client and one signal draw no warning of a leak', async (t) => {
  const [warned, stop, heard] = [t.mock.method(process, 'emitWarning'), new AbortController(), []];
  for (let count = 0; count < 20; count++)
    chain.watch(ended, () => heard.push(count), { from: 2, signal: stop.signal });
  await until('each watch', () => heard.length === 20);
  stop.abort();
  assert.equal(warned.mock.callCount(), 0);
});

test('an onProgress that rejects fails the call, and the visit can still be followed', async () => {
  const id = await give(courier, { ...anyone, when: { from: 0, until: new Date('2045-01-01T00:00Z') } });
  let visit;
  const onProgress = async ({ entry }) => {
    visit = entry.entry;
    await owner.revoke(id);
    throw new Error('a slip');
  };
  await assert.rejects(courier.redeem(id, { onProgress }), /a slip/);
  assert.equal((await chain.followVisit(id, visit)).code, 'Revoked');
});
