// Runs in the page. Like polkadot.js, it shows itself only once the worker has checked the site.
import { MESSAGE_ORIGIN_CONTENT } from '@polkadot/extension-base/defaults';
import { enable, handleResponse, redirectIfPhishing } from '@polkadot/extension-base/page';
import { injectExtension } from '@polkadot/extension-inject';

addEventListener('message', ({ source, data }) => source === window && data.origin === MESSAGE_ORIGIN_CONTENT && handleResponse(data));
redirectIfPhishing().then(() => injectExtension(enable, { name: 'polkadot-js', version: '1' }));
