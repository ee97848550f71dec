import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';

import { installExtension, startWorld } from './world.js';

export { expect };

export const PASSPHRASE = 'a long pass phrase';
export const TO_PUBLISH = 'Confirm once, to read sealed tokoins';

export const button = (scope, name) => scope.getByRole('button', { name, exact: typeof name === 'string' });
export const link = (scope, name) => scope.getByRole('link', { name, exact: typeof name === 'string' });
export const field = (scope, name) => scope.getByLabel(name, { exact: true });
export const sheet = (page) => page.getByRole('dialog');
/** The tests share an owner, who may have an earlier one's violation on the screen too. */
export const failure = (page) => page.getByRole('alert').filter({ hasNotText: 'Alert at your door' });
export const sealingKeys = async ({ chain }, address) => (await chain.api.query.registry.accountSealingKeys(address)).toJSON()?.published.length ?? 0;
export const go = (page, path) => page.evaluate((hash) => (location.hash = hash), `#/${path}`);
export const file = (contents) => ({ name: 'file', mimeType: 'application/octet-stream', buffer: Buffer.from(contents) });

/** Matches words with or without the invisible marks that TAP puts round a name. */
export const saying = (text) => new RegExp([...text].map((letter) => letter.replace(/[^\p{L}\p{N} ]/u, '\\$&')).join('[\u2068\u2069]*'));

export const cardOf = (page, id) => page.getByRole('listitem').filter({ has: page.locator(`a[href="#/tokoin/${id}"]`) });

/** Opens a card's sheet, and agrees to the terms that it shows. */
export async function redeem(page, id) {
  await button(cardOf(page, id), 'Redeem').click();
  await button(sheet(page), 'Open the door').click();
}

/** Runs axe, and checks that the page fits its width. With TAP_SHOTS=FOLDER, also takes screenshots. */
export async function inspect(page, name) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] }).analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)), name).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), `overflow of ${name}`).toBeLessThanOrEqual(0);
  if (!process.env.TAP_SHOTS) return;
  const [phone, isDark] = [page.viewportSize(), await page.evaluate(() => matchMedia('(prefers-color-scheme: dark)').matches)];
  const fullPage = (await sheet(page).count()) === 0;
  for (const [size, viewport] of Object.entries({ desktop: { width: 1280, height: 860 }, phone })) {
    await page.setViewportSize(viewport);
    for (const colorScheme of isDark ? ['light', 'dark'] : ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: `${process.env.TAP_SHOTS}/${name}-${size}-${colorScheme}.png`, fullPage });
    }
  }
}

export const test = base.extend({
  world: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern
    async ({}, use) => {
      const world = await startWorld();
      await use(world);
      await world.stop();
    },
    { scope: 'worker', timeout: 300_000 },
  ],

  /** Opens TAP in a browser of its own, signed in if a person is given. An uncaught error or a request to another host fails the test. */
  async open({ browser, world }, use) {
    const [contexts, faults] = [[], []];
    await use(async (person, { at = world.url, nodes, genesis = world.chain.genesis, ...options } = {}) => {
      const context = await browser.newContext(options);
      contexts.push(context);
      context.on('weberror', (fault) => faults.push(fault.error().message));
      context.on('request', (request) => [world.url, world.named].some((site) => request.url().includes(site)) || faults.push(`a request to ${request.url()}`));
      const page = await context.newPage();
      if (nodes) await page.route('**/tap.json', (route) => route.fulfill({ json: { version: 1, nodes, genesis: genesis ?? undefined } }));
      if (person) await installExtension(context, world.chain, person);
      await page.goto(at);
      if (person) await signIn(page, person);
      return page;
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(faults).toEqual([]);
  },
});

export const fillStorage = (page) => page.evaluate(() => {
  for (let size = 2 ** 23; size >= 1; size /= 2) {
    try {
      localStorage.setItem('filler', (localStorage.getItem('filler') ?? '') + 'x'.repeat(size));
    } catch {
      // Over the quota: try less.
    }
  }
});

export async function signIn(page, { name }) {
  await button(page, 'Use a wallet extension').click();
  await button(page, saying(name)).click();
}

export async function restore(page, name, phrase, passphrase = PASSPHRASE) {
  await button(page, 'Restore from a backup phrase').click();
  await field(page, 'Backup phrase').fill(phrase);
  await field(page, 'Your name').fill(name);
  await field(page, 'Passphrase').fill(passphrase);
  await button(page, 'Restore').click();
}

export async function unlock(page, name, passphrase = PASSPHRASE) {
  await button(page, new RegExp(`^${name}`)).click();
  await field(page, 'Passphrase').fill(passphrase);
  await button(page, 'Unlock').click();
}
