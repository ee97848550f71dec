import { ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, file, go, inspect, link, saying, sheet, test } from './fixtures.js';
import { WHAT } from './world.js';

test('a manager mints and revokes for an owner and sees the alerts, until it is withdrawn', async ({ world, open }) => {
  const [owner, agency] = [await world.enrolled('Host'), await world.enrolled('Agency')];
  const door = await world.doorOf(owner, { speed: 4 });
  try {
    const home = await open(owner, { at: `${world.url}#/doors` });
    await button(home, 'Add manager').click();
    await field(home, 'Person').fill(agency.address);
    await inspect(home, 'new-manager');
    await button(home, 'Make them a manager').click();
    await expect(button(home, 'Withdraw')).toBeVisible();

    const office = await open(agency, { at: `${world.url}#/new` });
    await field(office, 'For which owner?').selectOption(owner.address);
    await button(office, /^Parcel/).click();
    await button(office, 'Create tokoin').click();
    await expect(office.getByText(saying('Signed by you, as a manager')).first()).toBeVisible();

    const { tokoin } = await owner.does.create({ what: WHAT, uses: 2, how: { within: '5m', stay_in: 'mud-area' } });
    await door.play('trespass');
    await owner.does.redeem(tokoin);
    await expect(office.getByText('Alert at a door that you manage')).toBeVisible();
    await go(office, 'doors');
    await inspect(office, 'managed');
    await link(office, 'Their tokoins').click();
    await cardOf(office, tokoin).getByRole('link').click();
    await button(office, 'Revoke').click();
    await button(sheet(office), 'Revoke').click();
    await expect.poll(async () => (await world.chain.audit(tokoin)).at(-1)).toMatchObject({ event: 'revoked', signedBy: agency.address });

    await button(home, 'Withdraw').click();
    await button(sheet(home), 'Withdraw').click();
    await expect.poll(() => world.chain.mandates(agency.address)).toEqual([]);
  } finally {
    await door.stop();
  }
});

test('a door changes hands once both sides have signed, and its tokoins end', async ({ world, open }) => {
  const [seller, buyer] = [await world.enrolled('Host'), await world.enrolled('Buyer')];
  await seller.does.acceptDevice(ownDoor(world.chain, seller.address, WHAT.resource).request());
  const { tokoin } = await seller.does.create({ what: WHAT });
  const home = await open(seller, { at: `${world.url}#/doors` });
  await button(home, 'Hand over').click();
  await field(home, 'New owner').fill(buyer.address);
  await button(home, 'Offer it').click();

  const page = await open(buyer, { at: await field(home, 'Link for the new owner').inputValue() });
  await field(page, 'Choose the request').setInputFiles(file(ownDoor(world.chain, buyer.address, WHAT.resource).request()));
  await inspect(page, 'take-over');
  await button(page, 'Accept').click();
  await expect(button(page, 'Retire')).toBeVisible();
  expect([(await world.chain.tokoin(tokoin)).state, await world.chain.devices(seller.address)]).toEqual(['revoked', []]);
});
