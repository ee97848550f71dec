// A device that a test drives by hand. Like a door of the first release, it says nothing of itself or of its lock.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

import { publicKeyOf, signDeviceMessage, signDeviceRequest } from '@tokoin/sdk';

import { root, until } from './harness.js';

export const HALL = { name: 'hall', x0: 10, y0: 20, x1: 110, y1: 220 };

const pattern = await readFile(join(root, 'examples/door/pattern.jpg'));
const random = (count) => `0x${randomBytes(count).toString('hex')}`;

/** Its request is not accepted yet. */
export function ownDoor(chain, owner, resource) {
  const [secret, { registry }] = [random(32), chain.api];
  const scale = (type, value) => registry.createType(type, value).toU8a();
  const patternDigest = registry.hash(pattern).toHex();
  const request = (zones = [HALL], revision = 0) => {
    const resources = [{ name: resource, actions: ['unlock'], zones }];
    return signDeviceRequest({ owner, resources, revision, patternDigest }, chain.genesis, secret);
  };

  /** Evidence of a success, in format 1 or, with the zone that it was judged by, in format 4. */
  function evidenceOf({ tokoin, visit, urpo, subject }, nonce, zone) {
    const criteria = ({ name, x0, y0, x1, y1 }) => [
      scale('(u8, Option<(Text, u16, u16, u16, u16)>)', [4, [name, x0, y0, x1, y1]]),
      scale('(u16, bool, u64, u64, u64)', [1, false, 30_000, 60_000, 5000]),
    ];
    return Buffer.concat([
      ...(zone ? criteria(zone) : []),
      scale('(u8, H256, u32, u32)', [1, publicKeyOf(owner), Number(tokoin.split('/')[1]), visit]),
      scale('(H256, H256, [u8; 16], Option<u8>)', [urpo, publicKeyOf(subject), nonce, null]),
      scale('(u32, u64, u8, Vec<u8>, Option<H256>)', [1, Date.now(), 2, [], patternDigest]),
      scale('(u32, H256, Option<u8>, bool)', [0, random(32), null, true]),
    ]);
  }

  /** Claims the next visit. What it gives ends that visit, and gives the bundle of its evidence. */
  async function claim({ device, key }) {
    const [open, nonce] = [await until('the visit', () => chain.visit(device)), random(16)];
    const say = async (report) => {
      const signed = signDeviceMessage(
        { device, tokoin: open.tokoin, visit: open.visit, report },
        chain.genesis,
        secret,
      );
      await chain.sendDeviceMessage(signed);
      return `0x${signed.slice(-128)}`;
    };
    await say({ claim: { nonce, urpo: open.urpo } });
    await until('the claim', async () => (await chain.visit(device)).claimed);
    return async (zone) => {
      const evidence = evidenceOf(open, nonce, zone);
      const signature = await say({
        verdict: { nonce, verdict: 'success', evidence: registry.hash(evidence).toHex() },
      });
      await until('the verdict', async () => !(await chain.visit(device)));
      const seal = scale('(u8, H256, H256, [u8; 33], [u8; 64])', [1, chain.genesis, device, key, signature]);
      const pictures = scale('Vec<Bytes>', [`0x${pattern.toString('hex')}`]);
      return Buffer.concat([Buffer.from('tokoin-evidence\n\x01'), evidence, seal, pictures]);
    };
  }
  return {
    request,
    claim,
    policy: { what: { resource, action: 'unlock' }, how: { within: '5m', stay_in: HALL.name } },
  };
}
