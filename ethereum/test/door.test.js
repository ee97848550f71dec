// The real `taco`, built with the feature `ethereum`, guards a door on anvil.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { run, until } from '../../clients/js/test/harness.js';
import { keyOf, startAnvil } from '../tools/anvil.js';
import { DELIVERY } from '../tools/delivery.js';
import { prepareDoor } from '../tools/door.js';
import { compilePolicy, tokoinAbi, tokoinIdOf } from '../tools/sdk.js';

const ANYONE = { ...DELIVERY, who: undefined };

/** A chain of its own, and a registered door on it that is not yet started. */
async function fit(t, { endpoint, ...options } = {}) {
  const network = await startAnvil();
  t.after(() => network.stop());
  // However slow the machine, no claim is late unless a test makes it so.
  Object.assign(network, await network.deploy({ claimSeconds: 600 }));
  const { chain } = network;
  const account = await network.account('owner');
  const [owner, courier] = [chain.as(account), chain.as(await network.account('courier'))];
  const settings = { claim_seconds: 300, rpc: (await endpoint?.(network)) ?? network.url, ...options.settings };
  const door = await prepareDoor(network, owner.address, { speed: 4, ...options, settings });
  t.after(() => door.stop('SIGKILL'));
  const { request, gas_account: gasAccount } = await door.init();
  await owner.acceptDevice(request);
  await network.fund(gasAccount);

  const prints = (pattern, since) => door.controller.prints(pattern, since);
  const start = () => door.start().then(() => prints(/ ready /));
  const mint = async (policy) => (await owner.create(policy)).tokoin;
  return { network, chain, account, owner, courier, door, gasAccount, prints, start, mint };
}

/** An endpoint that passes everything on to anvil, and lets `change` alter the answers. */
const through = (t, change) => async (network) => {
  const server = createServer(async (request, response) => {
    try {
      const body = await text(request);
      const answer = await fetch(network.url, {
        method: 'POST',
        body,
        headers: { 'content-type': 'application/json' },
      });
      response.end(change(JSON.parse(body).method, await answer.text()));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
};

describe('the door', { concurrency: 2 }, () => {
  test("a member's delivery opens the door once, and the chain names the evidence that the device keeps", async (t) => {
    const { owner, courier, door, start, mint, prints } = await fit(t);
    await start();
    await owner.createGroup('couriers');
    await owner.addMembers('couriers', [courier.address]);
    const id = await mint(DELIVERY);
    await owner.transfer(id, courier.address);

    const { outcome, evidence } = await courier.redeem(id);
    assert.equal(outcome, 'success');
    assert.equal((await courier.redeem(id)).code, 'Spent');
    assert.equal(await door.unlocks(), 1);
    await prints(new RegExp(`${courier.address} redeems ${id}, seen at block`));
    assert.doesNotMatch(door.controller.log(), /proved/);
    const exported = JSON.parse((await door.taco('export', evidence, door.file('visit.bundle'))).stdout);
    assert.deepEqual([exported.digest, exported.tokoin], [evidence, id]);
  });

  test("the manual's example is clients/js/examples/ethereum.js, and delivers", async (t) => {
    const example = new URL('../../clients/js/examples/ethereum.js', import.meta.url);
    const manual = await readFile(new URL('../../docs/ethereum.md', import.meta.url), 'utf8');
    assert.ok(manual.includes(await readFile(example, 'utf8')));
    const { network, chain, start } = await fit(t);
    await start();
    const env = {
      RPC_URL: network.url,
      CONTRACT: chain.contracts.tokoin,
      OWNER_KEY: keyOf('owner'),
      COURIER_KEY: keyOf('courier'),
    };
    const printed = await run(process.execPath, [fileURLToPath(example)], { env });
    assert.equal(printed.replaceAll('\n', ' '), 'success created transferred presented claimed attested spent ');
  });

  test('a trespass is an alert on the chain before it is a verdict', async (t) => {
    const { chain, owner, door, start, mint } = await fit(t);
    await door.play('trespass');
    await start();
    const id = await mint(ANYONE);
    assert.equal((await owner.redeem(id)).outcome, 'over-privileged');
    assert.match((await chain.audit(id)).map(({ event }) => event).join(' '), /claimed (alerted )+attested spent$/);
  });

  test('the door evaluates what the contract cannot, from the newest policy', async (t) => {
    const { chain, owner, courier, door, start, mint } = await fit(t, { tables: '[display]\nfile = "code.txt"\n' });
    await start();
    await owner.createGroup('couriers');
    const id = await mint(ANYONE);
    const inTwoDays = new Date((await chain.now()) + 2 * 86_400_000).toLocaleDateString('en', {
      weekday: 'short',
      timeZone: 'UTC',
    });
    const code = async () => (await readFile(door.file('code.txt'), 'utf8')).trim();
    const cases = [
      [{ where: { circle: { lat: 48.85, lon: 2.35, radius_m: 50 } } }, 'OutsideArea'],
      [{ when: { zone: 'UTC', days: [inTwoDays.toLowerCase()] } }, 'OutsideHours'],
      [{ who: { not: { account: owner.address } } }, 'ExcludedSubject'],
      [{ who: { any: [{ group: 'couriers' }, { account: courier.address }] } }, 'NoWitness'],
    ];
    for (const [clauses, refusal] of cases) {
      await owner.modify(id, { ...ANYONE, ...clauses });
      const { code, entry } = await owner.redeem(id);
      assert.equal(code, refusal);
      assert.notEqual(entry.visit, null);
    }
    const second = await mint({ ...ANYONE, presence: true });
    assert.equal((await owner.redeem(second, { code: '999999999' })).code, 'WrongDoorCode');
    assert.equal(await door.unlocks(), 0);

    await owner.addMembers('couriers', [owner.address]);
    await owner.modify(id, { ...ANYONE, ...cases[3][0], presence: true });
    assert.equal((await owner.redeem(id, { code: await code() })).outcome, 'success');
  });

  test('terms that are wider than their policy open nothing, nor does a policy that is none', async (t) => {
    const { network, chain, account, owner, door, start, prints } = await fit(t);
    await start();
    await owner.createGroup('couriers');
    const [what, terms] = compilePolicy(ANYONE);
    const create = async (policy) => {
      const call = {
        address: chain.contracts.tokoin,
        abi: tokoinAbi,
        functionName: 'create',
        args: [what, terms, policy],
        account,
      };
      const { request, result } = await network.rpc.simulateContract(call);
      await network.rpc.waitForTransactionReceipt({ hash: await network.rpc.writeContract(request) });
      return tokoinIdOf(result);
    };
    assert.equal((await owner.redeem(await create(compilePolicy(DELIVERY, { couriers: 1 })[2]))).code, 'NoWitness');

    const redemption = owner.redeem(await create('0xdead'));
    await prints(/policy is unfit: it does not decode/);
    await network.pass(600);
    assert.equal((await redemption).code, 'NotClaimed');
    assert.equal(await door.unlocks(), 0);
  });

  test('a policy that does not have the stored hash keeps the door shut', async (t) => {
    const [near, far] = [38.9, 48.9].map((lat) => ({
      ...ANYONE,
      where: { circle: { ...DELIVERY.where.circle, lat } },
    }));
    let isAltering = true;
    const alter = (method, answer) =>
      method === 'eth_getLogs' && isAltering
        ? answer.replace(...[far, near].map((policy) => compilePolicy(policy)[2].slice(2)))
        : answer;
    const { owner, door, start, mint, prints } = await fit(t, { endpoint: through(t, alter) });
    await start();
    const redemption = owner.redeem(await mint(far));
    await prints(/no event holds a policy with the presented tokoin's hash/);
    isAltering = false;
    assert.equal((await redemption).code, 'OutsideArea');
    assert.equal(await door.unlocks(), 0);
  });

  test('the door outlasts an endpoint that answers nonsense, and says so', async (t) => {
    let nonsense;
    const { owner, door, start, mint, prints } = await fit(t, {
      endpoint: through(t, (_, answer) => nonsense ?? answer),
    });
    await start();
    const cases = [
      ['<html>busy</html>', /answers 200 OK with no JSON-RPC/],
      ['{"result": null}', /is no number in range/],
      ['{"error": {"code": -32005, "message": "slow\\ndown"}}', /slow\\ndown/],
      ['{"result": "0x7a69"}', /no Tokoin contract/],
      [' '.repeat(5_000_000), /limit/],
    ];
    for (const [answer, complaint] of cases) {
      const since = door.controller.log().length;
      nonsense = answer;
      await prints(complaint, since);
    }
    nonsense = undefined;
    assert.equal((await owner.redeem(await mint(ANYONE))).outcome, 'success');
  });

  test('the door opens only once its claim has its confirmations', async (t) => {
    const { network, chain, owner, door, mint, prints } = await fit(t, { settings: { confirmations: 2 } });
    const mine = () => network.rpc.mine({ blocks: 1 });
    const id = await mint(ANYONE);
    await mine();
    await door.start();
    await prints(/ ready /);
    const stages = [];
    const redemption = owner.redeem(id, { onProgress: ({ stage }) => stages.push(stage) });
    await until('the redemption', () => stages.length === 1);
    await mine().then(mine);
    await until('the claim', () => stages.length === 2);
    await mine().then(mine);

    const [, seen] = await prints(/the claim is seen at block (\d+)/);
    assert.equal((await redemption).outcome, 'success');
    const [presented, claimed, attested] = (await chain.audit(id)).slice(1).map(({ block }) => block);
    assert.deepEqual([claimed, attested, Number(seen)], [presented + 3, claimed + 3, claimed]);
  });

  test('a claim that sticks opens nothing, and its withdrawal takes its place at a higher fee', async (t) => {
    const { network, chain, owner, door, gasAccount, start, mint, prints } = await fit(t, {
      settings: { claim_seconds: 5 },
    });
    const id = await mint(ANYONE);
    const stages = [];
    const redemption = owner.redeem(id, { onProgress: ({ stage }) => stages.push(stage) });
    await until('the redemption', () => stages.length === 1);
    await network.rpc.setAutomine(false);
    await start();
    const waiting = async () => {
      const { pending } = await network.rpc.getTxpoolContent();
      return Object.entries(pending).find(([sender]) => sender.toLowerCase() === gasAccount.toLowerCase())?.[1][0];
    };
    const claim = await until('the claim', waiting);
    await prints(/verdict +not-opened/);
    await until('its replacement', async () => (await waiting())?.input !== claim.input);
    assert.ok(BigInt((await waiting()).maxFeePerGas) > BigInt(claim.maxFeePerGas));

    await network.rpc.mine({ blocks: 1 });
    assert.equal((await redemption).outcome, 'not-opened');
    assert.deepEqual([await door.unlocks(), (await chain.tokoin(id)).usesLeft], [0, 1]);
  });

  test('a door that is killed during a visit reports it after a restart, even late, and opens no more', async (t) => {
    const { network, chain, owner, door, start, mint, prints } = await fit(t, { speed: 1, fps: 1 });
    await start();
    const id = await mint(ANYONE);
    const redemption = owner.redeem(id);
    await prints(/ unlocked /);
    await door.controller.stop('SIGKILL');
    await network.pass(900);
    assert.equal((await redemption).outcome, 'unattested');

    await start();
    await prints(/ closed /);
    const { event, verdict, late } = (await chain.audit(id)).at(-1);
    assert.deepEqual([event, verdict, late, await door.unlocks()], ['attested', 'monitoring-lost', true, 1]);
  });

  test('a door with no ether stays shut, and the doctor says why', async (t) => {
    const { network, owner, door, gasAccount, start, mint, prints } = await fit(t);
    const findings = async () => {
      const { stdout } = await door.taco('doctor').catch((failure) => failure);
      return Object.fromEntries(
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line))
          .map((finding) => [finding.check, finding]),
      );
    };
    await network.rpc.setBalance({ address: gasAccount, value: 0n });
    const { chain, gas } = await findings();
    assert.deepEqual([chain.ok, gas.ok], [true, false]);
    assert.match(gas.text, new RegExp(`${gasAccount} holds 0.000000 ether`));

    await start();
    const redemption = owner.redeem(await mint(ANYONE));
    await prints(/takes no message: .*funds/i);
    assert.equal(await door.unlocks(), 0);
    await network.fund(gasAccount);
    assert.equal((await redemption).outcome, 'success');
    assert.equal((await findings()).gas.ok, true);
  });

  test('a retired door says so', async (t) => {
    const { owner, door, start, prints } = await fit(t);
    await start();
    await owner.retireDevice((await door.init()).device);
    await prints(/the owner has retired this device/);
  });

  test('a wrong setting is named', async (t) => {
    const { owner, door, prints } = await fit(t);
    const good = await readFile(door.file('taco.toml'), 'utf8');
    const set = (from, to) => writeFile(door.file('taco.toml'), good.replace(from, to));
    const cases = [
      ['version = 1', 'version = 1\nnode = "ws://127.0.0.1:9944"', /takes the place of `node`/],
      [owner.address, '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY', /starts with 0x/],
      [owner.address, '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD', /wrong checksum/],
      [/contract = .*/, 'contract = "0x12"', /line \d+: not an Ethereum address/],
      ['confirmations = 0', '', /missing field `confirmations`/],
      ['claim_seconds = 300', 'claim_seconds = 601', /expected 5 to 600/],
      [/\[ethereum][^]*/, '', /needs \[ethereum]/],
    ];
    for (const [from, to, message] of cases) {
      await set(from, to);
      await assert.rejects(door.init(), ({ code, stderr }) => code === 2 && message.test(stderr));
    }
    await set('chain_id = 31337', 'chain_id = 1');
    await door.start();
    await prints(/it serves chain 31337, and `chain_id` is 1/);
  });
});
