// Fills a development chain with deliveries, through the `tokoin` command and a real door controller.
import assert from 'node:assert/strict';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { newFolder, prepareDoor, root, run, until } from '../../clients/js/test/harness.js';
import * as polkadotJs from './polkadot-js.js';
import { rawBlocks } from './raw.js';

export const EVE = '5HGjWAeFDfFCWPsjFQdVV2Msvz2XtMktvgocEZcCj68kUMaw';
export const FERDIE = '5CiPPseXPECbkjWCa6MnjNokrgYjMqmKndv2rSnekmSK2DjL';

/** Events of the pallet `tokoin` that `deliver` causes. The door's further records are left out. */
export const DELIVERY_EVENTS = [
  ...['GroupCreated', 'MemberAdded'],
  ...['Created', 'Transferred', 'Presented', 'Claimed', 'Attested', 'Spent'],
  ...['Created', 'Transferred', 'Presented', 'Claimed', 'Alerted', 'Attested', 'Spent', 'Noticed'],
];

/** Runs `tokoin`, and gives the last object that it prints. Status 1 is an outcome, such as a violation. */
export async function tokoin(node, key, ...args) {
  const printed = await run('tokoin', ['--json', '--url', node.url, '--key', key, ...args]).catch((error) => {
    if (error.code !== 1 || !error.stdout) throw error;
    return error.stdout;
  });
  return JSON.parse(printed.trim().split('\n').at(-1));
}

/** Eve mints a tokoin for her door, in the clear. Gives its id, as `OWNER/NUMBER`. */
export async function mint(node) {
  const folder = await newFolder();
  try {
    const example = JSON.parse(await readFile(join(root, 'examples/delivery.json'), 'utf8'));
    await writeFile(join(folder, 'policy.json'), JSON.stringify({ ...example, sealed: undefined }));
    return (await tokoin(node, '//Eve', 'create', join(folder, 'policy.json'))).tokoin;
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function waitForNotice(node) {
  const client = await polkadotJs.open(node.url);
  await until('a notice of the jammed bolt', async () => {
    const blocks = await Promise.all((await rawBlocks(node)).map(({ hash }) => client.read(hash)));
    return blocks.some(({ events }) => events.some(([, name]) => name === 'Noticed'));
  }).finally(client.close);
}

/** Ferdie visits Eve's door twice. The second time he walks on into the house, and the bolt jams behind him. */
export async function deliver(node) {
  const door = await prepareDoor(node, EVE);
  async function visit(scene, outcome) {
    await door.play(scene);
    const id = await mint(node);
    await tokoin(node, '//Eve', 'transfer', id, FERDIE);
    assert.equal((await tokoin(node, '//Ferdie', 'redeem', id)).outcome, outcome);
  }
  try {
    await tokoin(node, '//Eve', 'device', 'accept', door.requestFile);
    await tokoin(node, '//Dave', 'group', 'create', 'couriers');
    await tokoin(node, '//Dave', 'group', 'add', 'couriers', FERDIE);
    await door.start();
    await visit('delivery', 'success');
    await door.jam(true);
    await visit('trespass', 'over-privileged');
    await waitForNotice(node);
  } finally {
    await door.stop();
  }
}
