import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';

import { Keyring, p256Signer, pairSigner, readKeyRequest } from '@tokoin/sdk';

import { until } from './harness.js';
import { ownDoor } from './own-door.js';
import { anyone, delivery, startWorld } from './world.js';

const { chain, door, member, owner, seller, carrier } = await startWorld({ speed: 4 });
await door.start();

const secret = () => `0x${randomBytes(32).toString('hex')}`;
const stranger = () => chain.as(p256Signer(secret()));
const refused = (call, code) => assert.rejects(call, { name: 'RefusedError', code });

async function enrolled() {
  const actor = stranger();
  await member.enrol(actor.address);
  return actor;
}

for (const type of ['sr25519', 'ed25519', 'ecdsa']) {
  test(`an added ${type} key signs for a P-256 account, and removes its first key`, async () => {
    const first = await enrolled();
    const signer = pairSigner(new Keyring({ type }).addFromUri(secret()), { account: first.address });
    const [second, named] = [chain.as(signer), { account: first.address, key: signer.key }];
    const request = await second.keys.request();
    assert.deepEqual(readKeyRequest(request), named);
    await refused(owner.keys.add(request), 'BadConsent');
    await first.keys.add(request);
    await second.keys.remove(first.address);
    await assert.rejects(first.createGroup(type), /removed/);
    await second.createGroup(type);
    assert.equal((await chain.group(type)).manager, first.address);
    assert.deepEqual(
      [await chain.accountsOf(signer.key), await chain.accountsOf(first.address)],
      [[first.address], []],
    );
  });
}

test('guardians replace the keys after the delay, unless one cancels', async () => {
  const lost = await enrolled();
  const signer = p256Signer(secret(), { account: lost.address });
  const request = await chain.as(signer).keys.request();
  const recover = async (delayMs) => {
    await lost.keys.setGuardians({ accounts: [seller.address, carrier.address], delayMs });
    for (const guardian of [seller, carrier]) await guardian.keys.backRecovery(request);
  };
  await recover(undefined);
  const { guardians, recovery } = await chain.custody(lost.address);
  assert.deepEqual([guardians.threshold, guardians.delayMs, recovery.key], [2, 3 * 86_400_000, signer.key]);
  await lost.keys.cancelRecovery();
  assert.equal((await chain.custody(lost.address)).recovery, null);
  await recover(1000);
  await until('the recovery', async () => (await chain.custody(lost.address)).keys.includes(signer.key));
  await chain.as(signer).createGroup('recovered');
});

test('the first to accept an invitation opens the door, and can do nothing but that and give it back', async () => {
  const { tokoin, link } = await owner.invite({ ...anyone, uses: 2, transfers: 0 }, { wallet: 'https://tap.example/' });
  assert.match(link, /^https:\/\/tap\.example\/#\/invite\//);
  assert.equal((await chain.previewInvitation(link)).state, 'waiting');
  const both = [stranger(), stranger()];
  const answers = await Promise.allSettled(both.map(({ address }) => chain.acceptInvitation(link, address)));
  assert.deepEqual(answers.map(({ reason }) => reason?.code).sort(), ['AlreadyAccepted', undefined]);
  const guest = both[answers.findIndex(({ status }) => status === 'fulfilled')];
  assert.deepEqual(await chain.participant(guest.address), { standing: 'unenrolled', isMember: false, isGuest: true });
  assert.equal((await guest.redeem(tokoin)).outcome, 'success');
  await assert.rejects(guest.createGroup('guests'), /guest/);

  const next = await owner.reissueInvitation(tokoin);
  assert.equal((await chain.previewInvitation(link)).state, 'over');
  assert.equal((await chain.acceptInvitation(next.link, guest.address)).tokoins[0].usesLeft, 1);
  await guest.giveBack(next.tokoin);
  assert.equal((await chain.tokoin(next.tokoin)).holder, owner.address);
});

test('a shop mints within its bounds, and the trail names it', async () => {
  const bounds = { doors: [anyone.what.resource], zone: 'mud-area', longestVisitMs: 3_600_000, visits: 1 };
  await assert.rejects(owner.setManager(seller.address, { ...bounds, visit: 1 }), /no bound `visit`/);
  await owner.setManager(seller.address, bounds);
  assert.deepEqual(await chain.mandates(seller.address), [
    { owner: owner.address, manager: seller.address, ...bounds },
  ]);
  const mint = (policy) => seller.create(policy, { owner: owner.address });
  await refused(mint(anyone), 'ZoneNotAllowed');
  const { tokoin } = await mint(delivery);
  assert.equal((await chain.audit(tokoin))[0].signedBy, seller.address);
  await refused(mint(delivery), 'NoVisitsLeft');
  await owner.withdrawManager(seller.address);
  await refused(seller.revoke(tokoin), 'NotOwner');
});

test('a door goes only to the buyer to whom it is offered', async () => {
  const [first, buyer] = [await enrolled(), await enrolled()];
  const [sold, bought] = [first, buyer].map(({ address }) => ownDoor(chain, address, 'porch').request());
  const { device } = (await first.acceptDevice(sold)).registration;
  await refused(buyer.takeOverDevice(device, bought), 'NotBuyer');
  await first.offerDevice(device, buyer.address);
  assert.equal(await chain.buyer(device), buyer.address);
  await buyer.takeOverDevice(device, bought);
  await refused(chain.device(device), 'Retired');
});

test('an enroller enrols and raises a quota within its budget', async () => {
  const [desk, { address }] = [stranger(), stranger()];
  await member.consortium.setEnroller(desk.address, 2);
  assert.equal((await chain.participant(desk.address)).isEnroller, true);
  await desk.enrol(address);
  const devices = (await chain.consortium.quota(address)).quota.devices + 1;
  await desk.consortium.raiseQuota(address, { devices });
  assert.equal((await chain.consortium.quota(address)).quota.devices, devices);
  await refused(desk.enrol(stranger().address), 'OverBudget');
});
