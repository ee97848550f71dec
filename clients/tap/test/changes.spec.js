import { prepareDoor } from '../../js/test/harness.js';
import { ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, file, go, inspect, link, saying, signIn, test } from './fixtures.js';
import { WHAT } from './world.js';

const preview = (page) => page.locator('section').filter({ has: page.getByRole('heading', { name: 'Preview' }) });

async function save(page) {
  await button(page, 'Save changes').click();
  await page.waitForURL(/#\/tokoin\//);
}

/** An owner with a door of their own, which has had one visit, and so has told its position. */
async function withDoor(world, use) {
  const owner = await world.enrolled('Host');
  const door = await prepareDoor(world.node, owner.address, { speed: 4 });
  try {
    await owner.does.acceptDevice(door.request);
    await door.start();
    const { tokoin: id } = await owner.does.create({ what: WHAT, uses: 2, where: { circle: { lat: 38.9, lon: -77.0489, radius_m: 50 } } });
    await owner.does.redeem(id);
    await use({ owner, id });
  } finally {
    await door.stop();
  }
}

test('the preview gives the visits that are left, and a change to another rule leaves them', ({ world, open }) =>
  withDoor(world, async ({ owner, id }) => {
    const page = await open(owner, { at: `${world.url}#/modify/${id}` });
    await expect(preview(page)).toContainText('Good for1 visit');
    await field(page, 'Visits').fill('1');
    await expect(preview(page)).toContainText('must be more than the 1 visit already made');
    await field(page, 'Visits').fill('2');
    await field(page, 'Longest visit').selectOption('1h');
    await save(page);
    expect((await world.chain.tokoin(id)).usesLeft).toBe(1);
  }));

test('a transfer or an earlier end from elsewhere is announced, and not undone', async ({ world, open }) => {
  const { owner, chain } = world;
  const { tokoin: id } = await owner.does.create({ what: WHAT, uses: 5, transfers: 2, when: { until: '2090-07-05T12:00Z' } });
  const page = await open(owner, { at: `${world.url}#/modify/${id}` });
  await field(page, 'Visits').fill('4');
  await owner.does.modify(id, { what: WHAT, uses: 5, transfers: 2, when: { until: '2090-07-01T12:00Z' } });
  await owner.does.transfer(id, world.seller.address);
  const { policy } = await chain.tokoin(id);

  await button(page, 'Save changes').click();
  await expect(preview(page)).toContainText(/Until 1 Jul 2090.*4 visits.*1 more time.*changed while you were editing/);
  await expect(page.getByText('changed while you were editing')).toBeInViewport();
  await inspect(page, 'rebased');
  await save(page);
  expect((await chain.tokoin(id)).policy.file).toEqual({ ...policy.file, uses: 4 });
});

test('the preview says why nobody can get in: no such zone, door or group, or a fence without the door', ({ world, open }) =>
  withDoor(world, async ({ owner }) => {
    await owner.does.acceptDevice(ownDoor(world.chain, owner.address, 'shed').request());
    const page = await open(owner, { at: `${world.url}#/new` });
    const says = async (words) => {
      await expect(preview(page)).toContainText(saying(words));
      await expect(preview(page)).not.toContainText('They can get in');
    };
    await field(page, 'For which door?').selectOption('front-door');
    await button(page, /^Parcel/).click();
    await field(page, 'Door').selectOption('shed');
    await says('has no zone');
    await inspect(page, 'obstacle');

    const imports = {
      'You have no door named Barn': { what: { ...WHAT, resource: 'barn' } },
      'There is no group named “nobody”': { what: WHAT, who: { group: 'nobody' } },
      'did not put it safely inside this fence': { what: WHAT, where: { circle: { lat: 38.91, lon: -77.0489, radius_m: 50 } } },
    };
    for (const [words, policy] of Object.entries(imports)) {
      await button(page, 'Back').click();
      await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify(policy)));
      await says(words);
    }
    await field(page, 'Latitude').fill('38.9');
    await expect(preview(page)).toContainText('They can get in');
  }));

test('the preview is in the chosen zone, and choosing another keeps the hours, alike in New and Modify', async ({ world, open }) => {
  const page = await open(world.owner);
  await go(page, 'new');
  await button(page, /^Parcel/).click();
  await field(page, 'From (optional)').fill('2090-01-02T14:00');
  await field(page, 'Until (optional)').fill('2090-01-02T15:00');
  await field(page, 'Time zone').selectOption('Asia/Tokyo');
  await expect(preview(page)).toContainText(/14:00 until .*15:00, Asia\/Tokyo time.*14:00\s*–\s*15:00In Asia\/Tokyo time/);
  await button(page, 'Create tokoin').click();

  await link(page, 'Modify').click();
  await expect(field(page, 'From (optional)')).toHaveValue('2090-01-02T00:00');
  await field(page, 'Time zone').selectOption('Europe/London');
  await expect(field(page, 'From (optional)')).toHaveValue('2090-01-02T00:00');
  await expect(preview(page)).toContainText(/0?0:00\s*–\s*0?1:00In Europe\/London time/);
});

test('an open preview follows a visit, and names an empty group and what only a visit will show', ({ world, open }) =>
  withDoor(world, async ({ owner }) => {
    await owner.does.createGroup('nobody-yet');
    const { tokoin: id } = await owner.does.create({ what: WHAT, uses: 3 });
    const page = await open(owner, { at: `${world.url}#/modify/${id}` });
    await field(page, 'Longest visit').selectOption('1h');
    await owner.does.redeem(id);
    await expect(preview(page)).toContainText('Good for2 visits');
    const load = (rules) => field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ what: WHAT, uses: 3, ...rules })));
    await load({ who: { group: 'nobody-yet' } });
    await expect(preview(page)).toContainText('has no members yet');
    await load({ if: { contract: world.seller.address } });
    await expect(preview(page)).toContainText('Only if there is a contract at that address');
  }));

test("with the phone's clock wrong, lists and previews go by the chain's", async ({ world, open }) => {
  const { tokoin: id } = await world.owner.does.create({ what: WHAT, when: { until: Date.now() + 3_600_000 } });
  const page = await open(world.owner);
  for (const [hours, path] of [[-5, 'list/redeemable'], [3, `modify/${id}`]]) {
    await page.clock.setSystemTime(Date.now() + hours * 3_600_000);
    await go(page, path);
    await page.reload();
    await signIn(page, world.owner);
    await expect(page.getByText("This phone's clock is")).toBeVisible();
    if (hours > 0) await expect(preview(page)).toContainText('Now, until');
    else await expect(cardOf(page, id)).not.toContainText('Opens');
  }
});
