import type { Audit } from '../generated/bindings.js';
import { RefusedError } from './errors.js';
import type { Anchor, VerifiedAudit } from './types.js';

export const trustIn = (anchor: Anchor): 'genesis' | 'checkpoint' => ('genesis' in anchor ? 'genesis' : 'checkpoint');

/** With a proof in parts, reading `proof` throws. A program that knows no `parts` must not file something useless. */
export function verifiedAudit({ proof, ...proved }: Audit, trust: VerifiedAudit['trust']): VerifiedAudit {
  if (!Array.isArray(proof)) return { ...proved, trust, proof, parts: null };
  const audit = {
    ...proved,
    trust,
    parts: proof,
    get proof(): never {
      throw new RefusedError('TooLarge', 'the proof does not fit in one piece: keep its `parts`');
    },
  };
  return Object.defineProperty(audit, 'proof', { enumerable: false });
}
