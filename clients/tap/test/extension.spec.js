// A Chromium extension that is built from the polkadot.js extension's packages. The key is in its service worker.
import { randomBytes } from 'node:crypto';
import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';

import { Keyring } from '@tokoin/sdk';
import { build } from 'vite';

import { newFolder, root } from '../../js/test/harness.js';
import { LAUNCH } from './browser.js';
import { test as base, button, expect, failure, field, go, link, saying, sheet, signIn, TO_PUBLISH } from './fixtures.js';
import { WHAT } from './world.js';

const source = join(root, 'clients/tap/test/extension');
const suri = `0x${randomBytes(32).toString('hex')}`;
let built, holder;

const test = base.extend({
  /** Opens TAP in a new profile with the extension. `user` calls what `extension/worker.js` has under that name. */
  async start({ playwright, world }, use) {
    const options = { ...LAUNCH, args: [...LAUNCH.args, `--load-extension=${built}`], ignoreDefaultArgs: ['--disable-extensions'] };
    const context = await playwright.chromium.launchPersistentContext('', { ...options, serviceWorkers: 'allow' });
    const faults = [];
    context.on('weberror', (fault) => faults.push(fault.error().message));
    context.on('request', (request) => /^https?:/.test(request.url()) && !request.url().startsWith(world.url) && faults.push(`a request to ${request.url()}`));
    const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
    await expect.poll(() => worker.evaluate(() => 'user' in self)).toBe(true);
    const user = (action, given) => worker.evaluate(([action, given]) => self.user[action](given), [action, given]);
    await use(async ({ ss58Format = 42, isLate = false } = {}) => {
      const [page] = context.pages();
      await Promise.all([user('addKey', { name: holder.name, suri, ss58Format }), page.goto(world.url)]);
      if (!isLate) await inject(page, user);
      return { page, user };
    });
    await context.close();
    expect(faults).toEqual([]);
  },
});

async function inject(page, user) {
  await user('inject');
  await page.waitForFunction(() => window.injectedWeb3);
}

/** A new browser has a new sealing key, which the extension is asked to sign at once. */
async function allowAndSignIn(page, user) {
  await Promise.all([signIn(page, holder), user('allowSite')]);
  await expect(page.getByText(TO_PUBLISH)).toBeVisible();
  expect(await user('sign')).toMatchObject({ type: 'bytes' });
  await expect(page.getByText(TO_PUBLISH)).toBeHidden();
}

/** Gives the holder a tokoin, and fills in its transfer to the courier. */
async function prepareTransfer(page, { owner, courier }) {
  const { tokoin } = await owner.does.create({ what: WHAT, who: { group: 'couriers' } });
  await owner.does.transfer(tokoin, holder.address);
  await go(page, `tokoin/${tokoin}`);
  await button(page, 'Transfer').click();
  await field(page, 'To').fill(courier.address);
  return tokoin;
}

test.beforeAll(async ({ world }) => {
  built = await newFolder();
  await cp(join(source, 'manifest.json'), join(built, 'manifest.json'));
  for (const name of ['page', 'content', 'worker']) {
    const lib = { entry: join(source, `${name}.js`), name, formats: ['iife'], fileName: () => `${name}.js` };
    const define = { global: 'globalThis', 'process.env': { EXTENSION_PREFIX: 'test' } };
    await build({ configFile: false, publicDir: false, logLevel: 'error', define, build: { lib, outDir: built, emptyOutDir: false, minify: false } });
  }
  holder = world.person('Holder', suri);
  await world.member.does.enrol(holder.address);
});

test.afterAll(() => rm(built, { recursive: true }));

test('a user signs in with an extension, and the chain takes a transfer that it signs', async ({ world, start }) => {
  const { page, user } = await start();
  await allowAndSignIn(page, user);
  const id = await prepareTransfer(page, world);
  await button(sheet(page), 'Transfer').click();
  expect(await user('sign')).toMatchObject({ address: holder.address, genesisHash: world.chain.genesis });
  await expect(sheet(page)).toBeHidden();
  expect((await world.chain.tokoin(id)).holder).toBe(world.courier.address);
});

test('a rejected signature sends nothing, TAP says so, and the user can try again', async ({ world, start }) => {
  const { page, user } = await start();
  await allowAndSignIn(page, user);
  const id = await prepareTransfer(page, world);
  const nonce = async () => (await world.chain.api.rpc.system.accountNextIndex(holder.address)).toNumber();
  const before = await nonce();
  await button(sheet(page), 'Transfer').click();
  await user('reject');
  await expect(failure(page)).toContainText(/not sign|cancelled/i);
  expect(await nonce()).toBe(before);

  await button(sheet(page), 'Transfer').click();
  await user('sign');
  await expect(sheet(page)).toBeHidden();
  expect((await world.chain.tokoin(id)).holder).toBe(world.courier.address);
  expect(await nonce()).toBe(before + 1);
});

test('a user who refuses the site is told to allow it in the extension, and no account is offered', async ({ start }) => {
  const { page, user } = await start();
  await button(page, 'Use a wallet extension').click();
  await user('refuseSite');
  await expect(failure(page)).toContainText(/extension.*allow/i);
  await expect(button(page, saying(holder.name))).toHaveCount(0);
});

test("an account in Polkadot's address format shows in the chain's own, and signs", async ({ world, start }) => {
  const { page, user } = await start({ ss58Format: 0 });
  await allowAndSignIn(page, user);
  const shared = await page.evaluate(async () => (await window.injectedWeb3['polkadot-js'].enable('TAP')).accounts.get());
  expect(shared).toMatchObject([{ address: new Keyring().encodeAddress(holder.address, 0) }]);
  await link(page, 'Account').click();
  await expect(field(page, 'Your link')).toHaveValue(new RegExp(`/${holder.address}$`));

  const id = await prepareTransfer(page, world);
  await button(sheet(page), 'Transfer').click();
  await user('sign');
  await expect(sheet(page)).toBeHidden();
  expect((await world.chain.tokoin(id)).holder).toBe(world.courier.address);
});

test('an extension that injects late is found without a reload', async ({ start }) => {
  const { page, user } = await start({ isLate: true });
  await button(page, 'Use a wallet extension').click();
  await expect(failure(page)).toContainText(/no .*extension/i);
  await inject(page, user);
  await allowAndSignIn(page, user);
  await link(page, 'Account').click();
  await expect(field(page, 'Your link')).toHaveValue(new RegExp(`/${holder.address}$`));
});
