import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';

export const connect = (url) => ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true });

export async function open(url) {
  const api = await connect(url);
  return {
    async read(hash) {
      const { block } = await api.rpc.chain.getBlock(hash);
      const records = await (await api.at(hash)).query.system.events();
      return {
        extrinsics: block.extrinsics.map((it) => [it.method.section, it.method.method, it.hash.toHex()]),
        events: records.map(({ event }) => [event.section, event.method]),
      };
    },
    transfer: (uri, id, to) =>
      new Promise((resolve, reject) => {
        const signer = new Keyring({ type: 'sr25519' }).addFromUri(uri);
        api.tx.tokoin
          .transfer(id, to, null)
          .signAndSend(signer, ({ isError, isFinalized, status, txHash }) => {
            if (isError) reject(new Error(status.type));
            else if (isFinalized) resolve(txHash.toHex());
          })
          .catch(reject);
      }),
    close: () => api.disconnect(),
  };
}
