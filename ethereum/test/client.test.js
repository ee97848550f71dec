import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { after, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { createWalletClient, custom, http, keccak256, toHex, zeroAddress } from 'viem';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { until } from '../../clients/js/test/harness.js';
import { startAnvil } from '../tools/anvil.js';
import { DELIVERY } from '../tools/delivery.js';
import { BadInputError, compilePolicy, connect, primitives, UnreachableError } from '../tools/sdk.js';
import { house, reverts } from './house.js';

const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY';
const network = await startAnvil();
const contract = network.chain.contracts.tokoin;
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

describe('the client', () => {
  after(() => network.stop());

  test('each entry point loads only its own chain library', () => {
    const loads = (entry, library) => {
      const hook = `export const resolve = (name, context, next) => name.startsWith('${library}') ? Promise.reject(new Error('loads it')) : next(name, context)`;
      const program = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
        console.log(await import('${entry}').then(() => 'does not', (error) => error.message))`;
      return execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: path('../../clients/js') })
        .toString()
        .trim();
    };
    assert.equal(loads('@tokoin/sdk/ethereum', 'viem'), 'loads it');
    assert.equal(loads('@tokoin/sdk/ethereum', '@polkadot'), 'does not');
    assert.equal(loads('@tokoin/sdk', 'viem'), 'does not');
  });

  test('a sealed policy is refused, since this edition would publish it', () => {
    assert.throws(() => compilePolicy({ ...DELIVERY, sealed: true }, { couriers: 3 }), {
      name: 'PolicyError',
      message: /the Ethereum edition cannot seal/,
    });
  });

  test('the example policy file gives the same bytes as in the other edition, and its terms', () => {
    const file = Buffer.from(JSON.stringify(DELIVERY));
    const [what, terms, encoded] = compilePolicy(file, { couriers: 3 });
    assert.equal(encoded, primitives.encodePolicy(file, { couriers: 3 }));
    assert.deepEqual(what, { resource: 'front-door', action: 'unlock', zone: 'mud-area' });
    assert.deepEqual(terms, {
      ...{
        from: Date.parse('2026-01-01T05:00Z'),
        until: Date.parse('2046-01-01T05:00Z'),
        uses: 1,
        transfers: 2 ** 32 - 1,
      },
      ...{ visitSeconds: 300, presence: false, subject: zeroAddress, groups: [3, 0, 0, 0, 0, 0, 0, 0] },
    });
  });

  test('the terms hold only what every alternative of the policy needs', () => {
    const account = contract;
    const terms = (clauses) =>
      compilePolicy({ what: { resource: 'a', action: 'b' }, ...clauses }, { x: 1, y: 2, z: 3 })[1];
    const nested = terms({
      who: {
        all: [{ any: [{ all: [{ group: 'x' }, { account }] }, { group: 'y' }] }, { not: { account } }, { group: 'z' }],
      },
    });
    assert.deepEqual([nested.subject, nested.groups.filter(Boolean)], [zeroAddress, [3]]);
    assert.equal(terms({ who: { all: [{ group: 'x' }, { account }] } }).subject, account);
    assert.equal(terms({ when: { not: { from: '2200-01-01T00:00Z', until: '2201-01-01T00:00Z' } } }).from, 0);
  });

  test('an account in a policy is an Ethereum address, in an object, in text and in bytes', async () => {
    const { chain, owner, courier, policy } = await house(network);
    const file = policy({ who: { account: courier.address.toLowerCase() } });
    const saved = ['utf8', 'utf16le'].map((encoding) => Buffer.from(`\ufeff${JSON.stringify(file)}`, encoding));
    for (const input of [file, JSON.stringify(file, null, 2), ...saved]) {
      const { policy: recorded } = await chain.tokoin((await owner.create(input)).tokoin);
      assert.deepEqual(recorded.file.who, { account: courier.address });
    }
  });

  test('bad input is refused with its cause, and nothing is sent', async () => {
    const { chain, owner, courier, policy, mint } = await house(network);
    const { id } = await mint();
    const before = await network.rpc.getBlockNumber();
    const mistyped = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD';
    const cases = [
      [() => owner.create(policy({ when: { untill: '2200-01-01T00:00Z' } })), /untill/],
      [() => owner.create(policy({ who: { not: { account: ALICE } } })), /account of the other edition/],
      [() => owner.create(policy({ who: { account: mistyped } })), /wrong checksum/],
      [() => owner.create(policy({ if: { contract: ALICE } })), /no policy contracts/],
      [() => owner.createGroup('two\nlines'), /control characters/],
      [() => owner.acceptDevice('hello'), /tokoin-device-request-1/],
      [() => owner.retireDevice('0x12'), /64 hex digits/],
      [() => courier.transfer(id, ALICE), /not an Ethereum address/],
      [() => courier.transfer(id, owner.address, { lat: 91, lon: 0 }), /latitude/],
      [() => courier.redeem(id, { code: 'abc' }), /digits/],
      [() => chain.tokoin(`${owner.address}/4294967296`), /slash and a number/],
      [() => connect(network.url, { contract: owner.address }), /no Tokoin contract/],
      [() => connect(network.url, { contract, chainId: 1 }), /serves chain 31337, not 1/],
      [() => connect(network.url, { contract, confirmations: '2' }), /confirmations is a whole number/],
      [() => connect(network.url, { contract, pollMs: NaN }), /pollMs is a whole number/],
      [async () => chain.watch('all', () => {}, { fromBlock: 1.5 }), /fromBlock is a whole number/],
      [() => connect('ws://127.0.0.1:1', { contract }), /http/],
    ];
    for (const [call, message] of cases)
      await assert.rejects(call, (error) => error instanceof BadInputError && message.test(error.message));
    assert.equal(await network.rpc.getBlockNumber(), before);
  });

  test('an account with no ether is told so', async () => {
    await reverts(
      network.chain.as(privateKeyToAccount(generatePrivateKey())).createGroup('paupers'),
      'InsufficientFunds',
    );
  });

  test('a wallet client and an account of the endpoint sign too, also several calls at once', async () => {
    const wallet = createWalletClient({ account: await network.account('wallet'), transport: http(network.url) });
    const [unlocked] = await network.rpc.getAddresses();
    for (const [index, signer] of [wallet, unlocked].entries()) {
      const actor = network.chain.as(signer);
      await Promise.all(['a', 'b', 'c'].map((name) => actor.createGroup(`${name}${index}`)));
      assert.equal((await network.chain.group(`c${index}`)).manager, actor.address);
    }
  });

  test('a long list of members is added in batches, each member once', async () => {
    const { chain, owner, name } = await house(network);
    const members = Array.from({ length: 11 }, (_, index) => privateKeyToAccount(keccak256(toHex(index))).address);
    await owner.createGroup(name);
    await owner.addMembers(name, members.slice(0, 2));
    const { added, receipts } = await owner.addMembers(name, [...members, members[5]]);
    assert.deepEqual([added, receipts.length], [members.slice(2), 2]);
    await owner.removeMember(name, members[4]);
    assert.deepEqual(await chain.members(name), members.toSpliced(4, 1));
    assert.equal(await chain.isMember(name, members[4]), false);
  });

  test('a list has the live tokoins that an account owns or holds', async () => {
    const { chain, owner, courier, stranger, mint } = await house(network);
    const [kept, passed, revoked] = [await mint(), await mint({ transfers: 5 }), await mint()];
    await courier.transfer(passed.id, stranger.address);
    await owner.revoke(revoked.id);
    const ids = async ({ address }) => (await chain.list(address)).map(({ id }) => id);
    assert.deepEqual(
      [await ids(owner), await ids(courier), await ids(stranger)],
      [[passed.id, kept.id], [kept.id], [passed.id]],
    );
    assert.equal((await chain.tokoin(passed.id)).policy.transfers, 3);
  });

  test('a watch hears each entry once, also past a policy that is no policy', async () => {
    const { chain, owner, policy, call, mint } = await house(network);
    const heard = [];
    const stop = chain.watch('all', (entry) => heard.push(entry), {
      fromBlock: Number(await network.rpc.getBlockNumber()) + 1,
    });
    await call(owner, 'tokoin', 'create', ...compilePolicy(policy()).slice(0, 2), '0xdead');
    await owner.revoke((await mint()).id);
    await until('the revocation', () => heard.length >= 4).finally(stop);
    assert.deepEqual(
      heard.map(({ event }) => event),
      ['created', 'created', 'transferred', 'revoked'],
    );
    assert.deepEqual([heard[0].policy, heard[1].policy.uses], [null, 1]);
  });

  test('a redemption reports its progress, and ends when time alone ends the visit', async () => {
    const { courier, device, mint, say } = await house(network);
    const { id } = await mint({ how: { within: '1m' } });
    const stages = [];
    const redeem = () => courier.redeem(id, { onProgress: ({ stage }) => stages.push(stage) });
    const reach = (count) => until('the next stage', () => stages.length >= count);

    const unclaimed = redeem();
    await reach(1);
    await network.pass(30);
    assert.deepEqual([(await unclaimed).code, (await unclaimed).entry], ['NotClaimed', null]);

    const abandoned = redeem();
    await reach(2);
    await device.look();
    await say(device.claim());
    await say({ alert: { violation: 'overtime' } });
    await reach(4);
    await network.pass(660);
    assert.equal((await abandoned).outcome, 'unattested');
    assert.deepEqual(stages, ['presented', 'presented', 'open', 'alert']);
  });

  test("a redemption waits for its refusal when the endpoint's logs lag behind its state", async () => {
    let [lags, hidden] = [false, 0];
    const request = async (call) =>
      lags && call.method === 'eth_getLogs' && ++hidden <= 5 ? [] : network.rpc.request(call);
    const { courier, device, mint } = await house(
      network,
      await connect(custom({ request }), { contract, pollMs: 20 }),
    );
    const { id } = await mint();
    const outcome = courier.redeem(id);
    await until('the visit', () => device.look().then(() => device.visit));
    const refusal = device.sign({ refuse: 'CameraUnavailable' });
    lags = true;
    await network.chain.as(await network.account('gateway')).sendDeviceMessage(refusal);
    assert.equal((await outcome).code, 'CameraUnavailable');
  });

  test('the deploy tool prints a contract that works, and never quotes a bad key', async () => {
    const deploy = (input) =>
      spawnSync(process.execPath, [path('../tools/deploy.js'), network.url, '45'], { input, encoding: 'utf8' });
    await network.account('founder');
    const { stdout } = deploy(`${keccak256(toHex('founder'))}\n`);
    assert.notEqual((await connect(network.url, { contract: stdout })).genesis, network.chain.genesis);
    const { status, stderr } = deploy(`0x${'f'.repeat(64)}`);
    assert.deepEqual([status, stderr], [2, 'error: expected a secret key on standard input: 0x and 64 hex digits\n']);
  });

  test('a call that is sent and never mined is in doubt, and an endpoint that is gone is out of reach', async () => {
    const impatient = await connect(network.url, { contract, timeoutMs: 5000, pollMs: 100 });
    const actor = impatient.as(await network.account('impatient'));
    await network.rpc.setAutomine(false);
    await assert.rejects(actor.createGroup('never'), (error) => error instanceof UnreachableError && error.inDoubt);
    await network.stop();
    await assert.rejects(impatient.now(), (error) => error instanceof UnreachableError && !error.inDoubt);
  });
});
