import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';

import { connect } from '@tokoin/sdk';

import { startLoneNode, until } from './harness.js';
import { linkTo } from './link.js';
import { anyone, delivery, startWorld } from './world.js';

const { node, chain, keyring, door, owner, seller, courier, give } = await startWorld({ speed: 4 });
await door.start();

const minted = async () => (await chain.api.query.tokoin.minted(owner.address)).toNumber();
const nonce = async () => (await chain.api.rpc.system.accountNextIndex(owner.address)).toNumber();

async function open(t, url, timeoutMs = 120_000) {
  const client = await connect(url, { timeoutMs });
  t.after(() => client.disconnect());
  return client;
}

/** Gives the transaction of a call as a file would, and leaves it unsent. */
async function signedFor(call) {
  let kept;
  const onSigned = (transaction) => {
    kept = JSON.stringify(transaction);
    throw new Error('not now');
  };
  await assert.rejects(call({ onSigned }), { message: 'not now' });
  return JSON.parse(kept);
}

test('a kept transaction is settled by another client with its result, and takes effect once', async (t) => {
  const [before, other] = [await minted(), await open(t, node.url)];
  const transaction = await signedFor((options) => owner.create(anyone, options));
  const settled = await other.settle(transaction, { resend: true });
  assert.deepEqual([settled.status, settled.tokoin], ['final', `${owner.address}/${before + 1}`]);
  assert.deepEqual(await chain.settle(transaction, { resend: true }), settled);
  assert.deepEqual(await owner.withdraw(transaction), settled);
  assert.equal(await minted(), before + 1);
});

test("a settled redemption names its visit, and a failed call gives the chain's reason", async () => {
  const id = await give(courier, delivery);
  const redemption = await signedFor((options) => courier.redeem(id, options));
  const { tokoin, visit } = await chain.settle(redemption, { resend: true });
  assert.equal((await chain.followVisit(tokoin, visit)).outcome, 'success');

  const theirs = await give(courier);
  const transfer = await signedFor((options) => seller.transfer(theirs, owner.address, null, options));
  const { status, error } = await chain.settle(transfer, { resend: true });
  assert.deepEqual([status, error.code], ['failed', 'NotHolder']);
});

test('a transaction that no node has is in doubt until it is withdrawn, and then never takes effect', async (t) => {
  const [before, hasty] = [await minted(), await open(t, node.url, 5000)];
  const transaction = await signedFor((options) => owner.create(anyone, options));
  await assert.rejects(hasty.settle(transaction), { kind: 'unreachable', inDoubt: true });
  await assert.rejects(seller.withdraw(transaction), { kind: 'bad-input' });
  assert.deepEqual(await owner.withdraw(transaction), { status: 'void' });
  assert.deepEqual(await chain.settle(transaction, { resend: true }), { status: 'void' });
  assert.equal(await minted(), before);
});

test("once a node has pruned a block's events, the trails give the result, or it is unknown", async (t) => {
  const [id, kept] = [await give(courier, delivery), []];
  const options = { onSigned: (transaction) => kept.push(transaction) };
  const { tokoin } = await owner.create(anyone, options);
  await owner.modify(tokoin, { ...anyone, uses: 2 }, options);
  await owner.transfer(tokoin, seller.address, null, options);
  await owner.revoke(tokoin, options);
  const { entry } = await courier.redeem(id, options);
  const { blockHash } = await owner.createGroup('long ago', options);
  await until('the pruning', async () => {
    await seller.submit(chain.api.tx.system.remark('0x'));
    return chain.api._rpcCore.provider.send('state_getStorage', ['0x00', blockHash]).then(() => false, Boolean);
  });

  const later = await open(t, node.url);
  const settled = await Promise.all(kept.map((transaction) => later.settle(transaction)));
  const plain = ['final', null, null];
  assert.deepEqual(
    settled.map(({ status, tokoin, visit }) => [status, tokoin, visit]),
    [['final', tokoin, null], plain, plain, plain, ['final', id, entry.visit], ['unknown', undefined, undefined]],
  );
});

test('a call that is cancelled while offline, at its signer or once signed is not sent after a reconnection', async (t) => {
  const link = await linkTo(node);
  t.after(link.close);
  const [client, pair] = [await open(t, link.url), keyring.addFromUri('//Eve')];
  for (const moment of ['offline', 'signing', 'signed']) {
    const [cancel, before, seen] = [new AbortController(), await nonce(), []];
    const reach = async (now) => {
      seen.push(now);
      if (now !== moment) return;
      link.cut();
      await until('the client to be offline', () => client.status === 'offline');
      setImmediate(() => cancel.abort());
    };
    const signPayload = async (payload) => {
      await reach('signing');
      return { id: 1, ...client.api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair) };
    };
    const eve = client.as({ address: pair.address, signer: { signPayload } });
    await reach('offline');
    await assert.rejects(eve.create(anyone, { signal: cancel.signal, onSigned: () => reach('signed') }), {
      name: 'AbortError',
    });
    link.isUp = true;
    // This one waits its turn behind whatever the first still does.
    await client.as(pair).submit(client.api.tx.system.remark('0x'));
    assert.deepEqual([await nonce(), seen.at(-1)], [before + 1, moment]);
  }
});

test('a modification that names the policy it replaces undoes no transfer, even one made while it is signed', async () => {
  const replaces = { ...anyone, transfers: 2 };
  const { tokoin } = await owner.create(replaces, { to: seller.address });
  const onSigned = () => seller.transfer(tokoin, courier.address);
  await assert.rejects(owner.modify(tokoin, { ...replaces, uses: 2 }, { replaces, onSigned }), {
    code: 'PolicyChanged',
  });
  assert.deepEqual((await chain.tokoin(tokoin)).policy.file, { ...anyone, uses: 1, transfers: 1 });
});

test('a recorded transaction of version 1 is settled, though its signer is not enrolled', async () => {
  const recorded = await readFile(new URL('fixtures/transaction-1.json', import.meta.url), 'utf8');
  assert.match((await chain.settle(JSON.parse(recorded.replace('GENESIS', chain.genesis)))).status, /^(failed|void)$/);
});

test('a transaction that is damaged, of a later version or for another chain is bad input', async () => {
  const transaction = await signedFor((options) => owner.create(anyone, options));
  const faults = [
    { version: 2 },
    { bytes: '0x1' },
    { after: -1 },
    { signer: 'x' },
    { genesis: `0x${'11'.repeat(32)}` },
  ];
  for (const bad of [null, ...faults.map((fault) => ({ ...transaction, ...fault }))]) {
    await assert.rejects(chain.settle(bad), { kind: 'bad-input' });
  }
});

test('a node that answers but makes no blocks is left for one that is ahead, and kept if there is none', async (t) => {
  const lone = await startLoneNode();
  t.after(lone.stop);
  const [alone, client] = [await open(t, [lone.url, lone.url]), await open(t, [lone.url, lone.url, node.url])];
  const statuses = [];
  alone.onStatus((status) => statuses.push(status));
  await client.as(keyring.addFromUri('//Eve')).createGroup('moved on');
  assert.equal((await chain.group('moved on')).manager, owner.address);
  await until('the stall', () => alone.isStalled);
  assert.deepEqual([statuses, client.isStalled], [[], false]);
});
