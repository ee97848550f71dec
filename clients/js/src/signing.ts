/** Has each kind of signer sign a transaction or a text. */
import type { SignerOptions } from '@polkadot/api/types';
import type { Signer as ExtensionSigner, SignerPayloadJSON } from '@polkadot/types/types';
import { hexToU8a } from '@polkadot/util';
import { blake2AsU8a, secp256k1Recover, signatureVerify } from '@polkadot/util-crypto';

import type { Call } from './call.js';
import { RefusedError } from './primitives/errors.js';
import { publicKeyOf } from './primitives/names.js';
import { pairSigner } from './primitives/signers.js';
import type { Address, Hex } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import type { Signer } from './types.js';

async function refusing<T>(sign: () => Promise<T>): Promise<T> {
  try {
    return await sign();
  } catch (cause) {
    if (cause instanceof RefusedError) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new RefusedError('NotSigned', `the signer did not sign: ${reason}`, { cause });
  }
}

/** `birth` is the number of the first block of its life. */
export function signTransaction(
  signer: Signer,
  call: Call,
  options: Partial<SignerOptions>,
  birth: number,
): Promise<Hex> {
  const { registry } = call;
  const signWith = async (outside: ExtensionSigner) =>
    (await call.signAsync(signer.address, { ...options, signer: outside })).toHex();
  return refusing(async () => {
    if ('signText' in signer) {
      const signPayload = async (json: SignerPayloadJSON) => {
        const payload = registry
          .createType('ExtrinsicPayload', json, { version: json.version })
          .toU8a({ method: true });
        return {
          id: 0,
          signature: wasm().keyed(await signer.signText(wasm().transactionText(signer.address, payload))),
        };
      };
      return signWith({ signPayload });
    }
    if (!('signer' in signer)) return (await call.signAsync(signer, options)).toHex();
    // An extension shows the transaction's life from this number, which polkadot.js leaves at 0.
    const blockNumber = registry.createType('BlockNumber', birth).toHex();
    const sign = signer.signer.signPayload?.bind(signer.signer);
    return signWith(sign ? { signPayload: (it) => sign({ ...it, blockNumber }) } : signer.signer);
  });
}

/** A signature with its public key. An extension does not say which kind of key it has, so it gives none. */
export function signText(signer: Signer, text: string): Promise<Hex> {
  if ('signer' in signer) throw new RefusedError('NotSigned', 'a wallet extension cannot sign for another account');
  return refusing(() => ('signText' in signer ? signer : pairSigner(signer)).signText(text));
}

/** The same for the signer's own account, which an extension can sign for too. */
export function signOwnText(signer: Signer, text: string): Promise<Hex> {
  if (!('signer' in signer)) return signText(signer, text);
  return refusing(async () => withKey(signer.address, text, hexToU8a(await signPass(signer, text))));
}

/** Finds the kind of key by verifying. An extension may put a byte for that before the signature. */
function withKey(address: Address, text: string, signature: Uint8Array): Hex {
  const { crypto: scheme, isValid } = signatureVerify(text, signature, address);
  if (!isValid || scheme === 'none' || scheme === 'ethereum') throw new Error("its signature is not this account's");
  if (scheme !== 'ecdsa') return wasm().pairSignature(scheme, hexToU8a(publicKeyOf(address)), signature.subarray(-64));
  const bare = signature.subarray(-65);
  return wasm().pairSignature(scheme, secp256k1Recover(blake2AsU8a(text), bare.subarray(0, 64), bare[64] ?? 0), bare);
}

/** A first key gives the bare signature, which a gate of every release takes. */
export function signPass(signer: Signer, text: string): Promise<Hex> {
  if ('signText' in signer) return signText(signer, text);
  const bytes = new TextEncoder().encode(text);
  return refusing(async () => {
    if (!('signer' in signer)) return wasm().hexOf(signer.sign(bytes));
    if (!signer.signer.signRaw) throw new Error('it signs only transactions');
    return (await signer.signer.signRaw({ address: signer.address, data: wasm().hexOf(bytes), type: 'bytes' }))
      .signature;
  });
}
