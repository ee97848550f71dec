// The polkadot.js extension's own keyring, permissions and signing. A test uses `user` in place of its pop-up.
/* global chrome */
import Extension from '@polkadot/extension-base/background/handlers/Extension';
import State from '@polkadot/extension-base/background/handlers/State';
import Tabs from '@polkadot/extension-base/background/handlers/Tabs';
import { AccountsStore } from '@polkadot/extension-base/stores';
import { keyring } from '@polkadot/ui-keyring';
import { cryptoWaitReady } from '@polkadot/util-crypto';

const SIGNING_GAP_MS = 0;
const password = 'password';

const state = new State({}, SIGNING_GAP_MS);
const [extension, tabs] = [new Extension(state), new Tabs(state)];
const tell = (message, request) => extension.handle('', `pri(${message})`, request);
const next = (subject) => new Promise((resolve) => subject.subscribe(([request]) => request && resolve(request)));
const checked = Promise.withResolvers();
state.setNotification('extension');

chrome.runtime.onConnect.addListener((port) =>
  port.onMessage.addListener(({ id, message, request }) => {
    // The real check fetches a list from the internet.
    const answer = message === 'pub(phishing.redirectIfDenied)' ? checked.promise : tabs.handle(id, message, request, port.sender.url, port);
    answer.then((response) => port.postMessage({ id, response }), (error) => port.postMessage({ id, error: error.message }));
  }),
);

self.user = {
  async addKey({ name, suri, ss58Format }) {
    await cryptoWaitReady();
    keyring.loadAll({ ss58Format, type: 'sr25519', store: new AccountsStore() });
    await tell('accounts.create.suri', { name, suri, password, type: 'sr25519' });
  },
  inject: () => checked.resolve(false),
  allowSite: async () => tell('authorize.approve', { id: (await next(state.authSubject)).id, authorizedAccounts: keyring.getAccounts().map(({ address }) => address) }),
  refuseSite: async () => tell('authorize.reject', (await next(state.authSubject)).id),
  /** Gives what it has signed. */
  async sign() {
    const { id, request } = await next(state.signSubject);
    await tell('signing.approve.password', { id, password });
    return request.payload;
  },
  reject: async () => tell('signing.cancel', await next(state.signSubject)),
};
