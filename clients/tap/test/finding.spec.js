import { linkTo } from '../../js/test/link.js';
import { button, cardOf, expect, field, inspect, link, saying, sheet, signIn, test } from './fixtures.js';
import { WHAT } from './world.js';

test("a holder's spent and revoked tokoins stay with their verdicts, and a revocation is announced once", async ({ world, open }) => {
  const [{ owner, seller }, guest] = [world, await world.enrolled('Guest')];
  const give = async () => (await owner.does.create({ what: WHAT }, { to: guest.address })).tokoin;
  const [spent, revoked, passed] = [await give(), await give(), await give()];
  const page = await open(guest);
  await guest.does.redeem(spent);
  await guest.does.transfer(passed, seller.address);
  await owner.does.revoke(passed);
  await owner.does.revoke(revoked);

  const notice = page.getByRole('status').filter({ hasText: 'A tokoin that you held was revoked' });
  await expect(notice.getByRole('paragraph')).toHaveText(new RegExp(`#${revoked.split('/')[1]} no longer lets you in, as of [^.]*\\.$`));
  await link(page, 'Ended').click();
  await expect(cardOf(page, spent)).toContainText(/Spent.*Visit complete$/);
  await expect(cardOf(page, revoked)).toContainText('Revoked');
  await expect(page.getByRole('list', { name: 'Tokoins' }).getByRole('listitem')).toHaveCount(2);
  await inspect(page, 'ended');
  await button(notice, 'Got it').click();

  await page.reload();
  await signIn(page, guest);
  await expect(cardOf(page, revoked)).toBeVisible();
  await expect(notice).toHaveCount(0);
});

test('a search finds the guest whom a tokoin names, by contact or by full address, and with a second word', async ({ world, open }) => {
  const [{ owner }, guest] = [world, await world.enrolled('Guest')];
  const mint = async (who) => (await owner.does.create({ what: WHAT, who })).tokoin;
  const [named, among] = [await mint({ account: guest.address }), await mint({ any: [{ group: 'couriers' }, { account: guest.address }] }), await mint()];
  const page = await open(owner, { at: `${world.url}#/account` });
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill('Zoë Müller');
  await field(page, 'Address').fill(guest.address);
  await button(page, 'Save').click();
  await link(page, 'Tokoins').click();
  const found = () => page.locator('.tokoin h2 a').evaluateAll((links) => links.map(({ hash }) => hash.replace('#/tokoin/', '')));
  for (const words of ['zoe', guest.address, 'muller front', 'Zoë Müller']) {
    await field(page, 'Search').fill('nobody');
    await expect(page.getByText('Nothing matches')).toBeVisible();
    await field(page, 'Search').fill(words);
    await expect.poll(found, words).toEqual([among, named]);
  }
});

test('a member who is removed, or added, on another phone shows as that', async ({ world, open }) => {
  const [{ seller, courier }, manager] = [world, await world.enrolled('Manager')];
  await manager.does.createGroup('family');
  await manager.does.addMembers('family', [seller.address]);
  const page = await open(manager, { at: `${world.url}#/groups` });
  const members = page.locator('.rows .person');
  await expect(members).toHaveAttribute('title', seller.address);
  await manager.does.removeMember('family', seller.address);
  await expect(members).toHaveCount(0);
  await manager.does.addMembers('family', [courier.address]);
  await expect(members).toHaveAttribute('title', courier.address);
});

test('an owner who retires a door during a visit is warned, gets the alert and the evidence, and has the alert offline too', async ({ world, open }) => {
  const [owner, line] = [await world.enrolled('Host'), await linkTo(world.node)];
  const door = await world.doorOf(owner);
  try {
    await door.showNobody();
    const { tokoin: id } = await owner.does.create({ what: WHAT, how: { within: '5m', stay_in: 'mud-area' } }, { to: world.courier.address });
    // With no genesis set, only the last connection says which chain's alerts are stored.
    const page = await open(owner, { at: `${world.url}#/doors`, nodes: [line.url], genesis: null });
    await button(page, 'Retire').click();
    await expect(sheet(page)).toContainText('1 tokoin will end');
    await expect(sheet(page).getByRole('alert')).toHaveCount(0);
    const visit = world.courier.does.redeem(id);
    await expect(sheet(page).getByRole('alert')).toContainText('Somebody may be inside');
    await inspect(page, 'retire-inside');
    await button(page, 'Retire for good').click();
    await expect(page.getByText('No doors yet')).toBeVisible();

    await door.showTrespasser();
    await link(page, 'See').waitFor();
    await door.showNobody();
    const { outcome, evidence } = await visit;
    expect(outcome).toBe('over-privileged');
    await link(page, 'See').click();
    await link(page, 'Open the evidence').click();
    await field(page, 'Choose the bundle').setInputFiles(await door.exportEvidence(evidence));
    await expect(page.getByRole('img', { name: /moment of the violation/ })).toBeVisible();

    await line.close();
    await page.reload();
    await signIn(page, owner);
    await link(page, 'Alerts').click();
    await expect(page.getByText('You are offline', { exact: true })).toBeVisible();
    await expect(page.getByRole('list', { name: 'Alerts' })).toContainText(saying('Left the permitted zone'));
  } finally {
    await Promise.all([line.close(), door.stop()]);
  }
});
