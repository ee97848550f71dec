import { join } from 'node:path';

import { prepareDoor, root, run } from '../../js/test/harness.js';
import { button, expect, failure, field, file, inspect, link, PASSPHRASE, sheet, test } from './fixtures.js';

test('a newcomer makes a key, is enrolled by link, accepts a door and draws its zones', async ({ world, open }) => {
  const page = await open();
  await button(page, 'Use a wallet extension').click();
  await expect(failure(page)).toContainText('no wallet extension');
  await inspect(page, 'welcome');
  await button(page, 'Make a new key').click();
  await inspect(page, 'phrase');
  const words = await page.getByRole('listitem').allTextContents();
  await button(page, 'I have written them down').click();
  const asked = /^Word (\d+)/;
  await page.getByLabel(asked).fill('none of them');
  await field(page, 'Your name').fill('Newcomer');
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Open my wallet').click();
  await expect(failure(page)).toContainText('check your copy');
  await page.getByLabel(asked).fill(words[asked.exec(await page.getByText(asked).innerText())[1] - 1]);
  await button(page, 'Open my wallet').click();

  await expect(page.getByText('No tokoins yet')).toBeVisible();
  await inspect(page, 'empty');
  const { address } = world.person('Newcomer', words.join(' '));
  const stored = await page.evaluate(() => JSON.stringify({ ...localStorage, ...sessionStorage }));
  expect(stored).toContain(address);
  expect(stored).not.toContain(words.slice(0, 2).join(' '));
  expect(stored).not.toContain(PASSPHRASE);

  await button(page, 'Ask to join').click();
  const office = await open(world.member, { at: await field(page, 'Enrolment link').inputValue() });
  await expect(button(office, 'Enrol')).toBeVisible();
  await inspect(office, 'enrol');
  await button(office, 'Enrol').click();
  await expect(office.getByText('This account is enrolled')).toBeVisible();
  await expect(sheet(page)).toBeHidden();

  await page.reload();
  await button(page, /^Newcomer/).click();
  await field(page, 'Passphrase').fill('another pass phrase');
  await button(page, 'Unlock').click();
  await expect(failure(page)).toContainText('passphrase is wrong');
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Unlock').click();

  const door = await prepareDoor(world.node, address);
  try {
    await link(page, 'Doors').click();
    await expect(page.getByText('No doors yet')).toBeVisible();
    await field(page, 'Choose the request').setInputFiles(world.door.requestFile);
    await expect(failure(page)).toContainText('names another owner');
    await field(page, 'Choose the request').setInputFiles(door.requestFile);
    await button(page, 'Accept').click();
    await expect(link(page, 'Draw zones')).toBeVisible();
    await inspect(page, 'doors');
    await door.start();

    await link(page, 'Draw zones').click();
    await field(page, 'Choose the picture').setInputFiles(join(door.folder, 'delivery/005.jpg'));
    await expect(failure(page)).toContainText("not the device's standard pattern");
    await field(page, 'Choose the picture').setInputFiles(door.patternFile);
    await button(page, 'Add a zone').click();
    await field(page, 'Name').fill('<i>hall</i>');
    const picture = page.getByRole('img', { name: 'Zones on the picture' });
    const { width, height } = await picture.boundingBox();
    await picture.dragTo(picture, { sourcePosition: { x: width * 0.9, y: height * 0.75 }, targetPosition: { x: width * 0.6, y: height * 0.25 } });
    await inspect(page, 'zones');
    await field(page, 'Choose the request').setInputFiles(file(await door.setZones(await page.getByText('zones = ').innerText())));
    await button(page, 'Accept').click();
    await page.waitForURL(/#\/doors$/);
    const [{ resources: [{ zones }] }] = await world.chain.devices(address);
    const near = (pixel) => expect.closeTo(pixel, -0.5);
    expect(zones).toContainEqual({ name: '<i>hall</i>', x0: near(192), y0: near(60), x1: near(288), y1: near(180) });
  } finally {
    await door.stop();
  }
});

test("the command's backup phrase restores its account, shows again, and can be forgotten", async ({ world, open }) => {
  const env = { ...process.env, TOKOIN_HOME: world.door.folder, TOKOIN_PASSPHRASE: PASSPHRASE };
  const { phrase, address } = JSON.parse(await run('tokoin', ['--json', 'account', 'new', 'customer'], { env }));
  const page = await open(undefined, { at: `${world.url}#/account` });
  await button(page, 'Restore from a backup phrase').click();
  await field(page, 'Your name').fill('Restored');
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await field(page, 'Backup phrase').fill(phrase.replace(/ \w+$/, ''));
  await button(page, 'Restore').click();
  await expect(failure(page)).toContainText('not a backup phrase');
  await field(page, 'Backup phrase').fill(` ${phrase.toUpperCase().replaceAll(' ', '  ')}`);
  await button(page, 'Restore').click();
  await expect(page.getByText(address, { exact: true })).toBeVisible();

  await button(page, 'Show backup phrase').click();
  await field(page, 'Passphrase').fill(PASSPHRASE);
  await button(page, 'Show').click();
  await expect(sheet(page).getByRole('listitem')).toHaveText(phrase.split(' '));
  await button(page, 'Close').click();
  await button(page, 'Forget this key').click();
  await button(page, 'Forget it').click();
  await expect(button(page, 'Make a new key')).toBeVisible();
  expect(await page.evaluate(() => Object.keys(localStorage).filter((key) => key.startsWith('tap.key')))).toEqual([]);

  // The demo hands the command's keys to TAP.
  const [demo] = JSON.parse(await run(process.execPath, [join(root, 'clients/tap/scripts/demo-people.js'), 'customer=Owns the door'], { env }));
  expect(demo).toEqual({ name: 'Customer', about: 'Owns the door', phrase });
});

test('a phrase that a reload has lost is not replaced in silence', async ({ open }) => {
  const page = await open();
  for (const count of [0, 1]) {
    await button(page, 'Make a new key').click();
    await expect(page.getByRole('listitem')).toHaveCount(12);
    await expect(page.getByText('These are new words')).toHaveCount(count);
    await page.reload();
  }
});
