import { readFile } from 'node:fs/promises';

import { prepareDoor } from '../../js/test/harness.js';
import { ownDoor } from '../../js/test/own-door.js';
import { button, expect, failure, field, file, go, inspect, link, saying, signIn, test } from './fixtures.js';
import { WHAT } from './world.js';

const timeline = (page) => page.getByRole('list', { name: 'Timeline' }).getByRole('listitem');
const passedOn = (page) => page.getByRole('list', { name: 'Passed on' }).getByRole('listitem');
const SHRUNK = 'The zone was mud-area from 0, 0 to 170, 240, and is mud-area from 0, 0 to 60, 240.';

/** A shop passes two tokoins on to the courier. The owner shrinks the zone for the first visit, and then restores it. */
let owner, shop, door, framed, honest, bundle;
test.beforeAll(async ({ world }) => {
  [owner, shop] = [await world.enrolled('Host'), await world.enrolled('Shop')];
  door = await prepareDoor(world.node, owner.address, { speed: 4 });
  await owner.does.acceptDevice(door.request);
  await door.start();
  const deliverIn = async (x1) => {
    const { tokoin } = await owner.does.create({ what: WHAT, how: { within: '5m', stay_in: 'mud-area' } }, { to: shop.address });
    await shop.does.transfer(tokoin, world.courier.address);
    if (x1) await rezone(x1);
    return { tokoin, ...(await world.courier.does.redeem(tokoin)) };
  };
  const rezone = async (x1) => {
    await door.pause();
    await owner.does.acceptDevice(await door.setZones(`zones = { mud-area = [0, 0, ${x1}, 240] }`));
    await door.start();
  };
  framed = await deliverIn(60);
  await rezone(170);
  honest = await deliverIn();
  bundle = await readFile(await door.exportEvidence(framed.evidence));
});
test.afterAll(() => door.stop());

test('the timeline and the evidence say that a zone was shrunk for a visit, though it has been restored', async ({ world, open }) => {
  const page = await open(world.courier, { at: `${world.url}#/tokoin/${framed.tokoin}` });
  await expect(timeline(page)).toContainText([
    `The door's terms changed before this visit${SHRUNK}`,
    saying('Stay in the zone mud-area, from 0, 0 to 60, 240. 5 minutes for the visit.'),
    'The door accepted the tokoin',
    /Verdict: Left the permitted zone.*Somebody entered\./,
  ]);
  await inspect(page, 'framed');
  await link(page, 'Open the evidence').click();
  await field(page, 'Choose the bundle').setInputFiles(file(bundle));
  await expect(page.getByText(SHRUNK)).toBeVisible();
  await inspect(page, 'framed-evidence');
  await link(page, 'Alerts').click();
  await expect(page.getByText('No alerts')).toBeVisible();
});

test("a door's page lists its visits by day in the browser's zone, for a range of days, and as CSV", async ({ world, open }) => {
  const timeZone = 'Pacific/Kiritimati';
  const page = await open(owner, { at: `${world.url}#/tokoin/${honest.tokoin}`, timezoneId: timeZone });
  await button(page, 'Label').click();
  await field(page, 'Label (optional)').fill('=Flat 7');
  await button(page, 'Save').click();
  await link(page, 'Doors').click();
  await link(page, 'Visits').click();

  const last = (await world.chain.history({ owner: owner.address, resource: WHAT.resource })).at(-1);
  const shown = (options, time = last.in, locale = 'en-GB') => new Date(time).toLocaleString(locale, { timeZone, ...options });
  const clock = (time) => shown({ hour: 'numeric', minute: '2-digit' }, time);
  const rows = page.getByRole('main').getByRole('listitem');
  await expect(rows).toContainText([`Visit completeIn ${clock(last.in)}, out`, SHRUNK]);
  await expect(rows.first()).toContainText(`${clock(last.out)}. Somebody entered.Tokoin #2=Flat 7`);
  await expect(page.getByRole('heading', { name: shown({ day: 'numeric', month: 'long' }) })).toBeVisible();
  await inspect(page, 'visits');

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download CSV').click()]);
  expect(await readFile(await download.path(), 'utf8')).toMatch(/^\ufeffin,out,.*\n.*,over-privileged,.*\n.*\+14:00,front-door,.*,'=Flat 7,.*\n$/);

  const day = (time) => shown({ dateStyle: 'short' }, time, 'sv');
  await field(page, 'From').fill(day(last.in + 86_400_000));
  await expect(page.getByText('No visits')).toBeVisible();
  await field(page, 'To').fill(day(last.in - 86_400_000));
  await expect(failure(page)).toContainText('must start before it ends');
  for (const end of ['From', 'To']) await field(page, end).fill(day(last.in));
  await link(rows.first(), 'Tokoin #2').click();
  await expect(page).toHaveURL(`${world.url}#/tokoin/${honest.tokoin}`);

  await go(page, 'visits/frontdoor');
  await expect(failure(page)).toContainText('has no resource named');
});

test('a shop hears the verdicts of tokoins that it passed on, whatever cursor an earlier TAP stored', async ({ world, open }) => {
  const stored = { name: `tap.alerts.${world.chain.genesis}.${shop.address}`, value: JSON.stringify({ version: 1, value: { cursor: 4, alerts: [] } }) };
  const storageState = { cookies: [], origins: [{ origin: new URL(world.url).origin, localStorage: [stored] }] };
  const counter = await open(shop, { storageState });
  await expect(counter.getByRole('alert')).toContainText('Alert on a tokoin that you passed onLeft the permitted zone');
  await expect(counter.getByRole('alert')).toContainText("The door's terms changed before this visit.");
  await link(counter, 'See').click();
  await expect(passedOn(counter).last()).toContainText(SHRUNK);
  await expect(passedOn(counter)).toContainText(['Visit complete', /Left the permitted zone.*Front door.*visited by.*New/]);
  await inspect(counter, 'passed-on');
  await button(counter, 'Mark all as seen').click();
  await counter.reload();
  await signIn(counter, shop);
  await expect(passedOn(counter)).toHaveCount(2);
  await expect(counter.getByText('New', { exact: true })).toHaveCount(0);
});

test('on a node that cannot list what was held, an owner still gets alerts', async ({ world, open }) => {
  const page = await open(owner);
  let refused = 0;
  await page.routeWebSocket(`${world.node.url}/`, (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((text) => server.send(text.replace('"held:', () => (refused++, '"unknown:'))));
  });
  await page.reload();
  await page.evaluate(() => localStorage.clear());
  await signIn(page, owner);
  await expect(page.getByRole('alert')).toContainText('Alert at your doorLeft the permitted zone');
  await expect.poll(() => refused).toBe(1);
});

test('the timeline and the evidence of a trail that is too long for one proof are verified', async ({ world, open }) => {
  const { chain, member } = world;
  const [host, { tx }] = [await world.enrolled('Host'), chain.api];
  const quota = { callsPerMinute: 1_000_000, burst: 100_000, tokoins: 10, devices: 1, groups: 1 };
  await member.does.submit(tx.consortium.propose({ SetQuota: { account: host.address, quota } }));
  const shed = ownDoor(chain, host.address, 'shed');
  const { registration } = await host.does.acceptDevice(shed.request());

  // A fence of 1,000 corners takes 8 kB, so 2,200 modifications pass 16 MiB.
  const corner = (index) => [Math.cos, Math.sin].map((part) => Number(part((2 * Math.PI * (index % 1000)) / 1000).toFixed(6)));
  const geojson = { type: 'Polygon', coordinates: [Array.from({ length: 1001 }, (_, index) => corner(index))] };
  const { tokoin } = await host.does.create({ ...shed.policy, where: { geojson } });
  const id = { owner: host.address, number: 1 };
  const batch = tx.utility.batchAll(Array(20).fill(tx.tokoin.modify(id, (await chain.api.query.tokoin.urpos(id)).unwrap().policy)));
  for (let count = 0; count < 110; count++) await host.does.submit(batch);
  await host.does.modify(tokoin, { ...shed.policy, uses: 2 });
  const [evidence] = await Promise.all([shed.claim(registration).then((end) => end()), host.does.redeem(tokoin)]);
  expect((await chain.verifyAudit(tokoin)).parts.length).toBeGreaterThan(64);

  const page = await open(host, { at: `${world.url}#/tokoin/${tokoin}` });
  await expect(page.getByText('Verified', { exact: true })).toBeVisible();
  await expect(timeline(page)).toHaveCount(100);
  await button(page, 'Show earlier entries (2,105)').click();
  await expect(timeline(page)).toHaveCount(200);
  await link(page, 'Open the evidence').click();
  await field(page, 'Choose the bundle').setInputFiles(file(evidence));
  await expect(page.getByText('This evidence matches')).toBeVisible();
});
