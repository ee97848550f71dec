import { button, expect, failure, field, file, go, inspect, link, PASSPHRASE, restore, saying, sheet, signIn, test, unlock } from './fixtures.js';
import { WHAT } from './world.js';

/** One of BIP 39's own examples. */
const PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';

const everything = (page) => page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }]));
const names = (page) => page.evaluate(() => Object.keys(localStorage));

async function addContact(page, name, address) {
  await link(page, 'Account').click();
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill(name);
  await field(page, 'Address').fill(address);
  await button(page, 'Save').click();
}

async function signOut(page) {
  await link(page, 'Account').click();
  await button(page, 'Sign out').click();
}

test("the next person to sign in has none of the last one's contacts or settings, and the browser keeps them encrypted", async ({ world, open }) => {
  const page = await open(world.seller);
  await addContact(page, 'Zoë the cleaner', world.courier.address);
  await button(page, 'Change').click();
  await field(page, 'Map credit').fill('My own map');
  await button(page, 'Save').click();
  await signOut(page);
  expect(await everything(page)).not.toMatch(new RegExp(`cleaner|own map|${world.courier.address}`));

  await restore(page, 'Next', PHRASE);
  await addContact(page, 'Just a courier', world.courier.address);
  await expect(button(page, /^Forget (Zoë|Just)/)).toHaveAccessibleName('Forget Just a courier');
  await button(page, 'Change').click();
  await expect(field(page, 'Map credit')).toHaveValue('');

  await page.reload();
  await signIn(page, world.seller);
  await expect(button(page, /^Forget (Zoë|Just)/)).toHaveAccessibleName('Forget Zoë the cleaner');
  await button(page, 'Change').click();
  await expect(field(page, 'Map credit')).toHaveValue('My own map');

  // A lost passphrase loses no contact.
  await page.reload();
  await restore(page, 'Next', PHRASE, 'another pass phrase');
  await expect(button(page, 'Forget Just a courier')).toBeVisible();
});

test("an extension's account keeps its data when its key is restored here, and then needs the passphrase", async ({ world, open }) => {
  const person = world.person('Both', PHRASE);
  const page = await open(person);
  await addContact(page, 'Zoë', world.courier.address);
  await page.reload();
  await restore(page, 'Restored', PHRASE);
  await expect(button(page, 'Forget Zoë')).toBeVisible();
  await page.reload();
  await signIn(page, person);
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Unlock').click();
  await expect(button(page, 'Forget Zoë')).toBeVisible();
});

test("forgetting a key removes all its data and nobody else's, and signs its other tab out", async ({ world, open }) => {
  const page = await open(world.seller);
  await addContact(page, 'Stays', world.courier.address);
  await signOut(page);
  const others = await names(page);

  const { address } = world.person('Leaving', PHRASE);
  await world.member.does.enrol(address);
  await restore(page, 'Leaving', PHRASE);
  await addContact(page, 'Goes', world.courier.address);
  const { tokoin } = await world.owner.does.create({ what: WHAT }, { to: address });
  await world.owner.does.revoke(tokoin);
  const second = await page.context().newPage();
  await second.goto(world.url);
  await unlock(second, 'Leaving');
  await expect(second.getByText('was revoked')).toBeVisible();

  await button(page, 'Forget this key').click();
  await button(page, 'Forget it').click();
  await expect(button(second, 'Make a new key')).toBeVisible();
  await expect(button(second, /^Leaving/)).toHaveCount(0);
  expect((await names(page)).sort()).toEqual(others.sort());
  await restore(page, 'Leaving', PHRASE);
  await link(page, 'Account').click();
  await expect(page.getByText('Give an address a name')).toBeVisible();
});

test('forgetting and renaming a contact can each be undone', async ({ world, open }) => {
  const page = await open(world.seller);
  await addContact(page, 'Zoë', world.courier.address);
  await button(page, 'Rename Zoë').click();
  await field(page, 'Name').fill('Zed');
  await button(page, 'Save').click();
  await expect(page.getByText(saying('Zoë is now Zed.'))).toBeVisible();
  await inspect(page, 'contact-undo');
  await button(page, 'Undo').click();
  await button(page, 'Forget Zoë').click();
  await expect(button(page, 'Forget Zoë')).toHaveCount(0);
  await button(page, 'Undo').click();
  await expect(button(page, 'Forget Zoë')).toBeVisible();
  await expect(button(page, 'Undo')).toHaveCount(0);
});

test('a draft outlasts Back, another screen and a reload, and goes once it is minted', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  await button(page, /^Guest/).click();
  await field(page, 'Person').fill(world.courier.address);
  await field(page, 'Visits').fill('');
  await field(page, 'Label (optional)').fill('The Okafors');
  const isWhole = async () => {
    for (const [name, value] of Object.entries({ Person: world.courier.address, Visits: '', 'Label (optional)': 'The Okafors' })) await expect(field(page, name)).toHaveValue(value);
  };
  await link(page, 'Groups').click();
  await page.goBack();
  await isWhole();
  await page.reload();
  await signIn(page, world.owner);
  await isWhole();
  expect(await everything(page)).not.toContain('Okafors');

  await button(page, 'Back').click();
  await button(page, /^Parcel/).click();
  await button(page, 'Back').click();
  await inspect(page, 'drafts');
  await link(page, 'Continue').click();
  await isWhole();
  await field(page, 'Visits').fill('4');
  await button(page, 'Create tokoin').click();

  await link(page, 'Modify').click();
  await field(page, 'Visits').fill('3');
  await link(page, 'Back').click();
  await link(page, 'Modify').click();
  await expect(field(page, 'Visits')).toHaveValue('3');
  await button(page, 'Discard them').click();
  await expect(field(page, 'Visits')).toHaveValue('4');
  await go(page, 'new');
  await expect(button(page, /^Guest/)).toBeVisible();
  await expect(link(page, 'Continue')).toHaveCount(0);
});

test('a zone drawing outlasts another screen, and a request that lacks it shows the difference', async ({ world, open }) => {
  const owner = await world.enrolled('Host');
  const door = await world.doorOf(owner);
  try {
    const page = await open(owner, { at: `${world.url}#/doors` });
    await link(page, 'Draw zones').click();
    await field(page, 'Choose the picture').setInputFiles(door.patternFile);
    await button(page, 'Add a zone').click();
    await field(page, 'Name').fill('hall');
    await field(page, 'Right').fill('');
    await expect(field(page, 'Right')).toHaveAccessibleDescription('Give a whole number of pixels.');
    await field(page, 'Right').fill('90');
    await link(page, 'Account').click();
    await page.goBack();
    const line = page.getByText('zones = ');
    await expect(line).toContainText('"hall" = [0, 0, 90, 80]');

    await field(page, 'Choose the request').setInputFiles(file(await door.setZones('zones = { "mud-area" = [1, 2, 30, 40] }')));
    await expect(sheet(page)).toContainText(saying('It lacks the zone hall.'));
    await expect(sheet(page)).toContainText(saying('Its zone mud-area is from 1, 2 to 30, 40, and yours from'));
    await inspect(page, 'zones-differ');
    await button(page, 'Accept').click();
    await expect(page.getByRole('status').filter({ hasText: 'does not have your drawing yet' })).toContainText('from 1, 2 to 30, 40');
    await expect(line).toContainText('"hall" = [0, 0, 90, 80]');
  } finally {
    await door.stop();
  }
});

test('a list comes back with its tab, its search and its place', async ({ world, open }) => {
  const guest = await world.enrolled('Guest');
  await Promise.all(Array.from({ length: 12 }, () => world.owner.does.create({ what: WHAT }, { to: guest.address })));
  const page = await open(guest);
  await link(page, /^Held/).click();
  await expect(link(page, /^Held/)).toHaveAttribute('aria-current', 'page');
  await field(page, 'Search').fill('front');
  const card = page.locator('.tokoin').nth(8);
  await card.scrollIntoViewIfNeeded();
  await card.getByRole('link').click({ trial: true });
  const place = await page.evaluate(() => scrollY);
  expect(place).toBeGreaterThan(500);
  for (const comeBack of [() => link(page, 'Back').click(), () => page.goBack()]) {
    await card.getByRole('link').click();
    await expect(page.getByText('Verified', { exact: true })).toBeVisible();
    await comeBack();
    await expect(link(page, /^Held/)).toHaveAttribute('aria-current', 'page');
    await expect(field(page, 'Search')).toHaveValue('front');
    await expect.poll(() => page.evaluate(() => scrollY)).toBe(place);
  }
});

test('a new backup phrase is the same after Back, by either button', async ({ open }) => {
  const page = await open();
  await button(page, 'Make a new key').click();
  const words = await page.getByRole('listitem').allTextContents();
  expect(words).toHaveLength(12);
  await button(page, 'I have written them down').click();
  await page.goBack();
  await expect(page.getByRole('listitem')).toHaveText(words);
  await button(page, 'Back').click();
  await button(page, 'Make a new key').click();
  await expect(page.getByRole('listitem')).toHaveText(words);
  await expect(failure(page)).toHaveCount(0);
});
