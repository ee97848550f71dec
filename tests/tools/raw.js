// What the tools must find in each block, read from the node's bytes with no metadata and no decoder.
import { compactFromU8a, compactStripLength, hexToU8a } from '@polkadot/util';
import { blake2AsHex } from '@polkadot/util-crypto';

const SYSTEM_EVENTS = '0x26aa394eea5630e07c48ae0c9558cef780d41e5e16056765bc8461851072c9d7';

/** By the indices of pallet and call, which never change. Add each call that a delivery comes to use. */
const CALLS = {
  '1,0': 'timestamp.set',
  '11,2': 'registry.registerDevice',
  '11,5': 'registry.describeDevice',
  '12,0': 'tokoin.create',
  '12,1': 'tokoin.transfer',
  '12,4': 'tokoin.redeem',
  '12,5': 'tokoin.report',
  '12,6': 'tokoin.createGroup',
  '12,7': 'tokoin.addMembers',
  '12,10': 'tokoin.notify',
  '12,11': 'tokoin.redeemOnTerms',
  '12,12': 'tokoin.createFor',
  '12,15': 'tokoin.describe',
};

const SIGNED = 0x80;
const GENERAL = 0x40;
const ADDRESS_AND_SIGNATURE = 33 + 65;

async function rpc(node, method, ...params) {
  const response = await fetch(node.url.replace('ws:', 'http:'), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
  });
  const { result, error } = await response.json();
  if (error) throw new Error(`${method}: ${error.message}`);
  return result;
}

/** Of all the extensions, only the era and the nonce take bytes. */
function skipExtensions(bytes) {
  const nonce = bytes.subarray(bytes[0] === 0 ? 1 : 2);
  return nonce.subarray(compactFromU8a(nonce)[0]);
}

function describe(hex) {
  const [, bytes] = compactStripLength(hexToU8a(hex));
  const format = bytes[0];
  let call = bytes.subarray(1);
  if (format & SIGNED) call = skipExtensions(call.subarray(ADDRESS_AND_SIGNATURE));
  else if (format & GENERAL) call = skipExtensions(call.subarray(1));
  const indices = call.subarray(0, 2).join();
  return { hex, format, call: CALLS[indices] ?? indices, hash: blake2AsHex(hex) };
}

/** Every final block from 1 on. */
export async function rawBlocks(node) {
  const head = await rpc(node, 'chain_getHeader', await rpc(node, 'chain_getFinalizedHead'));
  const blocks = [];
  for (let number = 1; number <= Number(head.number); number++) {
    const hash = await rpc(node, 'chain_getBlockHash', number);
    const { block } = await rpc(node, 'chain_getBlock', hash);
    const events = hexToU8a(await rpc(node, 'state_getStorage', SYSTEM_EVENTS, hash));
    const eventCount = compactFromU8a(events)[1].toNumber();
    blocks.push({ number, hash, extrinsics: block.extrinsics.map(describe), eventCount });
  }
  return blocks;
}
