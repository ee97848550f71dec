import { test } from './devices.js';
import { button, cardOf, expect, field, go, link, sheet } from './fixtures.js';

const HERE = { lat: -33.856784, lon: 151.215297 };
const geolocation = { latitude: HERE.lat, longitude: HERE.lon };
const FENCED = { where: { circle: { ...HERE, radius_m: 20 } } };
/** Where HERE lies at zoom 18, in Web Mercator: its tile, and the pixel in that. */
const TILE = { path: '/18/241183/157300', x: 158, y: 12 };

const holderOf = async ({ chain }, id) => (await chain.tokoin(id)).holder;
const lastTransfer = async ({ chain }, id) => (await chain.audit(id)).findLast(({ event }) => event === 'transferred');

async function openTransfer(page, id) {
  await go(page, `tokoin/${id}`);
  await button(page, 'Transfer').click();
}

async function openFence(page) {
  await link(page, 'New tokoin').first().click();
  await button(page, /^Parcel/).click();
  await field(page, 'Circle').check();
}

/** Creates the editor's tokoin, and gives the circle that the chain has for it. */
async function createdCircle(page, { chain }) {
  await button(page, 'Create tokoin').click();
  await page.waitForURL(/#\/tokoin\//);
  return (await chain.tokoin(page.url().split('#/tokoin/')[1])).policy.file.where.circle;
}

/** Gives a function that tells the state of each track that Chromium has handed to the page. */
async function watchTracks(page) {
  const tracks = await page.evaluateHandle(() => {
    const [tracks, start] = [[], navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices)];
    navigator.mediaDevices.getUserMedia = (wanted) => start(wanted).then((stream) => (tracks.push(...stream.getTracks()), stream));
    return tracks;
  });
  return () => tracks.evaluate((all) => all.map(({ kind, readyState }) => `${kind} ${readyState}`));
}

/** Taps both in one task, so that no device can answer in between. */
const tapBoth = async (first, second) =>
  first.evaluate(async (one, other) => {
    await one.click();
    other.click();
  }, await second.elementHandle());

/** The courier's, for the tests that send nothing. */
let kept;
test.beforeAll(async ({ world }) => (kept = await world.give(FENCED)));

test.describe('camera', () => {
  const permissions = ['camera'];

  test("the camera reads a receiver's link and is released, and the tokoin goes to that receiver", async ({ world, open, camera }) => {
    const [id, page] = await Promise.all([world.give(), open(world.courier, { permissions })]);
    const tracks = await watchTracks(page);
    const address = `${world.url}#/send/${world.seller.address}`;
    await camera.show(address);
    await openTransfer(page, id);
    await button(page, 'Scan').click();
    await expect(field(page, 'To')).toHaveValue(address);
    await expect.poll(tracks).toEqual(['video ended']);
    await button(sheet(page), 'Transfer').click();
    await expect.poll(() => holderOf(world, id)).toBe(world.seller.address);
  });

  test('a QR code that is no address is refused, and the tokoin stays', async ({ world, open, camera }) => {
    const page = await open(world.courier, { permissions });
    await camera.show('WIFI:S:Home;;');
    await openTransfer(page, kept);
    await button(page, 'Scan').click();
    await expect(field(page, 'To')).toHaveValue('WIFI:S:Home;;');
    await button(sheet(page), 'Transfer').click();
    await expect(sheet(page).getByText(/\bnot?\b.*address/i)).toBeVisible();
    expect(await holderOf(world, kept)).toBe(world.courier.address);
  });

  test("a QR code that is no door's code is refused, and nothing is signed", async ({ world, open, camera }) => {
    let signatures = 0;
    const [id, page] = await Promise.all([world.give({ presence: true }), open({ ...world.courier, onSign: () => signatures++ }, { permissions })]);
    await camera.show('WIFI:S:Home;;');
    await button(cardOf(page, id), 'Redeem').click();
    await button(page, 'Scan').click();
    await expect(sheet(page).getByText(/digits/i)).toBeVisible();
    expect(signatures).toBe(0);
  });

  test('without permission for the camera, TAP says so and offers to read a picture', async ({ world, open, camera }) => {
    const page = await open(world.courier, { permissions: [] });
    await camera.show(world.seller.address);
    await openTransfer(page, kept);
    await button(page, 'Scan').click();
    await expect(sheet(page).getByText(/camera.*allow|allow.*camera/i)).toBeVisible();
    await expect(sheet(page).getByText('Choose a picture of the code')).toBeVisible();
    await expect(field(page, 'To')).toHaveValue('');
  });

  test('the camera is released when its sheet closes, also before it has started', async ({ world, open, camera }) => {
    const page = await open(world.courier, { permissions });
    const tracks = await watchTracks(page);
    await camera.show();
    await openTransfer(page, kept);
    await button(page, 'Scan').click();
    await expect(field(page, 'Camera')).toHaveJSProperty('videoWidth', 640);
    expect(await tracks()).toEqual(['video live']);
    await button(page, 'Close').click();
    await expect.poll(tracks).toEqual(['video ended']);

    await button(page, 'Transfer').click();
    await tapBoth(button(page, 'Scan'), button(page, 'Close'));
    await expect.poll(tracks).toEqual(['video ended', 'video ended']);
  });

  test("the camera reads the door's code, and the door opens", async ({ world, open, camera }) => {
    const [id, page] = await Promise.all([world.give({ presence: true }), open(world.courier, { permissions })]);
    const unlocks = await world.door.unlocks();
    await button(cardOf(page, id), 'Redeem').click();
    await camera.show(await world.door.code());
    await button(page, 'Scan').click();
    await expect(sheet(page)).toContainText('Visit complete');
    expect(await world.door.unlocks()).toBe(unlocks + 1);
  });
});

test.describe('GPS', () => {
  const permissions = ['geolocation'];
  const attach = (page) => page.getByRole('switch', { name: /Attach my position/ });

  test("a transfer puts exactly the device's position on the chain, and only if the user says so", async ({ world, open }) => {
    const [id, page] = await Promise.all([world.give(), open(world.courier, { permissions, geolocation })]);
    const transfer = async (isAttached) => {
      await openTransfer(page, id);
      await field(page, 'To').fill(world.seller.address);
      if (isAttached) await attach(page).check();
      await button(sheet(page), 'Transfer').click();
      await expect(sheet(page)).toBeHidden();
      return lastTransfer(world, id);
    };
    expect(await transfer(false)).toMatchObject({ from: world.courier.address, position: null });
    await world.seller.does.transfer(id, world.courier.address);
    expect(await transfer(true)).toMatchObject({ from: world.courier.address, position: HERE });
  });

  test('"Use my location" centres the fence on the device', async ({ world, open }) => {
    const page = await open(world.owner, { permissions, geolocation });
    await openFence(page);
    await button(page, 'Use my location').click();
    await expect(field(page, 'Latitude')).toHaveValue(String(HERE.lat));
    expect(await createdCircle(page, world)).toMatchObject(HERE);
  });

  test('a position that comes late undoes nothing that the user has changed meanwhile', async ({ world, open }) => {
    const page = await open(world.owner, { permissions, geolocation });
    await openFence(page);
    await tapBoth(button(page, 'Use my location'), field(page, 'Draw it'));
    await expect(field(page, 'Latitude')).toHaveValue(String(HERE.lat));
    await expect(field(page, 'Draw it')).toBeChecked();
  });

  for (const [when, spoil, words] of [
    ['permission is denied', (context) => context.clearPermissions().then(() => context.grantPermissions([])), /(let|allow).*location/i],
    ['the position is unavailable', (context) => context.setGeolocation(null), /find.*location/i],
  ]) {
    test(`when ${when}, TAP says so, sends no transfer and moves no fence`, async ({ world, open }) => {
      const page = await open(world.owner, { permissions, geolocation });
      await spoil(page.context());
      await openFence(page);
      await field(page, 'Latitude').fill('10');
      await button(page, 'Use my location').click();
      await expect(page.getByText(words)).toBeVisible();
      await expect(field(page, 'Latitude')).toHaveValue('10');

      const van = await open(world.courier, { permissions, geolocation });
      await spoil(van.context());
      await openTransfer(van, kept);
      await field(van, 'To').fill(world.seller.address);
      await attach(van).check();
      await button(sheet(van), 'Transfer').click();
      await expect(sheet(van).getByText(words)).toBeVisible();
      expect(await holderOf(world, kept)).toBe(world.courier.address);
    });
  }
});

test.describe('map tiles', () => {
  const fence = (page) => page.locator('path.fence');
  const tile = (page) => page.locator(`img[src*="${TILE.path}"]`);

  test("the tiles of a fence's place are drawn under it, and their credit stays text", async ({ world, openWithTiles }) => {
    const attribution = '<a href="#">Our</a> &amp; <b>map</b>';
    const { page, asked } = await openWithTiles(world.courier, { attribution });
    await go(page, `tokoin/${kept}`);
    await expect(tile(page)).toHaveJSProperty('naturalWidth', 256);
    await expect(tile(page)).toBeVisible();
    await expect(tile(page)).toHaveCSS('opacity', '1');
    const offset = async () => {
      const [ground, circle] = [await tile(page).boundingBox(), await fence(page).boundingBox()];
      return Math.hypot(circle.x + circle.width / 2 - ground.x - TILE.x, circle.y + circle.height / 2 - ground.y - TILE.y);
    };
    await expect.poll(offset).toBeLessThan(2);
    for (const { url } of asked) expect(url, 'the tile or one beside it').toMatch(/^\/18\/(241182|241183|241184)\/(157299|157300|157301)$/);
    await expect(page.getByText(attribution, { exact: true })).toBeVisible();
  });

  test("a tile server learns TAP's origin, but no address and no tokoin", async ({ world, openWithTiles }) => {
    const { page, asked } = await openWithTiles(world.courier);
    await go(page, `tokoin/${kept}`);
    await expect(tile(page)).toHaveJSProperty('naturalWidth', 256);
    for (const { url, headers } of asked) {
      expect(url).toMatch(/^(\/\d+){3}$/);
      expect(headers.referer).toBe(world.url);
      // A tokoin's id starts with its owner's address.
      expect(JSON.stringify(headers)).not.toMatch(new RegExp(`${world.owner.address}|${world.courier.address}`));
    }
  });

  test('with a failing tile server, a fence can still be seen, moved and signed', async ({ world, openWithTiles }) => {
    const { page } = await openWithTiles(world.owner, { status: 503 });
    await openFence(page);
    const failed = page.waitForResponse((response) => response.url().endsWith(TILE.path) && response.status() === 503);
    await field(page, 'Latitude').fill(String(HERE.lat));
    await field(page, 'Longitude').fill(String(HERE.lon));
    await failed;
    await expect(fence(page)).toBeVisible();
    await page.getByRole('application').click({ position: { x: 60, y: 60 } });
    await expect(field(page, 'Latitude')).not.toHaveValue(String(HERE.lat));
    // The tap was north-west of the centre, by less than about 100 m.
    const { lat, lon } = await createdCircle(page, world);
    for (const step of [lat - HERE.lat, HERE.lon - lon]) expect(step > 0 && step < 0.001, `${step} degrees`).toBe(true);
  });

  test('with no tile server set, the map is squared paper and no tile is asked for', async ({ world, open }) => {
    // `open` fails the test on any request to another host.
    const page = await open(world.courier);
    await go(page, `tokoin/${kept}`);
    await expect(fence(page)).toBeVisible();
    await expect(page.locator('.paper').first()).toBeVisible();
    await expect(page.getByRole('application').locator('img')).toHaveCount(0);
  });
});
