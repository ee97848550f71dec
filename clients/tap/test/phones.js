// Browsers with Chromium's virtual authenticator, on the site's name.
import { test as base, button, expect, field } from './fixtures.js';

export async function addAuthenticator(page, hasPrf = true) {
  const session = await page.context().newCDPSession(page);
  await session.send('WebAuthn.enable');
  const options = { protocol: 'ctap2', ctap2Version: 'ctap2_1', transport: 'internal', hasResidentKey: true, hasUserVerification: true, isUserVerified: true, hasPrf };
  await session.send('WebAuthn.addVirtualAuthenticator', { options });
}

export const test = base.extend({
  async phone({ world, open }, use) {
    await use(async ({ at = world.named, hasPrf = true } = {}) => {
      const page = await open(undefined, { at });
      await addAuthenticator(page, hasPrf);
      return page;
    });
  },
});

/** As Safari does after seven days. The passkeys stay. */
export async function wipe(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Storage.clearDataForOrigin', { origin: new URL(page.url()).origin, storageTypes: 'all' });
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
}

/** Makes a passkey for a new account, or for `account`, and gives the address that it signs in as. */
export async function createPasskey(page, name, account) {
  await button(page, account ? 'Use this phone for my account' : 'Create an account').click();
  if (account) await field(page, "Your account's link or address").fill(account);
  await field(page, 'Your name').fill(name);
  await button(page, 'Create the passkey').click();
  return addressOf(page);
}

export async function addressOf(page) {
  await page.getByRole('navigation', { name: 'Main' }).getByRole('link', { name: 'Account' }).click();
  await expect(field(page, 'Your link')).toBeVisible();
  return (await field(page, 'Your link').inputValue()).split('/').at(-1);
}
