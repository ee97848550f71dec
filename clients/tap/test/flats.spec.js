import { ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, file, go, inspect, saying, sheet, test } from './fixtures.js';

const FLATS = ['flat-2', 'flat-9', 'flat-13'];

let manager, doors;
test.beforeAll(async ({ world }) => {
  manager = await world.enrolled('Manager');
  doors = FLATS.map((name) => ownDoor(world.chain, manager.address, name));
  for (const door of doors) await manager.does.acceptDevice(door.request());
});

test('several doors are listed in order, and none is chosen for a new tokoin', async ({ world, open }) => {
  const page = await open(manager, { at: `${world.url}#/doors` });
  await expect(page.getByRole('heading', { name: /^flat/ })).toHaveText(FLATS);
  await go(page, 'new');
  await expect(field(page, 'For which door?').getByRole('option')).toHaveText(['Choose…', ...FLATS]);
  await expect(button(page, /^Guest/)).toHaveCount(0);
  await field(page, 'For which door?').selectOption('flat-9');
  await inspect(page, 'which-door');
  await button(page, /^Guest/).click();
  await expect(field(page, 'Door')).toHaveValue('flat-9');

  await field(page, 'Person').fill(world.courier.address);
  await page.getByRole('switch', { name: 'Hand it straight to someone' }).check();
  await expect(page.getByText('They cannot use it themselves')).toHaveCount(0);
  await field(page, 'Hand it to').fill(world.member.address);
  await expect(page.getByText('They cannot use it themselves')).toBeVisible();
});

test('a replacement names the door that it retires, and warns of a file for another', async ({ world, open }) => {
  const page = await open(manager, { at: `${world.url}#/doors` });
  await field(page, 'Replace').first().setInputFiles(file(ownDoor(world.chain, manager.address, 'flat-20').request()));
  await expect(sheet(page)).toContainText(saying('Replace the controller of flat-2?'));
  await expect(sheet(page)).toContainText(saying('It does not guard flat-2,'));
});

test('a filter is still there after a look at a tokoin', async ({ open }) => {
  const ids = [];
  for (const { policy } of doors) ids.push((await manager.does.create(policy)).tokoin);
  const page = await open(manager);
  await button(page, 'Filter').click();
  await field(page, 'Door').selectOption('flat-9');
  await cardOf(page, ids[1]).getByRole('link').click();
  await expect(button(page, 'Filter')).toHaveCount(0);
  await page.goBack();
  await expect(field(page, 'Door')).toHaveValue('flat-9');
  await expect(page.getByRole('list', { name: 'Tokoins' }).getByRole('listitem')).toHaveCount(1);
});
