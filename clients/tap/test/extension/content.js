// Carries messages between the page and the worker.
/* global chrome */
import { MESSAGE_ORIGIN_CONTENT, MESSAGE_ORIGIN_PAGE } from '@polkadot/extension-base/defaults';

const port = chrome.runtime.connect();
port.onMessage.addListener((data) => postMessage({ ...data, origin: MESSAGE_ORIGIN_CONTENT }));
addEventListener('message', ({ source, data }) => source === window && data.origin === MESSAGE_ORIGIN_PAGE && port.postMessage(data));
