import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';

import { checkEvidence, connect, historyCsv, verifyProof } from '@tokoin/sdk';

import { prepareDoor, run, until } from './harness.js';
import { HALL, ownDoor } from './own-door.js';
import { anyone, delivery, intercept, startWorld } from './world.js';

const { node, chain, door, owner, seller, carrier, courier, give } = await startWorld({ speed: 4 });
const FRONT_DOOR = { owner: owner.address, resource: 'front-door' };
const SHRUNK = 'the zone was mud-area: 0,0,170,240, and is mud-area: 0,0,60,240';
const anchor = { genesis: chain.genesis };

const command = (...args) =>
  run('tokoin', ['--url', node.url, ...args], { env: { ...process.env, TOKOIN_HOME: door.folder } });

async function rezone(x1) {
  await door.pause();
  await owner.acceptDevice(await door.setZones(`zones = { mud-area = [0, 0, ${x1}, 240] }`));
  await door.start();
}

async function take(entries, count) {
  const taken = [];
  for await (const { entry } of entries) if (taken.push(entry) === count) break;
  return taken;
}

// The seller passes a tokoin on, and the owner shrinks the zone for its one visit. An honest visit follows.
await door.start();
const framed = await give(seller);
await seller.transfer(framed, courier.address);
const seen = (await chain.tokoin(framed)).terms;
await rezone(60);
await courier.redeem(framed, { terms: seen });
const judged = await courier.redeem(framed);
await rezone(170);
const honest = await give(courier);
await courier.redeem(honest);
const bundle = await readFile(await door.exportEvidence(judged.evidence));

test('a zone that was shrunk for one visit shows in its entries, served, proved or watched, and in its evidence', async () => {
  const entries = await chain.audit(framed);
  const of = (event) => entries.find((entry) => entry.event === event);
  assert.deepEqual([of('created').terms, of('created').changes], [seen, []]);
  assert.deepEqual([of('refused').code, of('refused').changes], ['TermsChanged', [SHRUNK]]);
  assert.deepEqual([of('presented').terms, of('presented').termsNamed], [judged.terms, true]);
  for (const { subject, resource, changes } of ['presented', 'alerted', 'attested'].map(of))
    assert.deepEqual([subject, resource, changes], [courier.address, 'front-door', [SHRUNK]]);
  const { verdict, reached, passage } = of('attested');
  assert.deepEqual([verdict, reached, passage.text], ['over-privileged', 'entered', 'somebody entered']);

  const { evidence, audit } = await chain.verifyEvidence(bundle);
  assert.deepEqual(audit.entries, entries);
  assert.deepEqual(
    audit.remarks.map(({ kind, entry, changes }) => [kind, entry, changes]),
    ['refused', 'presented'].map((event) => ['terms-changed', of(event).entry, [SHRUNK]]),
  );
  assert.deepEqual([evidence.changes, evidence.termsNamed, evidence.followsTerms], [[SHRUNK], true, true]);
  const from = of('alerted').entry;
  assert.deepEqual(await take(chain.entries(framed, { from }), entries.length - from), entries.slice(from));
});

test('following a visit and listing tokoins read no trail for the sake of its setting', async (t) => {
  const [client, methods] = [await connect(node.url), new Set()];
  t.after(() => client.disconnect());
  intercept(client, (method, _, send) => (methods.add(method), send()));
  await client.list(owner.address, { ended: true });
  assert.ok(!methods.has('tokoin_auditRecords'));
  // The list has read each ended tokoin's last policy from its trail.
  methods.clear();
  await client.followVisit(framed, judged.entry.visit);
  assert.ok(!methods.has('tokoin_audit'));
});

test('a seller that passed a tokoin on finds its verdict under `held`, and not under `account`', async () => {
  const [scope, trail] = [{ held: seller.address }, await chain.audit(framed)];
  assert.deepEqual(await chain.audit({ account: seller.address }), trail.slice(1, 3));
  assert.deepEqual(await chain.audit(scope), trail.slice(1));
  assert.deepEqual(await take(chain.entries(scope, { from: 0 }), trail.length - 1), trail.slice(1));
  const audit = await chain.verifyAudit(scope, anchor);
  assert.deepEqual([audit.scope, audit.entries], [`held:${seller.address}`, trail.slice(1)]);
  assert.deepEqual(verifyProof(audit.proof, anchor, scope), audit);
  assert.throws(() => verifyProof(audit.proof, anchor, { held: courier.address }), { code: 'Unproved' });
});

test('a node that lacks `held` says so, and still proves it', async (t) => {
  const client = await connect(node.url);
  t.after(() => client.disconnect());
  intercept(client, (method, params, send) =>
    send(method === 'tokoin_auditListing' ? [params[0].replace('held:', 'unknown:'), params[1]] : params),
  );
  const scope = { held: seller.address };
  await assert.rejects(client.audit(scope), { name: 'RefusedError', code: 'OldNode' });
  assert.deepEqual((await client.verifyAudit(scope)).entries, await chain.audit(scope));
});

test("a door's history has a row for each visit in a period, and its CSV is the command's", async () => {
  const visits = await chain.history(FRONT_DOOR);
  assert.deepEqual(
    visits.map(({ tokoin, subject, verdict, reached, changes }) => [tokoin, subject, verdict, reached, changes]),
    [
      [framed, courier.address, 'over-privileged', 'entered', [SHRUNK]],
      [honest, courier.address, 'success', 'entered', []],
    ],
  );
  const [first, second] = visits;
  assert.ok(first.in < first.out && first.out === judged.entry.time);
  assert.deepEqual(await chain.history(FRONT_DOOR, { from: new Date(first.out) }), [second]);
  assert.deepEqual(await chain.history(FRONT_DOOR, { until: first.out }), [first]);
  assert.equal((await chain.history(FRONT_DOOR, { refused: true }))[0].verdict, 'refused');

  const printed = await command('device', 'history', `${owner.address}/front-door`, '--csv', '--zone', 'Asia/Tokyo');
  assert.equal(historyCsv(visits, { zone: 'Asia/Tokyo' }).trim(), printed.trim());
  const csv = historyCsv(visits, { names: { [courier.address]: '=1+1' }, labels: { [framed]: 'Flat "7";@A1' } });
  assert.match(csv, /,'=1\+1,.*,"Flat ""7"";'@A1",/);
  for (const bad of [
    () => chain.history(null),
    () => chain.history({ owner: owner.address }),
    () => chain.history(FRONT_DOOR, { from: 1_800_000_000 }),
    () => chain.history(FRONT_DOOR, { from: Date.now(), until: Date.now() - 1000 }),
    () => chain.history(FRONT_DOOR, { refused: 'yes' }),
    async () => historyCsv(visits, { zone: 'Mars/Olympus' }),
    async () => historyCsv([null]),
  ])
    await assert.rejects(bad, { kind: 'bad-input' });
});

test('a misspelt resource is refused, and the error names the right one', async () => {
  for (const read of ['audit', 'verifyAudit', 'history']) {
    await assert.rejects(chain[read]({ ...FRONT_DOOR, resource: 'frontdoor' }), {
      code: 'NoSuchResource',
      message: /it has `front-door`/,
    });
  }
});

test('a watch of an unknown resource says so once, and delivers when the door is registered', async (t) => {
  const scope = { owner: owner.address, resource: 'shed' };
  const [logged, errors, entries] = [t.mock.method(console, 'error', () => {}), [], []];
  t.after(chain.watch(scope, (entry) => entries.push(entry), { onError: ({ code }) => errors.push(code) }));
  const next = take(chain.entries(scope), 1);
  await until('both errors', () => errors.length > 0 && logged.mock.callCount() > 0);
  const shed = ownDoor(chain, owner.address, 'shed');
  await owner.acceptDevice(shed.request());
  await owner.create(shed.policy);
  await until('the entry', () => entries.length > 0);
  assert.deepEqual([entries[0].terms.zone, errors, await next], [HALL, ['NoSuchResource'], entries]);
  assert.equal(logged.mock.callCount(), 1);
});

test('an audit in many parts says what one in a single piece says, and checks evidence too', async () => {
  const options = { partBytes: 256 };
  for (const scope of [framed, FRONT_DOOR, { account: courier.address }, { held: seller.address }]) {
    const [whole, audit] = [await chain.verifyAudit(scope, anchor), await chain.verifyAudit(scope, anchor, options)];
    assert.ok(whole.parts === null && audit.parts.length > 3);
    assert.deepEqual([audit.entries, audit.remarks, audit.legal], [whole.entries, whole.remarks, true]);
    assert.deepEqual(verifyProof(JSON.parse(JSON.stringify(audit)).parts, anchor, scope), audit);
    assert.throws(() => audit.proof, { code: 'TooLarge' });
  }
  const { evidence, audit } = await chain.verifyEvidence(bundle, undefined, options);
  assert.deepEqual([evidence, audit.trust], [(await chain.verifyEvidence(bundle)).evidence, 'node']);
  for (const partBytes of [0, 1.5, 2 ** 20, '9'])
    await assert.rejects(chain.verifyAudit(framed, anchor, { partBytes }), { kind: 'bad-input' });
});

test("a dropped, repeated or reordered part is caught, and the command's parts verify", async () => {
  const file = join(door.folder, 'parts.jsonl');
  await command('audit', framed, '--export', file, '--part-size', '256');
  const lines = (await readFile(file, 'utf8')).trim().split('\n');
  const parts = lines.flatMap((line) => JSON.parse(line).proof ?? []);
  assert.deepEqual(verifyProof(parts, anchor).entries, await chain.audit(framed));
  const altered = [[], parts.slice(0, -1), parts.toSpliced(2, 1), [...parts, parts.at(-1)], parts.toReversed()];
  for (const proof of altered) {
    assert.throws(() => verifyProof(proof, anchor), { code: 'Unproved' });
    assert.throws(() => checkEvidence(bundle, proof, anchor), { code: 'Unproved' });
  }
});

test("a trail's watch hears of a new entry", async (t) => {
  const id = await give(seller, delivery);
  let calls = 0;
  t.after(chain.watchTrail(id, () => calls++));
  await until('the first call', () => calls === 1);
  await seller.transfer(id, courier.address);
  await until('the second', () => calls === 2);
});

test('a door with a contact and no camera says that it was opened', async (t) => {
  const gate = await prepareDoor(node, carrier.address);
  t.after(gate.stop);
  await carrier.acceptDevice(await gate.fitContact());
  await gate.start();
  const steps = [{ do: 'unlock' }, { await: 'door-opened' }, { await: 'door-closed' }, { do: 'lock' }];
  const { tokoin } = await carrier.create({ ...anyone, how: { within: '5m', steps } }, { to: courier.address });
  const onUnlocked = async () => {
    await gate.swing(true);
    await gate.prints(/"step": ?"door-opened"/);
    await gate.swing(false);
  };
  const { outcome, reached, reason, terms } = await courier.redeem(tokoin, { onUnlocked });
  assert.deepEqual([outcome, reached, reason, terms.contact], ['success', 'opened', 'the door was opened', true]);
  assert.equal((await chain.audit(tokoin)).find(({ event }) => event === 'attested').reached, 'opened');
  assert.equal((await chain.history({ ...FRONT_DOOR, owner: carrier.address }))[0].reached, 'opened');
});
