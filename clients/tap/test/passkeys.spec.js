import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';

import { mnemonicGenerate } from '@polkadot/util-crypto';
import { verifyAuthenticationResponse, verifyRegistrationResponse } from '@simplewebauthn/server';

import { prepareDoor } from '../../js/test/harness.js';
import { button, expect, failure, field, go, inspect, redeem, restore, saying, sheet, unlock } from './fixtures.js';
import { addressOf, createPasskey, test, wipe } from './phones.js';
import { WHAT } from './world.js';

const PHRASE = mnemonicGenerate();
const NO_SIGNING = 'This key does not sign for your account';

let groups = 0;

/** Signs a transaction. */
async function makeGroup(page) {
  const name = `keyed-${++groups}`;
  await go(page, 'groups');
  await button(page, 'New group').click();
  await field(page, 'Name').fill(name);
  await button(page, 'Create group').click();
  return page.getByRole('heading', { name, exact: true });
}

async function requestOf(page) {
  await button(page, 'Ask to add it').click();
  return field(page, 'Link for the new key').inputValue();
}

async function saveContact(page, name, address) {
  await button(page, 'Add contact').click();
  await field(page, 'Name').fill(name);
  await field(page, 'Address').fill(address);
  await button(page, 'Save').click();
  await expect(sheet(page)).toBeHidden();
}

for (const hasPrf of [true, false]) {
  test(`a passkey ${hasPrf ? 'with' : 'without'} PRF is an account, keeps its data, and is found again with the storage wiped`, async ({ world, phone }) => {
    const page = await phone({ hasPrf });
    const address = await createPasskey(page, 'Ada');
    await saveContact(page, 'Plumber', world.seller.address);
    await page.reload();
    await button(page, /^Ada/).click();
    await expect(button(page, 'Rename Plumber')).toBeVisible();
    expect(await page.evaluate((name) => Object.keys(JSON.parse(localStorage[name]).value.wraps), `tap.secret.${address}`)).toEqual([hasPrf ? `passkey/${address}` : 'browser']);

    for (const isEnrolled of [false, true]) {
      if (isEnrolled) await world.member.does.enrol(address);
      await wipe(page);
      await button(page, 'Sign in with a passkey').click();
      expect(await addressOf(page)).toBe(address);
    }
    await expect(await makeGroup(page)).toBeVisible();
  });
}

test('the chain takes the assertions that @simplewebauthn/server takes, with a low S and a high one', async ({ world, phone }) => {
  const page = await phone();
  const seen = await page.evaluateHandle(() => {
    const all = [];
    for (const method of ['create', 'get']) {
      const ask = navigator.credentials[method].bind(navigator.credentials);
      navigator.credentials[method] = async (options) => {
        const credential = await ask(options);
        all.push({ challenge: [...options.publicKey.challenge], response: credential.toJSON() });
        return credential;
      };
    }
    return all;
  });
  const address = await createPasskey(page, 'Ada');
  await world.member.does.enrol(address);
  const { tokoin } = await world.owner.does.create({ what: WHAT });
  await go(page, `tokoin/${tokoin}`);
  const last = async () => {
    const { challenge, response } = await seen.evaluate((all) => all.at(-1));
    return { response, expectedChallenge: Buffer.from(challenge).toString('base64url'), expectedOrigin: new URL(world.named).origin, expectedRPID: 'localhost' };
  };
  const { registrationInfo: { credential } } = await verifyRegistrationResponse(await last());
  // DER gives a high S one byte more.
  for (const isHigh = new Set(); isHigh.size < 2;) {
    await world.owner.does.transfer(tokoin, address);
    await button(page, 'Give back').click();
    await button(sheet(page), 'Give back').click();
    await expect(button(page, 'Give back')).toHaveCount(0);
    const assertion = await last();
    expect((await verifyAuthenticationResponse({ ...assertion, credential })).verified).toBe(true);
    const der = Buffer.from(assertion.response.response.signature, 'base64url');
    isHigh.add(der[5 + der[3]] === 33);
  }
});

test("a passkey's pass gets through a gate", async ({ world, phone }) => {
  const [service, spare] = [0, 1].map(() => createServer((_, response) => response.end('the report')).listen(0, '127.0.0.1'));
  await Promise.all([service, spare].map((server) => once(server, 'listening')));
  const [upstream, gate] = [service, spare].map((server) => `127.0.0.1:${server.address().port}`);
  spare.close();
  const owner = await world.enrolled('Host');
  const door = await prepareDoor(world.node, owner.address);
  try {
    const config = join(door.folder, 'taco.toml');
    await writeFile(config, (await readFile(config, 'utf8')).replace(/\[gps\][^]*/, `[lock.http]\nlisten = "${gate}"\nupstream = "http://${upstream}"`));
    await owner.does.acceptDevice(await door.setZones('zones = {}'));
    await door.start();
    const page = await phone();
    const to = await createPasskey(page, 'Ada');
    await world.member.does.enrol(to);
    await expect.poll(async () => (await world.chain.tokoin((await owner.does.create({ what: WHAT })).tokoin)).terms.method).toBe('none');
    const { tokoin } = await owner.does.create({ what: WHAT }, { to });
    await go(page, '');
    await redeem(page, tokoin);
    await button(page, 'Get the pass').click();
    const answer = await fetch(`http://${gate}/`, { headers: { authorization: `Bearer ${await field(page, 'Pass').inputValue()}` } });
    expect(await answer.text()).toBe('the report');
  } finally {
    service.close().closeAllConnections();
    await door.stop();
  }
});

test('a second phone is added and removes the first, which can then do nothing', async ({ world, phone }) => {
  const [first, second] = [await phone(), await phone()];
  const address = await createPasskey(first, 'Ada');
  await world.member.does.enrol(address);
  expect(await createPasskey(second, 'Ada', await field(first, 'Your link').inputValue())).toBe(address);
  await first.goto(await requestOf(second));
  await inspect(second, 'key-request');
  await button(first, 'Add this key').click();
  await expect(first.getByText('This key signs for the account')).toBeVisible();
  await expect(second.getByText(NO_SIGNING)).toBeHidden();

  await inspect(second, 'keys');
  await button(second.getByRole('list', { name: 'Keys' }), /^Remove/).click();
  await button(sheet(second), 'Remove').click();
  await expect(second.getByRole('list', { name: 'Keys' }).getByRole('listitem')).toHaveCount(1);
  await makeGroup(first);
  await expect(failure(first)).toContainText('removed');
  await wipe(second);
  await button(second, 'Sign in with a passkey').click();
  expect(await addressOf(second)).toBe(address);
  await expect(await makeGroup(second)).toBeVisible();
});

test('a passkey that is added beside a phrase opens the same data, and the removed phrase is gone', async ({ world, phone }) => {
  await world.member.does.enrol(world.person('Ada', PHRASE).address);
  const page = await phone({ at: `${world.named}#/account` });
  await restore(page, 'Ada', PHRASE);
  await saveContact(page, 'Plumber', world.seller.address);
  await button(page, 'Add a passkey').click();
  await button(page, 'Add it').click();
  await expect(sheet(page)).toBeHidden();
  await page.reload();
  await unlock(page, 'Ada 5');
  await expect(button(page, 'Rename Plumber')).toBeVisible();
  await page.reload();
  await button(page, /^Ada Passkey/).click();
  await expect(button(page, 'Rename Plumber')).toBeVisible();
  await button(page.getByRole('list', { name: 'Keys' }), /^Remove/).click();
  await button(sheet(page), 'Remove').click();
  await expect(sheet(page)).toBeHidden();
  await page.reload();
  await expect(button(page, /^Ada/)).toHaveCount(1);
});

test('guardians give an account a new key, unless a remaining key stops them', async ({ world, open, phone }) => {
  const [owner, guardian] = [await world.enrolled('Host'), await world.enrolled('Sister')];
  const home = await open(owner, { at: `${world.url}#/account` });
  await button(home, 'Choose guardians').click();
  await field(home, 'Add a guardian').fill(guardian.address);
  await inspect(home, 'guardians');
  await button(home, 'Save').click();
  await expect(home.getByText('It works after 3 days')).toBeVisible();

  const page = await phone();
  await createPasskey(page, 'Host', owner.address);
  const sisters = await open(guardian, { at: await requestOf(page) });
  await button(sisters, 'Agree').click();
  await expect(page.getByText('Your guardians have agreed')).toBeVisible();
  await home.reload();
  await button(home, 'Use a wallet extension').click();
  await button(home, saying('Host')).click();
  await button(home, 'Stop them').click();
  await expect(page.getByText(NO_SIGNING)).toBeVisible();

  await owner.does.keys.setGuardians({ accounts: [guardian.address], delayMs: 1000 });
  await guardian.does.keys.backRecovery(decodeURIComponent(sisters.url().split('/').at(-1)));
  await expect.poll(async () => (await world.chain.custody(owner.address)).keys).not.toContain(owner.address);
  await expect(await makeGroup(page)).toBeVisible();
});
