// released-sdk.js SDK URL: a delivery at the example door and a change of its group, by the SDK in that file.
import assert from 'node:assert/strict';

const [sdk, url] = process.argv.slice(2);
const { connect, Keyring } = await import(sdk);
const chain = await connect(url);
const keyring = new Keyring({ type: 'sr25519' });
const [owner, courier, manager, helper] = ['//Eve', '//Ferdie', '//Dave', '//Charlie'].map((uri) =>
  chain.as(keyring.addFromUri(uri)),
);

const what = { resource: 'front-door', action: 'unlock' };
const { tokoin } = await owner.create({ what, who: { group: 'couriers' }, how: { within: '5m', stay_in: 'mud-area' } });
await owner.transfer(tokoin, courier.address);
assert((await chain.list(courier.address)).some(({ id }) => id === tokoin));
assert.equal((await courier.redeem(tokoin)).outcome, 'success');
const trail = (await chain.verifyAudit(tokoin)).entries.map(({ event }) => event);
assert.deepEqual(trail, ['created', 'transferred', 'presented', 'claimed', 'attested', 'spent']);

await manager.addMembers('couriers', [helper.address]);
assert.equal(await chain.isMember('couriers', helper.address), true);
await manager.removeMember('couriers', helper.address);
assert.equal(await chain.isMember('couriers', helper.address), false);
await chain.disconnect();
