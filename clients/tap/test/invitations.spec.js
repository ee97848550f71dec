import { button, expect, failure, field, file, inspect, link, saying, sheet } from './fixtures.js';
import { createPasskey, test, wipe } from './phones.js';
import { WHAT } from './world.js';

const invite = ({ owner, named }) => owner.does.invite({ what: WHAT, uses: 2, transfers: 0 }, { wallet: named });

async function openDoor(page) {
  await button(page, 'Redeem').click();
  await button(page, 'Open the door').click();
  await expect(sheet(page)).toContainText('Visit complete');
}

test('a stranger opens the door in three taps, again with the storage wiped, and a forwarded link is dead', async ({ world, open, phone }) => {
  const home = await open(world.owner, { at: `${world.named}#/new` });
  await button(home, /^Invitation/).click();
  await button(home, 'Create invitation').click();
  const at = await field(home, 'Invitation link').inputValue();
  await inspect(home, 'invitation');

  const [guest, other, asked] = [await phone({ at }), await phone(), []];
  guest.on('request', (request) => asked.push(JSON.stringify([request.url(), request.headers()])));
  guest.on('websocket', (socket) => socket.on('framesent', ({ payload }) => asked.push(String(payload))));
  await guest.reload();
  await expect(guest.getByRole('heading', { name: saying('Front door') })).toBeVisible();
  await expect(guest.getByText(/^WhenUntil /)).toBeVisible();
  await inspect(guest, 'arrival');
  await expect(home.getByText('Not accepted yet')).toBeVisible();
  await button(guest, 'Accept').click();
  await openDoor(guest);
  expect(asked.join()).toContain('author_submitExtrinsic');
  expect(asked.join()).not.toContain(at.split('/').at(-1));
  await expect(guest.getByText('One step left')).toHaveCount(0);
  await expect(home.getByRole('heading', { name: 'Accepted' })).toBeVisible();

  await createPasskey(other, 'Other');
  await other.goto(at);
  await expect(other.getByText('Somebody else has accepted')).toBeVisible();
  await other.reload();
  await button(other, 'That was me').click();
  await expect(failure(other)).toContainText('Somebody else has accepted');

  await wipe(guest);
  await button(guest, 'That was me').click();
  await openDoor(guest);
});

test('a guest is offered Redeem from the acceptance alone, with no further answer from the node', async ({ world, phone }) => {
  const guest = await phone({ at: (await invite(world)).link });
  // Signing in starts the list with this request. From then on, the node hears nothing.
  await guest.routeWebSocket(/./, (socket) => {
    const node = socket.connectToServer();
    let isMute = false;
    socket.onMessage((request) => (isMute ||= request.includes('tokoin_auditListing')) || node.send(request));
  });
  await guest.reload();
  await button(guest, 'Accept').click();
  await button(guest, 'Redeem').click();
  await expect(sheet(guest).getByRole('list', { name: 'Terms' })).toBeVisible();
});

test('the form of an invitation offers no group and no person, and rules that name one offer no link', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.named}#/new` });
  const [choices, asLink] = [page.getByRole('radio', { name: /A group|One person|Any holder/ }), page.getByRole('switch', { name: 'Send it as a link' })];
  await button(page, /^Invitation/).click();
  await expect(page.getByText('It is for whoever first accepts the link.')).toBeVisible();
  await expect(choices).toHaveCount(0);

  await asLink.uncheck();
  await expect(choices).toHaveCount(3);
  for (const name of ['A group', 'One person']) {
    await page.getByRole('radio', { name }).check();
    await expect(asLink).toHaveCount(0);
  }
  await page.getByRole('radio', { name: 'Any holder' }).check();
  await asLink.check();
  await expect(choices).toHaveCount(0);
  await expect(button(page, 'Create invitation')).toBeVisible();
});

test("an invitation's QR code is dark on light in the dark colour scheme", async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.named}#/new`, colorScheme: 'dark' });
  await button(page, /^Invitation/).click();
  await button(page, 'Create invitation').click();
  const code = page.getByRole('img', { name: 'Invitation link, as a QR code' });
  // From the pixels, so that a filter counts too. The code has a margin of four modules, and then a corner mark.
  const { behind, margin, mark } = await code.evaluate(async (svg, png) => {
    const picture = await createImageBitmap(new Blob([new Uint8Array(png)]));
    const canvas = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
    canvas.drawImage(picture, 0, 0);
    const module = picture.width / svg.viewBox.baseVal.width;
    const channels = (x, y) => [...canvas.getImageData(x * module, y * module, 1, 1).data.slice(0, 3)];
    return { behind: channels(0, 0), margin: channels(7.5, 2), mark: channels(7.5, 7.5) };
  }, [...(await code.screenshot())]);
  // The rounded corner shows the page.
  expect(Math.max(...behind)).toBeLessThan(64);
  expect(Math.min(...margin)).toBeGreaterThan(224);
  expect(Math.max(...mark)).toBeLessThan(64);
});

test("the SDK's QR code holds the link", async ({ world, open }) => {
  const [{ link: at, qr }, page] = [await invite(world), await open()];
  await page.setContent(qr.replace('<svg', '<svg width="360" height="360"'));
  const picture = await page.locator('svg').screenshot();
  const reader = await open();
  await button(reader, 'Use this phone for my account').click();
  await button(reader, 'Scan').click();
  await field(reader, 'Choose a picture of the code').setInputFiles(file(picture));
  await expect(field(reader, "Your account's link or address")).toHaveValue(at);
});

test('a browser with no passkeys is sent to another, and leaves the link unspent', async ({ world, open }) => {
  const { tokoin, link: at } = await invite(world);
  const page = await open(undefined, { at });
  await page.addInitScript(() => delete window.PublicKeyCredential);
  await page.reload();
  await expect(page.getByText('Open this link in Safari or Chrome')).toBeVisible();
  await expect(button(page, 'Accept')).toHaveCount(0);
  await page.goto(at.slice(0, -4));
  await expect(failure(page)).toContainText('only a part of one');
  expect((await world.chain.invitation(tokoin)).state).toBe('waiting');
});

test('one entry covers several doors, and its owner reissues and cancels it', async ({ world, open, phone }) => {
  const owner = await world.enrolled('Host');
  for (const name of ['attic', 'shed']) {
    // The controller runs until it has published its sealing key.
    const door = await world.doorOf(owner, { name });
    await owner.does.create({ what: { ...WHAT, resource: name }, sealed: true }).then(({ tokoin }) => owner.does.revoke(tokoin)).finally(() => door.stop());
  }
  const home = await open(owner, { at: `${world.named}#/new` });
  await field(home, 'For which door?').selectOption('attic');
  await button(home, /^Invitation/).click();
  await home.getByRole('switch', { name: 'Shed' }).check();
  await button(home, 'Create invitation').click();
  const first = await field(home, 'Invitation link').inputValue();
  await button(home, 'Reissue').click();
  await button(sheet(home), 'Reissue').click();
  await home.waitForURL(/\/5$/);

  const guest = await phone({ at: first });
  await expect(guest.getByText('was cancelled')).toBeVisible();
  await guest.goto(await field(home, 'Invitation link').inputValue());
  await button(guest, 'Accept').click();
  await expect(button(guest, 'Redeem')).toHaveCount(2);
  await link(guest, 'Tokoins').click();
  await expect(guest.getByRole('list', { name: 'Tokoins' }).getByRole('listitem')).toHaveText([/Invitation to 2 doors.*Attic.*Shed/]);
  await inspect(guest, 'several-doors');

  await button(home, 'Cancel invitation').click();
  await button(home, 'Cancel it').click();
  await expect(guest.getByText('A tokoin that you held was revoked')).toBeVisible();
});
