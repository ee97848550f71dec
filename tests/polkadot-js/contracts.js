// @polkadot/api-contract with the shipped metadata, on a chain on which //Eve has a front door.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

import { CodePromise } from '@polkadot/api-contract';

import { api, keyring, send } from './chain.js';

const UNIT = 10n ** 12n;
const HOUR = 3_600_000;
const [alice, bob, owner, subject] = ['//Alice', '//Bob', '//Eve', '//Ferdie'].map((uri) => keyring.addFromUri(uri));
const what = { resource: 'front-door', action: 'unlock' };
const gasLimit = api.createType('WeightV2', { refTime: 100_000_000_000, proofSize: 1_000_000 });

const file = (path) => readFileSync(new URL(`../../ink-contracts/${path}`, import.meta.url));

const deploy = async (name, ...args) => {
  const code = new CodePromise(api, file(`metadata/${name}.json`).toString(), file(`build/${name}.wasm`));
  return (await send(owner, code.tx.new({ gasLimit }, ...args))).contract;
};

const ask = async (contract, tokoin) => {
  const request = { version: 'V1', tokoin, subject: subject.address, ...what, usesSpent: 0 };
  const { output } = await contract.query['policyContract::allows'](subject.address, { gasLimit }, request);
  return output.asOk.isTrue;
};

test('it deploys rental and rents', async () => {
  const rental = await deploy('rental', what.resource, 2n * UNIT, HOUR, 24, 1);
  const tokoin = { owner: owner.address, number: 1 };
  assert.equal(await ask(rental, tokoin), false);

  const { output } = await rental.query.rent(subject.address, { gasLimit, value: UNIT }, 3);
  assert.equal(output.asOk.asErr.asWrongPayment.rent.toBigInt(), 6n * UNIT);
  const { contractEvents } = await send(subject, rental.tx.rent({ gasLimit, value: 6n * UNIT }, 3));
  assert.match(contractEvents[0].event.identifier, /Rented$/);
  assert.equal(await ask(rental, tokoin), true);
});

test('it deploys approval, and the chain heeds the approvals', async () => {
  const approval = await deploy('approval', [alice.address, bob.address], 2, HOUR);
  const last = ({ events }) => events.findLast(({ event }) => event.section === 'tokoin').event;
  const policy = { what, conditions: [{ Contract: approval.address }], how: [], uses: 1 };
  const { tokoin } = last(await send(owner, api.tx.tokoin.create(policy))).data;
  await send(owner, api.tx.tokoin.transfer(tokoin, subject.address, null));

  const outcomes = [];
  for (const approver of [alice, bob]) {
    await send(approver, approval.tx.approve({ gasLimit }, tokoin.toJSON(), subject.address, 1));
    outcomes.push(last(await send(subject, api.tx.tokoin.redeem(tokoin, []))).method);
  }
  assert.deepEqual(outcomes, ['Refused', 'Presented']);
});
