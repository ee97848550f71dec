import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connect } from '@tokoin/sdk';

import { startNode, until } from './harness.js';
import { linkTo } from './link.js';
import { anyone, startWorld } from './world.js';

const { node, chain, keyring, owner, seller, give } = await startWorld();

async function openLink(t) {
  const link = await linkTo(node);
  link.connect = async (timeoutMs = 120_000) => {
    const client = await connect(link.url, { timeoutMs });
    t.after(() => client.disconnect());
    return client;
  };
  t.after(link.close);
  return link;
}

const place = ({ tokoin, entry }) => `${tokoin}#${entry}`;

test('a watch and a list that were offline miss nothing and repeat nothing', async (t) => {
  const link = await openLink(t);
  const client = await link.connect();
  const [scope, seen, statuses] = [{ account: seller.address }, [], []];
  let list = [];
  client.onStatus((status) => statuses.push(status));
  client.watch(scope, (entry, cursor) => seen.push([place(entry), cursor]), { from: 0 });
  client.watchList(seller.address, (now) => (list = now));
  const first = await give(seller);
  await until('the first entry', () => seen.length === 1 && list.length === 1);

  link.cut();
  await until('the client to be offline', () => client.status === 'offline');
  await owner.revoke(first);
  const missed = await give(seller);
  link.isUp = true;
  await until('the missed entries', () => seen.length >= 3);
  const last = await give(seller);
  await until('the last entry', () => seen.length >= 4 && list[0]?.id === last);

  assert.deepEqual(
    seen,
    (await chain.audit(scope)).map((entry, index) => [place(entry), index + 1]),
  );
  assert.deepEqual(
    list.map(({ id }) => id),
    [last, missed],
  );
  assert.deepEqual(statuses.slice(-2), ['offline', 'online']);
});

test('a watch goes on from a cursor, through a restart of the node and a listener that throws', async (t) => {
  const [before, seen, errors] = [await chain.audit({ account: owner.address }), [], []];
  const listener = (entry) => {
    if (seen.push(entry) === 1) throw new Error('a slip of the listener');
  };
  t.after(
    chain.watch({ account: owner.address }, listener, {
      from: before.length - 1,
      onError: (error) => errors.push(error.message),
    }),
  );
  await node.restart();
  const { tokoin } = await owner.create(anyone);
  await until('the new entry', () => seen.length === 3);
  assert.deepEqual(seen.map(place), [place(before.at(-1)), place(before.at(-1)), `${tokoin}#0`]);
  assert.ok(errors.includes('a slip of the listener'));
});

test('an iterator that meets a lagging node says so, and goes on without a gap on the next', async (t) => {
  const [link, lagging, errors] = [await openLink(t), await startNode(), []];
  t.after(lagging.stop);
  const id = await give(seller);
  const entries = (await link.connect()).entries(id, { from: 0, onError: (error) => errors.push(error) });
  const moveTo = (to) => (link.cut(), Object.assign(link, { isUp: true, to }));
  for (const cursor of [1, 2]) assert.equal((await entries.next()).value.cursor, cursor);

  moveTo(lagging);
  const third = entries.next();
  const { kind, cursor, end } = await until('the error', () => errors.find(({ name }) => name === 'CursorAheadError'));
  assert.deepEqual([kind, cursor, end], ['unreachable', 2, 0]);
  await owner.revoke(id);
  moveTo(node);
  assert.deepEqual((await third).value, { entry: (await chain.audit(id))[2], cursor: 3 });
});

/** Eve, on a link that loses every answer from the moment that she has signed. */
function deafAfterSigning(client, link) {
  const pair = keyring.addFromUri('//Eve');
  const signPayload = async (payload) => {
    link.isDeaf = true;
    return { id: 1, ...client.api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair) };
  };
  return client.as({ address: pair.address, signer: { signPayload } });
}

const minted = async () => (await chain.api.query.tokoin.minted(owner.address)).toNumber();

test('a call whose answer is lost with the connection takes effect once, and resolves', async (t) => {
  const [link, before] = [await openLink(t), await minted()];
  const creating = deafAfterSigning(await link.connect(), link).create(anyone);
  await until('the tokoin', async () => (await minted()) > before);
  link.cut();
  link.isUp = true;
  assert.equal((await creating).tokoin, `${owner.address}/${before + 1}`);
  assert.equal(await minted(), before + 1);
});

test('a call that was sent and never answered says that it is in doubt', async (t) => {
  const [link, before] = [await openLink(t), await minted()];
  const client = await link.connect();
  const creating = deafAfterSigning(client, link).create(anyone);
  await until('the tokoin', async () => (await minted()) > before);
  const refused = assert.rejects(creating, { kind: 'unreachable', inDoubt: true });
  await client.disconnect();
  link.cut();
  await refused;
});

test('a node that never answers, or falls silent with its socket open, is left for the next', async (t) => {
  const [mute, failing] = [await openLink(t), await openLink(t)];
  mute.isDeaf = true;
  const client = await connect([mute.url, failing.url, node.url]);
  t.after(() => client.disconnect());
  const statuses = [];
  client.onStatus((status) => statuses.push(status));
  failing.isDeaf = true;
  await until('the third node', () => statuses.includes('online'));
  assert.equal((await client.tokoin(await give(seller))).holder, seller.address);
});

test('a node of another chain is left for the next', async (t) => {
  const other = await startNode(['--chain', 'local']);
  t.after(other.stop);
  const client = await connect([other.url, node.url], { genesis: chain.genesis, timeoutMs: 120_000 });
  t.after(() => client.disconnect());
  assert.equal(client.genesis, chain.genesis);
});

test('a subscription of plain polkadot.js goes on after a reconnection, and can then be ended', async (t) => {
  const link = await openLink(t);
  const { api } = await link.connect();
  let seen;
  const stop = await api.query.tokoin.minted(owner.address, (number) => (seen = number.toNumber()));
  const active = api.stats.active.subscriptions;
  link.cut();
  await owner.create(anyone);
  link.isUp = true;
  await until('the new number', async () => seen === (await minted()));
  await until('each subscription', () => api.stats.active.subscriptions === active);
  stop();
  await until('its end', () => api.stats.active.subscriptions === active - 1);
});

test('a node that is down, a URL that is none and another chain are each their own error', async (t) => {
  const link = await openLink(t);
  link.cut();
  await assert.rejects(connect(link.url), { name: 'UnreachableError', inDoubt: false, message: /cannot reach a node/ });
  await assert.rejects(connect('localhost:9944'), { kind: 'bad-input' });
  await assert.rejects(connect(node.url, { genesis: `0x${'11'.repeat(32)}` }), { code: 'OtherChain' });

  const client = await connect([link.url, node.url], { genesis: chain.genesis });
  t.after(() => client.disconnect());
  assert.equal((await client.verifyAudit(`${owner.address}/1`)).trust, 'genesis');
});
