import { button, cardOf, expect, failure, field, file, go, inspect, link, redeem, sealingKeys, saying, sheet, test } from './fixtures.js';
import { WHAT } from './world.js';

const created = async (page, { chain }) => {
  await page.waitForURL(/#\/tokoin\//);
  return chain.tokoin(page.url().split('#/tokoin/')[1]);
};

test('the chain gets the schedule, zone and fence that were picked, and a modification changes only what was changed', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new`, viewport: { width: 1280, height: 860 }, colorScheme: 'dark' });
  await button(page, /^Weekly cleaner/).click();
  await button(page, 'Create tokoin').click();
  await expect(failure(page)).toContainText("Give the person's address");

  await field(page, 'Person').fill(world.courier.address);
  await field(page, 'Friday').check();
  await field(page, 'Closes at').fill('13:30');
  await field(page, 'Time zone').selectOption('Asia/Tokyo');
  await field(page, 'From (optional)').fill('2090-01-02T00:00');
  await expect(page.getByRole('list', { name: 'Next openings' }).getByRole('listitem').first()).toHaveText(/Tue,? 3 Jan 2090, 0?9:00\s*–\s*13:30/);
  await field(page, 'Draw it').check();
  await field(page, 'Latitude').fill('35.68');
  await field(page, 'Longitude').fill('139.76');
  for (const [x, y] of [[120, 60], [380, 70], [360, 220]]) await page.getByRole('application').click({ position: { x, y } });
  await button(page, 'Corner at the cross').click();
  await expect(page.getByText('Tuesdays and Fridays, 09:00 to 13:30, from 2 Jan 2090')).toContainText('Asia/Tokyo time');
  await inspect(page, 'weekly');
  await button(page, 'Create tokoin').click();

  const { id, policy } = await created(page, world);
  expect(policy.file).toMatchObject({
    who: { account: world.courier.address },
    when: { zone: 'Asia/Tokyo', days: ['tue', 'fri'], between: ['09:00', '13:30'], from: '2090-01-02T00:00:00+09:00' },
    uses: 52,
  });
  const [[ring]] = policy.file.where.geojson.coordinates;
  expect(ring).toHaveLength(5);
  expect(ring).toContainEqual([139.76, 35.68]);
  for (const [lon, lat] of ring) expect(Math.hypot(lon - 139.76, lat - 35.68)).toBeLessThan(0.002);

  await link(page, 'Modify').click();
  await expect(field(page, 'From (optional)')).toHaveValue('2090-01-02T00:00');
  await field(page, 'Visits').fill('7');
  await button(page, 'Save changes').click();
  expect((await created(page, world)).policy.file).toEqual({ ...policy.file, uses: 7 });

  // One key is the SDK's, and the other the browser's.
  await world.courier.does.publishSealingKey();
  const van = await open(world.courier);
  await expect.poll(() => sealingKeys(world, world.courier.address)).toBeGreaterThan(1);
  await world.owner.does.transfer(id, world.courier.address);
  await redeem(van, id);
  await expect(sheet(van)).toContainText(/Refused.*It opens 2 Jan 2090, 19:00/);
});

test('an imported policy is minted whole, and a bad file names its fault', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  const choose = (contents) => field(page, 'Import a policy file').setInputFiles(file(contents));
  await choose(`{ "what": ${JSON.stringify(WHAT)},\n  "when": { "untill": "2090-01-01T00:00Z" } }`);
  await expect(failure(page)).toContainText('Line 2, column 13: unknown key `untill`');
  await choose(Buffer.alloc(2 ** 20 + 1));
  await expect(failure(page)).toContainText('limit of 1 MiB');

  const rules = { what: WHAT, who: { any: [{ group: 'couriers' }, { account: world.seller.address }] }, uses: 3, transfers: 2 };
  await choose(Buffer.from(`\ufeff${JSON.stringify(rules, null, 1).replaceAll('\n', '\r\n')}`, 'utf16le'));
  await expect(page.locator('.conditions').getByRole('listitem')).toHaveText([saying('Anyone in the group couriers'), saying(world.seller.address.slice(0, 6))]);
  await button(page, 'Create tokoin').click();
  expect((await created(page, world)).policy.file).toEqual(rules);
});

test('a likely slip is shown before the owner signs, until it is mended', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  const warnings = page.getByRole('status').filter({ hasText: 'Check this before you sign' });
  await field(page, 'Import a policy file').setInputFiles(file(`{ // Office hours
    "what": ${JSON.stringify(WHAT)}, "uses": "5",
    "when": { "between": ["9:00", "5:00"], "until": "5 Jul 2090", "zone": "GMT", },
  }`));
  await expect(warnings).toHaveText([/lasts 20h.*17:00/, /23:59:59 on 4 July 2090/, /Europe\/London/]);
  await inspect(page, 'warnings');

  await field(page, 'Closes at').fill('17:00');
  await field(page, 'Time zone').selectOption('Europe/London');
  await expect(warnings).toHaveText([/5 July is left out/]);
  await field(page, 'Until (optional)').fill('2090-07-06T00:00');
  await expect(warnings).toHaveCount(0);

  await field(page, 'Closes at').fill('05:30');
  await expect(warnings).toHaveText([/lasts 20h 30m.*17:30/]);
  await button(page, 'Create tokoin').click();
  expect((await created(page, world)).policy.file).toMatchObject({ when: { between: ['09:00', '05:30'] }, uses: 5 });
  await link(page, 'Modify').click();
  await expect(warnings).toHaveText([/lasts 20h 30m/]);
});

test('advice speaks of the form, and never of what to type in a file', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  const notices = (title) => page.getByRole('status').filter({ hasText: title });
  const [warnings, refusal] = [notices('Check this before you sign'), notices('These rules do not work yet')];
  const when = { between: ['9:00', '5:00'], from: '1 Jul 2090 3:00', until: '5 Jul 2090 12:00 am', zone: 'GMT' };
  await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ what: WHAT, when })));
  await expect(warnings).toHaveText([
    /did you mean 09:00 to 17:00\?$/,
    /“From” is early in the morning: did you mean 15:00\?$/,
    /5 July is left out: to include it, end at midnight on the day after\.$/,
    /GMT has no daylight saving.*such as Europe\/London\.$/,
  ]);
  await expect(page.getByText('there now.')).not.toContainText('daylight saving');

  await field(page, 'Closes at').fill('09:00');
  await expect(refusal).toHaveText(/at the same time: choose another closing time\.$/);
  await field(page, 'Closes at').fill('');
  await expect(refusal).toHaveText(/Give an opening and a closing time\.$/);
  await field(page, 'Closes at').fill('17:00');
  await field(page, 'Time zone').selectOption('Europe/London');
  await field(page, 'From (optional)').press('Backspace');
  await expect(refusal).toHaveText(/Finish the date and time in “From”\.$/);
  await field(page, 'From (optional)').fill('2091-01-01T09:00');
  await expect(refusal).toHaveText(/“Until” must be later than “From”\.$/);
  await field(page, 'From (optional)').fill('2027-10-31T01:30');
  await expect(refusal).toHaveText(/show this time twice: choose another for “From”\.$/);
});

test('an imported summer stay in GMT warns until both its times are edited', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  const warnings = page.getByRole('status').filter({ hasText: 'Check this before you sign' });
  const when = { from: '2090-07-01 15:00', until: '2090-07-05 11:00', zone: 'GMT' };
  await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ what: WHAT, when })));
  await expect(warnings).toHaveText([/15:00 on 1 July 2090 is 16:00/]);
  await field(page, 'Time zone').selectOption('Europe/London');
  await field(page, 'From (optional)').fill('2090-07-01T15:00');
  await expect(warnings).toHaveCount(1);
  await field(page, 'Until (optional)').fill('2090-07-05T11:00');
  await expect(warnings).toHaveCount(0);
});

test('the keyboard alone makes a guest tokoin, transfers it by address and leaves a dialog', async ({ world, open }) => {
  const page = await open(world.owner);
  const tabTo = async (target) => {
    await expect(target).toBeVisible();
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses, `Tab reaches ${target}`).toBeLessThan(80);
      await page.keyboard.press('Tab');
    }
  };
  const press = (target) => tabTo(target).then(() => page.keyboard.press('Enter'));

  await press(link(page, 'New tokoin').first());
  await expect(page.getByRole('heading', { level: 1 })).toBeFocused();
  await press(button(page, /^Guest/));
  await tabTo(field(page, 'Person'));
  await page.keyboard.insertText(world.seller.address);
  await press(button(page, 'Create tokoin'));
  const { id } = await created(page, world);

  await press(button(page, 'Revoke'));
  await expect(sheet(page)).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(button(page, 'Revoke')).toBeFocused();
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');
  await expect(field(page, 'To')).toBeFocused();
  await field(page, 'To').fill(world.seller.address.slice(0, -1));
  await page.keyboard.press('Enter');
  await expect(sheet(page).getByRole('alert')).toContainText(/address/i);
  await page.keyboard.type(world.seller.address.at(-1));
  await page.keyboard.press('Enter');
  await expect(sheet(page)).toBeHidden();
  expect(await world.chain.tokoin(id)).toMatchObject({ holder: world.seller.address, state: 'held' });
});

test('what the user does just after a dialog closes is not undone', async ({ world, open }) => {
  const page = await open(world.owner);
  await go(page, `tokoin/${(await world.owner.does.create({ what: WHAT })).tokoin}`);
  // Each script acts before the dialog's `close` event, as keys do on a busy page.
  await button(page, 'Revoke').click();
  await link(page, 'Modify').evaluate((modify) => {
    document.querySelector('dialog').close();
    modify.focus();
  });
  await expect(page.locator('dialog')).toHaveCount(0);
  await page.keyboard.press('Shift+Tab');
  await expect(button(page, 'Transfer')).toBeFocused();

  await page.keyboard.press('Enter');
  await page.locator('dialog').evaluate(async (dialog) => {
    dialog.requestClose();
    await Promise.resolve();
    document.activeElement.click();
  });
  await expect(field(page, 'To')).toBeFocused();
});

test('names with markup or in other scripts stay text, and a removed member can no longer redeem', async ({ world, open }) => {
  const { owner, courier, chain } = world;
  const [group, contact] = ['<img src=x onerror=alert(1)> 配達', '<b>مريم</b> & Zoë'];
  const page = await open(owner, { at: `${world.url}#/account` });
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill(contact);
  await field(page, 'Address').fill(courier.address);
  await button(page, 'Save').click();

  await link(page, 'Groups').click();
  await button(page, 'New group').click();
  await field(page, 'Name').fill(group);
  await button(page, 'Create group').click();
  await expect(page.getByRole('heading', { name: group })).toBeVisible();
  await button(page, 'Add member').click();
  await button(page, contact).click();
  await button(page, 'Add').click();
  await expect(button(page, `Remove ${contact}`)).toBeVisible();
  await inspect(page, 'groups');

  const id = await world.give({ who: { group } });
  await courier.does.transfer(id, owner.address, { lat: 38.9, lon: -77 });
  await owner.does.transfer(id, courier.address);
  await go(page, `tokoin/${id}`);
  await expect(page.locator('.facts')).toContainText(saying(`Anyone in the group ${group}`));
  await expect(page.locator('.pin')).toHaveText(contact);
  await expect(page.locator('main img, main b')).toHaveCount(0);

  const van = await open(courier, { at: `${world.url}#/list/redeemable` });
  await expect(cardOf(van, id)).toContainText(group);
  await link(page, 'Groups').click();
  await button(page, `Remove ${contact}`).click();
  await button(sheet(page), 'Remove').click();
  await expect(cardOf(van, id)).toHaveCount(0);
  expect(await chain.isMember(group, courier.address)).toBe(false);
});
