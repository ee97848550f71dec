// How long the SDK takes to list 1,000 tokoins, each with a policy of its own, from a development node.
import { connect, encodePolicy, filterTokoins, Keyring } from '@tokoin/sdk';

import { prepareDoor, startNode } from '../test/harness.js';

const [TOKOINS, BATCH, RUNS] = [1000, 50, 11];

const node = await startNode();
const chain = await connect(node.url, { timeoutMs: 120_000 });
const owner = chain.as(new Keyring({ type: 'sr25519' }).addFromUri('//Eve'));
const door = await prepareDoor(node, owner.address);

async function inBatches(call) {
  for (let first = 1; first <= TOKOINS; first += BATCH) {
    await owner.submit(chain.api.tx.utility.batchAll(Array.from({ length: BATCH }, (_, n) => call(first + n))));
  }
}

async function measure(what, work) {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    times.push(Math.round(performance.now() - start));
  }
  console.log(`${what}: first ${times[0]} ms, median ${times.sort((a, b) => a - b)[RUNS >> 1]} ms`);
}

const list = (options) => async () => {
  const { length } = await chain.list(owner.address, options);
  if (length !== TOKOINS) throw new Error(`the list has ${length} tokoins`);
};

try {
  await owner.acceptDevice(door.request);
  await owner.createGroup('couriers');
  await owner.addMembers('couriers', [owner.address]);
  const ids = { couriers: (await chain.group('couriers')).id };
  const policy = (uses) => ({
    what: { resource: 'front-door', action: 'unlock' },
    who: { group: 'couriers' },
    when: { zone: 'America/New_York', days: 'mon-fri', between: ['09:00', '17:00'] },
    where: { circle: { lat: 38.9, lon: -77.0489, radius_m: 50 } },
    how: { within: '5m', stay_in: 'mud-area' },
    uses,
  });
  await inBatches((number) => chain.api.tx.tokoin.create(encodePolicy(policy(number), ids)));
  await measure('1,000 live tokoins', list({ role: 'redeemable' }));
  const listed = await chain.list(owner.address);
  const labels = Object.fromEntries(listed.map(({ id, number }) => [id, `Flat ${number}`]));
  await measure('a search by words', () => filterTokoins(listed, { search: 'flat 7' }, { labels }));
  await measure('a search by time', () => filterTokoins(listed, { from: Date.now() }));
  await inBatches((number) => chain.api.tx.tokoin.revoke({ owner: owner.address, number }));
  await measure('1,000 ended tokoins', list({ ended: true }));
  await measure('a call, until final', () => owner.submit(chain.api.tx.system.remark('0x00')));
} finally {
  await Promise.all([chain.disconnect(), door.stop()]);
  await node.stop();
}
