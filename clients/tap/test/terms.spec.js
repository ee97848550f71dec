import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { prepareDoor } from '../../js/test/harness.js';
import { HALL, ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, file, go, inspect, redeem, saying, sheet, signIn, test } from './fixtures.js';
import { WHAT } from './world.js';

const NARROW = { ...HALL, x1: 60 };

const affected = (page) => page.getByRole('list', { name: 'Affected tokoins' }).getByRole('listitem');

/** An owner and a guest of their own, with a door that the test drives and a tokoin for it. */
async function shedOf(world) {
  const [owner, guest] = [await world.enrolled('Host'), await world.enrolled('Guest')];
  const shed = ownDoor(world.chain, owner.address, 'shed');
  const { registration } = await owner.does.acceptDevice(shed.request());
  const { tokoin: id } = await owner.does.create(shed.policy, { to: guest.address });
  return { ...shed, owner, guest, registration, id };
}

test('a zone that shrinks while the sheet is open is refused, shown and asked about again', async ({ world, open }) => {
  const { owner, guest, id, request, claim, registration } = await shedOf(world);
  const page = await open(guest);
  const zone = page.getByRole('img', { name: 'The zone, to scale' }).locator('rect');
  await button(cardOf(page, id), 'Redeem').click();
  await expect(zone).toHaveAttribute('width', '100');
  await owner.does.acceptDevice(request([NARROW], 1));
  // Once the list behind the sheet has this one, it has the new zone too.
  const { tokoin: later } = await owner.does.create({ what: { ...WHAT, resource: 'shed' } }, { to: guest.address });
  await expect(page.locator(`a[href="#/tokoin/${later}"]`)).toBeAttached();
  await expect(zone).toHaveAttribute('width', '100');

  await button(page, 'Open the door').click();
  await expect(sheet(page)).toContainText('The terms have changed');
  await expect(sheet(page)).toContainText('Changed since this tokoin was made');
  await expect(zone).toHaveAttribute('width', '50');
  expect(await world.chain.visit(registration.device)).toBe(null);
  await expect(button(page, 'Open the door')).toHaveCount(0);
  await inspect(page, 'terms-changed');

  await page.getByRole('switch', { name: 'I accept the new terms' }).check();
  await button(page, 'Open the door').click();
  await (await claim(registration))();
  await expect(sheet(page)).toContainText('Visit complete');
});

test('a policy that changes while the sheet is open is shown as it was and as it is', async ({ world, open }) => {
  const { owner, guest, id, policy } = await shedOf(world);
  const page = await open(guest);
  await button(cardOf(page, id), 'Redeem').click();
  await owner.does.modify(id, { ...policy, uses: 7 });
  await button(page, 'Open the door').click();
  await expect(sheet(page).getByRole('status').filter({ hasText: 'The terms have changed' })).toContainText(/Before: .* Now: .*7 visits/);
});

test("a door that never says that it has unlocked is not waited for, and its evidence shows the trail's zone", async ({ world, open }) => {
  const { guest, id, claim, registration } = await shedOf(world);
  const page = await open(guest);
  await redeem(page, id);
  const end = await claim(registration);
  await expect(sheet(page)).toContainText('Unlocking: try the door');
  const bundle = await end();
  await expect(sheet(page)).toContainText('The door was unlocked, and no violation was seen.');
  await button(page, 'Done').click();

  await go(page, `evidence/${id}/2`);
  await field(page, 'Choose the bundle').setInputFiles(file(bundle));
  await expect(page.getByRole('img', { name: 'The permitted zone' }).locator('rect[x="10"][y="20"][width="100"][height="200"]')).toBeVisible();
});

test("a phone whose clock is ten minutes fast says so, and counts down by the chain's", async ({ world, open }) => {
  const { owner, guest, id, policy, claim, registration } = await shedOf(world);
  await owner.does.modify(id, { ...policy, how: { within: '5m' } });
  const page = await open(guest);
  await page.clock.setSystemTime(Date.now() + 600_000);
  await page.reload();
  await signIn(page, guest);
  await expect(page.getByText("This phone's clock is ahead of the chain's")).toBeVisible();
  await redeem(page, id);
  const end = await claim(registration);
  await expect(page.getByRole('timer')).toHaveText(/^[45]:\d\d$/);
  await end();
});

test('the sheet says unlocking until the lock has opened, and a success with nobody seen says only that', async ({ world, open }) => {
  const owner = await world.enrolled('Host');
  const door = await prepareDoor(world.node, owner.address);
  try {
    const stiff = join(door.folder, 'stiff');
    await writeFile(stiff, '');
    await door.set('unlock', 'unlock = ["sh", "-c", "while test -e stiff; do sleep 0.05; done"]');
    await door.showNobody();
    await owner.does.acceptDevice(door.request);
    await door.start();
    const shop = await world.enrolled('Shop');
    const { tokoin } = await owner.does.create({ what: WHAT, how: { within: '10s' } }, { to: shop.address });
    await shop.does.transfer(tokoin, world.courier.address);
    const [page, counter] = [await open(world.courier), await open(shop, { at: `${world.url}#/alerts` })];
    await redeem(page, tokoin);
    await expect(sheet(page).getByRole('heading', { name: 'Unlocking…' })).toBeVisible();
    await rm(stiff);
    await expect(sheet(page).getByRole('heading', { name: 'Unlocked' })).toBeVisible();
    await inspect(page, 'unlocked');
    await expect(sheet(page)).toContainText('Visit completeThe door was unlocked, but the camera saw nobody enter.');
    await expect(counter.getByRole('list', { name: 'Passed on' })).toContainText('the camera saw nobody enter');
  } finally {
    await door.stop();
  }
});

test('an owner sees whom a renamed zone strands before accepting it, and the holder is then told why', async ({ world, open }) => {
  const { owner, guest, id, request } = await shedOf(world);
  const [home, away] = [await open(owner, { at: `${world.url}#/doors` }), await open(guest, { at: `${world.url}#/tokoin/${id}` })];
  await expect(button(away, 'Redeem')).toBeVisible();
  await field(home, 'Choose the request').setInputFiles(file(request([{ ...HALL, name: 'lobby' }], 1)));
  await expect(affected(home)).toHaveText([saying('“shed” has no zone “hall”.Cannot open')]);
  await inspect(home, 'accept');
  await button(home, 'Accept').click();

  await expect(away.getByText('It cannot open its door')).toBeVisible();
  await expect(button(away, 'Redeem')).toHaveCount(0);
  await go(away, 'list/held');
  await expect(cardOf(away, id)).toContainText(saying('“shed” has no zone “hall”'));
  await inspect(away, 'stranded');
});

test('replacing a controller offers to keep its tokoins, and retiring one lists those that end', async ({ world, open }) => {
  const { owner, id } = await shedOf(world);
  const page = await open(owner, { at: `${world.url}#/doors` });
  const successor = ownDoor(world.chain, owner.address, 'shed');
  await field(page, 'Replace').setInputFiles(file(successor.request()));
  await expect(affected(page)).toHaveText([/^#1, with .*Ends$/]);
  await page.getByRole('switch', { name: /Keep its tokoins/ }).check();
  await expect(affected(page)).toHaveText([/The door has another controller\.New terms$/]);
  await inspect(page, 'replace');
  await button(page, 'Replace for good').click();
  await expect(sheet(page)).toBeHidden();
  const [{ device }] = await world.chain.devices(owner.address);
  expect(await world.chain.tokoin(id)).toMatchObject({ state: 'held', device });

  await expect(page.getByText(device)).toBeVisible();
  await button(page, 'Retire').click();
  await expect(sheet(page)).toContainText('1 tokoin will end.');
  await inspect(page, 'retire');
  await button(page, 'Retire for good').click();
  await expect(page.getByText('No doors yet')).toBeVisible();
  expect((await world.chain.tokoin(id)).state).toBe('revoked');
});
