import { readFile } from 'node:fs/promises';

import { renderSVG } from 'uqr';

import { button, cardOf, expect, failure, field, file, go, inspect, link, redeem, saying, sheet, signIn, test } from './fixtures.js';

const timeline = (page) => page.getByRole('list', { name: 'Timeline' }).locator('strong');

test('a parcel goes from the owner through the seller to the courier, who opens the door', async ({ world, open }) => {
  const { owner, seller, courier, door, chain } = world;
  const home = await open(owner, { permissions: ['geolocation'], geolocation: { latitude: 38.9, longitude: -77.0489 } });
  const shop = await open(seller, { permissions: ['geolocation'], geolocation: { latitude: 38.9012, longitude: -77.0521 } });
  const van = await open(courier, { colorScheme: 'dark' });
  const unlocks = await door.unlocks();

  await link(home, 'New tokoin').first().click();
  await expect(button(home, /^Parcel/)).toBeVisible();
  await inspect(home, 'templates');
  await button(home, /^Parcel/).click();
  await field(home, 'Circle').check();
  await button(home, 'Use my location').click();
  await expect(home.getByText('within 50 m of 38.9, -77.0489')).toBeVisible();
  await expect(home.getByRole('list', { name: 'Next openings' })).toHaveText(/^Now, until/);
  await expect(home.locator('path.fence')).toBeVisible();
  await inspect(home, 'editor');
  await button(home, 'Create tokoin').click();
  await expect(timeline(home)).toHaveText(['Created']);
  const id = home.url().split('#/tokoin/')[1];

  // By link.
  await link(shop, 'Account').click();
  await home.goto(await field(shop, 'Your link').inputValue());
  await button(cardOf(home, id), 'Choose').click();
  await button(sheet(home), 'Transfer').click();
  await expect(sheet(home)).toBeHidden();
  await go(home, `tokoin/${id}`);

  // By QR code.
  await link(van, 'Account').click();
  const qr = await van.getByRole('img', { name: /QR code/ }).screenshot();
  await inspect(van, 'account');
  await go(van, 'list/redeemable');
  await go(shop, 'list/held');
  await cardOf(shop, id).getByRole('link').click();
  await button(shop, 'Transfer').click();
  await button(shop, 'Scan').click();
  await field(shop, 'Choose a picture of the code').setInputFiles(file(qr));
  await expect(field(shop, 'To')).toHaveValue(new RegExp(courier.address));
  await shop.getByRole('switch', { name: /Attach my position/ }).check();
  await inspect(shop, 'transfer');
  await button(sheet(shop), 'Transfer').click();

  await expect(cardOf(van, id)).toContainText(saying('Anyone in the group couriers'));
  await inspect(van, 'list');
  await button(cardOf(van, id), 'Redeem').click();
  const stages = await van.evaluateHandle(() => {
    const seen = new Set();
    const note = () => seen.add(document.querySelector('.stage')?.innerText.replace(/\s+/g, ' '));
    new MutationObserver(note).observe(document.querySelector('dialog'), { subtree: true, childList: true, characterData: true });
    return seen;
  });
  await expect(sheet(van)).toContainText(saying("Stay in the zone mud-areaFrom 0, 0 to 170, 240 in the camera's picture"));
  await expect(van.getByRole('list', { name: 'Terms' })).toContainText(/5 minutes for the visit\. .* to come in.*A camera compares/);
  await expect(sheet(van)).not.toContainText('0x');
  await inspect(van, 'terms');
  await button(van, 'Open the door').click();
  await expect(sheet(van)).toContainText('Visit completeYou went in, and kept to the rules.');
  expect(await stages.evaluate((seen) => [...seen].join('\n'))).toMatch(/^Unlock(ing…|ed) [45]:\d\d Stay in/m);
  await expect(sheet(van).getByRole('img', { name: 'done' })).toHaveCount(3);
  await inspect(van, 'verdict');
  expect([await door.unlocks(), (await chain.tokoin(id)).state]).toEqual([unlocks + 1, 'spent']);

  await expect(timeline(home)).toHaveText([/Created/, /Passed/, /Passed/, /Presented/, /accepted the tokoin/, /Visit complete/, /Spent/]);
  await expect(home.getByText('Verified', { exact: true })).toBeVisible();
  await expect(home.getByText('Somebody entered.')).toBeVisible();
  await expect(home.getByText('At 38.90120, -77.05210')).toBeVisible();
  await expect(home.locator('.pin')).toHaveText([seller.address.slice(0, 6), 'Door'].map(saying));
  await inspect(home, 'tokoin');
  await go(home, 'list/ended');
  await expect(cardOf(home, id)).toContainText('Spent');
});

test('a violation alerts the owner, and its evidence opens as a picture only if the chain vouches for it', async ({ world, open }) => {
  const { owner, courier, door, chain } = world;
  const id = await world.give();
  const [home, van] = [await open(owner), await open(courier)];
  await door.play('trespass');
  await redeem(van, id);
  await expect(sheet(van).getByRole('heading', { name: /Left the permitted zone/ })).toBeVisible().finally(() => door.play('delivery'));

  await expect(home.getByRole('alert')).toContainText('Left the permitted zone');
  const parties = saying(`Front door, visited by ${courier.address.slice(0, 6)}`);
  await expect(home.getByRole('alert')).toContainText(parties);
  await link(home, 'See').click();
  await expect(home.getByRole('list', { name: 'Alerts' })).toContainText(parties);
  await inspect(home, 'alerts');
  await link(home, 'Open the evidence').first().click();
  const digest = /0x\w{64}/.exec(await home.getByText('taco export').innerText())[0];
  const bundle = await readFile(await door.exportEvidence(digest));
  const retouched = Buffer.from(bundle);
  retouched[retouched.length - 100] ^= 1;
  await field(home, 'Choose the bundle').setInputFiles(file(retouched));
  await expect(failure(home)).toContainText('Verification failed');
  await expect(home.getByRole('figure')).toHaveCount(0);
  await inspect(home, 'evidence-refused');

  await field(home, 'Choose the bundle').setInputFiles(file(bundle));
  await expect(home.getByRole('img', { name: /moment of the violation/ })).toHaveJSProperty('naturalWidth', 320);
  await expect(home.getByText('Verified', { exact: true })).toBeVisible();
  const zones = home.getByRole('img', { name: 'The permitted zone' }).locator('rect[width="170"][height="240"]');
  await expect(zones).toHaveCount(await home.getByRole('figure').count());
  await inspect(home, 'evidence');

  // Real evidence, but of another visit.
  const other = await world.give();
  const { entry } = await courier.does.redeem(other);
  await go(home, `evidence/${other}/${entry.visit}`);
  await field(home, 'Choose the bundle').setInputFiles(file(bundle));
  await expect(failure(home)).toContainText('another visit');
  expect((await chain.audit(id)).find(({ event }) => event === 'attested').evidence).toBe(digest);
});

test('a revoked tokoin keeps the door shut, even for a courier who has begun to redeem it', async ({ world, open }) => {
  const { owner, courier, door } = world;
  const id = await world.give({ presence: true });
  const [home, van] = [await open(owner, { at: `${world.url}#/tokoin/${id}`, colorScheme: 'dark' }), await open(courier)];
  const unlocks = await door.unlocks();
  await button(cardOf(van, id), 'Redeem').click();

  await button(home, 'Revoke').click();
  await inspect(home, 'revoke');
  await button(sheet(home), 'Revoke').click();
  await expect(timeline(home).last()).toHaveText('Revoked by the owner');
  await expect(cardOf(van, id)).toHaveCount(0);

  await field(van, "The door's code").fill(await door.code());
  await button(van, 'Open the door').click();
  await expect(sheet(van)).toContainText(/Refused.*revoked/);
  await expect(button(van, 'Try again')).toHaveCount(0);
  await inspect(van, 'refused');
  expect(await door.unlocks()).toBe(unlocks);
});

test("a wrong door code is refused with its reason, the camera reads the right one, and a reload finds the visit", async ({ world, open }) => {
  const { courier, door } = world;
  const id = await world.give({ presence: true });
  const van = await open(courier);
  await button(cardOf(van, id), 'Redeem').click();
  await field(van, "The door's code").fill(String((Number(await door.code()) + 1) % 1e8));
  await button(van, 'Open the door').click();
  await expect(sheet(van)).toContainText(/Refused.*code/);

  // A camera that looks at the door's display.
  await van.evaluate(async (svg) => {
    const [picture, canvas] = [new Image(), Object.assign(document.createElement('canvas'), { width: 400, height: 400 })];
    picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await picture.decode();
    setInterval(() => canvas.getContext('2d').drawImage(picture, 0, 0, 400, 400), 100);
    navigator.mediaDevices.getUserMedia = async () => canvas.captureStream();
  }, renderSVG(await door.code(), { border: 4 }));
  await button(van, 'Try again').click();
  await button(van, 'Scan').click();
  await expect(sheet(van)).toContainText('Visit complete');
  await button(van, 'Done').click();

  // With the controller away, the tokoin stays presented.
  const waiting = await world.give();
  await door.pause();
  try {
    await redeem(van, waiting);
    await expect(sheet(van)).toContainText('Waiting for the door');
    await van.reload();
    await signIn(van, courier);
    await go(van, 'list/held');
    await button(cardOf(van, waiting), 'Follow the visit').click();
    await expect(van.getByRole('timer')).toHaveText(/^0:\d\d$/);
  } finally {
    await world.owner.does.revoke(waiting);
    await door.start();
  }
  await expect(sheet(van)).toContainText('Refused');
});

test('the timeline says that a visit left the door unlocked, and then that it locked', async ({ world, open }) => {
  const { owner, courier, door, chain } = world;
  const id = await world.give();
  const page = await open(owner, { at: `${world.url}#/tokoin/${id}` });
  const notices = timeline(page).filter({ hasText: /lock/ });
  await door.play('delivery');
  await door.jam(true);
  await courier.does.redeem(id);
  await expect(notices).toHaveText(['The door did not confirm that it locked']);
  await door.jam(false);
  await expect(notices).toHaveText(['The door did not confirm that it locked', 'The door is locked again']);
  expect((await chain.verifyAudit(id)).remarks.map(({ incident }) => incident)).toEqual(['left-unlocked', 'secured']);
});
