import assert from 'node:assert/strict';
import { test } from 'node:test';
import { concat, encodePacked, keccak256, slice } from 'viem';
import { Device } from '../../tools/device.js';
import { toAccount } from '../../tools/sdk.js';
import { house, reverts } from '../house.js';

const bytesOf = (request) => request.trim().split(':')[1];

/** The revision in which `device` takes on the key of `other`. The SDK signs none such. */
function takingKey(device, other, revision = 1) {
  const body = concat([
    device.id,
    slice(bytesOf(other.request({ owner: toAccount(device.owner), name: device.name, revision })), 32, -64),
  ]);
  return device.signBytes('tokoin/registration/1', body);
}

export function tests(network) {
  test('a request is taken once, and only from the owner that it names', async () => {
    const { chain, owner, stranger, device } = await house(network);
    await reverts(owner.acceptDevice(device.request()), 'WrongRevision');
    await reverts(owner.acceptDevice(device.request({ revision: 2 })), 'WrongRevision');
    await reverts(stranger.acceptDevice(device.request({ revision: 1 })), 'OtherOwner');
    const stolen = new Device(chain, stranger.address, device.name);
    await reverts(stranger.acceptDevice(stolen.request({ revision: 1 })), 'OtherOwner');
  });

  test('a request for another chain or contract is refused', async () => {
    const { chain, owner } = await house(network);
    const domain = (id, contract) =>
      keccak256(encodePacked(['string', 'uint256', 'address'], ['tokoin/ethereum/1', id, contract]));
    assert.equal(chain.genesis, domain(31337n, chain.contracts.tokoin));
    const device = new Device(chain, owner.address, 'garage');
    for (const genesis of [domain(1n, chain.contracts.tokoin), domain(31337n, chain.contracts.groups)]) {
      await reverts(owner.acceptDevice(device.request({ genesis })), 'BadDeviceSignature');
    }
    await owner.acceptDevice(device.request());
    assert.equal((await chain.device(device.id)).owner, owner.address);
  });

  test('a request with any byte changed, added or missing reverts with a named error', async () => {
    const { chain, owner, call } = await house(network);
    const bytes = bytesOf(new Device(chain, owner.address, 'shed').request());
    const variants = [`${bytes}00`, bytes.slice(0, -2), '0x'];
    for (let at = 2; at < bytes.length; at += 6)
      variants.push(bytes.slice(0, at) + (bytes[at] === 'f' ? '0' : 'f') + bytes.slice(at + 1));
    for (const variant of variants) {
      await assert.rejects(
        call(owner, 'registry', 'registerDevice', variant),
        /Error: (Malformed|OtherOwner|WrongRevision|BadDeviceSignature)\(/,
      );
    }
    await call(owner, 'registry', 'registerDevice', bytes);
  });

  test('a revision frees the resources that it drops, and no two devices guard one', async () => {
    const { chain, owner, device, name, policy } = await house(network);
    const second = new Device(chain, owner.address, `second ${name}`);
    await reverts(owner.acceptDevice(second.request({ name })), 'ResourceTaken');
    const longest = 'n'.repeat(64);
    await owner.acceptDevice(device.request({ revision: 1, name: longest }));
    await reverts(owner.create(policy()), 'UnknownResource');
    await owner.acceptDevice(second.request({ name }));

    const deviceOf = async (clauses) => (await chain.tokoin((await owner.create(policy(clauses))).tokoin)).device;
    assert.equal(await deviceOf(), second.id);
    assert.equal(await deviceOf({ what: { resource: longest, action: 'unlock' } }), device.id);
  });

  test('a zone needs an area and a standard pattern, and a name counts once', async () => {
    const { owner, device } = await house(network);
    const zone = { name: 'hall', x0: 5, y0: 300, x1: 400, y1: 301 };
    const revise = (resource, more) =>
      owner.acceptDevice(
        device.request({
          revision: 1,
          resources: [{ name: 'door', actions: ['unlock'], zones: [zone], ...resource }],
          ...more,
        }),
      );
    await reverts(revise({ zones: [{ ...zone, x1: 5 }] }), 'BadZone');
    await reverts(revise({ zones: [{ ...zone, y1: 299 }] }), 'BadZone');
    await reverts(revise({}, { patternDigest: null }), 'BadZone');
    await reverts(revise({ zones: [zone, zone] }), 'BadName');
    await reverts(revise({ actions: ['unlock', 'unlock'] }), 'BadName');
    await revise({});
  });

  test("after a change of key only the new one counts, until that key's own device is retired", async () => {
    const [{ owner, device, call, presented, say }, there] = [await house(network), await house(network)];
    await call(owner, 'registry', 'registerDevice', takingKey(device, there.device));
    await presented();
    await reverts(say(device.claim()), 'BadSignature');
    device.secret = there.device.secret;
    await say(device.claim());

    await there.owner.retireDevice(there.device.id);
    await reverts(say(device.verdict('success')), 'BadSignature');
    const fresh = new Device(there.chain, owner.address, `fresh ${device.name}`);
    await reverts(call(owner, 'registry', 'registerDevice', takingKey(device, fresh, 2)), 'Retired');
  });

  test("nobody bars another's key by taking it on and retiring", async () => {
    const [here, there] = [await house(network), await house(network)];
    await here.call(here.owner, 'registry', 'registerDevice', takingKey(here.device, there.device));
    await here.owner.retireDevice(here.device.id);
    const { id } = await there.presented();
    await there.say(there.device.claim());
    assert.equal((await there.chain.tokoin(id)).state, 'in-use');
  });

  test('a replaced device never comes back, and its tokoins do not open its successor', async () => {
    const { chain, owner, device, name, mint } = await house(network);
    const { id } = await mint();
    const successor = new Device(chain, owner.address, `successor of ${name}`);
    await owner.replaceDevice(device.id, successor.request({ name }));
    assert.equal((await chain.tokoin(id)).state, 'revoked');
    assert.equal((await chain.tokoin((await mint()).id)).device, successor.id);
    await reverts(owner.acceptDevice(device.request({ revision: 1, name: 'cellar' })), 'Retired');
    await reverts(owner.retireDevice(device.id), 'Retired');
    await reverts(owner.retireDevice(keccak256('0x')), 'UnknownDevice');
  });
}
