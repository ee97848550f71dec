import assert from 'node:assert/strict';
import { test } from 'node:test';

import { filterTokoins, parseLabel, readPolicy } from '@tokoin/sdk';

import { until } from './harness.js';
import { ownDoor } from './own-door.js';
import { anyone, startWorld } from './world.js';

const { chain, keyring, owner, seller, courier } = await startWorld();

const day = (number) => new Date(Date.UTC(2090, 2, number));
const stay = (from, end, rules) => ({ ...anyone, when: { from: day(from), until: day(end) }, uses: 5, ...rules });
const mint = async (policy, to = courier) => (await owner.create(policy, { to: to.address })).tokoin;

test('a tokoin that cannot be passed on reaches its guest, and is no more transferable once extended', async () => {
  const id = await mint(stay(1, 5, { transfers: 0 }));
  const before = await chain.tokoin(id);
  assert.deepEqual([before.holder, before.policy.transfers], [courier.address, 0]);
  await assert.rejects(owner.create(anyone, { to: 'nobody' }), { kind: 'bad-input' });

  const ended = await mint(stay(1, 5, { transfers: 0 }));
  await owner.revoke(ended);
  assert.deepEqual((await chain.tokoin(ended)).policy, before.policy);

  for (const end of [day(8), day(9).getTime()]) {
    const { tokoin, reissued } = await owner.extend(id, end);
    const { holder, policy } = await chain.tokoin(id);
    assert.deepEqual([tokoin, reissued, holder, policy.expiresAt], [id, null, courier.address, Number(end)]);
    assert.deepEqual(
      { ...policy.file, when: policy.file.when.from },
      { ...before.policy.file, when: before.policy.file.when.from },
    );
  }
  await assert.rejects(owner.extend(id, day(2)), { code: 'NotExtended' });
  await assert.rejects(courier.extend(id, day(20)), { code: 'NotOwner' });
});

test('a tokoin that has just expired is reissued to its holder, once', async () => {
  const id = await mint(stay(1, 5));
  await owner.modify(id, { ...anyone, uses: 5, when: { until: (await chain.now()) + 10_000 } });
  await until('the expiry', async () => (await chain.tokoin(id)).state === 'expired');
  const { tokoin, reissued } = await owner.extend(id, day(8));
  const { holder, usesLeft, policy } = await chain.tokoin(tokoin);
  assert.deepEqual([reissued, holder, usesLeft, policy.expiresAt], [id, courier.address, 5, day(8).getTime()]);
  await assert.rejects(owner.extend(id, day(9)), { code: 'AlreadyReissued' });
  await assert.rejects(chain.previewModify(id, anyone), { code: 'Expired' });
  const [old, fresh] = [await chain.audit(id), await chain.audit(tokoin)];
  assert.deepEqual([old.at(-1).reissuedAs, fresh.at(-1).reissueOf], [tokoin, id]);
});

test('a modification of an expired tokoin is refused before anything is signed', async () => {
  const [id, pair] = [await mint(stay(1, 5)), keyring.addFromUri('//Eve')];
  await owner.modify(id, { ...anyone, when: { until: (await chain.now()) + 3000 } });
  await until('the expiry', async () => (await chain.tokoin(id)).state === 'expired');
  let signatures = 0;
  const signPayload = async (payload) => ({
    id: ++signatures,
    ...chain.api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair),
  });
  await assert.rejects(chain.as({ address: pair.address, signer: { signPayload } }).modify(id, anyone), {
    code: 'Expired',
  });
  assert.equal(signatures, 0);
});

test('a modification says what it widens, also beforehand', async () => {
  const policy = stay(1, 5, { who: { group: 'couriers' } });
  const id = await mint(policy);
  assert.deepEqual(await chain.previewModify(id, { ...policy, uses: 1 }), []);
  const widens = await chain.previewModify(id, stay(1, 5, { uses: 6 }));
  assert.match(widens.join('\n'), /^it allows 6 uses in all, up from 5\nit no longer requires: .*couriers$/);
  assert.deepEqual((await owner.modify(id, stay(1, 5, { uses: 6 }))).widens, widens);
});

test('a transfer while the owner signs is counted in what a modification widens', async () => {
  const policy = stay(1, 5, { transfers: 1 });
  const [id, pair] = [await mint(policy), keyring.addFromUri('//Eve')];
  let signatures = 0;
  const signPayload = async (payload) => {
    if (++signatures === 1) await courier.transfer(id, seller.address);
    return { id: 1, ...chain.api.registry.createType('ExtrinsicPayload', payload, payload).sign(pair) };
  };
  const { widens } = await chain.as({ address: pair.address, signer: { signPayload } }).modify(id, policy);
  assert.match(widens.join(), /^the holder can pass it on/);
});

test('a time in seconds is refused, and not read as one in 1970', async () => {
  const seconds = day(1).getTime() / 1000;
  const refusal = { kind: 'bad-input', message: /looks like seconds/ };
  assert.throws(() => readPolicy({ ...anyone, when: { from: seconds } }), refusal);
  assert.throws(() => filterTokoins([], { until: seconds }), refusal);
  await assert.rejects(owner.extend(`${owner.address}/1`, seconds), refusal);
  readPolicy({ ...anyone, when: { from: 0, until: new Date(seconds) } });
});

test('a label is one trimmed line of up to 200 characters', () => {
  assert.equal(parseLabel('  Flat 7, 玄関 '), 'Flat 7, 玄関');
  for (const text of [' ', 'x'.repeat(201), 'two\nlines', 7])
    assert.throws(() => parseLabel(text), { kind: 'bad-input' });
});

test('a filter finds listed tokoins by label, holder, door, time and free words, ended ones too', async () => {
  await owner.acceptDevice(ownDoor(chain, owner.address, 'bike-shed').request());
  const what = { resource: 'bike-shed', action: 'unlock' };
  const ids = [
    await mint(stay(1, 5, { who: { group: 'couriers' } })),
    await mint(stay(10, 15), seller),
    await mint(stay(4, 11, { what })),
  ];
  await owner.revoke(ids[0]);
  const list = (await chain.list(owner.address, { ended: true })).filter(({ id }) => ids.includes(id)).reverse();
  const labels = { [ids[0]]: 'Flat 7, Zoë', [ids[1]]: 'Flat 17' };
  const keywords = ({ holder }) => (holder === seller.address ? 'Robert' : undefined);
  const found = (filter) => filterTokoins(list, filter, { labels, keywords }).map(({ id }) => ids.indexOf(id));
  const cases = [
    [{}, [0, 1, 2]],
    [{ label: 'flat' }, [0, 1]],
    [{ label: 'ZOË 7' }, [0]],
    [{ label: 'zoe' }, [0]],
    [{ label: 'Zoe\u0308' }, [0]],
    [{ search: 'flat 7' }, [0]],
    [{ search: 'robert front-door' }, [1]],
    [{ holder: courier.address }, [0, 2]],
    [{ door: 'bike-shed' }, [2]],
    [{ from: day(5) }, [1, 2]],
    [{ from: day(2), until: day(4).getTime(), label: 'flat' }, [0]],
  ];
  for (const [filter, expected] of cases) assert.deepEqual(found(filter), expected, JSON.stringify(filter));
  for (const filter of [{ holder: 'Robert' }, { lable: 'flat' }, null])
    assert.throws(() => found(filter), { kind: 'bad-input' });
});
