// On the local chain, Alice, Bob, Charlie and Dave have weights 4, 3, 2 and 1, so a motion needs 7.
import assert from 'node:assert/strict';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { connect, Keyring } from '@tokoin/sdk';

import { newFolder, root, run, startNode, target } from './harness.js';

const validator = (name, ...flags) =>
  startNode(['--chain=local', `--${name}`, '--unsafe-force-node-key-generation', ...flags]);

const first = await validator('alice');
const chain = await connect(first.url, { timeoutMs: 180_000 });
const second = await validator('bob', `--bootnodes=${(await chain.api.rpc.system.localListenAddresses())[0]}`);
const folder = await newFolder();
after(() =>
  chain.disconnect().finally(() => Promise.all([first.stop(), second.stop(), rm(folder, { recursive: true })])),
);

const keyring = new Keyring({ type: 'sr25519' });
const people = ['Alice', 'Bob', 'Charlie', 'Dave', 'Eve', 'Ferdie'];
const [alice, bob, charlie, dave, eve, ferdie] = people.map((name) => chain.as(keyring.addFromUri(`//${name}`)));
const { consortium } = chain;

const grant = { kind: 'grant', account: eve.address, amount: 2n ** 70n };
const count = ({ result, weightFor, weightAgainst, totalWeight }) => [result, weightFor, weightAgainst, totalWeight];
const refused = (code, message = /./) => ({ name: 'RefusedError', code, message });
const command = async (...args) => JSON.parse(await run('tokoin', ['--url', first.url, '--json', ...args]));

/** Also checks that the motion reads back as `stored`. */
async function pass(motion, stored = motion) {
  const { proposal } = await alice.consortium.propose(motion);
  assert.deepEqual((await consortium.proposals()).at(-1).motion, stored);
  assert.equal((await bob.consortium.vote(proposal, true)).result, 'passed');
}

/** A key that no running node holds. */
async function spareKey(name, { address }) {
  const entry = await run('tokoin-node', ['new-member', name, '--keys', join(folder, name), '--account', address]);
  return { key: /consensus_key = "(\w+)"/.exec(entry)[1], proof: /proof = "(\w+)"/.exec(entry)[1] };
}

test('the overview says what the command says', async () => {
  const [overview, shown] = [await consortium.overview(), await command('consortium', 'show')];
  const { calls_per_minute: callsPerMinute, ...limits } = shown.default_quota;
  assert.equal(overview.members.length, 4);
  assert.deepEqual(overview, {
    set: shown.set,
    members: shown.members,
    totalWeight: 10,
    pending: [],
    rules: shown.rules,
    nextRules: null,
    defaultQuota: { callsPerMinute, ...limits },
    runtimeVersion: shown.runtime_version,
    approvedUpgrade: null,
    equivocations: [],
  });
});

test('a grant is paid only when more than two thirds of the weight has voted for it', async () => {
  const before = await chain.contracts.balance(eve.address);
  const { proposal, ...tally } = await alice.consortium.propose(grant);
  assert.deepEqual(count(tally), ['open', 4, 0, 10]);
  assert.deepEqual(count(await charlie.consortium.vote(proposal, true)), ['open', 6, 0, 10]);
  assert.deepEqual(count(await dave.consortium.vote(proposal, false)), ['open', 6, 1, 10]);

  const [{ lapsesAt, ...open }] = await consortium.proposals();
  assert.equal(lapsesAt, Date.parse((await command('consortium', 'proposals')).lapses));
  const votes = [alice, charlie, dave].map(({ address }) => ({ account: address, inFavour: address !== dave.address }));
  const weights = { weightFor: 6, weightAgainst: 1, totalWeight: 10 };
  assert.deepEqual(open, { proposal, proposer: alice.address, motion: grant, votes, ...weights });
  assert.equal(await chain.contracts.balance(eve.address), before);

  assert.deepEqual(count(await dave.consortium.vote(proposal, true)), ['passed', 7, 0, 10]);
  assert.equal(await chain.contracts.balance(eve.address), before + grant.amount);
  assert.deepEqual(await consortium.proposals(), []);
});

test('a third of the weight rejects a proposal, which then takes no vote', async () => {
  const { proposal } = await dave.consortium.propose(grant);
  assert.deepEqual(count(await alice.consortium.vote(proposal, false)), ['rejected', 1, 4, 10]);
  await assert.rejects(bob.consortium.vote(proposal, true), refused('UnknownProposal'));
});

test('only members propose and vote, and only its proposer withdraws a proposal', async () => {
  const { proposal } = await bob.consortium.propose(grant);
  await assert.rejects(eve.consortium.propose(grant), refused('NotMember', /only a member/));
  await assert.rejects(eve.consortium.vote(proposal, true), refused('NotMember'));
  await assert.rejects(eve.consortium.rotateKey(), refused('NotMember'));
  await assert.rejects(alice.consortium.withdraw(proposal), refused('NotProposer'));
  await bob.consortium.withdraw(proposal);
  assert.deepEqual(await consortium.proposals(), []);
});

test("a quota motion changes only the limits that it names, and an account's own outlasts a new default", async () => {
  const [{ defaultQuota }, account] = [await consortium.overview(), ferdie.address];
  const own = { ...defaultQuota, groups: 1 };
  await pass({ kind: 'quota', account, quota: { groups: 1 } }, { kind: 'quota', account, quota: own });
  await ferdie.createGroup('first');
  await assert.rejects(ferdie.createGroup('second'), { name: 'RefusedError', message: /quota/ });

  const [used, usual] = [
    { tokoins: 0, devices: 0, groups: 1 },
    { ...defaultQuota, devices: 5 },
  ];
  await pass({ kind: 'quota', account: null, quota: { devices: 5 } }, { kind: 'quota', account: null, quota: usual });
  assert.deepEqual(await consortium.quota(account), { quota: own, isDefault: false, used });
  await pass({ kind: 'quota', account, quota: null });
  assert.deepEqual(await consortium.quota(account), { quota: usual, isDefault: true, used });
});

test('bad input is named, and nothing is signed', async () => {
  const [account, options] = [eve.address, { onSigned: () => assert.fail('it was signed') }];
  const tooLarge = new Uint8Array(3968 * 1024 + 1);
  for (const [motion, message] of [
    [null, /the motion must be an object/],
    [{ kind: 'mint' }, /`kind` is add, remove/],
    [{ kind: 'remove', account: 'Eve' }, /^`account`: /],
    [{ kind: 'weight', account }, /`weight` must be a whole number/],
    [{ kind: 'weight', account, weight: 2 ** 32 }, /from 0 to 4294967295/],
    [{ kind: 'grant', account, amount: -1 }, /`amount` must be from 0/],
    [{ kind: 'grant', account, amount: 2 ** 60 }, /bigint/],
    [{ kind: 'quota', quota: { burst: 1 } }, /null for the default/],
    [{ kind: 'quota', account: null, quota: null }, /`quota` must be an object/],
    [{ kind: 'quota', account, quota: {} }, /one or more/],
    [{ kind: 'quota', account, quota: { tokens: 1 } }, /has no `tokens`/],
    [{ kind: 'add', account, key: '0x12', proof: '0x' }, /`key` must have 32 bytes/],
    [{ kind: 'upgrade' }, /either `code` or `codeHash`/],
    [{ kind: 'upgrade', code: Buffer.from('text') }, /not a runtime/],
    [{ kind: 'upgrade', code: tooLarge }, /at most 4063232 bytes/],
  ]) {
    await assert.rejects(alice.consortium.propose(motion, options), { name: 'BadInputError', message });
  }
  await assert.rejects(alice.consortium.vote(1, 'no', options), { name: 'BadInputError', message: /a boolean/ });
  await assert.rejects(alice.consortium.withdraw('1', options), { name: 'BadInputError', message: /whole number/ });
});

test('a proposal can be settled from `onSigned`, and one whose signal has fired is not sent', async () => {
  const reason = new Error('cancelled');
  await assert.rejects(alice.consortium.propose(grant, { signal: AbortSignal.abort(reason) }), reason);
  let signed;
  const { proposal, block } = await alice.consortium.propose(grant, { onSigned: (it) => (signed = it) });
  assert.equal((await chain.settle(signed)).block, block);
  assert.equal((await consortium.proposals()).length, 1);
  await alice.consortium.withdraw(proposal);
});

test('a newcomer whose node is not running stays pending, until a vote removes it', async () => {
  const [account, proven] = [eve.address, await spareKey('eve', eve)];
  await assert.rejects(
    alice.consortium.propose({ kind: 'add', account: ferdie.address, ...proven }),
    refused('BadKeyProof'),
  );
  await pass({ kind: 'add', account, ...proven }, { kind: 'add', account, ...proven, weight: 1 });
  assert.deepEqual((await consortium.overview()).pending, [{ account, key: proven.key, weight: 1 }]);
  assert.equal(await consortium.waitForSeat(account, { timeoutMs: 0 }), false);
  await pass({ kind: 'remove', account });
  assert.deepEqual((await consortium.overview()).pending, []);
});

const seatOf = async ({ address }) => (await consortium.overview()).members.find((it) => it.account === address);

test('a running validator gets its new weight', async () => {
  await pass({ kind: 'weight', account: bob.address, weight: 4 });
  assert.equal(await consortium.waitForSeat(bob.address), true);
  assert.equal((await seatOf(bob)).weight, 4);
});

test('a member rotates its key on its own validator, or gives one that was made elsewhere', async () => {
  await assert.rejects(bob.consortium.rotateKey(), refused('OtherNode'));
  const { key } = await alice.consortium.rotateKey();
  assert.equal(await consortium.waitForSeat(alice.address), true);
  assert.equal((await seatOf(alice)).key, key);

  const spare = await spareKey('dave', dave);
  await dave.consortium.rotateKey(spare);
  assert.deepEqual((await consortium.overview()).pending, [{ account: dave.address, key: spare.key, weight: 1 }]);
});

test('an approved file that is no runtime is refused, which uses up the approval', async () => {
  const code = Buffer.from('\0asm\x01\0\0\0');
  await pass({ kind: 'upgrade', codeHash: chain.api.registry.hash(code).toHex() });
  await assert.rejects(charlie.consortium.upgrade(code), refused('FailedToExtractRuntimeVersion'));
  assert.equal((await consortium.overview()).approvedUpgrade, null);
});

test('any participant supplies a runtime once a vote has approved it, and the same client goes on', async () => {
  const code = await readFile(join(target, 'release/wbuild/tokoin-runtime/next.wasm'));
  const [{ runtimeVersion }, codeHash] = [await consortium.overview(), chain.api.registry.hash(code).toHex()];
  await assert.rejects(eve.consortium.upgrade(code), refused('Unauthorized', /has approved none/));
  await pass({ kind: 'upgrade', code }, { kind: 'upgrade', codeHash });
  assert.equal((await consortium.overview()).approvedUpgrade, codeHash);

  // Some read is under way at the moment when the client takes the new runtime's types.
  const before = await chain.participant(alice.address);
  let hasNewTypes = false;
  chain.api.once('decorated', () => (hasNewTypes = true));
  const keepReading = async (read, expected) => {
    do assert.deepEqual(await read(), expected);
    while (!hasNewTypes);
    assert.deepEqual(await read(), expected);
  };
  await Promise.all([
    keepReading(() => chain.participant(alice.address), before),
    keepReading(() => seatOf(alice), await seatOf(alice)),
    eve.consortium.upgrade(code),
  ]);
  const now = await consortium.overview();
  assert.deepEqual([now.runtimeVersion, now.approvedUpgrade], [runtimeVersion + 1, null]);
  await pass(grant);
  const metadata = await readFile(join(root, 'ink-contracts/build/rental.contract'));
  const { address } = await eve.contracts.deploy(metadata, ['front-door', 1, 1000, 1, 1]);
  assert.equal((await chain.contracts.query({ address, metadata }, 'terms')).owner, eve.address);
});
