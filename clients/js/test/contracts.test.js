// The two shipped contracts, as `scripts/build-contracts` leaves them.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';

import { connect, ContractError, describeContract, RefusedError } from '@tokoin/sdk';

import { root } from './harness.js';
import { anyone, intercept, startWorld } from './world.js';

const [UNIT, HOUR] = [10n ** 12n, 3_600_000];
const file = (path) => readFile(join(root, 'ink-contracts', path));
const [bundle, metadata] = [await file('build/rental.contract'), String(await file('metadata/rental.json'))];

const { node, chain, keyring, door, person, member, seller, owner, courier, give } = await startWorld({ speed: 20 });
const { contracts } = chain;
await door.start();

const terms = { resource: 'front-door', price: 2n * UNIT, period: HOUR, maxPeriods: 24, places: 1 };
const newRental = async () => ({ address: (await owner.contracts.deploy(bundle, terms)).address, metadata });
const unsigned = { onSigned: () => assert.fail('it was signed') };

test('a description lists constructors and messages', async () => {
  const { name, constructors, messages } = await describeContract(metadata);
  assert.deepEqual([name, constructors.map((it) => it.name)], ['rental', ['new']]);
  assert.deepEqual(
    messages.map((it) => it.name),
    ['rent', 'setTerms', 'withdraw', 'terms', 'leases', 'earnings', 'policyContract::allows'],
  );
  const { docs, ...rent } = messages[0];
  assert.deepEqual(rent, { name: 'rent', args: [{ name: 'periods', type: 'u32' }], mutates: true, payable: true });
  assert.match(docs, /lease/);
});

test('each deployment is a new contract, which is read, paid and emptied', async () => {
  const rental = await newRental();
  assert.notEqual((await newRental()).address, rental.address);
  const stored = { ...terms, owner: owner.address, period: BigInt(HOUR), open: true };
  assert.deepEqual(await contracts.query(rental, 'terms'), stored);

  const payment = { value: 6n * UNIT };
  const foreseen = await contracts.query(rental, 'rent', [3], { ...payment, caller: courier.address });
  assert.equal(foreseen.renter, courier.address);
  assert.deepEqual(await contracts.query(rental, 'leases'), []);

  const { events } = await courier.contracts.call(rental, 'rent', [3], payment);
  const [lease] = await contracts.query(rental, 'leases');
  assert.deepEqual(events, [
    { name: 'Rented', fields: { renter: courier.address, until: lease.until, paid: 6n * UNIT } },
  ]);

  const before = await contracts.balance(owner.address);
  await owner.contracts.call(rental, 'withdraw');
  assert.equal(await contracts.balance(owner.address), before + 6n * UNIT);
});

test("a contract's own error has its name, words and fields, and nothing is signed", async () => {
  const rental = await newRental();
  const error = await courier.contracts.call(rental, 'rent', [3], { value: UNIT, ...unsigned }).catch((it) => it);
  assert.ok(error instanceof ContractError && error instanceof RefusedError);
  assert.deepEqual(
    [error.code, error.message, error.data],
    ['WrongPayment', 'The payment must be exactly the rent.', { rent: 6n * UNIT }],
  );
  const close = courier.contracts.call(rental, 'set_terms', { price: 0, open: false }, unsigned);
  await assert.rejects(close, { name: 'ContractError', code: 'NotOwner', data: null });
  await assert.rejects(contracts.query(rental, 'rent', [0]), { name: 'ContractError', code: 'NoPeriods' });
  await assert.rejects(owner.contracts.deploy(bundle, { ...terms, places: 0 }, unsigned), { code: 'BadPlaces' });
});

test('the chain refuses a missing contract, bad code and an account with no balance', async () => {
  const refused = (message) => ({ name: 'RefusedError', message });
  await assert.rejects(contracts.query({ address: seller.address, metadata }, 'terms'), refused(/no contract has/));
  const wasm = Buffer.from('\0asm');
  await assert.rejects(owner.contracts.deploy(metadata, terms, { wasm, ...unsigned }), refused(/not take this Wasm/));
  const poor = person('Poor');
  await member.enrol(poor.address);
  await assert.rejects(poor.contracts.deploy(bundle, terms, unsigned), refused(/balance does not cover/));
});

test('bad input is named, and nothing is signed', async () => {
  const rental = await newRental();
  const call = (message, args, options) => owner.contracts.call(rental, message, args, { ...unsigned, ...options });
  const deploy = (from, args, options) => owner.contracts.deploy(from, args, { ...unsigned, ...options });
  const other = { ...rental, metadata: await file('metadata/approval.json') };
  for (const [attempt, message] of [
    [() => call('lend', []), /no message `lend`; it has rent, setTerms/],
    [() => call('rent', []), /`rent` takes \(periods\), and was given 0/],
    [() => call('rent', [1.5]), /`periods` must be a whole number/],
    [() => call('rent', { period: 1 }), /has no `period`; it has periods/],
    [() => call('setTerms', { price: 1 }), /`open` must be a boolean/],
    [() => call('withdraw', [], { value: 1 }), /takes no payment/],
    [() => call('terms', []), /only reads/],
    [() => deploy(metadata, terms), /has no code/],
    [() => deploy(bundle, terms, { constructorName: 'old' }), /no constructor `old`; it has new/],
    [() => deploy(bundle, terms, { wasm: new Uint8Array(1 << 20) }), /Wasm has at most/],
    [() => deploy('{', terms), /not the metadata of an ink! 5 contract/],
    [() => deploy(undefined, terms), /not the metadata of an ink! 5 contract/],
    [() => deploy(' '.repeat((4 << 20) + 1), terms), /at most 4194304 bytes/],
    [() => contracts.query({ metadata }, 'terms'), /`address`/],
    [() => contracts.query(other, 'terms'), /does not fit this metadata/],
    [() => contracts.query(other, 'tally', [`${owner.address}/1`, owner.address, 1]), /is this its metadata/],
  ]) {
    await assert.rejects(attempt, { name: 'BadInputError', message });
  }
});

test('a call can be settled from `onSigned`, and one whose signal has fired is not sent', async () => {
  const [rental, reason] = [await newRental(), new Error('cancelled')];
  const close = (options) => owner.contracts.call(rental, 'setTerms', [UNIT, false], options);
  await assert.rejects(close({ signal: AbortSignal.abort(reason), ...unsigned }), reason);
  assert.equal((await contracts.query(rental, 'terms')).open, true);
  let signed;
  const { block } = await close({ onSigned: (it) => (signed = it) });
  assert.equal((await chain.settle(signed)).block, block);
});

test('a call whose events cannot be read has still succeeded', async (t) => {
  const [rental, client] = [await newRental(), await connect(node.url, { timeoutMs: 120_000 })];
  t.after(() => client.disconnect());
  const seen = new Set();
  intercept(client, (method, [hash], send) => {
    if (method !== 'chain_getBlock') return send();
    return seen.has(hash) ? null : seen.add(hash) && send();
  });
  const { events } = await client.as(keyring.addFromUri('//Eve')).contracts.call(rental, 'setTerms', [UNIT, false]);
  assert.deepEqual([events, (await contracts.query(rental, 'terms')).open], [null, false]);
});

test('a policy that names a deployed contract opens the door only once that says yes', async () => {
  const [abi, wasm] = [JSON.parse(await file('metadata/approval.json')), await file('build/approval.wasm')];
  const { address } = await owner.contracts.deploy(abi, [[member.address, seller.address], 2, HOUR], { wasm });
  const approval = { address, metadata: abi };
  const tokoin = await give(courier, { ...anyone, if: { contract: address } });
  const use = { tokoin, subject: courier.address, useNumber: 1 };

  const { events } = await member.contracts.call(approval, 'approve', use);
  assert.deepEqual([events[0].name, events[0].fields.tokoin], ['Approved', tokoin]);
  const early = await courier.redeem(tokoin);
  assert.deepEqual([early.outcome, await door.unlocks()], ['refused', 0]);
  assert.match(early.reason, /contract says no/);

  await seller.contracts.call(approval, 'approve', use);
  const request = { version: 'V1', tokoin, subject: courier.address, ...anyone.what, usesSpent: 0 };
  assert.equal(await contracts.query(approval, 'PolicyContract::allows', [request]), true);
  assert.deepEqual([(await courier.redeem(tokoin)).outcome, await door.unlocks()], ['success', 1]);
});
