import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

import { Keyring } from '@polkadot/api';

import { launch } from '../../clients/js/test/programs.js';
import { connect } from './polkadot-js.js';

const PROGRAM = fileURLToPath(new URL('sidecar/node_modules/.bin/substrate-api-sidecar', import.meta.url));

/** Sidecar takes port 0, but does not tell which port it got. */
async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function open(url) {
  const port = await freePort();
  const settings = [`SAS_SUBSTRATE_URL=${url}`, 'SAS_EXPRESS_BIND_HOST=127.0.0.1', `SAS_EXPRESS_PORT=${port}`];
  const sidecar = await launch('env', [...settings, PROGRAM]);
  await sidecar.prints(/Listening on/);

  async function ask(path, options) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, options);
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }
  return {
    async read(hash) {
      const { onInitialize, extrinsics, onFinalize } = await ask(`/blocks/${hash}`);
      const events = [onInitialize, ...extrinsics, onFinalize].flatMap((phase) => phase.events);
      return {
        extrinsics: extrinsics.map(({ method, hash }) => [method.pallet, method.method, hash]),
        events: events.map(({ method }) => [method.pallet, method.method]),
      };
    },
    /** Sidecar holds no keys: it passes on what polkadot.js has signed. */
    async transfer(uri, id, to) {
      const api = await connect(url);
      const signer = new Keyring({ type: 'sr25519' }).addFromUri(uri);
      const tx = await api.tx.tokoin
        .transfer(id, to, null)
        .signAsync(signer)
        .finally(() => api.disconnect());
      const headers = { 'content-type': 'application/json' };
      return (await ask('/transaction', { method: 'POST', headers, body: JSON.stringify({ tx }) })).hash;
    },
    close: () => sidecar.stop(),
  };
}
