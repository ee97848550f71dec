// A real node, a real controller and the built app, all on loopback.
import { randomBytes } from 'node:crypto';
import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { connect, Keyring } from '@tokoin/sdk';
import { preview } from 'vite';

import { prepareDoor, root, startNode } from '../../js/test/harness.js';

export const WHAT = { resource: 'front-door', action: 'unlock' };

export async function startWorld() {
  const node = await startNode();
  const chain = await connect(node.url, { timeoutMs: 120_000 });
  const person = (name, secret = `0x${randomBytes(32).toString('hex')}`) => {
    const pair = new Keyring({ type: 'sr25519' }).addFromUri(secret);
    return { name, pair, address: pair.address, does: chain.as(pair) };
  };
  const member = person('Member', '//Alice');
  async function enrolled(name) {
    const made = person(name);
    await member.does.enrol(made.address);
    return made;
  }
  const [owner, seller, courier] = [await enrolled('Customer'), await enrolled('Seller'), await enrolled('Courier')];
  await seller.does.createGroup('couriers');
  await seller.does.addMembers('couriers', [courier.address]);

  async function doorOf({ address, does }, { name, ...options } = {}) {
    const made = await prepareDoor(node, address, options);
    if (name) {
      await made.set('name', `name = "${name}"`);
      await made.setZones('zones = { mud-area = [0, 0, 170, 240] }');
    }
    await does.acceptDevice(made.request);
    await made.start();
    return made;
  }
  const door = await doorOf(owner, { presence: true, speed: 2 });

  const site = join(door.folder, 'site');
  await cp(join(root, 'clients/tap/dist'), site, { recursive: true });
  await writeFile(join(site, 'tap.json'), JSON.stringify({ version: 1, nodes: [node.url], genesis: chain.genesis }));
  // As many static hosts do.
  const redirect = ({ url }, response, next) => (url === '/index.html' ? response.writeHead(308, { location: '/' }).end() : next());
  const plugins = [{ name: 'redirect', configurePreviewServer: ({ middlewares }) => void middlewares.use(redirect) }];
  const server = await preview({ configFile: false, plugins, build: { outDir: site }, preview: { host: '127.0.0.1', port: 0 } });

  return {
    ...{ node, chain, site, door, member, owner, seller, courier, person, enrolled, doorOf },
    url: server.resolvedUrls.local[0],
    /** The same site by name, which passkeys need. */
    named: server.resolvedUrls.local[0].replace('127.0.0.1', 'localhost'),
    /** Mints a tokoin, and hands it to the courier. */
    async give(rules = {}) {
      const { tokoin } = await owner.does.create({ what: WHAT, who: { group: 'couriers' }, how: { within: '5m', stay_in: 'mud-area' }, ...rules });
      await owner.does.transfer(tokoin, courier.address);
      return tokoin;
    },
    stop: () => Promise.all([server.close(), chain.disconnect(), door.stop()]).finally(node.stop),
  };
}

/**
 * Stands in for a wallet extension: the key stays outside the page, which gets only signatures. Each transaction is told to
 * `onSign`, and each text to `onSignText`. A person always comes back to a browser that keeps the same key, unless `isNewBrowser`.
 */
export async function installExtension(context, chain, { name, address, pair, onSign, onSignText, isNewBrowser }) {
  await context.exposeFunction('signOutside', (payload) => {
    onSign?.();
    return chain.api.registry.createType('ExtrinsicPayload', payload, { version: payload.version }).sign(pair);
  });
  await context.exposeFunction('signTextOutside', ({ data }) => {
    onSignText?.();
    const text = Buffer.from(data.slice(2), 'hex').toString('latin1');
    const wrapped = /^<Bytes>[^]*<\/Bytes>$/.test(text) ? text : `<Bytes>${text}</Bytes>`;
    return `0x${Buffer.from(pair.sign(Buffer.from(wrapped, 'latin1'))).toString('hex')}`;
  });
  await context.addInitScript(([account, isNew]) => {
    const signer = {
      signPayload: async (payload) => ({ id: 1, ...(await window.signOutside(payload)) }),
      signRaw: async (raw) => ({ id: 1, signature: await window.signTextOutside(raw) }),
    };
    const keepKey = async () => {
      const key = await crypto.subtle.importKey('raw', new TextEncoder().encode(account.address), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
      const opening = Object.assign(indexedDB.open('tap'), { onupgradeneeded: () => opening.result.createObjectStore('keys') });
      await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror }));
      // `add` fails if the browser has a key already, and leaves that.
      const adding = opening.result.transaction('keys', 'readwrite').objectStore('keys').add(key, account.address);
      await new Promise((done) => Object.assign(adding.transaction, { oncomplete: done, onabort: done }));
      opening.result.close();
    };
    const enable = async () => {
      if (!isNew) await keepKey().catch(console.warn);
      return { accounts: { get: async () => [account] }, signer };
    };
    window.injectedWeb3 = { test: { enable } };
  }, [{ name, address }, isNewBrowser]);
}
