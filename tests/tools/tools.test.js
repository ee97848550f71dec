// Has the ecosystem's tools write to and read a chain that holds whole deliveries.
//
// Each tool has a module whose `open(url)` gives:
//   read(blockHash)        `extrinsics` as [pallet, call, hash], and `events` as [pallet, name]
//   transfer(uri, id, to)  signs and sends `tokoin.transfer`, and gives the extrinsic's hash
//   close()
import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { stringCamelCase } from '@polkadot/util';
import { cryptoWaitReady } from '@polkadot/util-crypto';

import { startNode, until } from '../../clients/js/test/harness.js';
import * as dedot from './dedot.js';
import { deliver, DELIVERY_EVENTS, FERDIE, mint, tokoin } from './delivery.js';
import * as polkadotApi from './polkadot-api.js';
import * as polkadotJs from './polkadot-js.js';
import { rawBlocks } from './raw.js';
import * as sidecar from './sidecar.js';
import * as substrateInterface from './substrate-interface.js';

const TOOLS = Object.entries({
  'polkadot.js': polkadotJs,
  'polkadot-api': polkadotApi,
  dedot,
  'substrate-interface': substrateInterface,
  Sidecar: sidecar,
});

await cryptoWaitReady();
// Only an archive node has the `archive_v1_*` methods, through which dedot reads old blocks.
const node = await startNode(['--dev', '--state-pruning', 'archive']);
after(node.stop);
await deliver(node);

const rawExtrinsics = async () => (await rawBlocks(node)).flatMap((block) => block.extrinsics);

/** Connects afresh, so that every block so far lies in the tool's past, as for an indexer that catches up. */
async function open(t, tool) {
  const client = await tool.open(node.url);
  t.after(client.close);
  return client;
}

// These come first, so that each tool then reads what the others have signed.
for (const [name, tool] of TOOLS) {
  test(`${name} sends a transfer`, async (t) => {
    const id = await mint(node);
    const [owner, number] = id.split('/');
    const hash = await (await open(t, tool)).transfer('//Eve', { owner, number: Number(number) }, FERDIE);
    await until(`a block with ${hash}`, async () => (await rawExtrinsics()).some((it) => it.hash === hash));
    assert.equal((await tokoin(node, '//Eve', 'show', id)).holder, FERDIE);
  });
}

for (const [name, tool] of TOOLS) {
  test(`${name} reads the calls, hashes and events of every block`, async (t) => {
    const blocks = await rawBlocks(node);
    const client = await open(t, tool);
    const [faults, tokoinEvents] = [[], []];
    for (const block of blocks) {
      try {
        const { extrinsics, events } = await client.read(block.hash);
        assert.deepEqual(
          extrinsics.map(([pallet, call, hash]) => `${stringCamelCase(pallet)}.${stringCamelCase(call)} ${hash}`),
          block.extrinsics.map(({ call, hash }) => `${call} ${hash}`),
        );
        assert.equal(events.length, block.eventCount);
        assert.equal(events.filter(([, name]) => name === 'ExtrinsicSuccess').length, extrinsics.length);
        tokoinEvents.push(...events.filter(([pallet]) => /^tokoin$/i.test(pallet)).map(([, name]) => name));
      } catch (error) {
        faults.push({ number: block.number, error });
      }
    }
    if (faults.length > 0) {
      const numbers = faults.map((it) => it.number).join(', ');
      throw new Error(`of ${blocks.length} blocks, it fails on ${numbers}`, { cause: faults[0].error });
    }
    const named = tokoinEvents.filter((name) => DELIVERY_EVENTS.includes(name));
    assert.deepEqual(named.slice(0, DELIVERY_EVENTS.length).sort(), DELIVERY_EVENTS.toSorted());
    t.diagnostic(`${blocks.length} blocks`);
  });
}

test('blocks hold only extrinsics of version 4', async () => {
  const others = (await rawExtrinsics()).filter(({ format }) => format !== 0x04 && format !== 0x84);
  assert.deepEqual([...new Set(others.map(({ call, format }) => `${call} 0x${format.toString(16)}`))], []);
});

for (const call of ['report', 'notify', 'describe']) {
  test(`polkadot.js builds each tokoin.${call} with the bytes that its block holds`, async (t) => {
    const api = await polkadotJs.connect(node.url);
    t.after(() => api.disconnect());
    const messages = (await rawExtrinsics()).filter((it) => it.call === `tokoin.${call}`);
    assert.notEqual(messages.length, 0);
    for (const { hex } of messages) {
      const [signed] = api.createType('Extrinsic', hex).args;
      assert.equal(api.tx.tokoin[call](signed.toHex()).toHex(), hex);
    }
  });
}
