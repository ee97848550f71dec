// Each action of TAP, for an owner who reaches the chain through a link that a test can cut.
import { linkTo } from '../../js/test/link.js';
import { ownDoor } from '../../js/test/own-door.js';
import { test as base, button, expect, field, file, go, saying, sheet } from './fixtures.js';
import { WHAT } from './world.js';

const DAY_MS = 86_400_000;

export const isOffline = (page, is = true) => expect(page.getByText('You are offline', { exact: true })).toHaveCount(Number(is));

export const test = base.extend({
  async scene({ world, open }, use) {
    const [owner, line] = [await world.enrolled('Host'), await linkTo(world.node)];
    const door = await world.doorOf(owner, { speed: 4 });
    const scene = { world, owner, line, door, signatures: 0 };
    scene.countSignature = () => {
      scene.signatures++;
      scene.onSign?.();
    };
    scene.page = await open({ ...owner, onSign: scene.countSignature }, { nodes: [line.url] });
    await use(scene).finally(() => Promise.all([line.close(), door.stop()]));
  },
});

let names = 0;
const newName = (kind) => `${kind}-${[...String(++names)].map((digit) => 'abcdefghij'[digit]).join('')}`;

/** Shows a screen afresh. */
async function visit(page, path) {
  await go(page, 'account');
  await expect(page.getByRole('heading', { name: 'Account', level: 1 })).toBeVisible();
  await go(page, path);
}

async function tokoinAt({ owner, page, world }, place = 'tokoin') {
  const { tokoin: id } = await owner.does.create({ what: WHAT, uses: 3, when: { until: Date.now() + DAY_MS } });
  await visit(page, `${place}/${id}`);
  return { id, entries: (kind) => async () => (await world.chain.audit(id)).filter(({ event }) => event === kind).length };
}

async function groupCard({ owner, page, world }, members) {
  const name = newName('group');
  await owner.does.createGroup(name);
  if (members.length > 0) await owner.does.addMembers(name, members);
  await visit(page, 'groups');
  return { card: page.locator('section').filter({ has: page.getByRole('heading', { name, exact: true }) }), size: async () => (await world.chain.group(name)).size };
}

async function shedCard({ owner, page, world }) {
  const name = newName('shed');
  const { registration: { device } } = await owner.does.acceptDevice(ownDoor(world.chain, owner.address, name).request());
  await visit(page, 'doors');
  return { name, card: page.locator('section').filter({ hasText: device }), count: () => world.chain.device(device).then(() => 0, () => 1) };
}

const inSheet = (page, submit, count) => ({
  submit: button(sheet(page), submit), count,
  leave: () => button(page, 'Close').click(),
  isDone: () => expect(sheet(page)).toBeHidden(),
});

const onPage = (page, submit, count) => ({
  submit: button(page, submit), count,
  leave: () => go(page, 'account'),
  isDone: () => expect(page).toHaveURL(/#\/tokoin\//),
});

/** Each goes as far as its last button, `submit`. `count` gives how often the chain, or the door, says it has happened. */
export const ACTIONS = {
  async create({ page, owner, world }) {
    const minted = async () => (await world.chain.api.query.tokoin.minted(owner.address)).toNumber();
    const before = await minted();
    await visit(page, 'new');
    await field(page, 'Import a policy file').setInputFiles(file(JSON.stringify({ what: WHAT })));
    await field(page, 'Label (optional)').fill('Flat 7');
    return onPage(page, 'Create tokoin', async () => (await minted()) - before);
  },
  async redeem(scene) {
    const [{ page, door }, before] = [scene, await scene.door.unlocks()];
    await tokoinAt(scene);
    await button(page, 'Redeem').click();
    const isDone = async () => {
      await expect(sheet(page)).toContainText('Visit complete');
      await button(page, 'Done').click();
    };
    return { ...inSheet(page, 'Open the door', async () => (await door.unlocks()) - before), isDone };
  },
  async transfer(scene) {
    const [{ page, world }, { entries }] = [scene, await tokoinAt(scene)];
    await button(page, 'Transfer').click();
    await field(page, 'To').fill(world.seller.address);
    return inSheet(page, 'Transfer', entries('transferred'));
  },
  async modify(scene) {
    const { entries } = await tokoinAt(scene, 'modify');
    await field(scene.page, 'Visits').fill('2');
    return onPage(scene.page, 'Save changes', entries('modified'));
  },
  async extend(scene) {
    const { entries } = await tokoinAt(scene);
    await button(scene.page, 'Extend').click();
    return inSheet(scene.page, 'Extend', entries('modified'));
  },
  async revoke(scene) {
    const { entries } = await tokoinAt(scene);
    await button(scene.page, 'Revoke').click();
    return inSheet(scene.page, 'Revoke', entries('revoked'));
  },
  async 'make a group'({ page, world }) {
    const name = newName('group');
    await visit(page, 'groups');
    await button(page, 'New group').click();
    await field(page, 'Name').fill(name);
    return inSheet(page, 'Create group', () => world.chain.group(name).then(() => 1, () => 0));
  },
  async 'add a member'(scene) {
    const { card, size } = await groupCard(scene, []);
    await button(card, 'Add member').click();
    await field(scene.page, 'Person').fill(scene.world.seller.address);
    return inSheet(scene.page, 'Add', size);
  },
  async 'remove a member'(scene) {
    const { card, size } = await groupCard(scene, [scene.world.seller.address]);
    await button(card, saying('Remove')).click();
    return inSheet(scene.page, 'Remove', async () => 1 - (await size()));
  },
  async 'accept a door'({ page, owner, world }) {
    const name = newName('shed');
    await visit(page, 'doors');
    await field(page, 'Choose the request').setInputFiles(file(ownDoor(world.chain, owner.address, name).request()));
    return inSheet(page, 'Accept', async () => (await world.chain.devices(owner.address)).filter(({ resources }) => resources[0].name === name).length);
  },
  async 'replace a controller'(scene) {
    const [{ page, owner, world }, { name, card, count }] = [scene, await shedCard(scene)];
    await field(card, 'Replace').setInputFiles(file(ownDoor(world.chain, owner.address, name).request()));
    return inSheet(page, 'Replace for good', count);
  },
  async 'retire a door'(scene) {
    const { card, count } = await shedCard(scene);
    await button(card, 'Retire').click();
    return inSheet(scene.page, 'Retire for good', count);
  },
};
