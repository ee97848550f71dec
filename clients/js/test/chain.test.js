import assert from 'node:assert/strict';
import { test } from 'node:test';

import { connect, policyWarnings, readPolicy, RefusedError, signDeviceMessage, signDeviceRequest } from '@tokoin/sdk';

import { until } from './harness.js';
import { anyone, delivery, startWorld } from './world.js';

// No controller runs here.
const { node, chain, keyring, registration, person, member, seller, carrier, owner, courier, give } =
  await startWorld();

const bytes = (byte, count) => `0x${byte.repeat(count)}`;
const ids = (tokoins) => tokoins.map(({ id }) => id);

test('a tokoin is minted, passed on, modified and revoked, and keeps its policy to the letter', async () => {
  const square = [
    [10, 50],
    [10.001, 50],
    [10.001, 50.001],
    [10, 50.001],
    [10, 50],
  ];
  const policy = {
    ...delivery,
    when: {
      zone: 'Europe/Berlin',
      days: 'mon-fri',
      between: ['22:00', '06:00'],
      not: { from: '2040-12-24', until: '2041-01-02' },
    },
    where: { geojson: { type: 'Polygon', coordinates: [square] } },
    how: { within: '5m', steps: [{ do: 'unlock' }, { await: 'left', within: '1m' }] },
    presence: true,
  };
  const id = await give(seller, policy);
  const live = {
    id,
    owner: owner.address,
    number: 1,
    holder: seller.address,
    state: 'held',
    revoked: false,
    usesLeft: 1,
  };
  const { terms, ...rest } = await chain.tokoin(id);
  assert.deepEqual(rest, { ...live, device: registration.device, policy: readPolicy(policy), stranded: null });
  assert.equal(terms.device, registration.device);

  await owner.modify(id, JSON.stringify({ ...anyone, uses: 3 }));
  assert.equal((await chain.tokoin(id)).usesLeft, 3);
  await owner.revoke(id);
  const { state, holder, policy: last } = await chain.tokoin(id);
  assert.deepEqual([state, holder, last.uses], ['revoked', seller.address, 3]);
});

test('create and modify give the warnings of a policy, and mint it as it is written', async () => {
  const hours = { ...anyone, when: { zone: 'Europe/London', between: ['9:00', '5:00'] } };
  const { tokoin, warnings } = await owner.create(hours);
  assert.deepEqual([warnings.length, warnings], [1, policyWarnings(hours)]);
  assert.deepEqual((await chain.tokoin(tokoin)).policy.file.when.between, ['09:00', '05:00']);
  const modified = await owner.modify(tokoin, { ...anyone, when: { until: '2090-07-05Z' } });
  assert.match(modified.warnings[0].message, /5 July is left out/);
  await owner.revoke(tokoin);
});

test("a refusal is typed, and carries the chain's name and reason", async () => {
  const id = await give(seller);
  await assert.rejects(courier.redeem(id), new RefusedError('NotHolder', "only the tokoin's holder may do this"));
  await assert.rejects(seller.revoke(id), { kind: 'refused', code: 'NotOwner' });
  await assert.rejects(seller.create(anyone), { code: 'UnknownResource' });
  await assert.rejects(owner.create({ ...anyone, who: { group: 'nobody' } }), { code: 'NoSuchGroup' });
  await assert.rejects(person('Stranger').createGroup('mine'), { code: 'BadSigner', message: /not enrolled/ });
  const flawed = chain.api.tx.tokoin.create({ ...anyone, conditions: [], how: [], uses: 0 });
  await assert.rejects(owner.submit(flawed), { code: 'BadPolicy', message: /uses/ });
  for (const read of ['tokoin', 'audit', 'verifyAudit']) {
    await assert.rejects(chain[read](`${owner.address}/999`), { code: 'NoSuchTokoin' });
  }
  await assert.rejects(chain.followVisit(id, 0), { code: 'NoSuchVisit' });
  await assert.rejects(seller.transfer(id, 'nobody'), { kind: 'bad-input' });
  await assert.rejects(seller.transfer(id, courier.address, { lat: NaN, lon: 0 }), { kind: 'bad-input' });
});

test('an argument of the wrong kind is bad input, and nothing is sent', async () => {
  const id = await give(courier);
  for (const mistake of [
    ...[null, '12345678', { onProgress: 5 }, { signal: {} }].map((options) => () => courier.redeem(id, options)),
    () => connect(node.url, { timeoutMs: '5000' }),
    () => chain.as(),
    () => chain.audit(null),
    () => chain.list(owner.address, null),
    () => chain.watch(id),
    () => owner.addMembers('couriers', courier.address),
    () => owner.submit({}),
  ]) {
    await assert.rejects(async () => mistake(), { kind: 'bad-input' }, String(mistake));
  }
  assert.equal((await chain.audit(id)).at(-1).event, 'transferred');
});

test('a refused redemption says why, and when the policy opens', async () => {
  const { outcome, code, nextOpening } = await courier.redeem(
    await give(courier, { ...anyone, when: { from: '2045-01-01T00:00Z' } }),
  );
  assert.deepEqual([outcome, code, nextOpening], ['refused', 'TooEarly', Date.parse('2045-01-01T00:00Z')]);
  assert.equal(
    (await seller.redeem(await give(seller))).reason,
    'the subject is not shown to be a member of the group',
  );
});

test('a revocation or a modification before the claim ends the wait as a refusal', async () => {
  for (const [interrupt, code] of [
    [(id) => owner.revoke(id), 'Revoked'],
    [(id) => owner.modify(id, anyone), 'Withdrawn'],
  ]) {
    const id = await give(courier);
    assert.equal((await courier.redeem(id, { onProgress: () => interrupt(id) })).code, code);
  }
});

test('a signal stops the wait for a verdict', async () => {
  const [id, stop] = [await give(courier), new AbortController()];
  await assert.rejects(courier.redeem(id, { signal: stop.signal, onProgress: () => stop.abort() }), {
    name: 'AbortError',
  });
  await owner.revoke(id);
});

test("an extension's signer signs, and one that declines is a refusal", async () => {
  const [pair, { registry }] = [keyring.addFromUri('//Eve'), chain.api];
  const signPayload = async (payload) => ({
    id: 1,
    ...registry.createType('ExtrinsicPayload', payload, payload).sign(pair),
  });
  const polkadotAddress = keyring.encodeAddress(pair.publicKey, 0);
  const { tokoin } = await chain.as({ address: polkadotAddress, signer: { signPayload } }).create(anyone);
  assert.equal((await chain.tokoin(tokoin)).owner, owner.address);

  const declining = chain.as({
    address: pair.address,
    signer: { signPayload: () => Promise.reject(new Error('Cancelled')) },
  });
  await assert.rejects(declining.revoke(tokoin), { code: 'NotSigned', message: /Cancelled/ });
});

test('calls of one key from two clients at once each take effect once', async () => {
  const other = await connect(node.url, { timeoutMs: 120_000 });
  const actors = [owner, other.as(keyring.addFromUri('//Eve'))];
  const before = (await chain.api.query.tokoin.minted(owner.address)).toNumber();
  const made = await Promise.all(
    Array.from({ length: 12 }, (_, n) => actors[n % 2].create({ ...anyone, uses: n + 1 })),
  ).finally(() => other.disconnect());
  for (const [n, { tokoin }] of made.entries()) assert.equal((await chain.tokoin(tokoin)).usesLeft, n + 1);
  assert.equal((await chain.api.query.tokoin.minted(owner.address)).toNumber(), before + 12);
});

test('a member enrols and suspends, and a quota that is used up is a refusal', async () => {
  const guest = person('Guest');
  assert.deepEqual(await chain.participant(guest.address), { standing: 'unenrolled', isMember: false });
  assert.deepEqual(await chain.participant(member.address), { standing: 'active', isMember: true });
  await member.enrol(guest.address);
  const quota = { callsPerMinute: 1, burst: 2, tokoins: 1, devices: 1, groups: 1 };
  await member.submit(chain.api.tx.consortium.propose({ SetQuota: { account: guest.address, quota } }));
  const remark = () => chain.api.tx.system.remark('0x00');
  await assert.rejects(guest.submit(chain.api.tx.utility.batch([remark(), remark(), remark()])), { code: 'OverBurst' });
  await assert.rejects(
    async () => {
      for (let calls = 0; calls < 20; calls++) await guest.submit(remark());
    },
    { code: 'OverRate' },
  );
  await member.suspend(guest.address);
  assert.equal((await chain.participant(guest.address)).standing, 'suspended');
});

test('a group gains and loses members and changes hands, whatever its name', async () => {
  for (const name of ['0x1234', '__proto__', '<i>配達</i>']) {
    await carrier.createGroup(name);
    await carrier.addMembers(name, [seller.address]);
    const { added } = await carrier.addMembers(name, [seller.address, courier.address, courier.address]);
    assert.deepEqual([added, await chain.members(name)], [[courier.address], [courier.address, seller.address].sort()]);
    assert.deepEqual((await chain.tokoin(await give(seller, { ...anyone, who: { group: name } }))).policy.groups, [
      name,
    ]);

    await carrier.removeMember(name, seller.address);
    assert.deepEqual(
      [await chain.isMember(name, seller.address), await chain.isMember(name, courier.address)],
      [false, true],
    );
    await assert.rejects(carrier.removeMember(name, seller.address), { code: 'NotMember' });
    await carrier.handOverGroup(name, seller.address);
    assert.deepEqual((await chain.groups({ manager: seller.address })).at(-1), {
      ...(await chain.group(name)),
      name,
      size: 1,
    });
  }
});

test('a member whose removal is overtaken is out at once, and can be added again', async () => {
  const { tx, query } = chain.api;
  await carrier.createGroup('busy');
  await carrier.addMembers('busy', [seller.address]);
  const { id } = await chain.group('busy');
  const removal = await chain.api._rpcCore.provider.send('tokoin_groupRemoval', [id, seller.address]);
  await carrier.addMembers('busy', [courier.address]);
  await carrier.submit(tx.tokoin.removeMember(id, seller.address, removal));
  const standing = async () => [
    await chain.isMember('busy', seller.address),
    (await chain.members('busy')).includes(seller.address),
    (await chain.group('busy')).size,
    (await chain.groups()).find((group) => group.id === id).size,
  ];
  assert.equal((await query.tokoin.barredCounts(id)).unwrap().toNumber(), 1);
  assert.deepEqual(await standing(), [false, false, 1, 1]);

  assert.deepEqual((await carrier.addMembers('busy', [seller.address])).added, [seller.address]);
  assert.deepEqual(await standing(), [true, true, 2, 2]);
});

test('a list sorts tokoins by role, and follows transfers, groups and time', async (t) => {
  const holder = person('Charlie');
  const [forAnyone, forCouriers] = [await give(holder, anyone), await give(holder)];
  assert.deepEqual(ids(await chain.list(holder.address)), [forCouriers, forAnyone]);
  assert.deepEqual(await chain.list(holder.address, { role: 'owned' }), []);

  let list;
  const shows = (...expected) =>
    until(`the list to be ${expected}`, () => list && ids(list).join() === expected.join());
  t.after(chain.watchList(holder.address, (now) => (list = now), { role: 'redeemable' }));
  await shows(forAnyone);
  const [unchanged] = list;
  await carrier.addMembers('couriers', [holder.address]);
  await shows(forCouriers, forAnyone);
  assert.equal(list[1], unchanged);
  await holder.transfer(forAnyone, seller.address);
  await shows(forCouriers);
  const soon = new Date(Date.now() + 1500).toISOString();
  await owner.modify(forCouriers, { ...anyone, when: { any: [{ until: soon }, { from: '2045-01-01T00:00Z' }] } });
  await until('the first opening to close', () => list[0].opening.from === Date.parse('2045-01-01T00:00Z'));
  await owner.revoke(forCouriers);
  await shows();

  const isOwned = async (options) =>
    ids(await chain.list(owner.address, { role: 'owned', ...options })).includes(forCouriers);
  assert.deepEqual([await isOwned(), await isOwned({ ended: true })], [false, true]);
});

test("a device of one's own registers, claims, alerts and attests, and is retired", async () => {
  const [secret, nonce, evidence] = [bytes('07', 32), bytes('01', 16), bytes('02', 32)];
  const resources = [{ name: 'shed', actions: ['unlock'], zones: [] }];
  const { device } = (
    await owner.acceptDevice(signDeviceRequest({ owner: owner.address, resources }, chain.genesis, secret))
  ).registration;
  const id = await give(courier, { what: { resource: 'shed', action: 'unlock' }, uses: 2 });
  const redeeming = courier.redeem(id);
  const { visit, urpo, subject } = await until('the visit', () => chain.visit(device));
  assert.equal(subject, courier.address);
  const say = (report, key = secret) =>
    chain.sendDeviceMessage(signDeviceMessage({ device, tokoin: id, visit, report }, chain.genesis, key));

  await assert.rejects(say({ claim: { nonce, urpo } }, bytes('08', 32)), { code: 'Rejected', message: /signature/ });
  await say({ claim: { nonce, urpo } });
  await until('the claim', async () => (await chain.visit(device)).claimed);
  await say({ alert: { violation: 'overtime' } });
  await until('the alert', async () => (await chain.audit(id)).at(-1).violation === 'overtime');
  await say({ verdict: { nonce, verdict: 'overtime', evidence } });
  const outcome = await redeeming;
  assert.deepEqual([outcome.outcome, outcome.evidence], ['overtime', evidence]);

  const successor = signDeviceRequest({ owner: owner.address, resources }, chain.genesis, bytes('09', 32));
  const replaced = await owner.replaceDevice(device, successor);
  assert.equal((await chain.tokoin(id)).state, 'revoked');
  await assert.rejects(chain.device(device), { code: 'Retired' });
  await owner.retireDevice(replaced.registration.device);
  assert.deepEqual(await chain.devices(owner.address), [registration]);
});
