import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { test } from 'node:test';

import { connect, readEvidence } from '@tokoin/sdk';

import { until } from './harness.js';
import { HALL, ownDoor } from './own-door.js';
import { delivery, intercept, startWorld } from './world.js';

const { node, chain, keyring, door, registration, owner, courier, give } = await startWorld({ speed: 4 });
await door.start();

const MUD_AREA = { name: 'mud-area', x0: 0, y0: 0, x1: 170, y1: 240 };
const NARROW = { ...HALL, x1: 60 };

/** A door of its own, and a tokoin for it that the courier holds. */
async function atNewDoor(resource, rules) {
  const shed = ownDoor(chain, owner.address, resource);
  const accepted = await owner.acceptDevice(shed.request());
  assert.deepEqual(accepted.tokoins, []);
  const id = await give(courier, { ...shed.policy, ...rules });
  return { ...shed, id, registration: accepted.registration, device: accepted.registration.device };
}

async function anotherClient(t) {
  const client = await connect(node.url, { timeoutMs: 120_000 });
  t.after(() => client.disconnect());
  return { client, as: (name) => client.as(keyring.addFromUri(`//${name}`)) };
}

test('a visit tells of the unlock before its verdict, and its outcome and evidence have the terms that were shown', async () => {
  const id = await give(courier);
  const { terms, stranded } = await chain.tokoin(id);
  assert.deepEqual(
    [stranded, terms.zone, terms.pattern, terms.method, terms.contact, terms.limits.visitMs],
    [null, MUD_AREA, registration.patternDigest, 'change-detection', false, 300_000],
  );
  const told = [];
  let unlock;
  const outcome = await courier.redeem(id, {
    terms,
    onProgress: ({ stage }) => told.push(stage),
    onUnlocked: ({ time }) => (told.push('unlocked'), (unlock = time)),
  });
  assert.deepEqual(told, ['presented', 'open', 'unlocked']);
  assert.ok(unlock < outcome.entry.time);
  assert.deepEqual(
    [outcome.outcome, outcome.reached, outcome.reason, outcome.terms],
    ['success', 'entered', 'the subject entered, and kept to the policy', terms],
  );
  assert.equal((await chain.tokoin(id)).terms, null);

  const { evidence } = await chain.verifyEvidence(await readFile(await door.exportEvidence(outcome.evidence)));
  assert.deepEqual(
    [evidence.zone, evidence.method, evidence.reached, evidence.terms],
    [MUD_AREA, 'change-detection', 'entered', terms],
  );
});

test('a redemption on terms that have changed since is refused with the new ones', async () => {
  const { id, request, policy } = await atNewDoor('shrunk');
  const seen = (await chain.tokoin(id)).terms;
  await owner.acceptDevice(request([NARROW], 1));
  const refused = await courier.redeem(id, { terms: seen.digest });
  assert.deepEqual([refused.outcome, refused.code, refused.terms.zone], ['refused', 'TermsChanged', NARROW]);
  assert.match((await chain.termsChanges(id)).join(), /^the zone was /);
  assert.match(refused.reason, /no longer those that the holder saw/);

  await owner.modify(id, { ...policy, uses: 2 });
  assert.equal((await courier.redeem(id, { terms: refused.terms })).code, 'TermsChanged');
  for (const terms of ['0x12', {}, 7]) await assert.rejects(courier.redeem(id, { terms }), { kind: 'bad-input' });
});

test('with no terms given, a change while the holder signs is refused too', async () => {
  const { id, request } = await atNewDoor('overtaken');
  const pair = keyring.addFromUri('//Ferdie');
  const signPayload = async (payload) => {
    await owner.acceptDevice(request([NARROW], 1));
    return { id: 1, ...chain.api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair) };
  };
  assert.equal((await chain.as({ address: pair.address, signer: { signPayload } }).redeem(id)).code, 'TermsChanged');
});

test('a door that says nothing of its lock gives no unlock and no reach, and older evidence has the terms of the trail', async () => {
  const { id, claim, registration } = await atNewDoor('silent');
  const redeeming = courier.redeem(id, { onUnlocked: () => assert.fail('nobody said so') });
  const bundle = await (await claim(registration))();
  const { reached, reason, terms } = await redeeming;
  assert.deepEqual([reached, reason, terms.method], [null, 'the door was unlocked, and no violation was seen', null]);
  const { evidence } = await chain.verifyEvidence(bundle);
  assert.deepEqual([evidence.zone, evidence.method, evidence.terms.zone], [null, null, HALL]);
});

test('evidence that was judged by another zone than that of the trail does not verify', async () => {
  const { id, claim, registration } = await atNewDoor('crooked', { uses: 2 });
  const judgedBy = async (zone) =>
    (await Promise.all([claim(registration).then((end) => end(zone)), courier.redeem(id)]))[0];
  assert.deepEqual((await chain.verifyEvidence(await judgedBy(HALL))).evidence.zone, HALL);
  const bundle = await judgedBy(NARROW);
  assert.deepEqual(readEvidence(bundle).zone, NARROW);
  await assert.rejects(chain.verifyEvidence(bundle), { name: 'UnprovedError', message: /other terms/ });
});

test('a change of a door is listed before and after it, and a watched list sees it strand, change and free a tokoin', async (t) => {
  const { id, request } = await atNewDoor('renamed');
  let seen;
  t.after(chain.watchList(courier.address, (list) => (seen = list.find((each) => each.id === id))));
  await until('the list', () => seen?.roles.includes('redeemable'));

  const renamed = request([{ ...HALL, name: 'lobby' }], 1);
  const reason = '`renamed` has no zone `hall`';
  const expected = [{ tokoin: id, holder: courier.address, fate: 'stranded', reason, inUse: false }];
  assert.deepEqual(await chain.previewAccept(renamed), expected);
  assert.deepEqual((await owner.acceptDevice(renamed)).tokoins, expected);
  await until('the stranding', () => seen.stranded);
  assert.deepEqual([seen.state, seen.stranded, seen.terms, seen.roles], ['held', reason, null, ['held']]);
  assert.equal((await courier.redeem(id)).code, 'NotOffered');

  await owner.acceptDevice(request([HALL], 2));
  await until('the release', () => seen.roles.includes('redeemable'));
  const [{ fate, reason: change }] = (await owner.acceptDevice(request([NARROW], 3))).tokoins;
  assert.deepEqual([fate, change], ['changed', 'the zone was hall: 10,20,110,220, and is hall: 10,20,60,220']);
  await until('the new zone', () => seen.terms.zone.x1 === NARROW.x1);
});

test('a replacement keeps the tokoins only if asked, and they are live while the chain still passes them over', async (t) => {
  const { id, device } = await atNewDoor('replaced');
  const successor = ownDoor(chain, owner.address, 'replaced');
  const fates = async (options) =>
    (await chain.previewReplace(device, successor.request(), options)).map(({ fate }) => fate);
  assert.deepEqual([await fates(), await fates({ keepTokoins: true })], [['ended'], ['changed']]);
  await assert.rejects(fates({ keepTokoins: 'no' }), { kind: 'bad-input' });

  const key = chain.api.query.tokoin.urpos.key({ owner: owner.address, number: id.split('/')[1] });
  const before = await chain.api.rpc.chain.getFinalizedHead();
  const { registration, tokoins } = await owner.replaceDevice(device, successor.request(), { keepTokoins: true });
  assert.deepEqual([tokoins[0].tokoin, tokoins[0].reason], [id, 'the door has another controller']);

  // This client gets the URPO as it was, as it would of one among thousands.
  const { client } = await anotherClient(t);
  intercept(client, (method, params, send) =>
    send(method === 'state_queryStorageAt' && params[0].includes(key) ? [params[0], before.toHex()] : params),
  );
  const kept = await client.tokoin(id);
  assert.deepEqual([kept.state, kept.device, kept.terms.device], ['held', registration.device, registration.device]);
  assert.deepEqual(await chain.tokoin(id), kept);

  const ending = await chain.previewRetire(registration.device);
  assert.deepEqual(ending, [{ tokoin: id, holder: courier.address, fate: 'ended', reason: null, inUse: false }]);
  assert.deepEqual((await owner.retireDevice(registration.device)).tokoins, ending);
  assert.equal((await client.tokoin(id)).state, 'revoked');
});

test('a device is retired though its tokoins cannot be listed', async (t) => {
  const { id, device } = await atNewDoor('stolen');
  const { client, as } = await anotherClient(t);
  intercept(client, (method, _, send) => (method === 'state_getKeysPaged' ? 'nonsense' : send()));
  await assert.rejects(client.previewRetire(device), { kind: 'unreachable' });
  assert.equal((await as('Eve').retireDevice(device)).tokoins, null);
  assert.equal((await chain.tokoin(id)).state, 'revoked');
});

test('a holder who is refused again and again is told that no more refusals are recorded', async () => {
  const id = await give(courier, { ...delivery, when: { from: new Date('2090-01-01T00:00Z') } });
  const attempt = () => chain.api.tx.tokoin.redeem({ owner: owner.address, number: id.split('/')[1] }, []);
  for (let batch = 0; batch < 10; batch++)
    await courier.submit(chain.api.tx.utility.batchAll(Array.from({ length: 10 }, attempt)));
  await assert.rejects(courier.redeem(id), { name: 'RefusedError', code: 'TooManyRefusals' });
});

test('a visit that a lagging node lacks is waited for, and one that never was is not', async (t) => {
  const [id, short] = [await give(courier, { ...delivery, presence: true }), await give(courier)];
  const { client, as } = await anotherClient(t);
  let lags = 0;
  intercept(client, (method, params, send) =>
    send(method === 'tokoin_auditListing' && lags-- > 0 ? [`tokoin:${short}`, params[1]] : params),
  );
  lags = 1;
  const outcome = await as('Ferdie').redeem(id);
  assert.equal(outcome.code, 'NoDoorCode');
  lags = 1;
  assert.deepEqual(await client.followVisit(id, outcome.entry.entry), outcome);
  await assert.rejects(client.followVisit(id, 99), { code: 'NoSuchVisit' });
});

test('without the newer calls, terms are checked before sending, a modification works, and the rest say why not', async (t) => {
  const { id, device, request, policy } = await atNewDoor('outdated', {
    when: { until: new Date('2090-01-01T00:00Z') },
  });
  const { client, as } = await anotherClient(t);
  for (const call of ['redeemOnTerms', 'createFor', 'modifyIfUnchanged', 'reissue']) delete client.api.tx.tokoin[call];
  delete client.api.tx.registry.replaceDeviceKeepingTokoins;
  const [host, { terms }] = [as('Eve'), await client.tokoin(id)];
  const lacking = { code: 'OldRuntime' };
  await assert.rejects(host.create(policy, { to: courier.address }), lacking);
  await assert.rejects(host.extend(id, new Date('2091-01-01T00:00Z')), lacking);
  await assert.rejects(host.replaceDevice(device, request(), { keepTokoins: true }), lacking);

  assert.match((await host.modify(id, { ...policy, presence: true })).widens.join(), /no longer requires/);
  await assert.rejects(as('Ferdie').redeem(id, { terms }), { name: 'RefusedError', code: 'TermsChanged' });
  assert.equal((await as('Ferdie').redeem(id)).code, 'NoDoorCode');
});
