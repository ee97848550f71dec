import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keccak256 } from 'viem';
import { Device, present } from '../../tools/device.js';
import { connect } from '../../tools/sdk.js';
import { house, reverts } from '../house.js';

const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

export function tests(network) {
  test("a claim that is not the device's own reverts, and spends nothing", async () => {
    const { chain, device, stranger, presented, say } = await house(network);
    const { id } = await presented();
    await reverts(say(device.claim(), { secret: keccak256('0x01') }), 'BadSignature');
    await reverts(say(device.claim({ urpo: keccak256('0x') })), 'OutOfTurn');

    const signed = device.sign(device.claim());
    const highS = (P256_ORDER - BigInt(`0x${signed.slice(-64)}`)).toString(16).padStart(64, '0');
    await reverts(stranger.sendDeviceMessage(signed.slice(0, -64) + highS), 'BadSignature');
    await reverts(stranger.sendDeviceMessage(signed.slice(0, -128) + '00'.repeat(64)), 'BadSignature');
    assert.equal((await chain.tokoin(id)).usesLeft, 1);
    await stranger.sendDeviceMessage(signed);
    assert.equal((await chain.tokoin(id)).usesLeft, 0);
  });

  test('a message with any byte changed, added or missing reverts with a named error', async () => {
    const { device, stranger, presented } = await house(network);
    await presented();
    const signed = device.sign(device.claim({ fix: { lat: -33.9, lon: 151.2, accuracy_m: 4 } }));
    const variants = [`${signed}00`, signed.slice(0, -2), '0x'];
    for (let at = 2; at < signed.length; at += 2)
      variants.push(signed.slice(0, at) + (signed[at] === 'f' ? '0' : 'f') + signed.slice(at + 1));
    for (const variant of variants) {
      await assert.rejects(stranger.sendDeviceMessage(variant), ({ code }) =>
        ['Malformed', 'UnknownDevice', 'BadSignature'].includes(code),
      );
    }
    await stranger.sendDeviceMessage(signed);
  });

  test('a refusal with a reason that the client does not know leaves the trail readable', async () => {
    const { device, stranger, presented, events } = await house(network);
    for (const refusal of ['0000ff', '01ff']) {
      const { id } = await presented();
      const head = device.sign({ refuse: 'NotOffered' }).slice(0, -2 * 65);
      await stranger.sendDeviceMessage(device.signBytes('tokoin/message/1', head + refusal));
      assert.equal((await events(id)).at(-1), 'Unknown');
    }
  });

  test("a claim records the device's fix, and a verdict its evidence", async () => {
    const { chain, device, presented, say } = await house(network);
    const { id } = await presented();
    const [fix, evidence] = [{ lat: -33.9, lon: 151.2, accuracy_m: 4.5 }, keccak256('0x07')];
    await say(device.claim({ fix }));
    await say(device.verdict('success', { evidence }));
    const [claimed, attested] = (await chain.audit(id)).slice(3);
    assert.deepEqual([claimed.fix, attested.evidence], [fix, evidence]);
  });

  test('messages of an earlier visit cannot be replayed at the next', async () => {
    const { device, courier, stranger, presented } = await house(network);
    const { id } = await presented({ uses: 2 });
    const [claim, verdict] = [device.claim(), device.verdict('not-opened')].map((report) => device.sign(report));
    await stranger.sendDeviceMessage(claim);
    await reverts(stranger.sendDeviceMessage(claim), 'OutOfTurn');
    await stranger.sendDeviceMessage(verdict);
    assert.equal(await present(courier, id), 'presented');
    await reverts(stranger.sendDeviceMessage(claim), 'NoSuchVisit');
    await reverts(stranger.sendDeviceMessage(verdict), 'NoSuchVisit');
  });

  test("a device cannot speak of another's visit", async () => {
    const [here, there] = [await house(network), await house(network)];
    await here.presented();
    there.device.visit = here.device.visit;
    await reverts(there.say(there.device.claim()), 'NoSuchVisit');
    const unknown = Object.assign(new Device(here.chain, here.owner.address, 'never registered'), {
      visit: here.device.visit,
    });
    await reverts(here.stranger.sendDeviceMessage(unknown.sign(unknown.claim())), 'UnknownDevice');
  });

  test('a message cannot be replayed on a twin contract, nor on a fork with another chain id', async (t) => {
    const twins = [network.chain, (await network.deploy()).chain];
    const account = await network.account('owner of twins');
    const devices = [];
    for (const chain of twins) {
      const [owner, device] = [chain.as(account), new Device(chain, account.address, 'twin')];
      await owner.acceptDevice(device.request());
      await present(owner, (await owner.create({ what: { resource: 'twin', action: 'unlock' } })).tokoin);
      await device.look();
      devices.push(device);
    }
    assert.deepEqual(devices[0].claim(), devices[1].claim());
    const signed = devices[0].sign(devices[0].claim());
    await reverts(twins[1].as(account).sendDeviceMessage(signed), 'BadSignature');

    const setChainId = (id) => network.rpc.request({ method: 'anvil_setChainId', params: [id] });
    t.after(() => setChainId(network.chainId));
    await setChainId(7);
    const fork = await connect(network.url, { contract: twins[0].contracts.tokoin, chainId: 7 });
    await reverts(fork.as(account).sendDeviceMessage(signed), 'BadSignature');
    await setChainId(network.chainId);
    await twins[0].as(account).sendDeviceMessage(signed);
  });
}
