// A signature holds for one runtime and some blocks, and a person at an extension can take longer.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { connect, Keyring } from '@tokoin/sdk';

import { startNode, target } from './harness.js';

const node = await startNode();
const chain = await connect(node.url, { timeoutMs: 180_000 });
after(() => chain.disconnect().finally(node.stop));
const { api } = chain;
const keyring = new Keyring({ type: 'sr25519' });
const [member, other] = ['//Alice', '//Bob'].map((uri) => chain.as(keyring.addFromUri(uri)));

/** Makes a group through an extension that awaits `meanwhile` before its first signature. Counts the signatures. */
async function signaturesFor(name, meanwhile) {
  const pair = keyring.addFromUri('//Eve');
  let signatures = 0;
  const signPayload = async (payload) => {
    if (++signatures === 1) await meanwhile(payload);
    return { id: 1, ...api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair) };
  };
  await chain.as({ address: pair.address, signer: { signPayload } }).createGroup(name);
  assert.equal((await chain.group(name)).manager, pair.address);
  return signatures;
}

test('a call whose life in blocks ends while its user decides is signed again', async () => {
  const outlive = async ({ era, blockNumber }) => {
    const death = api.createType('ExtrinsicEra', era).asMortalEra.death(Number(blockNumber));
    while ((await other.submit(api.tx.system.remark('0x00'))).block < death);
  };
  assert.equal(await signaturesFor('slow', outlive), 2);
});

test('a call that an upgrade of the runtime overtakes is signed again', async () => {
  const code = await readFile(join(target, 'release/wbuild/tokoin-runtime/next.wasm'));
  await member.submit(api.tx.consortium.propose({ Upgrade: { codeHash: api.registry.hash(code) } }));
  const upgrade = () => other.submit(api.tx.system.applyAuthorizedUpgrade(`0x${code.toString('hex')}`));
  assert.equal(await signaturesFor('upgraded', upgrade), 2);
});
