// The files in recorded/ name the chain and its node as GENESIS and NODE, since each run has its own.
import { readFileSync } from 'node:fs';

import { button, expect, field, link, sheet, signIn, test } from './fixtures.js';

const PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk';
const PASSPHRASE = 'a recorded pass phrase';

const recorded = (name, { node, chain }) =>
  readFileSync(new URL(`recorded/${name}`, import.meta.url), 'utf8').replaceAll('NODE', node.url).replaceAll('GENESIS', chain.genesis);

test('the key, contacts, alerts, labels and settings that version 1 stored, and its tap.json, open whole', async ({ world, open }) => {
  const page = await open();
  await page.route('**/tap.json', (route) => route.fulfill({ body: recorded('tap-1.json', world) }));
  for (const name of ['storage-1.json', 'labels-1.json']) {
    await page.evaluate((stored) => void Object.assign(localStorage, stored), JSON.parse(recorded(name, world)));
  }
  await page.reload();
  await button(page, /^Recorded/).click();
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Unlock').click();

  await link(page, 'See').click();
  await expect(page.getByRole('list', { name: 'Alerts' }).getByRole('listitem')).toHaveText([/Left the permitted zone \(major\).*New.*Flat 7, Zoë.*Tokoin #1/]);

  await link(page, 'Account').click();
  await expect(page.getByText(world.person('Recorded', PHRASE).address, { exact: true })).toBeVisible();
  await expect(button(page, 'Forget Zoë the cleaner')).toBeVisible();
  await button(page, 'Show backup phrase').click();
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Show').click();
  await expect(sheet(page).getByRole('listitem')).toHaveText(PHRASE.split(' '));
  await button(page, 'Close').click();

  for (const whose of ['user', 'host']) {
    await button(page, 'Change').click();
    const settings = { Nodes: world.node.url, 'Genesis hash': world.chain.genesis, 'Map server': `https://tiles.example/${whose}/{z}/{x}/{y}.png`, 'Map credit': `The ${whose}'s map` };
    for (const [name, text] of Object.entries(settings)) await expect(field(page, name)).toHaveValue(text);
    await button(page, "Use this site's settings").click();
  }
});

test('the signed actions that version 1 stored are shown, and settled if they were in doubt', async ({ world, open }) => {
  const person = world.person('Recorded', PHRASE);
  const page = await open(person);
  await page.evaluate((stored) => void Object.assign(localStorage, stored), JSON.parse(recorded('sent-1.json', world)));
  await page.reload();
  await signIn(page, person);
  await expect(page.getByRole('status').filter({ has: button(page, 'Dismiss') })).toHaveText([
    /^Create a tokoin for Front doorDone\./, /^Create the group family.*(never will|no such transaction|not enrolled)/,
  ]);
  await expect(link(page, 'Show it')).toHaveAttribute('href', `#/tokoin/${person.address}/1`);
});

test("an alert shows when the browser's storage is full", async ({ world, open }) => {
  const { owner, courier, door } = world;
  const id = await world.give();
  await door.play('trespass');
  await courier.does.redeem(id).finally(() => door.play('delivery'));

  const page = await open(owner);
  // Signed out, TAP stores nothing.
  await page.reload();
  await page.evaluate(() => {
    localStorage.clear();
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem('filler', (localStorage.getItem('filler') ?? '') + 'x'.repeat(size));
      } catch {
        // Over the quota: try less.
      }
    }
  });
  await signIn(page, owner);
  await link(page, 'See').click();
  await expect(page.locator(`a[href^="#/evidence/${id}/"]`)).toBeVisible();
  expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(['filler']);
});
