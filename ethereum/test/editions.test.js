// Runs the one table against a real `tokoin-node` and against the contracts on anvil.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { connect, Keyring } from '../../clients/js/dist/index.js';
import { startNode, until } from '../../clients/js/test/harness.js';
import { startAnvil } from '../tools/anvil.js';
import { Device, present } from '../tools/device.js';
import { RefusedError } from '../tools/sdk.js';
import { scenarios } from './scenarios.js';

const ROLES = { owner: '//Alice', seller: '//Bob', carrier: '//Charlie', courier: '//Dave', relief: '//Eve' };
/** Time enough for a few calls on a loaded machine, and less than the claim window. */
const SOON_MS = 25_000;

const actorsOf = async (chain, signerOf) =>
  Object.fromEntries(await Promise.all(Object.keys(ROLES).map(async (role) => [role, chain.as(await signerOf(role))])));

async function substrate() {
  const node = await startNode();
  const chain = await connect(node.url, { timeoutMs: 180_000 });
  const keyring = new Keyring({ type: 'sr25519' });
  return {
    chain,
    actors: await actorsOf(chain, (role) => keyring.addFromUri(ROLES[role])),
    async report(signed, id) {
      const { length } = await chain.audit(id);
      await chain.sendDeviceMessage(signed);
      await until('the message to be recorded', async () => (await chain.audit(id)).length > length);
    },
    reach: (time) => until('the time to come', async () => (await chain.now()) >= time),
    settle: () => {},
    stop: async () => (await chain.disconnect(), node.stop()),
  };
}

async function ethereum() {
  const { chain, account, pass, stop } = await startAnvil();
  const anyone = chain.as(await account('anyone'));
  return {
    chain,
    actors: await actorsOf(chain, account),
    report: (signed) => anyone.sendDeviceMessage(signed),
    reach: async (time) => pass(Math.ceil((time - (await chain.now())) / 1000) + 1),
    settle: (id) => anyone.settle(id),
    stop,
  };
}

async function play(edition, scenario, name) {
  const { chain, actors } = edition;
  const address = (role) => actors[role].address;
  const device = new Device(chain, address('owner'), name);
  await actors.owner.acceptDevice(device.request());
  if (JSON.stringify(scenario.policy ?? {}).includes('GROUP')) {
    await actors.carrier.createGroup(name);
    await actors.carrier.addMembers(name, ['courier', 'relief'].map(address));
  }

  const soon = (await chain.now()) + SOON_MS;
  const meanings = {
    GROUP: name,
    SOON: new Date(soon).toISOString(),
    owner: address('owner'),
    courier: address('courier'),
  };
  const policy = (clauses) =>
    JSON.stringify(
      { ...clauses, what: { resource: name, action: 'unlock', ...clauses.what } },
      (_, value) => (typeof value === 'string' && meanings[value]) || value,
    );
  let id;
  const say = (report) => edition.report(device.sign(report), device.visit.tokoin);
  const graded = (text) => text.split(' ');
  const moves = {
    create: async (actor, clauses) => ({ tokoin: id } = await actor.create(policy(clauses))),
    transfer: (actor, to) => actor.transfer(id, address(to)),
    modify: (actor, clauses) => actor.modify(id, policy(clauses)),
    revoke: (actor) => actor.revoke(id),
    redeem: (actor, options) => present(actor, id, options).finally(() => device.look()),
    addMember: (actor, role) => actor.addMembers(name, [address(role)]),
    removeMember: (actor, role) => actor.removeMember(name, address(role)),
    handOverGroup: (actor, role) => actor.handOverGroup(name, address(role)),
    retireDevice: (actor) => actor.retireDevice(device.id),
    wait: (_, time) => edition.reach(time === 'SOON' ? soon : device.visit.deadline),
    claim: () => say(device.claim()),
    refuse: (_, refuse) => say({ refuse }),
    alert: (_, text) => say({ alert: { violation: graded(text)[0], severity: graded(text)[1] } }),
    verdict: (_, text) => say(device.verdict(graded(text)[0], { severity: graded(text)[1] })),
    forgetfulVerdict: (_, verdict) => say(device.verdict(verdict, { nonce: `0x${'33'.repeat(16)}` })),
  };

  await moves.create(actors.owner, scenario.policy ?? {});
  for (const [index, [who, what, argument, expected = 'done']] of scenario.steps.entries()) {
    const outcome = await moves[what](actors[who], argument).then(
      (result) => (what === 'redeem' ? result : 'done'),
      (error) => (error instanceof RefusedError ? (who === 'device' ? 'rejected' : error.code) : Promise.reject(error)),
    );
    assert.equal(outcome, expected, `step ${index + 1}, ${who} ${what}: ${outcome} instead of ${expected}`);
  }

  const { state, holder, usesLeft } = await chain.tokoin(id);
  assert.deepEqual([state, Object.keys(actors).find((role) => address(role) === holder), usesLeft], scenario.end);
  await edition.settle(id);
  const trail = await chain.audit(id);
  const word = ({ event, code, violation, verdict, severity }) =>
    [event, code, violation, verdict, severity].filter(Boolean).join(':');
  assert.equal(trail.map(word).join(' '), `created ${scenario.trail}`.trim());
  assert.deepEqual(
    trail.map(({ entry }) => entry),
    [...trail.keys()],
  );
}

// A node's clock cannot be put forward, so its scenarios wait side by side.
for (const [start, concurrency] of [
  [ethereum, 1],
  [substrate, 5],
]) {
  describe(start.name, { concurrency }, () => {
    let edition;
    before(async () => (edition = await start()));
    after(() => edition?.stop());
    const own = scenarios.filter((scenario) => (scenario.edition ?? start.name) === start.name);
    own.forEach((scenario, index) => test(scenario.name, () => play(edition, scenario, `door-${index}`)));
  });
}
