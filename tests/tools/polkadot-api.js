import { Blake2256 } from '@polkadot-api/substrate-bindings';
import { getExtrinsicDecoder } from '@polkadot-api/tx-utils';
import { Keyring } from '@polkadot/api';
import { createClient } from 'polkadot-api';
import { getTxCreator } from 'polkadot-api/tx-creator';
import { toHex } from 'polkadot-api/utils';
import { getWsProvider } from 'polkadot-api/ws';
import WebSocket from 'ws';

export async function open(url) {
  // Node.js 20 has no WebSocket of its own.
  const client = createClient(getWsProvider(url, { websocketClass: WebSocket }));
  const api = client.getUnsafeApi();
  const decode = getExtrinsicDecoder(await client.getMetadata((await client.getFinalizedBlock()).hash));
  return {
    async read(hash) {
      const body = await client.getBlockBody(hash);
      const records = await api.query.System.Events.getValue({ at: hash });
      return {
        // The decoder gives no hash, so a program hashes the bytes itself.
        extrinsics: body.map((bytes) => {
          const { call } = decode(bytes);
          return [call.type, call.value.type, toHex(Blake2256(bytes))];
        }),
        events: records.map(({ event }) => [event.type, event.value.type]),
      };
    },
    async transfer(uri, id, to) {
      const pair = new Keyring({ type: 'sr25519' }).addFromUri(uri);
      const creator = getTxCreator(pair.publicKey, 'Sr25519', (payload) => pair.sign(payload));
      return (await api.tx.Tokoin.transfer({ id, to }).createAndSubmit(creator)).txHash;
    },
    close: () => client.destroy(),
  };
}
