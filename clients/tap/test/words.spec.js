import { button, expect, failure, field, file, go, inspect, link, PASSPHRASE, saying, sheet, test } from './fixtures.js';
import { WHAT } from './world.js';

const PHRASE = 'bottom drive obey lake curtain smoke basket hold race lonely fit walk';
const CIRCLE = { circle: { lat: 38.9, lon: -77.0489, radius_m: 50 } };
const JARGON = /`|\bnull\b|NaN|SS58|string|offset|\d ms\b|\bbytes\b/;

const isWrong = async (page, name, words) => {
  await expect(field(page, name)).toHaveAccessibleDescription(words);
  await expect(field(page, name)).toHaveAttribute('aria-invalid', 'true');
  expect(await page.locator('main').innerText()).not.toMatch(JARGON);
};

const isRight = async (page) => {
  await expect(page.locator('.mistake, [aria-invalid="true"]')).toHaveCount(0);
  await expect(failure(page)).toHaveCount(0);
};

test('each mistake in the editor stands beside its field in plain words, and goes once it is right', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  await button(page, /^Weekly cleaner/).click();
  await isRight(page);
  await field(page, 'Person').fill(world.courier.address);
  await field(page, 'Circle').check();
  await field(page, 'Limit how often it is passed onA transfer by you counts too. Handing it over as you create it does not.').check();
  for (const name of ['Latitude', 'Longitude']) await field(page, name).fill('38');
  const slips = [
    ['Visits', '', /^Give the number of visits/], ['Visits', '1.5', /whole number/], ['Visits', '0', /from 1 to/],
    ['Transfers', '', /^Give the number of transfers/], ['Transfers', '-1', /from 0 to/],
    ['Radius (m)', '', /^Give the radius/], ['Radius (m)', '0', /from 1 m/], ['Latitude', '100', /within ±90/], ['Longitude', '200', /within ±180/],
    ['Opens at', '', /^Give an opening time/], ['Closes at', '09:00', /at the same time/],
    ['Until (optional)', '2028-03-12T02:30', /skip this time: choose another/], ['From (optional)', '0028-01-01T09:00', /year .* from 1970/],
    ['Person', 'Nobody', /none of your contacts/], ['Person', world.courier.address.slice(0, -1), /wrong or missing character/],
  ];
  for (const [name, slip, words] of slips) {
    const right = await field(page, name).inputValue();
    await field(page, name).fill(slip);
    await button(page, 'Create tokoin').click();
    await isWrong(page, name, words);
    await expect(field(page, name)).toBeFocused();
    if (slip === '1.5') await inspect(page, 'mistake');
    await field(page, name).fill(right);
    if (right === '') await field(page, name).blur();
    await isRight(page);
  }
});

test("a person is taken by a contact's name or a link with text round it, and never from a tokoin's link", async ({ world, open }) => {
  const { owner, seller, courier, chain } = world;
  const page = await open(owner, { at: `${world.url}#/account` });
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill('Zoë');
  await field(page, 'Address').fill(`Hi! Here is mine: ${world.url}#/send/${seller.address}. See you`);
  await button(page, 'Save').click();

  const { tokoin: id } = await owner.does.create({ what: WHAT });
  await go(page, `tokoin/${id}`);
  await button(page, 'Transfer').click();
  const refused = { [`${world.url}#/tokoin/${courier.address}/1`]: /link is to a tokoin/, [`${seller.address} or ${courier.address}`]: /several addresses/, Zed: /none of your contacts/ };
  for (const [text, words] of Object.entries(refused)) {
    await field(page, 'To').fill(text);
    await isRight(page);
    await button(sheet(page), 'Transfer').click();
    await isWrong(page, 'To', words);
  }
  await field(page, 'To').fill(' zoe');
  await button(sheet(page), 'Transfer').click();
  await expect(sheet(page)).toBeHidden();
  expect((await chain.tokoin(id)).holder).toBe(seller.address);
});

test('a node that gives no answer is told of in plain words', async ({ world, open }) => {
  const page = await open(world.seller);
  await page.routeWebSocket(`${world.node.url}/`, () => {});
  await page.clock.install();
  await page.reload();
  await button(page, 'Use a wallet extension').click();
  await button(page, /^Seller/).click();
  const notice = page.getByRole('status').filter({ hasText: 'You are offline' });
  await expect.poll(() => page.clock.runFor(10_000).then(() => notice.count())).toBe(1);
  await expect(notice).not.toContainText(JARGON);
});

test('imported rules read as sentences, with local times, names and every fence', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  const rules = {
    what: WHAT,
    when: { any: [{ days: 'sat', zone: 'Asia/Tokyo' }, { from: '2090-01-01T15:00Z' }] },
    where: { any: [CIRCLE, { circle: { ...CIRCLE.circle, lat: 38.902 } }] },
    if: { any: [{ who: { account: world.owner.address } }, { all: [{ who: { group: 'couriers' } }, { not: { where: { circle: { ...CIRCLE.circle, radius_m: 10 } } } }] }] },
    how: { steps: [{ do: 'unlock' }, { await: 'door-opened', within: '90s' }, { do: 'lock' }] },
  };
  await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify(rules)));
  const preview = page.locator('.facts');
  for (const words of ['Saturdays, all day, Asia/Tokyo time', 'From 1 Jan 2090, 10:00, America/New York time', 'The visitor is you', 'the door is opened within 1 minute 30 seconds']) {
    await expect(preview).toContainText(saying(words));
  }
  await expect(page.getByText('A holder must still meet the conditions')).toBeVisible();
  await expect(page.locator('path.fence')).toHaveCount(3);
  await expect(page.locator('path.fence.excluded')).toHaveCount(1);
  await inspect(page, 'imported');
  await button(page, 'Create tokoin').click();

  await expect(page.getByRole('list', { name: 'Timeline' })).toContainText(saying('Either the visitor is you, or both the visitor is anyone in the group couriers, and the door is not within 10 m'));
  await expect(page.locator('path.fence')).toHaveCount(3);
  expect(await page.locator('.columns').innerText()).not.toMatch(/[()]|\dZ|\w{40}|the subject/);
});

test('a fence of four corners reopens with four', async ({ world, open }) => {
  const ring = [[-77.05, 38.899], [-77.048, 38.899], [-77.048, 38.901], [-77.05, 38.901]];
  const { tokoin } = await world.owner.does.create({ what: WHAT, where: { geojson: { type: 'Polygon', coordinates: [[...ring, ring[0]]] } } });
  const page = await open(world.owner, { at: `${world.url}#/modify/${tokoin}` });
  await expect(page.getByText('4 corners')).toBeVisible();
  await button(page, 'Undo').click();
  await expect(page.getByText('3 corners')).toBeVisible();
});

test('a wrong backup phrase names its word, and a new passphrase can be shown and repeated', async ({ world, open }) => {
  const page = await open(undefined, { at: `${world.url}#/account` });
  await button(page, 'Restore from a backup phrase').click();
  await field(page, 'Your name').fill('Restored');
  await field(page, 'Passphrase').fill(PASSPHRASE);
  const slips = [['curtain', 'curtian', saying('Word 5, “curtian”, is in no backup phrase: did you mean “curtain”?')], [' walk', '', /has 11 words/], ['obey lake', 'lake obey', /wrong place/]];
  for (const [right, slip, words] of slips) {
    await field(page, 'Backup phrase').fill(PHRASE.replace(right, slip));
    await button(page, 'Restore').click();
    await isWrong(page, 'Backup phrase', words);
  }
  expect(await field(page, 'Backup phrase').evaluate((area) => area.scrollHeight - area.clientHeight + area.scrollWidth - area.clientWidth)).toBe(0);
  await inspect(page, 'restore');

  await field(page, 'Backup phrase').fill(PHRASE.split(' ').map((word, index) => `${index + 1}. ${word}`).join('\n'));
  await field(page, 'Repeat it (optional)').fill('another pass phrase');
  await button(page, 'Restore').click();
  await isWrong(page, 'Repeat it (optional)', /differ/);
  await button(page, 'Show the passphrase').click();
  await expect(field(page, 'Passphrase')).toHaveAttribute('type', 'text');
  await field(page, 'Repeat it (optional)').fill(PASSPHRASE);
  await button(page, 'Restore').click();
  await expect(page.getByText(world.person('Restored', PHRASE).address, { exact: true })).toBeVisible();
});

test('with text twice as large on a small phone, every screen fits', async ({ world, open }) => {
  const { tokoin: id } = await world.owner.does.create({ what: WHAT, how: { within: '5m', stay_in: 'mud-area' }, when: { until: '2090-07-05T12:00Z' } });
  const page = await open(world.owner, { viewport: { width: 360, height: 700 } });
  await page.evaluate(() => (document.documentElement.style.fontSize = '200%'));
  const outside = () => page.locator('a, button, input, select, .pill').evaluateAll((all) =>
    all.filter((each) => each.getBoundingClientRect().right > innerWidth || each.getBoundingClientRect().left < 0).map(({ outerHTML }) => outerHTML));
  await link(page, 'Ended').click();
  for (const path of ['list/owned', `tokoin/${id}`, `modify/${id}`, 'new', 'doors', 'visits/front-door', 'groups', 'alerts', 'account']) {
    await go(page, path);
    await expect(page.locator('.waiting')).toHaveCount(0);
    expect.soft(await outside(), path).toEqual([]);
    await inspect(page, `large-${path.split('/')[0]}`);
  }
  await go(page, `tokoin/${id}`);
  await button(page, 'Redeem').click();
  expect((await page.locator('figcaption').boundingBox()).width).toBeGreaterThan(240);
});
