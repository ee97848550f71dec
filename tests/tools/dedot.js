import { Keyring } from '@polkadot/api';
import { DedotClient, WsProvider } from 'dedot';

export async function open(url) {
  const client = await DedotClient.new(new WsProvider(url));
  return {
    async read(hash) {
      const body = await client.block.body(hash);
      const records = await (await client.at(hash)).query.system.events();
      const name = (variant) => variant.name ?? variant;
      return {
        extrinsics: body
          .map((hex) => client.registry.$Extrinsic.tryDecode(hex))
          .map(({ call, hash }) => [call.pallet, name(call.palletCall), hash]),
        events: records.map(({ event }) => [event.pallet, name(event.palletEvent)]),
      };
    },
    async transfer(uri, id, to) {
      const signer = new Keyring({ type: 'sr25519' }).addFromUri(uri);
      return (await client.tx.tokoin.transfer(id, to, undefined).signAndSend(signer).untilFinalized()).txHash;
    },
    close: () => client.disconnect(),
  };
}
