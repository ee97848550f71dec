// What most tests start from: a chain, its people, and a door that Eve owns.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after } from 'node:test';

import { connect, Keyring } from '@tokoin/sdk';

import { prepareDoor, root, startNode } from './harness.js';

/** The example, in the clear. */
export const delivery = JSON.parse(await readFile(join(root, 'examples/delivery.json'), 'utf8'));
delete delivery.sealed;
export const anyone = { what: delivery.what };

export async function startWorld(doorOptions) {
  const node = await startNode();
  const chain = await connect(node.url, { timeoutMs: 120_000 });
  const keyring = new Keyring({ type: 'sr25519' });
  const person = (name) => chain.as(keyring.addFromUri(`//${name}`));
  const [member, seller, carrier, owner, courier] = ['Alice', 'Bob', 'Dave', 'Eve', 'Ferdie'].map(person);
  const door = await prepareDoor(node, owner.address, doorOptions);
  after(() => Promise.all([chain.disconnect(), door.stop()]).finally(node.stop));

  const { registration } = await owner.acceptDevice(door.request);
  await carrier.createGroup('couriers');
  await carrier.addMembers('couriers', [courier.address]);

  /** Mints a tokoin and hands it over. */
  async function give(to, policy = delivery) {
    const { tokoin } = await owner.create(policy);
    await owner.transfer(tokoin, to.address);
    return tokoin;
  }
  return { node, chain, keyring, door, registration, person, member, seller, carrier, owner, courier, give };
}

/** Lets `answer` stand between a client and its node. */
export function intercept(client, answer) {
  const { provider } = client.api._rpcCore;
  const send = provider.send.bind(provider);
  provider.send = async (method, params, ...rest) =>
    answer(method, params, (sent = params) => send(method, sent, ...rest));
}
