import { ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, go, inspect, link, saying, sheet, signIn, test } from './fixtures.js';
import { WHAT } from './world.js';

const idOn = (page) => page.url().split('#/tokoin/')[1];
const titles = (page) => page.getByRole('list', { name: 'Tokoins' }).getByRole('heading');

test('a labelled tokoin that cannot be passed on goes straight to its guest, and extending it changes only its end', async ({ world, open }) => {
  const { owner, seller: guest, chain } = world;
  const page = await open(owner, { at: `${world.url}#/new` });
  await button(page, /^Guest/).click();
  await field(page, 'Person').fill(guest.address);
  await page.getByRole('switch', { name: /Limit how often/ }).check();
  await field(page, 'Transfers').fill('0');
  await field(page, 'Label (optional)').fill(' Flat 7, <b>Zoë</b> ');
  await page.getByRole('switch', { name: /Hand it straight/ }).check();
  await expect(field(page, 'Hand it to')).toHaveValue(guest.address);
  await inspect(page, 'create-for');
  await button(page, 'Create tokoin').click();
  await expect(page.getByText('Flat 7, <b>Zoë</b>', { exact: true })).toBeVisible();
  expect(await chain.tokoin(idOn(page))).toMatchObject({ holder: guest.address, policy: { transfers: 0 } });

  await button(page, 'Extend').click();
  await field(page, 'New end').fill('2020-03-08T11:00');
  await button(sheet(page), 'Extend').click();
  await expect(sheet(page).getByRole('alert')).toContainText('8 Mar 2020, 11:00 has passed');
  await inspect(page, 'extend');
  await field(page, 'New end').fill('2090-03-08T11:00');
  await button(sheet(page), 'Extend').click();
  await expect(page.locator('.facts')).toContainText('until 8 Mar 2090, 11:00');
  expect((await chain.tokoin(idOn(page))).policy).toMatchObject({ transfers: 0, uses: 20, expiresAt: Date.parse('2090-03-08T11:00-05:00') });
  await inspect(page, 'labelled');
});

test('a tokoin that has just expired is reissued to its holder, and keeps its label', async ({ world, open }) => {
  const page = await open(world.owner);
  const id = await world.give({ when: { until: (await world.chain.now()) + 10_000 } });
  await go(page, `tokoin/${id}`);
  await button(page, 'Label').click();
  await field(page, 'Label (optional)').fill('Late parcel');
  await button(page, 'Save').click();
  await expect(page.locator('.pill')).toHaveText('Expired');
  await button(page, 'Extend').click();
  await expect(sheet(page)).toContainText('A new tokoin goes to');
  await button(sheet(page), 'Extend').click();
  await expect(page.locator('.pill')).toHaveText('Active');
  await expect(page.getByText('Late parcel')).toBeVisible();
  expect(idOn(page)).not.toBe(id);
  expect((await world.chain.tokoin(idOn(page))).holder).toBe(world.courier.address);
});

test('a modification says what it widens before it is saved, and takes away no visit that is left', async ({ world, open }) => {
  const { owner, courier, chain } = world;
  const id = await world.give({ uses: 3, when: { until: new Date('2090-03-05T11:00-05:00') } });
  await courier.does.redeem(id);
  const page = await open(owner, { at: `${world.url}#/modify/${id}` });
  await expect(page.getByText('includes the 1 visit already made')).toBeVisible();
  await field(page, 'Until (optional)').fill('2090-03-08T11:00');
  await field(page, 'Must stay in').selectOption('');
  await button(page, 'Save changes').click();
  await expect(sheet(page).getByRole('listitem')).toHaveText([
    'It lasts until 8 Mar 2090, 11:00, and did until 5 Mar 2090, 11:00.',
    /^It no longer requires: .* mud-area\.$/,
  ]);
  await inspect(page, 'widens');
  expect((await chain.tokoin(id)).policy.stayIn).toBe('mud-area');
  await button(page, 'Allow it and save').click();
  await page.waitForURL(/#\/tokoin\//);
  expect(await chain.tokoin(id)).toMatchObject({ usesLeft: 2, policy: { stayIn: null } });
});

test("tokoins are found by label, holder, door and time, and labels outlast a reload and are one account's own", async ({ world, open }) => {
  const { chain, courier, seller } = world;
  const host = await world.enrolled('Host');
  for (const resource of ['front-door', 'shed']) await host.does.acceptDevice(ownDoor(chain, host.address, resource).request());
  const ids = [];
  for (const [resource, to, from, until] of [['front-door', courier, '01', '05'], ['front-door', seller, '10', '15'], ['shed', seller, '04', '11']]) {
    const when = { from: `2090-03-${from}T15:00`, until: `2090-03-${until}T11:00`, zone: 'America/New_York' };
    ids.push((await host.does.create({ what: { ...WHAT, resource }, when }, { to: to.address })).tokoin);
  }
  const page = await open(host);
  for (const [id, label] of [[ids[0], 'Flat 2'], [ids[1], 'Flat 12'], [ids[2], 'A slip'], [ids[2], '']]) {
    await go(page, `tokoin/${id}`);
    await expect(page.getByRole('heading', { level: 1 })).toContainText(`#${id.split('/')[1]}`);
    await button(page, 'Label').click();
    await field(page, 'Label (optional)').fill(label);
    await button(page, 'Save').click();
  }
  await page.reload();
  await signIn(page, host);
  await link(page, 'Tokoins').click();
  await expect(page.locator('.label')).toHaveText(['Flat 12', 'Flat 2']);

  const finds = (...numbers) => expect(titles(page)).toHaveText(numbers.map((number) => saying(`#${number}`)));
  for (const [words, numbers] of Object.entries({ 'flat 2': [1], '#2': [2], 'Front door': [2, 1], '': [3, 2, 1] })) {
    await field(page, 'Search').fill(words);
    await finds(...numbers);
  }
  await button(page, 'Filter').click();
  await field(page, 'Holder').selectOption(seller.address);
  await finds(3, 2);
  await field(page, 'Door').selectOption('front-door');
  await finds(2);
  await inspect(page, 'search');
  await field(page, 'Valid to').fill('2090-03-09');
  await expect(page.getByText('Nothing matches')).toBeVisible();
  await button(page, 'Filter').click();
  await button(page, 'Filter').click();
  await field(page, 'Valid from').fill('2090-03-06');
  await field(page, 'Valid to').fill('2090-03-10');
  await finds(3, 2);

  const other = await open(seller, { at: `${world.url}#/list/held`, storageState: await page.context().storageState() });
  await expect(cardOf(other, ids[1])).toBeVisible();
  await expect(other.locator('.label')).toHaveCount(0);
});
