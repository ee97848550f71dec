// What the SDK asks at once. A test holds an answer back until the other question has come, and measures no time.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connect } from '@tokoin/sdk';

import { until } from './harness.js';
import { anyone, intercept, startWorld } from './world.js';

const { node, chain, keyring, door, person, owner, seller, courier, give } = await startWorld({ speed: 4 });
await door.start();

/** A client that lists its requests in `asked`, and lets `answer` stand in their way. */
async function watched(t, answer = (_method, _params, send) => send()) {
  const [client, asked] = [await connect(node.url, { timeoutMs: 120_000 }), []];
  t.after(() => client.disconnect());
  intercept(client, (method, params, send) => (asked.push({ method, params }), answer(method, params, send)));
  const of = (wanted) => asked.filter(({ method }) => method === wanted).map(({ params }) => params);
  return { client, asked, of, as: (name) => client.as(keyring.addFromUri(`//${name}`)) };
}

const remark = () => chain.api.tx.system.remark('0x');

test("a call asks for its nonce beside its first block, and for a block's events beside its body", async (t) => {
  const events = chain.api.query.system.events.key();
  const { client, of, as } = await watched(t, async (method, [first], send) => {
    if (method === 'system_accountNextIndex') await until('the first block', () => of('chain_getBlockHash').length > 0);
    if (method === 'chain_getBlock')
      await until('the events', () => of('state_getStorage').some(([key, at]) => key === events && at === first));
    return send();
  });
  const { block, blockHash } = await as('Eve').submit(client.api.tx.system.remark('0x'));
  assert.equal(blockHash, (await chain.api.rpc.chain.getBlockHash(block)).toHex());
  assert.ok(!of('chain_getBlockHash').some(([number]) => number === block));
});

test("a transaction's life starts anew if the chain goes far on while its nonce is awaited", async (t) => {
  const { client, as } = await watched(t, async (method, _, send) => {
    if (method === 'system_accountNextIndex') for (let block = 0; block < 90; block++) await seller.submit(remark());
    return send();
  });
  const signed = [];
  await as('Eve').submit(client.api.tx.system.remark('0x'), { onSigned: (transaction) => signed.push(transaction) });
  assert.deepEqual(
    signed.map(({ after, birth }) => after - birth),
    [64],
  );
});

test('a redemption on given terms is sent before its door is read, and never for a tokoin that never was', async (t) => {
  const id = await give(courier, anyone);
  const { terms, device } = await chain.tokoin(id);
  const key = chain.api.query.registry.devices.key(device);
  const { of, as } = await watched(t, async (method, [keys], send) => {
    if (method === 'state_queryStorageAt' && keys.includes(key))
      await until('the redemption', () => of('author_submitExtrinsic').length > 0);
    return send();
  });
  const onSigned = () => assert.fail('it was signed');
  await assert.rejects(as('Ferdie').redeem(`${owner.address}/999`, { terms, onSigned }), { code: 'NoSuchTokoin' });
  assert.equal((await as('Ferdie').redeem(id, { terms })).outcome, 'success');
});

test('an acceptance reads a previewed invitation in one request, and sees what has happened since', async (t) => {
  const [{ client, asked }, guest, other] = [await watched(t), person('Guest'), person('Other')];
  const [free, taken] = [await owner.invite(anyone), await owner.invite(anyone)];
  await client.previewInvitation(free.link);
  asked.length = 0;
  const { state, tokoins } = await client.acceptInvitation(free.link, guest.address);
  assert.deepEqual([state, tokoins[0].holder], ['accepted', guest.address]);
  // One read is of the invitation, and one of who is suspended.
  const methods = asked.map(({ method }) => method).filter((method) => !method.startsWith('chain_'));
  assert.deepEqual(methods.slice(0, 3), ['state_queryStorageAt', 'state_queryStorageAt', 'author_submitExtrinsic']);

  await client.previewInvitation(taken.link);
  await chain.acceptInvitation(taken.link, other.address);
  await assert.rejects(client.acceptInvitation(taken.link, guest.address), { code: 'AlreadyAccepted' });
});
