// Sealed tokoins on a real node and door. Each person has a client of their own, which knows no other key.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { Chacha20Poly1305 } from '@hpke/chacha20poly1305';
import { CipherSuite, DhkemP256HkdfSha256, HkdfSha256 } from '@hpke/core';
import { compactAddLength, u8aConcat, u8aToHex } from '@polkadot/util';
import {
  checkPolicy,
  connect,
  encodePolicy,
  filterTokoins,
  Keyring,
  p256Signer,
  pairSigner,
  policyOpenings,
  publicKeyOf,
  readPolicy,
  verifyDisclosure,
} from '@tokoin/sdk';

import { newFolder, prepareDoor, root, run, until } from './harness.js';
import { anyone, delivery, intercept, startWorld } from './world.js';

const world = await startWorld({ presence: true, speed: 4 });
const { node, chain, keyring, door, member, owner, seller, courier } = world;
const folder = await newFolder();
after(() => rm(folder, { recursive: true }));

const env = { ...process.env, TOKOIN_HOME: folder };
const tokoin = async (...args) => run('tokoin', ['--url', node.url, ...args], { env });
const json = async (...args) => JSON.parse(await tokoin('--json', ...args));
async function start(controller) {
  await controller.start();
  const show = () => json('device', 'show', 'front-door', '--owner', owner.address);
  await until("the door's sealing key", async () => (await show()).sealing);
}
await start(door);
await Promise.all([owner, seller, courier].map((actor) => actor.publishSealingKey()));

const sealed = { ...delivery, sealed: true };
const open = { ...sealed, who: undefined };
const POSITION = { lat: 38.95, lon: -77.1 };
const LATER = { ...anyone, when: { from: '2090-03-01T09:00', until: '2090-03-02T09:00', zone: 'Europe/Lisbon' } };

const secret = () => `0x${randomBytes(32).toString('hex')}`;
const pairOf = (uri = secret()) => keyring.addFromUri(uri);
const refused = (call, code) => assert.rejects(call, { name: 'RefusedError', code });
const fileOf = (policy) => readPolicy(policy).file;
const canRead = async (client, id) => (await client.tokoin(id)).policy.readable;

/** A new client, which has only this key, if any. It lists what it sends in `sent`. */
async function alone(t, signer, options) {
  const [client, sent] = [await connect(node.url, { timeoutMs: 120_000 }), []];
  t.after(() => client.disconnect());
  intercept(client, (method, params, send) => (method === 'author_submitExtrinsic' && sent.push(params[0]), send()));
  return { client, sent, actor: signer && client.as(signer, options) };
}

async function enrolled(signer = pairOf()) {
  await member.enrol(signer.address);
  return signer;
}

test('a sealed file is read and checked as a plain one, and never encoded', () => {
  const [policy, plain] = [readPolicy(sealed), readPolicy(delivery)];
  assert.deepEqual([policy.sealed, policy.readable, plain.sealed, plain.readable], [true, true, false, true]);
  assert.deepEqual(policy.file, { ...plain.file, sealed: true });
  const later = { ...LATER, sealed: true };
  assert.deepEqual(checkPolicy(later, { at: 0 }), checkPolicy(LATER, { at: 0 }));
  assert.deepEqual(policyOpenings(later), policyOpenings(LATER));
  assert.throws(() => encodePolicy(later), { name: 'PolicyError', message: /cannot seal/ });
});

test('a sealed delivery opens the door, its offline receiver reads it, and a stranger does not', async (t) => {
  const customer = await alone(t, pairOf('//Eve'));
  const { tokoin: id, unkeyed } = await customer.actor.create(sealed, { to: seller.address });
  const shop = await alone(t, pairOf('//Bob'));
  assert.deepEqual([unkeyed, (await shop.actor.transfer(id, courier.address, POSITION)).unkeyed], [[], []]);

  const [holder, stranger] = [await alone(t, pairOf('//Ferdie')), await alone(t, pairOf('//Charlie'))];
  assert.deepEqual((await holder.client.tokoin(id)).policy, readPolicy(sealed));
  const { policy } = await stranger.client.tokoin(id);
  assert.deepEqual([policy.sealed, policy.readable, policy.groups], [true, false, ['couriers']]);
  assert.doesNotMatch(JSON.stringify(policy), /38\.9|New_York/);
  await refused(owner.create(policy.file), 'SealMissing');
  assert.equal((await holder.actor.redeem(id)).outcome, 'success');

  const sealedParts = (entries) => entries.filter((entry) => entry.sealed);
  const entries = await holder.client.audit(id);
  const [created, transferred, claimed] = sealedParts(entries);
  assert.deepEqual([created.policy.file.where, transferred.position], [fileOf(sealed).where, POSITION]);
  assert.equal(claimed.fix.lat.toFixed(2), '38.90');
  assert.deepEqual((await holder.client.verifyAudit(id)).entries, entries);
  for await (const { entry } of holder.client.entries(id, { from: 0 })) {
    assert.deepEqual(entry, created);
    break;
  }
  assert.deepEqual((await customer.client.tokoin(id)).policy, readPolicy(sealed));

  const outside = sealedParts(await stranger.client.audit(id));
  assert.deepEqual(
    outside.map(({ readable }) => readable),
    [false, false, false],
  );
  assert.deepEqual([outside[1].position, outside[2].fix], [null, null]);
});

test('a list has the sealed hours, until the client forgets its keys', async (t) => {
  const { client, actor } = await alone(t, await enrolled());
  await actor.publishSealingKey();
  const { tokoin: id } = await owner.create({ ...LATER, sealed: true }, { to: actor.address });
  let seen;
  t.after(client.watchList(actor.address, ([first]) => (seen = first)));
  await until('the list', () => seen);
  assert.deepEqual([seen.id, seen.opening], [id, policyOpenings(LATER)[0]]);
  assert.deepEqual(filterTokoins([seen], { until: new Date('2090-01-01T00:00Z') }), []);
  client.forgetSealingKeys();
  assert.equal(await canRead(client, id), false);
  await until('the sealed list', () => !seen.policy.readable);
});

test('a modified tokoin stays sealed, and a past holder cannot read its new terms', async (t) => {
  const { tokoin: id } = await owner.create(open, { to: seller.address });
  await seller.transfer(id, courier.address);
  const [past, holder] = [await alone(t, pairOf('//Bob')), await alone(t, pairOf('//Ferdie'))];
  assert.equal(await canRead(past.client, id), true);

  await refused(owner.modify(id, LATER, { replaces: LATER }), 'PolicyChanged');
  const { widens, unkeyed } = await owner.modify(id, LATER, { replaces: open });
  assert.match(widens.join(), /no longer requires.*38\.9/);
  assert.deepEqual(unkeyed, []);
  assert.deepEqual((await holder.client.tokoin(id)).policy.file, fileOf({ ...LATER, sealed: true }));
  assert.equal(await canRead(past.client, id), false);
  assert.equal((await past.client.audit(id))[0].readable, true);
  assert.match((await past.client.previewModify(id, LATER)).join(), /^unknown/);

  const end = new Date('2091-01-01T00:00Z');
  await refused(past.actor.extend(id, end), 'Sealed');
  await owner.extend(id, end);
  const { policy } = await holder.client.tokoin(id);
  assert.deepEqual([policy.sealed, policy.expiresAt], [true, end.getTime()]);
});

test('a sealed file seals a plain tokoin', async (t) => {
  const { tokoin: id } = await owner.create(anyone);
  await owner.modify(id, open);
  assert.equal(await canRead((await alone(t)).client, id), false);
  assert.deepEqual((await chain.tokoin(id)).policy.file, fileOf(open));
});

test('no policy and no position is sent for a tokoin that has ended', async (t) => {
  const { actor, sent } = await alone(t, pairOf('//Eve'));
  const { tokoin: id } = await owner.create(open);
  await owner.revoke(id);
  await refused(actor.modify(id, LATER), 'Revoked');
  await refused(actor.transfer(id, seller.address, POSITION), 'Revoked');
  assert.deepEqual(sent, []);
});

test('after a transfer from plain polkadot.js the holder redeems, and reads once it is shared', async (t) => {
  const { tokoin: id } = await owner.create({ ...open, uses: 2 });
  const { client, actor } = await alone(t, await enrolled());
  await actor.publishSealingKey();
  const [account, number] = id.split('/');
  await owner.submit(chain.api.tx.tokoin.transfer({ owner: account, number }, actor.address, null));
  assert.equal((await actor.redeem(id)).outcome, 'success');

  let seen;
  t.after(client.watchList(actor.address, ([first]) => (seen = first)));
  assert.equal((await until('the list', () => seen)).policy.readable, false);
  await refused(actor.transfer(id, seller.address, POSITION), 'Sealed');
  assert.ok((await owner.unshared()).includes(id));
  assert.ok((await owner.share()).tokoins.includes(id));
  await until('the shared list', () => seen.policy.readable);
  assert.deepEqual([await owner.unshared(), await owner.share()], [[], { tokoins: [] }]);
});

test('a receiver with no sealing key is named, and publishes one with its first call after it is enrolled', async (t) => {
  const pair = pairOf();
  const { client, actor } = await alone(t, pair);
  assert.deepEqual([await actor.publishSealingKey(), await actor.needsPublishing()], [false, false]);
  await enrolled(pair);
  const sender = await alone(t, pairOf('//Eve'));
  const { tokoin: id } = await sender.actor.create(open);
  assert.deepEqual((await sender.actor.transfer(id, pair.address)).unkeyed, [pair.address]);
  await actor.submit(client.api.tx.system.remark('0x'));
  await until('the sealing key', async () => !(await actor.needsPublishing()));
  assert.deepEqual(await sender.actor.share({ tokoins: [id] }), { tokoins: [id] });
  assert.equal(await canRead(client, id), true);
});

for (const type of ['sr25519', 'ed25519', 'ecdsa']) {
  test(`an extension with an ${type} key publishes its seed's key only when asked`, async (t) => {
    const pair = await enrolled(new Keyring({ type }).addFromUri(secret()));
    let prompts = 0;
    const signRaw = async ({ data }) => ({ id: ++prompts, signature: u8aToHex(pair.sign(data)) });
    const sealingSeeds = [randomBytes(32)];
    const { client, actor } = await alone(t, { address: pair.address, signer: { signRaw } }, { sealingSeeds });
    assert.deepEqual([await actor.needsPublishing(), prompts], [true, 0]);
    assert.deepEqual([await actor.publishSealingKey(), await actor.publishSealingKey(), prompts], [true, false, 1]);
    assert.equal(await canRead(client, (await owner.create(open, { to: pair.address })).tokoin), true);
  });
}

test('a locked pair has no sealing key, and one that was used still needs its password', async (t) => {
  const pair = new Keyring({ type: 'sr25519' }).addFromJson(pairOf('//Eve').toJson('password'));
  const [{ client }, { tokoin: id }] = [await alone(t, pair), await owner.create(open)];
  assert.equal(await canRead(client, id), false);
  pair.unlock('password');
  client.as(pair);
  assert.equal(await canRead(client, id), true);
  pair.lock();
  assert.throws(() => pair.unlock(), /Password required/);
  for (const sealingSeeds of [[new Uint8Array(15)], ['a long enough text'], new Uint8Array(32)]) {
    assert.throws(() => client.as(pair, { sealingSeeds }), { name: 'BadInputError', message: /seed/i });
  }
});

test('publishing in the background lets a program end at once, and does nothing on an older runtime', async (t) => {
  const uri = secret();
  await enrolled(pairOf(uri));
  const { client, sent } = await alone(t);
  delete client.api.tx.tokoin.publishSealingKey;
  delete client.api.tx.tokoin.createSealed;
  const actor = client.as(pairOf(uri));
  assert.equal(await actor.publishSealingKey(), false);
  await refused(actor.create(open), 'OldRuntime');
  assert.deepEqual(sent, []);

  const program = `import { connect, Keyring } from '@tokoin/sdk';
    const chain = await connect('${node.url}', { timeoutMs: 3_600_000 });
    chain.as(new Keyring({ type: 'sr25519' }).addFromUri('${uri}'));
    await chain.disconnect();
    process.on('exit', () => console.log('ended'));`;
  const options = { cwd: join(root, 'clients/js'), timeout: 180_000 };
  assert.equal(await run(process.execPath, ['--input-type=module', '-e', program], options), 'ended\n');
});

test("a link opens an invitation's terms, and its guest reads them later with no signature", async (t) => {
  const { tokoin: id, link, unkeyed } = await owner.invite({ ...open, uses: 2 });
  const [phone, guest] = [await alone(t), p256Signer(secret())];
  assert.equal((await phone.client.invitation(id)).tokoins[0].policy.readable, false);
  const [{ policy }] = (await phone.client.previewInvitation(link)).tokoins;
  assert.deepEqual([policy.file.where, unkeyed], [fileOf(open).where, []]);
  const sealingSeeds = [randomBytes(32)];
  await phone.client.acceptInvitation(link, guest.address, { sealingSeeds });
  const later = await alone(t, { address: guest.address, signer: {} }, { sealingSeeds });
  assert.deepEqual([await canRead(later.client, id), later.sent], [true, []]);

  const next = await owner.reissueInvitation(id);
  assert.equal(await canRead(later.client, next.tokoin), false);
  const actor = phone.client.as(guest);
  await phone.client.acceptInvitation(next.link, guest.address);
  assert.equal(await canRead((await alone(t, guest)).client, next.tokoin), true);
  assert.equal((await actor.redeem(next.tokoin)).outcome, 'success');
});

test("a holder gets a sealed refusal's cause as a plain one's, and a stranger gets none", async (t) => {
  const from = new Date(await chain.now());
  const attempt = async (policy) => courier.redeem((await owner.create(policy, { to: courier.address })).tokoin);
  const cause = ({ outcome, code, reason, nextOpening }) => ({ outcome, code, reason, nextOpening });
  const [plain, hidden] = [await attempt(LATER), await attempt({ ...LATER, sealed: true })];
  assert.deepEqual(cause(hidden), { ...cause(plain), nextOpening: policyOpenings(LATER)[0].from });

  const [{ client }, { tokoin: id, visit }] = [await alone(t), hidden.entry];
  const outside = await client.followVisit(id, visit);
  assert.deepEqual([outside.code, outside.nextOpening], ['Sealed', null]);
  const place = { owner: owner.address, resource: 'front-door' };
  const last = async (reader) => (await reader.history(place, { from, refused: true })).at(-1).text;
  assert.deepEqual([await last(chain), await last(client)], [`refused: ${plain.reason}`, `refused: ${outside.reason}`]);
});

test("a door's code is in no transaction, also for a plain tokoin", async (t) => {
  const { actor, sent } = await alone(t, pairOf('//Ferdie'));
  const { tokoin: id } = await owner.create({ ...anyone, presence: true }, { to: actor.address });
  const code = await door.code();
  assert.equal((await actor.redeem(id, { code })).outcome, 'success');
  const digits = u8aToHex(chain.api.createType('u32', code.replace(/\D/g, '')).toU8a()).slice(2);
  assert.deepEqual(
    sent.map((bytes) => bytes.includes(digits)),
    [false],
  );
});

test('an added key reads live and ended tokoins, and a manager the live ones, unless they are not shared', async (t) => {
  const { actor: eve } = await alone(t, pairOf('//Eve'));
  const [{ tokoin: live }, { tokoin: ended }] = [await eve.create(open), await eve.create(open)];
  await eve.revoke(ended);
  const added = await alone(t, pairSigner(pairOf(), { account: owner.address }));
  await eve.keys.add(await added.actor.keys.request());
  assert.deepEqual([await canRead(added.client, live), await canRead(added.client, ended)], [true, true]);

  const manager = await alone(t, await enrolled());
  await manager.actor.publishSealingKey();
  const bounds = { doors: ['front-door'] };
  await eve.setManager(manager.actor.address, bounds, { share: false });
  assert.equal(await canRead(manager.client, live), false);
  await eve.setManager(manager.actor.address, bounds);
  assert.deepEqual([await canRead(manager.client, live), await canRead(manager.client, ended)], [true, false]);
  const minted = await manager.actor.create(open, { owner: owner.address });
  assert.equal(await canRead(added.client, minted.tokoin), true);
});

test("the command and the SDK read each other's tokoins with one key", async (t) => {
  const file = join(folder, 'policy.json');
  await writeFile(file, JSON.stringify(open));
  const { tokoin: theirs } = await json('--key', '//Eve', 'create', file, '--to', seller.address);
  assert.deepEqual((await (await alone(t, pairOf('//Bob'))).client.tokoin(theirs)).policy.file, fileOf(open));
  const { tokoin: ours } = await owner.create(open, { to: seller.address });
  assert.deepEqual(JSON.parse(await tokoin('--key', '//Bob', 'show', ours, '--policy')), fileOf(open));
});

test("a disclosure shows the terms and the door's decisions offline, to the SDK and to the command", async (t) => {
  const { tokoin: id } = await owner.create({ ...LATER, sealed: true }, { to: courier.address });
  const { code } = await courier.redeem(id);
  await owner.modify(id, open);
  await courier.redeem(id);
  await refused((await alone(t, pairOf('//Charlie'))).actor.disclose(id), 'Sealed');

  const text = await owner.disclose(id);
  const {
    trust,
    tokoin: named,
    entries,
    opened,
    withheld,
    decisions,
  } = verifyDisclosure(text, { genesis: chain.genesis });
  assert.deepEqual([trust, named, opened.length, withheld, decisions], ['genesis', id, 2, [], 2]);
  assert.deepEqual([entries[0].policy.file.when, entries[3].code], [fileOf(LATER).when, code]);
  assert.equal(verifyDisclosure(text).trust, 'file');
  assert.throws(() => verifyDisclosure(text, { genesis: secret() }), { name: 'UnprovedError' });
  const file = JSON.parse(text);
  const forged = JSON.stringify({ ...file, keys: { ...file.keys, 0: secret() } });
  assert.throws(() => verifyDisclosure(forged), { name: 'UnprovedError', message: /does not open the terms/ });

  const [ours, theirs] = ['ours.json', 'theirs.json'].map((name) => join(folder, name));
  await writeFile(ours, text);
  assert.match(await tokoin('audit', '--verify', '--disclosure', ours, '--genesis', chain.genesis), /followed them/);
  await tokoin('--key', '//Eve', 'disclose', id, theirs);
  assert.equal(verifyDisclosure(await readFile(theirs), { checkpoint: door.checkpoint }).decisions, 2);
});

test('a client seals from a checkpoint, which must be of the chain that it names', async (t) => {
  const { checkpoint } = door;
  await assert.rejects(connect(node.url, { checkpoint, genesis: secret() }), { name: 'BadInputError' });
  const client = await connect(node.url, { checkpoint, genesis: chain.genesis, timeoutMs: 120_000 });
  t.after(() => client.disconnect());
  const { tokoin: id } = await client.as(pairOf('//Eve')).create(open);
  const { trust, entries } = await client.verifyAudit(id);
  assert.deepEqual([trust, entries[0].readable], ['checkpoint', true]);
});

test('@hpke/core opens an envelope that the SDK wrote', async (t) => {
  const [pair, seed, { registry }] = [await enrolled(), randomBytes(32), chain.api];
  const { actor } = await alone(t, pair, { sealingSeeds: [seed] });
  await actor.publishSealingKey();
  const { tokoin: id } = await owner.create(open, { to: pair.address });
  const envelopes = (
    await chain.api.query.tokoin.sealEnvelopes({ owner: owner.address, number: id.split('/')[1] })
  ).unwrap();
  const { seal, reader, contentKey } = envelopes.find(
    (it) => it.reader.isAccount && it.reader.asAccount.eq(pair.address),
  );

  const suite = new CipherSuite({
    kem: new DhkemP256HkdfSha256(),
    kdf: new HkdfSha256(),
    aead: new Chacha20Poly1305(),
  });
  const material = registry.hash(u8aConcat('tokoin/sealing-secret/1', compactAddLength(seed)));
  const recipientKey = await suite.kem.deriveKeyPair(Uint8Array.from(material).buffer);
  const info = u8aConcat('tokoin/envelope/1', chain.genesis, publicKeyOf(owner.address), seal, reader.toU8a());
  const [enc, ciphertext] = [contentKey.encapsulated, contentKey.ciphertext].map((it) => Uint8Array.from(it).buffer);
  const key = await suite.open({ recipientKey, enc, info }, ciphertext);
  assert.equal(u8aToHex(new Uint8Array(key)), JSON.parse(await actor.disclose(id)).keys[0]);
});

test("a new controller refuses once, and the holder's client gives it the key", async (t) => {
  const { tokoin: id } = await owner.create(open, { to: courier.address });
  const successor = await prepareDoor(node, owner.address, { speed: 4 });
  t.after(successor.stop);
  await door.pause();
  await owner.replaceDevice(world.registration.device, successor.request, { keepTokoins: true });
  await start(successor);
  const { actor } = await alone(t, pairOf('//Ferdie'));
  const signed = [];
  const { code, reason } = await actor.redeem(id, { onSigned: (transaction) => signed.push(transaction) });
  assert.deepEqual([code, signed.length], ['SealUnopened', 1]);
  assert.match(reason, /redeem again/);
  assert.equal((await actor.redeem(id)).outcome, 'success');
});
