// A device with a P-256 key and no door, which says what it is told to. It serves either edition.
import { p256 } from '@noble/curves/p256';
import { concat, keccak256, sha256, toHex } from 'viem';
import { primitives, toAccount } from './sdk.js';

const NONCE = `0x${'11'.repeat(16)}`;
const EVIDENCE = `0x${'22'.repeat(32)}`;

const forPrimitives = (text) => text.replace(/^0x\w{40}/, toAccount);

export class Device {
  /** @param name Of its one resource, and the seed of its key. */
  constructor(chain, owner, name) {
    Object.assign(this, { chain, owner, name, secret: keccak256(toHex(name)) });
    this.id = primitives.readDeviceRequest(this.request()).device;
  }

  request({ genesis = this.chain.genesis, name = this.name, ...changes } = {}) {
    const resources = [{ name, actions: ['unlock'], zones: [{ name: 'mud-area', x0: 0, y0: 0, x1: 170, y1: 240 }] }];
    const request = { owner: forPrimitives(this.owner), resources, patternDigest: EVIDENCE, ...changes };
    return primitives.signDeviceRequest(request, genesis, this.secret);
  }

  /** Takes note of its open visit, which its messages then speak of. */
  async look() {
    this.visit = (await this.chain.visit(this.id)) ?? this.visit;
  }

  sign(report, { genesis = this.chain.genesis, secret = this.secret, ...changes } = {}) {
    const { tokoin, visit } = { ...this.visit, ...changes };
    return primitives.signDeviceMessage(
      { device: this.id, tokoin: forPrimitives(tokoin), visit, report },
      genesis,
      secret,
    );
  }

  /** Any bytes with its signature, also such as the SDK would never write. */
  signBytes(kind, body) {
    const digest = sha256(concat([toHex(kind), this.chain.genesis, body]));
    return body + p256.sign(digest.slice(2), this.secret.slice(2), { lowS: true }).toCompactHex();
  }

  claim = (more) => ({ claim: { nonce: NONCE, urpo: this.visit.urpo, ...more } });
  verdict = (verdict, more) => ({ verdict: { nonce: NONCE, verdict, evidence: EVIDENCE, ...more } });
}

/** Redeems, and gives `presented` or the code of the refusal, without waiting for the door. */
export async function present(actor, id, options) {
  const stopping = new AbortController();
  try {
    return (await actor.redeem(id, { ...options, signal: stopping.signal, onProgress: () => stopping.abort() })).code;
  } catch (error) {
    if (stopping.signal.aborted) return 'presented';
    throw error;
  }
}
