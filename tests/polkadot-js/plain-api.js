// Plain @polkadot/api, with no custom types or extensions. The end-to-end tests run this against a
// chain on which //Eve has a front door, and whose block CLAIM_BLOCK holds that door's claim.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { api, keyring, send } from './chain.js';

const [owner, courier, stranger] = ['//Eve', '//Ferdie', '//Nobody'].map((uri) => keyring.addFromUri(uri));
const policy = {
  what: { resource: 'front-door', action: 'unlock' },
  conditions: [{ Account: courier.address }],
  how: [{ Within: { seconds: 300 } }],
  uses: 1,
};

const mint = async () => {
  const { events } = await send(owner, api.tx.tokoin.create(policy));
  return events.find(({ event }) => api.events.tokoin.Created.is(event)).event.data.tokoin;
};

test('it mints and transfers a tokoin, and the NFT follows', async () => {
  const id = await mint();
  const { dispatchError } = await send(owner, api.tx.tokoin.transfer(id, courier.address, null));
  assert.equal(dispatchError, undefined);

  assert.equal((await api.query.tokoin.urpos(id)).unwrap().holder.toString(), courier.address);
  const item = (await api.query.tokoin.holdings(courier.address, id)).unwrap();
  assert.equal((await api.query.nfts.item(0, item)).unwrap().owner.toString(), courier.address);
});

test('it batches calls, and explains a failed one', async () => {
  const id = await mint();
  const batch = [api.tx.system.remark('0x00'), api.tx.tokoin.modify(id, policy), api.tx.tokoin.revoke(id)];
  assert.equal((await send(owner, api.tx.utility.batchAll(batch))).dispatchError, undefined);

  const { dispatchError } = await send(courier, api.tx.tokoin.redeem(id, []));
  assert.deepEqual(api.registry.findMetaError(dispatchError.asModule).docs, ["only the tokoin's holder may do this"]);
});

test('it reads a block that holds a device message', async () => {
  const { block } = await api.rpc.chain.getBlock(await api.rpc.chain.getBlockHash(process.env.CLAIM_BLOCK));
  const reports = block.extrinsics.filter((extrinsic) => api.tx.tokoin.report.is(extrinsic));
  assert.deepEqual(
    reports.map(({ isSigned, args }) => [isSigned, args[0].message.report.type]),
    [[false, 'Claim']],
  );
});

test('it uploads a contract', async () => {
  // (module (import "env" "memory" (memory 1 1)) (func (export "deploy")) (func (export "call")))
  const code =
    '0x0061736d01000000010401600000021001' +
    '03656e76066d656d6f727902010101' +
    '0303020000071102066465706c6f7900000463616c6c00010a070202000b02000b';
  const { events } = await send(owner, api.tx.contracts.uploadCode(code, null, 'Enforced'));
  assert.ok(events.some(({ event }) => api.events.contracts.CodeStored.is(event)));
});

test('the pool turns a stranger away', async () => {
  await assert.rejects(send(stranger, api.tx.system.remark('0x00')), /Invalid signing address/);
});
