import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';

import { checkPattern, readDeviceRequest, readEvidence, verifyProof, zonesSetting } from '@tokoin/sdk';

import { root, run } from './harness.js';
import { delivery, startWorld } from './world.js';

const { node, chain, door, registration, member, owner, seller, courier, give } = await startWorld({
  presence: true,
  speed: 4,
});
await door.start();

const isJpeg = ({ jpeg }) => jpeg[0] === 0xff && jpeg[1] === 0xd8 && jpeg.at(-1) === 0xd9;
let delivered;

test('a delivery opens the door once, tells its progress, and leaves a trail that verifies', async () => {
  const id = (delivered = await give(seller));
  await seller.transfer(id, courier.address, { lat: 38.95, lon: -77.1 });
  const progress = [];
  const outcome = await courier.redeem(id, { onProgress: (step) => progress.push(step) });

  assert.equal(outcome.outcome, 'success');
  assert.equal(await door.unlocks(), 1);
  const presentedAt = await chain.api.at(await chain.api.rpc.chain.getBlockHash(progress[0].entry.block));
  const [[, presented]] = await presentedAt.query.tokoin.visits.entries();
  assert.deepEqual(
    progress.map(({ stage, deadline }) => [stage, deadline]),
    [
      ['presented', presented.unwrap().deadline.toNumber()],
      ['open', progress[1].entry.time + 300_000],
    ],
  );
  const audit = await chain.verifyAudit(id, { checkpoint: door.checkpoint });
  assert.deepEqual([audit.legal, audit.remarks], [true, []]);
  const events = audit.entries.map(({ event }) => event);
  assert.deepEqual(events, ['created', 'transferred', 'transferred', 'presented', 'claimed', 'attested', 'spent']);
  assert.equal(audit.trust, 'checkpoint');
  assert.deepEqual(audit.entries[2].position, { lat: 38.95, lon: -77.1 });
  assert.ok(Math.abs(audit.entries[4].fix.lat - 38.9) < 0.001);
  assert.deepEqual(await chain.followVisit(id, 3), outcome);

  const again = await courier.redeem(id);
  assert.deepEqual([again.outcome, again.code, await door.unlocks()], ['refused', 'Spent', 1]);
});

test('the entries say what the command says, and its exported proof verifies here', async () => {
  const file = join(door.folder, 'export.json');
  const printed = await run('tokoin', ['--url', node.url, '--json', 'audit', delivered, '--export', file], {
    env: { ...process.env, TOKOIN_HOME: door.folder },
  });
  const texts = printed
    .trim()
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line).text);
  const entries = await chain.audit(delivered);
  assert.deepEqual(
    entries.map(({ text }) => text),
    texts,
  );
  assert.deepEqual(
    verifyProof(JSON.parse(await readFile(file, 'utf8')).proof, { genesis: chain.genesis }).entries,
    entries,
  );
});

test('a proof with a changed entry, or of another chain, does not verify', async () => {
  const { proof, trust } = await chain.verifyAudit(delivered);
  assert.equal(trust, 'node');
  const latitude = Buffer.from(Int32Array.of(389_500_000).buffer).toString('hex');
  const moved = proof.replace(latitude, '00000000');
  assert.throws(() => verifyProof(moved, { genesis: chain.genesis }), {
    name: 'UnprovedError',
    message: /running hash/,
  });
  await assert.rejects(chain.verifyAudit(delivered, { genesis: `0x${'11'.repeat(32)}` }), { code: 'Unproved' });
});

test('a policy that asks for presence opens only with the code that the door shows', async () => {
  const id = await give(courier, { ...delivery, presence: true });
  await assert.rejects(courier.redeem(id, { code: 'abc' }), { kind: 'bad-input' });
  assert.equal((await courier.redeem(id)).code, 'NoDoorCode');
  assert.equal(
    (await courier.redeem(id, { code: String((Number(await door.code()) + 1) % 1e8) })).code,
    'WrongDoorCode',
  );
  const code = (await door.code()).replace(/^..../, '$& ');
  assert.equal((await courier.redeem(id, { code })).outcome, 'success');
});

test('a trespass raises an alert, and its evidence opens as pictures that the chain vouches for', async () => {
  await door.play('trespass');
  const stages = [];
  const outcome = await courier.redeem(await give(courier), { onProgress: ({ stage }) => stages.push(stage) });
  await door.play('delivery');
  assert.equal(outcome.outcome, 'over-privileged');
  assert.deepEqual([...new Set(stages)], ['presented', 'open', 'alert']);

  const bundle = await readFile(await door.exportEvidence(outcome.evidence));
  const { evidence } = await chain.verifyEvidence(bundle);
  assert.deepEqual(
    [evidence.digest, evidence.verdict, evidence.subject],
    [outcome.evidence, outcome.outcome, courier.address],
  );
  assert.deepEqual([...new Set(evidence.pictures.map(({ role }) => role))].sort(), [
    'first',
    'fullest',
    'last',
    'pattern',
    'violation',
  ]);
  assert.ok(evidence.pictures.every(isJpeg) && evidence.motion.cells.length > 0);
  assert.deepEqual(Buffer.from(evidence.pictures[0].jpeg), await readFile(door.patternFile));

  const retouched = Buffer.from(bundle);
  retouched[retouched.length - 100] ^= 1;
  await assert.rejects(chain.verifyEvidence(retouched), { name: 'UnprovedError', message: /picture/ });
  assert.throws(() => readEvidence(bundle.subarray(0, 200)), { kind: 'bad-input' });
});

test("an account's and a resource's listings verify", async () => {
  for (const scope of [{ account: courier.address }, { owner: owner.address, resource: 'front-door' }]) {
    const [served, { entries }] = [await chain.audit(scope), await chain.verifyAudit(scope)];
    assert.ok(served.length > 10);
    assert.deepEqual(entries, served);
  }
});

test("the README's example is examples/delivery.js, and delivers", async () => {
  const example = join(root, 'clients/js/examples/delivery.js');
  assert.ok(
    (await readFile(join(root, 'README.md'), 'utf8')).includes(`\`\`\`js\n${await readFile(example, 'utf8')}\`\`\``),
  );
  const printed = await run(process.execPath, [example], { env: { ...process.env, TOKOIN_URL: node.url } });
  assert.match(printed, /^success$/m);
  assert.match(printed, /^created[^]*^verdict: success[^]*^spent/m);
});

test("the manual's calls in plain polkadot.js deliver", async () => {
  const example = join(root, 'clients/js/examples/plain-polkadot.js');
  assert.ok(
    (await readFile(join(root, 'docs/sdk.md'), 'utf8')).includes(`\`\`\`js\n${await readFile(example, 'utf8')}\`\`\``),
  );
  const printed = await run(process.execPath, [example], { env: { ...process.env, TOKOIN_URL: node.url } });
  assert.match(printed, /^Success$/m);
});

test('a trail still verifies from the genesis after the validators change', async () => {
  await member.submit(chain.api.tx.consortium.propose({ SetWeight: { account: member.address, weight: 9 } }));
  const { tokoin } = await owner.create(delivery);
  assert.equal((await chain.verifyAudit(tokoin, { genesis: chain.genesis })).handovers, 1);
});

test('zones drawn on the pattern reach the chain through a new request, and the door enforces them', async () => {
  assert.deepEqual(readDeviceRequest(await readFile(door.requestFile)), registration);
  assert.ok(isJpeg(checkPattern(await readFile(door.patternFile), registration)));
  const frame = await readFile(join(door.folder, 'delivery/005.jpg'));
  assert.throws(() => checkPattern(frame, registration), { name: 'UnprovedError' });

  const zones = [
    { name: 'Flur "links" <b>玄関</b>', x0: 0, y0: 0, x1: 20, y1: 20 },
    { name: 'mud-area', x0: 0, y0: 0, x1: 170, y1: 240 },
  ];
  await door.pause();
  await owner.acceptDevice(await door.setZones(zonesSetting(zones)));
  await door.start();
  const [device, ...others] = await chain.devices(owner.address);
  assert.deepEqual([device.revision, device.resources[0].zones, others], [1, zones, []]);
  const id = await give(courier, { ...delivery, how: { stay_in: zones[0].name } });
  assert.equal((await courier.redeem(id)).outcome, 'over-privileged');
});
