import { mnemonicGenerate } from '@polkadot/util-crypto';
import { connect, Keyring } from '@tokoin/sdk';

import { run } from '../../js/test/harness.js';
import { linkTo } from '../../js/test/link.js';
import { ownDoor } from '../../js/test/own-door.js';
import { isOffline } from './actions.js';
import { button, cardOf, expect, failure, field, file, go, inspect, link, redeem, restore, sealingKeys, sheet, signIn, TO_PUBLISH } from './fixtures.js';
import { addressOf, createPasskey, test, wipe } from './phones.js';
import { WHAT } from './world.js';

const RULES = { what: WHAT, when: { until: '2090-03-05T11:00-05:00' }, where: { circle: { lat: 38.9, lon: -77.0489, radius_m: 50 } }, uses: 5, sealed: true };
const TERMS = /Until 5 Mar 2090, 11:00.*within 50 m of 38\.9, -77\.0489/;
const UNREAD = 'Its times and places are sealed, and this key cannot read them';
const READERS = 'Only the owner, their managers, the door and the holder can read its times and places.';

const facts = (page) => page.locator('.facts');
const sealSwitch = (page) => page.getByRole('switch', { name: /^Seal it/ });
const mint = async ({ owner }, to, rules) => (await owner.does.create({ ...RULES, ...rules }, { to })).tokoin;
const hasPublished = (world, address, count = 1) => expect.poll(() => sealingKeys(world, address)).toBe(count);

async function shown(page) {
  await page.waitForURL(/#\/tokoin\//);
  return page.url().split('#/tokoin/')[1];
}

/** As somebody with no key sees it. */
async function publicPolicy({ node }, id) {
  const stranger = await connect(node.url);
  return (await stranger.tokoin(id).finally(() => stranger.disconnect())).policy;
}

/** Enrolled, and with no sealing key that the chain or the world's client knows. */
async function newcomer(world, phrase = mnemonicGenerate()) {
  const pair = new Keyring({ type: 'sr25519' }).addFromUri(phrase);
  await world.member.does.enrol(pair.address);
  return { name: 'Newcomer', pair, address: pair.address };
}

/** Counts the passkey's prompts since the page was loaded. With `isPrfLate`, a new passkey gives no PRF output. */
async function watchPrompts(page, { isPrfLate = false } = {}) {
  await page.addInitScript((hidesPrf) => {
    window.prompts = 0;
    for (const method of ['create', 'get']) {
      const ask = navigator.credentials[method].bind(navigator.credentials);
      navigator.credentials[method] = async (options) => {
        window.prompts++;
        const credential = await ask(options);
        return hidesPrf && method === 'create' ? Object.assign(credential, { getClientExtensionResults: () => ({}) }) : credential;
      };
    }
  }, isPrfLate);
  await page.reload();
  return () => page.evaluate(() => window.prompts);
}

test('every template is sealed, and a modification keeps the seal, also from a plain file', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  for (const name of [/^Weekly cleaner/, /^Guest/, /^Invitation/]) {
    await button(page, name).click();
    await expect(sealSwitch(page)).toBeChecked();
    await button(page, 'Back').click();
  }
  await button(page, /^Parcel/).click();
  await field(page, 'Weekly').check();
  await expect(page.getByText(READERS)).toBeVisible();
  await button(page, 'Create tokoin').click();
  const id = await shown(page);
  await expect(facts(page)).toContainText('Weekdays, 09:00 to 17:00');
  expect(await publicPolicy(world, id)).toMatchObject({ sealed: true, readable: false });

  await link(page, 'Modify').click();
  await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ ...RULES, sealed: undefined })));
  await expect(field(page, 'Visits')).toHaveValue('5');
  await expect(page.getByText('It stays sealed.')).toBeVisible();
  await expect(sealSwitch(page)).toHaveCount(0);
  await button(page, 'Save changes').click();
  await button(page, 'Allow it and save').click();
  await shown(page);
  await expect(facts(page)).toContainText(TERMS);
  expect(await publicPolicy(world, id)).toMatchObject({ sealed: true, readable: false });
  await inspect(page, 'sealed');
});

test('an owner is warned of a plain tokoin, and seals it later', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  await button(page, /^Parcel/).click();
  await sealSwitch(page).uncheck();
  await expect(page.getByText('Anyone who can reach the chain can read its times and places')).toBeVisible();
  await inspect(page, 'not-sealed');
  await button(page, 'Create tokoin').click();
  const id = await shown(page);
  expect((await publicPolicy(world, id)).sealed).toBe(false);
  await button(page, 'Transfer').click();
  await expect(sheet(page)).toContainText('anyone can see it for good');
  await button(page, 'Close').click();
  await expect(button(page, 'Disclose')).toHaveCount(0);

  await link(page, 'Modify').click();
  await sealSwitch(page).check();
  await expect(page.getByText('Its earlier rules stay public.')).toBeVisible();
  await button(page, 'Save changes').click();
  await expect(page.getByText(`Sealed. ${READERS}`)).toBeVisible();
  expect(await publicPolicy(world, id)).toMatchObject({ sealed: true, readable: false });
});

test('a door with no sealing key gets no sealed tokoin, and the owner is told what to do', async ({ world, open }) => {
  const host = await world.enrolled('Host');
  await host.does.acceptDevice(ownDoor(world.chain, host.address, 'shed').request());
  const page = await open(host, { at: `${world.url}#/new` });
  await button(page, /^Parcel/).click();
  await button(page, 'Create tokoin').click();
  await expect(failure(page)).toContainText(/has never run, or is too old.*Start or update it.*turn off “Seal it”/);
  expect(await world.chain.list(host.address)).toEqual([]);
  await sealSwitch(page).uncheck();
  await button(page, 'Create tokoin').click();
  await shown(page);
});

test('a phrase reads with no further step, also after a reconnection, and the next person reads nothing', async ({ world, open }) => {
  const [phrase, line] = [mnemonicGenerate(), await linkTo(world.node)];
  try {
    const { address } = await newcomer(world, phrase);
    const page = await open(undefined, { nodes: [line.url] });
    await restore(page, 'Ada', phrase);
    await hasPublished(world, address);
    line.cut();
    await isOffline(page);
    const id = await mint(world, address);
    line.isUp = true;
    await expect(cardOf(page, id)).toContainText(TERMS);

    await link(page, 'Account').click();
    await button(page, 'Sign out').click();
    await restore(page, 'Next', mnemonicGenerate());
    await expect(link(page, 'Account')).toBeVisible();
    await go(page, `tokoin/${id}`);
    await expect(facts(page)).toContainText(UNREAD);
    await expect(page.getByRole('list', { name: 'Timeline' })).toContainText(UNREAD);
    await expect(page.locator('main')).not.toContainText(/2090|38\.9|any time/);
  } finally {
    await line.close();
  }
});

for (const hasPrf of [true, false]) {
  test(`a passkey ${hasPrf ? 'with' : 'without'} PRF publishes its key once it is enrolled, and reads with no further prompt`, async ({ world, phone }) => {
    const page = await phone({ hasPrf });
    const prompts = await watchPrompts(page);
    const address = await createPasskey(page, 'Ada');
    await expect(page.getByText('One step left')).toBeVisible();
    await world.member.does.enrol(address);
    await hasPublished(world, address);
    const id = await mint(world, address);
    await go(page, '');
    await expect(cardOf(page, id)).toContainText(TERMS);
    expect(await prompts()).toBe(2);

    await page.reload();
    await button(page, /^Ada/).click();
    await expect(cardOf(page, id)).toContainText(TERMS);
    expect(await prompts()).toBe(1);
    await wipe(page);
    await button(page, 'Sign in with a passkey').click();
    await expect(cardOf(page, id)).toContainText(hasPrf ? TERMS : UNREAD);
    await hasPublished(world, address, hasPrf ? 1 : 2);
  });
}

test("a passkey whose PRF comes late reads what was sealed for the browser's key, and shares it with its own", async ({ world, phone }) => {
  const page = await phone();
  await watchPrompts(page, { isPrfLate: true });
  const address = await createPasskey(page, 'Ada');
  await world.member.does.enrol(address);
  await hasPublished(world, address);
  const id = await mint(world, address);
  await go(page, '');
  await page.reload();
  await button(page, /^Ada/).click();
  await expect(cardOf(page, id)).toContainText(TERMS);
  await hasPublished(world, address, 2);
  await button(page, 'Share').click();
  await expect(button(page, 'Share')).toBeHidden();
  await wipe(page);
  await button(page, 'Sign in with a passkey').click();
  await expect(cardOf(page, id)).toContainText(TERMS);
});

test('a second phone reads the sealed tokoins as soon as it is added', async ({ world, phone }) => {
  const [first, second] = [await phone(), await phone()];
  const address = await createPasskey(first, 'Ada');
  await world.member.does.enrol(address);
  await hasPublished(world, address);
  const id = await mint(world, address);
  await createPasskey(second, 'Ada', address);
  await button(second, 'Ask to add it').click();
  await first.goto(await field(second, 'Link for the new key').inputValue());
  await button(first, 'Add this key').click();
  await expect(sheet(second)).toBeHidden();
  await go(second, '');
  await expect(cardOf(second, id)).toContainText(TERMS);
  expect(await addressOf(second)).toBe(address);
});

test('an extension that declines is not asked again, until the user taps', async ({ world, open }) => {
  const person = await newcomer(world);
  let asked = 0;
  const onSignText = () => {
    if (++asked === 1) throw new Error('Cancelled');
  };
  const page = await open({ ...person, onSignText, isNewBrowser: true });
  await expect(failure(page)).toContainText(/did not sign/);
  await inspect(page, 'publish');
  await link(page, 'Groups').click();
  await expect(page.getByRole('heading', { name: 'couriers' }).or(button(page, 'New group')).first()).toBeVisible();
  expect(asked).toBe(1);
  await button(page, 'Confirm').click();
  await expect(page.getByText(TO_PUBLISH)).toBeHidden();

  const id = await mint(world, person.address);
  await page.reload();
  await signIn(page, person);
  await link(page, 'Tokoins').click();
  await expect(cardOf(page, id)).toContainText(TERMS);
  expect(asked).toBe(2);
});

test("an extension's tokoins are still read once its phrase is restored", async ({ world, open }) => {
  const phrase = mnemonicGenerate();
  const person = await newcomer(world, phrase);
  const page = await open({ ...person, isNewBrowser: true });
  await hasPublished(world, person.address);
  const id = await mint(world, person.address);
  await page.reload();
  await restore(page, 'Ada', phrase);
  await expect(cardOf(page, id)).toContainText(TERMS);
});

test('a guest reads the terms and opens the door with two prompts, and reads them with the storage wiped and no link', async ({ world, phone }) => {
  const { tokoin: id, link: at } = await world.owner.does.invite({ ...RULES, transfers: 0 }, { wallet: world.named });
  const guest = await phone({ at });
  const prompts = await watchPrompts(guest);
  await expect(facts(guest)).toContainText(TERMS);
  await button(guest, 'Accept').click();
  await button(guest, 'Redeem').click();
  await expect(sheet(guest)).toContainText(TERMS);
  await button(guest, 'Open the door').click();
  await expect(sheet(guest)).toContainText('Visit complete');
  expect(await prompts()).toBe(2);
  await expect(guest.getByText(TO_PUBLISH)).toHaveCount(0);

  await guest.goto(world.named);
  await wipe(guest);
  await button(guest, 'Sign in with a passkey').click();
  await expect(cardOf(guest, id)).toContainText(TERMS);
  expect(await prompts()).toBe(1);
});

test('a receiver with no key is named, can use the tokoin unread, and reads it after one tap of the owner', async ({ world, open }) => {
  const person = await newcomer(world);
  const home = await open(world.owner, { at: `${world.url}#/new` });
  await field(home, 'Import a policy file').setInputFiles(file(JSON.stringify(RULES)));
  await button(home, 'Create tokoin').click();
  const id = await shown(home);
  await button(home, 'Transfer').click();
  await expect(sheet(home)).toContainText('Only its owner, their managers, the door and its past and later holders can see it.');
  await field(home, 'To').fill(person.address);
  await button(sheet(home), 'Transfer').click();
  await expect(home.getByText('cannot read its times and places yet')).toBeVisible();
  const [back, onward, early] = [await mint(world, person.address), await mint(world, person.address), await mint(world, person.address, { when: { from: '2090-01-01T00:00Z' } })];

  const page = await open(person);
  await expect(cardOf(page, id)).toContainText(UNREAD);
  await expect(cardOf(page, id)).not.toContainText(/any time|Whoever|2090/);
  await inspect(page, 'unread');
  await redeem(page, id);
  await expect(sheet(page)).toContainText('Visit complete');
  await button(page, 'Done').click();
  await redeem(page, early);
  await expect(sheet(page)).toContainText(/Refused.*sealed rules/);
  await expect(sheet(page)).not.toContainText('It opens');
  await button(page, 'Done').click();

  await go(page, `tokoin/${back}`);
  await button(page, 'Give back').click();
  await button(sheet(page), 'Give back').click();
  await expect(button(page, 'Give back')).toHaveCount(0);
  await go(page, `tokoin/${onward}`);
  await button(page, 'Transfer').click();
  await expect(sheet(page).getByRole('switch')).toHaveCount(0);
  await field(page, 'To').fill(world.courier.address);
  await button(sheet(page), 'Transfer').click();
  await expect(sheet(page)).toBeHidden();
  expect([(await world.chain.tokoin(back)).holder, (await world.chain.tokoin(onward)).holder]).toEqual([world.owner.address, world.courier.address]);

  await go(page, 'list/held');
  await hasPublished(world, person.address);
  await home.reload();
  await signIn(home, world.owner);
  await expect(button(home, 'Share')).toBeVisible();
  await inspect(home, 'share');
  await button(home, 'Share').click();
  await expect(cardOf(page, id)).toContainText(TERMS);
});

test('an owner who cannot read a tokoin revokes it, and neither edits nor extends it; a phrase shares with no tap', async ({ world, open }) => {
  const phrase = mnemonicGenerate();
  const host = world.person('Host', phrase);
  await world.member.does.enrol(host.address);
  const door = await world.doorOf(host);
  try {
    const [kept, revoked] = [await mint({ owner: host }), await mint({ owner: host })];
    const page = await open({ ...host, isNewBrowser: true }, { at: `${world.url}#/modify/${revoked}` });
    await expect(page.getByText('so it cannot change them')).toBeVisible();
    await expect(button(page, 'Save changes')).toHaveCount(0);
    await go(page, `tokoin/${revoked}`);
    await expect(facts(page)).toContainText(UNREAD);
    await expect(link(page, 'Modify').or(button(page, 'Extend')).or(button(page, 'Disclose'))).toHaveCount(0);
    await button(page, 'Revoke').click();
    await button(sheet(page), 'Revoke').click();
    await expect(page.locator('.pill')).toHaveText('Revoked');

    await go(page, `tokoin/${kept}`);
    await hasPublished(world, host.address, 2);
    await restore(await open(), 'Host', phrase);
    await expect(facts(page)).toContainText(TERMS);
  } finally {
    await door.stop();
  }
});

test('a tokoin whose sealed end has passed shows as expired while the chain keeps it, and can be extended', async ({ world, open }) => {
  const page = await open(world.owner);
  await expect.poll(() => sealingKeys(world, world.owner.address)).toBeGreaterThan(1);
  const when = { until: (await world.chain.now()) + 15_000 };
  const { link: at } = await world.owner.does.invite({ ...RULES, when }, { wallet: world.named });
  const id = await mint(world, undefined, { when });
  await go(page, `tokoin/${id}`);
  await expect(page.locator('.pill')).toHaveText('Expired');
  await expect(button(page, 'Redeem').or(button(page, 'Transfer'))).toHaveCount(0);
  expect((await world.chain.tokoin(id)).device).not.toBeNull();
  await expect((await open(undefined, { at })).getByText('or has run out')).toBeVisible();
  await go(page, 'list/owned');
  await expect(page.getByText('Loading')).toHaveCount(0);
  await expect(cardOf(page, id)).toHaveCount(0);
  await link(page, 'Ended').click();
  await cardOf(page, id).getByRole('link').click();
  await button(page, 'Extend').click();
  await button(sheet(page), 'Extend').click();
  await expect(page.locator('.pill')).toHaveText('Active');
  expect(await publicPolicy(world, id)).toMatchObject({ sealed: true, readable: false });
});

test("the command verifies an owner's disclosure, and the browser stores no time or place in the clear", async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/new` });
  await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ ...RULES, how: { within: '5m', stay_in: 'mud-area' } })));
  const stored = async () => {
    const values = await page.evaluate(() => [localStorage, sessionStorage].flatMap((area) => Object.entries(area)));
    // Only the wrapped secret is not encrypted under it.
    expect(values.filter(([name, value]) => !name.startsWith('tap.secret.') && !/^\{"version":2,"sealed":"[\w+/=]+"\}$/.test(value))).toEqual([]);
    return values.map(([name]) => name.split('.')[1]);
  };
  await field(page, 'Label (optional)').fill('Dispute');
  expect(await stored()).toContain('drafts');
  await button(page, 'Create tokoin').click();
  const id = await shown(page);
  await world.door.play('trespass');
  try {
    await button(page, 'Redeem').click();
    await button(page, 'Open the door').click();
    await expect.poll(stored).toContain('sent');
    await button(page, 'Done').click();
  } finally {
    await world.door.play('delivery');
  }
  await expect(page.getByText('Alert at your door')).toBeVisible();
  expect(await stored()).toContain('alerts');

  await button(page, 'Disclose').click();
  await inspect(page, 'disclose');
  const [saved] = await Promise.all([page.waitForEvent('download'), button(page, 'Download the file').click()]);
  expect(saved.suggestedFilename()).toBe(`disclosure-${id.split('/')[1]}.json`);
  expect(await run('tokoin', ['audit', '--verify', '--disclosure', await saved.path(), '--genesis', world.chain.genesis])).toMatch(/38\.9/);
});

test('TAP seals and verifies from a checkpoint in place of the genesis hash', async ({ world, open }) => {
  const page = await open(world.owner, { at: `${world.url}#/account` });
  await button(page, 'Change').click();
  await field(page, 'Genesis hash').fill('');
  await field(page, 'Checkpoint').fill(world.door.checkpoint);
  await button(page, 'Save').click();
  await expect(sheet(page)).toBeHidden();
  await go(page, 'new');
  await button(page, /^Parcel/).click();
  await button(page, 'Create tokoin').click();
  await expect(page.getByText(`Sealed. ${READERS}`)).toBeVisible();
  await expect(page.getByText('Verified', { exact: true })).toBeVisible();
});
