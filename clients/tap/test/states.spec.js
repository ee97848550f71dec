import { button, cardOf, expect, failure, field, go, inspect, link, sheet, signIn, test } from './fixtures.js';

test('TAP installs from a host that redirects index.html, opens with no network, sends nothing while offline, and catches up', async ({ world, open }) => {
  const { owner, node } = world;
  const id = await world.give();
  const page = await open(owner, { at: `${world.url}#/tokoin/${id}`, serviceWorkers: 'allow' });
  await expect(button(page, 'Revoke')).toBeVisible();
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const { installabilityErrors } = await (await page.context().newCDPSession(page)).send('Page.getInstallabilityErrors');
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);

  await node.restart(async () => {
    await expect(page.getByText('You are offline', { exact: true })).toBeVisible();
    await button(page, 'Revoke').click();
    await button(sheet(page), 'Revoke').click();
    await expect(sheet(page)).toContainText('Nothing has been sent');

    await page.context().setOffline(true);
    await page.reload();
    await signIn(page, owner);
    const screens = {
      [`tokoin/${id}`]: 'the tokoin', [`modify/${id}`]: 'the tokoin', [`evidence/${id}/1`]: 'the verdict', [`enrol/${owner.address}`]: 'their standing',
      [`send/${owner.address}`]: 'your tokoins', new: 'your doors', groups: 'your groups', doors: 'your doors', alerts: 'your alerts', 'list/owned': 'your tokoins',
    };
    for (const [path, what] of Object.entries(screens)) {
      await go(page, path);
      await expect(page.getByText(`TAP will load ${what}`)).toBeVisible();
    }
    await inspect(page, 'offline');
    await page.context().setOffline(false);
  });
  await expect(cardOf(page, id)).toContainText('Active');
  await owner.does.revoke(id);
  await expect(cardOf(page, id)).toHaveCount(0);
});

test('bad links and settings get clear errors, and tiles come only from a server that was set', async ({ world, open }) => {
  const id = await world.give({ where: { circle: { lat: 38.9, lon: -77.0489, radius_m: 50 } } });
  const page = await open(world.seller, { at: `${world.url}#/tokoin/${world.owner.address}/9999` });
  await expect(failure(page)).toContainText('no tokoin');
  await inspect(page, 'error');
  await go(page, 'send/<b>nobody');
  await expect(page.getByText('This link leads nowhere')).toBeVisible();

  const change = async (settings) => {
    await link(page, 'Account').click();
    await button(page, 'Change').click();
    for (const [name, text] of Object.entries(settings)) await field(page, name).fill(text);
    await button(page, 'Save').click();
  };
  await change({ Nodes: 'localhost' });
  await expect(failure(page)).toContainText('starting with ws://');
  await button(page, 'Close').click();
  await change({ 'Genesis hash': `0x${'11'.repeat(32)}` });
  await expect(page.getByRole('status').filter({ hasText: 'You are offline' })).toContainText(/another chain/i);

  await change({ 'Genesis hash': '', 'Map server': `${world.url}icon-192.png?{z}/{x}/{y}`, 'Map credit': '<i>Our</i> map' });
  await go(page, `tokoin/${id}`);
  await expect(page.locator('img.leaflet-tile-loaded').first()).toBeVisible();
  await expect(page.getByText('<i>Our</i> map')).toBeVisible();
  await expect(page.getByText("On the node's word")).toBeVisible();
  await expect(page.getByText('Verified', { exact: true })).toHaveCount(0);
});
