import { trustIn, verifiedAudit } from './audit.js';
import { scopeText } from './scope.js';
import type {
  Anchor,
  CheckedEvidence,
  Evidence,
  Hex,
  Proof,
  Scope,
  Verdict,
  VerifiedAudit,
  VerifiedDisclosure,
} from './types.js';
import { fileOf, wasm } from './wasm.js';

/** Kept here because callers need them before the Wasm is loaded. A test holds them to Rust's. */
const MEANINGS: Record<Verdict, string> = {
  'over-privileged': 'the subject left the permitted zone',
  'monitoring-lost': 'the device could not watch the whole visit',
  overtime: 'the visit took longer than the policy allows',
  unconfirmed: 'the lock never confirmed the unlock; the use is spent',
  success: 'the door was unlocked, and no violation was seen',
  'not-opened': 'the door did not open; the use is not spent',
};

/** A verdict as a sentence. */
export const verdictMeaning = (verdict: Verdict): string => MEANINGS[verdict];

/**
 * Verifies the `proof` or the `parts` of an audit, or of a file from `tokoin audit --export`, with no network.
 * @param scope What it must be a proof of. That of `{ held }` is the account's, and gives the account's entries without this.
 */
export function verifyProof(proof: Proof, anchor: Anchor, scope?: Scope): VerifiedAudit {
  const proved = wasm().verifyProof(proof, anchor, scope === undefined ? null : scopeText(scope));
  return verifiedAudit(proved, trustIn(anchor));
}

/**
 * Checks a file from `disclose` with no network: its trail, its terms, and that the door's decisions followed them.
 * @param anchor By default the chain that the file names, which anyone can make up.
 */
export function verifyDisclosure(file: string | Uint8Array, anchor?: Anchor): VerifiedDisclosure {
  const { proof, ...proved } = wasm().verifyDisclosure(fileOf(file), anchor ?? null);
  return { ...proved, trust: anchor ? trustIn(anchor) : 'file', proof: proof as Hex, parts: null };
}

/** Opens a bundle from `taco export`, and checks that its parts belong together. Anyone can make one up. */
export function readEvidence(bundle: Uint8Array): Evidence {
  const evidence = wasm().readEvidence(bundle);
  const pictures = evidence.pictures.map(({ place, ...picture }) => ({
    ...picture,
    jpeg: new Uint8Array(bundle.subarray(...place)),
  }));
  return { ...evidence, pictures };
}

/** Opens a bundle, and checks it against the digest, terms and passage in a proved trail. The verdict is the chain's. */
export function checkEvidence(bundle: Uint8Array, proof: Proof, anchor: Anchor): CheckedEvidence {
  const onChain = wasm().checkEvidence(bundle, proof, anchor);
  return { ...readEvidence(bundle), ...onChain };
}
