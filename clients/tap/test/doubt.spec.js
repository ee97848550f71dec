import { startLoneNode } from '../../js/test/harness.js';
import { ACTIONS, isOffline, test } from './actions.js';
import { button, cardOf, expect, failure, field, fillStorage, go, inspect, link, sheet, signIn } from './fixtures.js';

const SIGNED = 'This is signed, and may have taken effect';
const UNSENT = 'Nothing has been sent';
/** Longer than the SDK waits for an answer. */
const OUTAGE_MS = 35_000;

const notice = (page) => page.locator('main > .notice').filter({ has: button(page, /^(Dismiss|Withdraw)$/) });

async function restore({ page, line }) {
  line.isUp = true;
  await isOffline(page, false);
}

async function reload({ page, owner }) {
  await page.reload();
  await signIn(page, owner);
}

/** Taps the button, and cuts the link once the transaction has left: after the chain has it, or before. */
async function sendAndCut(scene, action, { arrives }) {
  const { page, line } = scene;
  scene.onSign = () => {
    line.isDeaf = true;
    line.isMute = !arrives;
    scene.onSign = undefined;
  };
  await action.submit.click();
  await page.waitForFunction(() => Object.entries(localStorage).some(([name]) => name.startsWith('tap.sent.')));
  if (arrives) await expect.poll(action.count).toBe(1);
  line.cut();
  await expect(page.getByText(SIGNED)).toBeVisible();
}

test('each action whose answer is lost in a long outage shows that, and then ends by itself, done once', async ({ scene }) => {
  const { page } = scene;
  await page.clock.install();
  await reload(scene);
  for (const [name, prepare] of Object.entries(ACTIONS)) {
    await test.step(name, async () => {
      const [action, before] = [await prepare(scene), scene.signatures];
      await sendAndCut(scene, action, { arrives: true });
      await page.clock.fastForward(OUTAGE_MS);
      if (name === 'redeem' || name === 'create') await inspect(page, `outage-${name}`);
      await restore(scene);
      await action.isDone();
      expect([await action.count(), scene.signatures - before]).toEqual([1, 1]);
      await expect(failure(page)).toHaveCount(0);
      // A screen that the change itself takes away leaves a notice in its place.
      if (await notice(page).count()) await button(page, 'Dismiss').click();
    });
  }
});

test("a member's enrolment whose answer is lost is done once too", async ({ scene, open }) => {
  const { world, line } = scene;
  const { address } = world.person('Newcomer');
  scene.page = await open({ ...world.member, onSign: scene.countSignature }, { at: `${world.url}#/enrol/${address}`, nodes: [line.url] });
  const count = async () => Number((await world.chain.participant(address)).standing === 'active');
  await sendAndCut(scene, { submit: button(scene.page, 'Enrol'), count }, { arrives: true });
  await restore(scene);
  await expect(scene.page.getByText('This account is enrolled')).toBeVisible();
  expect(scene.signatures).toBe(1);
});

test("the browser's Back cancels a waiting action, also the first Back after signing in", async ({ scene }) => {
  const { page, line } = scene;
  for (const name of ['redeem', 'transfer']) {
    const action = await ACTIONS[name](scene);
    await reload(scene);
    await button(page, name === 'redeem' ? 'Redeem' : 'Transfer').click();
    if (name === 'transfer') await field(page, 'To').fill(scene.world.seller.address);
    line.cut();
    await isOffline(page);
    await action.submit.click();
    await expect(sheet(page)).toContainText(UNSENT);
    await page.evaluate(() => history.back());
    await expect(page.getByText('Cancelled. Nothing was sent.')).toBeVisible();
    await expect(page).toHaveURL(/#\/account$/);
    await restore(scene);
    expect([await action.count(), scene.signatures]).toEqual([0, 0]);
  }
});

test('with the storage full, a creation in doubt outlasts a reload and takes its draft with it', async ({ scene }) => {
  const [{ page, line }, action] = [scene, await ACTIONS.create(scene)];
  await fillStorage(page);
  scene.onSign = () => (line.isDeaf = true);
  await action.submit.click();
  await expect.poll(action.count).toBe(1);
  line.cut();
  await expect(page.getByText(SIGNED)).toBeVisible();
  line.isUp = true;
  line.isDeaf = true;
  await page.reload();
  line.cut();
  line.isUp = true;
  await signIn(page, scene.owner);
  await expect(notice(page)).toContainText('Done.');
  await expect(action.submit).toHaveCount(0);
});

test('no action that is tapped offline and then left is sent after the reconnection', async ({ scene }) => {
  const { page, line } = scene;
  for (const [name, prepare] of Object.entries(ACTIONS)) {
    await test.step(name, async () => {
      const action = await prepare(scene);
      await expect(action.submit).toBeVisible();
      line.cut();
      await isOffline(page);
      await action.submit.click();
      await expect(page.getByText(UNSENT)).toBeVisible();
      if (name === 'transfer') await inspect(page, 'outage-unsent');
      await action.leave();
      await expect(page.getByText('Cancelled. Nothing was sent.')).toBeVisible();
      await restore(scene);
      expect(await action.count()).toBe(0);
    });
  }
  const last = await ACTIONS.revoke(scene);
  await last.submit.click();
  await last.isDone();
  expect([scene.signatures, await scene.door.unlocks()]).toEqual([1, 0]);
});

test('a redemption that is tapped offline goes on by itself, but not after a long wait', async ({ scene }) => {
  const { page, line } = scene;
  await page.clock.install();
  await reload(scene);
  const action = await ACTIONS.redeem(scene);
  line.cut();
  await isOffline(page);
  await action.submit.click();
  await expect(sheet(page)).toContainText(UNSENT);
  await page.clock.fastForward(2 * OUTAGE_MS);
  await expect(failure(sheet(page))).toContainText('nothing was done');
  await button(page, 'Try again').click();
  await action.submit.click();
  await restore(scene);
  await action.isDone();
  expect([await action.count(), scene.signatures]).toEqual([1, 1]);
});

test('a transfer that is closed while it locates signs nothing', async ({ scene }) => {
  const { page } = scene;
  await page.evaluate(() => (navigator.geolocation.getCurrentPosition = (found) => (window.found = found)));
  const transfer = await ACTIONS.transfer(scene);
  await page.getByRole('switch', { name: /Attach my position/ }).check();
  await transfer.submit.click();
  await transfer.leave();
  await page.evaluate(() => window.found({ coords: { latitude: 38.9, longitude: -77 } }));

  await button(page, 'Revoke').click();
  await button(sheet(page), 'Revoke').click();
  await expect(sheet(page)).toBeHidden();
  expect([await transfer.count(), scene.signatures]).toEqual([0, 1]);
});

test("after a reload, TAP gives a sent redemption's outcome and a new tokoin's label", async ({ scene }) => {
  const { page } = scene;
  for (const [name, words] of Object.entries({ redeem: 'Visit complete', create: 'Done.' })) {
    const action = await ACTIONS[name](scene);
    await sendAndCut(scene, action, { arrives: true });
    await reload(scene);
    await restore(scene);
    await expect(notice(page)).toContainText(words);
    await inspect(page, `settled-${name}`);
    await link(page, 'Show it').click();
    await expect(notice(page)).toHaveCount(0);
    expect(await action.count()).toBe(1);
  }
  await expect(page.getByText('Flat 7', { exact: true })).toBeVisible();
  expect(scene.signatures).toBe(2);
});

test('a signed action that never arrived is not sent once it is left, and is withdrawn by hand or by a repeat', async ({ scene }) => {
  const { page, world } = scene;
  const redemption = await ACTIONS.redeem(scene);
  await sendAndCut(scene, redemption, { arrives: false });
  await redemption.leave();
  await expect(page.getByText('It was already signed')).toBeVisible();
  await restore(scene);
  await expect(notice(page)).toContainText('may still take effect');
  await inspect(page, 'in-doubt');
  await button(page, 'Withdraw').click();
  await expect(notice(page)).toContainText('It did not take effect, and never will.');
  await button(page, 'Dismiss').click();
  expect(await redemption.count()).toBe(0);

  const transfer = await ACTIONS.transfer(scene);
  await sendAndCut(scene, transfer, { arrives: false });
  await transfer.leave();
  await restore(scene);
  await button(page, 'Transfer').click();
  await field(page, 'To').fill(world.courier.address);
  await transfer.submit.click();
  await transfer.isDone();
  await expect(notice(page)).toHaveCount(0);
  expect([await transfer.count(), (await world.chain.tokoin(page.url().split('#/tokoin/')[1])).holder]).toEqual([1, world.courier.address]);
});

test('TAP leaves a node that makes no blocks for a healthy one, and says so while there is none', async ({ scene, open }) => {
  const [{ owner, line }, lone] = [scene, await startLoneNode()];
  try {
    const { tokoin } = await owner.does.create({ what: { resource: 'front-door', action: 'unlock' } });
    line.cut();
    const page = await open(owner, { nodes: [lone.url, line.url] });
    await expect(page.getByText('The chain stands still')).toBeVisible();
    await expect(page.locator('.dot')).toHaveAttribute('aria-label', 'stalled');
    await go(page, 'groups');
    await button(page, 'New group').click();
    await field(page, 'Name').fill('moved on');
    await button(page, 'Create group').click();
    await expect(sheet(page)).toContainText(UNSENT);
    await inspect(page, 'stalled');

    line.isUp = true;
    await expect(page.getByRole('heading', { name: 'moved on' })).toBeVisible();
    await go(page, 'list/owned');
    await expect(cardOf(page, tokoin)).toBeVisible();
    await expect(page.getByText('The chain stands still')).toHaveCount(0);
  } finally {
    await lone.stop();
  }
});

/** Mulberry32, as whole numbers below a bound. */
function randomFrom(seed) {
  return (bound) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound;
  };
}

/** Reads the notice of a signed action that was left, and withdraws the action if it is still in doubt. */
async function noticeSaysDone(page) {
  await expect(async () => {
    await button(page, 'Withdraw').evaluateAll((buttons) => buttons[0]?.click());
    expect(await button(page, 'Dismiss').count()).toBe(1);
  }).toPass({ intervals: [250], timeout: 60_000 });
  const text = await notice(page).innerText();
  expect(text).toMatch(/Done\.|Visit complete|never will/);
  await button(page, 'Dismiss').click();
  return !text.includes('never will');
}

const SEED = Number(process.env.TAP_SEED ?? 1);

test(`what TAP says agrees with the chain and the door, wherever the link is cut (seed ${SEED})`, async ({ scene }) => {
  const [{ page, line, door }, random] = [scene, randomFrom(SEED)];
  const pick = (choices) => choices[random(choices.length)];
  let visits = 0;
  for (const name of [...Object.keys(ACTIONS), 'redeem', 'redeem', 'redeem']) {
    const [from, requests, loss, user] = [pick(['tap', 'signature', 'signature']), random(4), pick(['isDeaf', 'isMute']), pick(['waits', 'leaves', 'reloads'])];
    await test.step(`${name}: ${loss} ${requests} requests after the ${from}, and the user ${user}`, async () => {
      const action = await ACTIONS[name](scene);
      await expect(action.submit).toBeVisible();
      let left = requests;
      const arm = () => (line.onRequest = () => left-- === 0 && (line[loss] = true));
      if (from === 'tap') arm();
      else scene.onSign = arm;
      await action.submit.click();
      await expect.poll(() => line[loss], { intervals: [20] }).toBe(true);
      scene.onSign = line.onRequest = undefined;
      line.cut();
      await isOffline(page);

      const words = await page.locator('body').innerText();
      const [isSigned, isUnsent] = [words.includes(SIGNED), words.includes(UNSENT)];
      let saysDone = true;
      if (user === 'waits' || !(isSigned || isUnsent)) {
        await restore(scene);
        await action.isDone();
        if (await notice(page).count()) saysDone = await noticeSaysDone(page);
      } else {
        await (user === 'leaves' ? action.leave() : reload(scene));
        await isOffline(page);
        await restore(scene);
        saysDone = isSigned && (await noticeSaysDone(page));
      }
      expect(await action.count()).toBe(Number(saysDone));
      await expect(failure(page)).toHaveCount(0);
      if (name === 'redeem' && saysDone) visits++;
    });
  }
  expect(await door.unlocks()).toBe(visits);
});
