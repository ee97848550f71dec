import { prepareDoor } from '../../js/test/harness.js';
import { ownDoor } from '../../js/test/own-door.js';
import { button, cardOf, expect, field, inspect, link, redeem, sheet, test as base } from './fixtures.js';
import { WHAT } from './world.js';

const test = base.extend({
  /** Opens TAP for the owner of a new door, with a tokoin for it. */
  async atDoor({ world, open }, use) {
    const owner = await world.enrolled('Host');
    const door = await prepareDoor(world.node, owner.address, { presence: true });
    await use(async (rules, fit) => {
      await fit?.(door);
      await owner.does.acceptDevice(door.request);
      await door.start();
      const { tokoin: id } = await owner.does.create({ what: WHAT, ...rules });
      return { door, id, owner, page: await open(owner) };
    }).finally(door.stop);
  },
});

const stage = (page) => sheet(page).locator('.stage');

/** Notes each stage that the sheet shows from now on, however briefly. */
async function watchStages(page) {
  const seen = await page.evaluateHandle(() => {
    const texts = new Set();
    const note = () => texts.add(document.querySelector('.stage')?.innerText.replace(/\s+/g, ' '));
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  return () => seen.evaluate((texts) => [...texts].join('\n'));
}

test('a lock that fails is never called unlocked', async ({ atDoor }) => {
  const { page, id } = await atDoor({ how: { within: '10s' } }, async (door) => {
    await door.set('unlock', 'unlock = ["sh", "-c", "sleep 1; false"]');
    await door.showNobody();
  });
  const stages = await watchStages(page);
  await redeem(page, id);
  await expect(stage(page)).toContainText(/did not (open|confirm)/);
  expect(await stages()).not.toMatch(/^Unlocked/m);
});

test('the sheet says when the time to come in is over, and what the door then says of its lock', async ({ atDoor }) => {
  const { page, id, door } = await atDoor({}, async (door) => {
    // The visitor opens the door as soon as it unlocks.
    await door.set('unlock', 'open_seconds = 3\nunlock = ["sh", "-c", "printf 1 1<> contact"]');
    await door.fitContact();
  });
  await redeem(page, id);
  await expect(stage(page)).toContainText('The time to come in is over');
  await inspect(page, 'relocked');
  await door.jam(true);
  await door.swing(false);
  await expect(sheet(page)).toContainText('The door did not confirm that it locked');
  await inspect(page, 'left-unlocked');
  await door.jam(false);
  await expect(sheet(page)).toContainText('The door is locked again');

  await button(page, 'Close').click();
  await expect(page.getByRole('alert')).toContainText('The door did not confirm that it locked');
  await link(page, 'See').click();
  await expect(page.getByRole('listitem').filter({ hasText: 'did not confirm that it locked' })).toContainText('The door is locked again');
});

test('a visitor is told that the controller was replaced, and then gets its late verdict', async ({ atDoor, world }) => {
  const { page, id, door, owner } = await atDoor({ how: { within: '5m', stay_in: 'mud-area' } }, (door) => door.showNobody());
  await redeem(page, id);
  await expect(stage(page)).toContainText(/Unlocked.*Come in within \d+ seconds/);
  const [{ device }] = await world.chain.devices(owner.address);
  await owner.does.replaceDevice(device, ownDoor(world.chain, owner.address, WHAT.resource).request(), { keepTokoins: true });
  await expect(stage(page)).toContainText('The door locks again');
  await door.showTrespasser();
  await expect(stage(page)).toContainText('The verdict came late', { timeout: 90_000 });
});

test('after an alert the sheet no longer says unlocked', async ({ atDoor }) => {
  const { page, id } = await atDoor({ how: { within: '5m', stay_in: 'mud-area' } }, (door) => door.play('trespass'));
  const stages = await watchStages(page);
  await redeem(page, id);
  await expect(button(page, 'Done')).toBeVisible();
  expect(await stages()).toMatch(/^Left the permitted zone \(\w+\) The door has raised an alert, and locks again/m);
});

test('after three wrong codes the sheet says how long to wait, and does not call the right one wrong', async ({ atDoor }) => {
  const { page, id, door } = await atDoor({ presence: true });
  const give = async (code, words) => {
    await field(page, "The door's code").fill(code);
    await button(page, 'Open the door').click();
    await expect(stage(page)).toHaveText(words);
  };
  await button(cardOf(page, id), 'Redeem').click();
  for (const words of [/shows now\.$/, /shows now\.$/, /shows now\. Wait 30 seconds/]) {
    await give(String((Number(await door.code()) + 1) % 1e8), words);
    await button(page, 'Try again').click();
  }
  await give(await door.code(), /^RefusedAfter several wrong codes, the door takes none for a while\. Wait \d+ seconds?,/);
  await inspect(page, 'code-wait');
  expect(await door.unlocks()).toBe(0);
});
