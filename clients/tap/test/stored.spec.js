// The files in recorded/ name the chain and its node as GENESIS and NODE, since each run has its own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { build } from 'vite';

import { button, expect, field, fillStorage, link, restore, sheet, signIn, test, unlock } from './fixtures.js';

const PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk';
const OTHER_PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const PASSPHRASE = 'a recorded pass phrase';

const recorded = (name, { node, chain }) =>
  readFileSync(new URL(`recorded/${name}`, import.meta.url), 'utf8').replaceAll('NODE', node.url).replaceAll('GENESIS', chain.genesis);

const store = (page, stored) => page.evaluate((values) => void Object.assign(localStorage, values), stored);
const allStored = (page) => page.evaluate(() => JSON.stringify({ ...localStorage }));

test('the key, contacts, alerts, labels and settings that version 1 stored, and its tap.json, open whole', async ({ world, open }) => {
  const page = await open();
  await page.route('**/tap.json', (route) => route.fulfill({ body: recorded('tap-1.json', world) }));
  for (const name of ['storage-1.json', 'labels-1.json']) await store(page, JSON.parse(recorded(name, world)));
  // The second time, it reads what the first has encrypted.
  for (let time = 0; time < 2; time++) {
    await page.reload();
    await unlock(page, 'Recorded', PASSPHRASE);
    await expect(link(page, 'See')).toBeVisible();
  }
  expect(await allStored(page)).not.toMatch(/Zoë|tiles|over-privileged/);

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
  await store(page, JSON.parse(recorded('sent-1.json', world)));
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
  await page.evaluate(() => localStorage.clear());
  await fillStorage(page);
  await signIn(page, owner);
  await link(page, 'See').click();
  await expect(page.locator(`a[href^="#/evidence/${id}/"]`)).toBeVisible();
  expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(['filler']);
});

test("version 1's contacts go to each account that had used the browser, and to no newcomer", async ({ world, open }) => {
  const page = await open(world.seller, { at: `${world.url}#/account` });
  const contact = button(page, 'Forget Zoë the cleaner');
  await page.reload();
  await page.evaluate(() => localStorage.clear());
  await store(page, JSON.parse(recorded('storage-1.json', world)));
  await store(page, { [`tap.alerts.${world.chain.genesis}.${world.seller.address}`]: '{"version":1,"value":{"cursor":1,"alerts":[]}}' });
  await page.reload();
  await restore(page, 'Newcomer', OTHER_PHRASE);
  await expect(page.getByText('Give an address a name')).toBeVisible();
  await page.reload();
  await unlock(page, 'Recorded', PASSPHRASE);
  await expect(contact).toBeVisible();
  await page.reload();
  await signIn(page, world.seller);
  await expect(contact).toBeVisible();
  expect(await allStored(page)).not.toContain('Zoë');
});

test("with the storage full, version 1's contacts show, and stay until they can be encrypted", async ({ world, open }) => {
  const page = await open(undefined, { at: `${world.url}#/account` });
  await store(page, JSON.parse(recorded('storage-1.json', world)));
  await fillStorage(page);
  for (const isInTheClear of [true, false, false]) {
    await page.reload();
    await unlock(page, 'Recorded', PASSPHRASE);
    await expect(button(page, 'Forget Zoë the cleaner')).toBeVisible();
    expect((await allStored(page)).includes('Zoë')).toBe(isInTheClear);
    await page.evaluate(() => localStorage.removeItem('filler'));
  }
});

test('the secret and the contacts that version 2 stored open with their backup phrase', async ({ open, world }) => {
  const page = await open(undefined, { at: `${world.url}#/account` });
  await store(page, JSON.parse(recorded('account-2.json', world)));
  await restore(page, 'Recorded', PHRASE);
  await expect(button(page, 'Forget Zoë the cleaner')).toBeVisible();
});

test("the demo's build keeps a contact over a reload, beside the demo's own", async ({ world, open }) => {
  await build({ mode: 'demo', logLevel: 'warn', build: { outDir: join(world.site, 'demo'), emptyOutDir: true } });
  const page = await open();
  const people = [{ name: 'Customer', about: 'Owns', phrase: PHRASE }, { name: 'Courier', about: 'Delivers', phrase: OTHER_PHRASE }];
  await page.route('**/demo-people.json', (route) => route.fulfill({ json: people }));
  await page.route('**/tap.json', (route) => route.fulfill({ path: join(world.site, 'tap.json') }));
  await page.goto(`${world.url}demo/#/account`);
  await button(page, /^Customer/).click();
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill('Zoë');
  await field(page, 'Address').fill(world.seller.address);
  await button(page, 'Save').click();
  await page.reload();
  await expect(button(page, /^Forget/)).toHaveCount(2);
  await expect(button(page, 'Forget Zoë')).toBeVisible();
});
