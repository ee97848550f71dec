/** Has each kind of signer sign a transaction or a text. */
import type { SignerOptions } from '@polkadot/api/types';
import type { Signer as ExtensionSigner, SignerPayloadJSON } from '@polkadot/types/types';

import type { Call } from './call.js';
import { RefusedError } from './primitives/errors.js';
import { pairSigner } from './primitives/signers.js';
import type { Hex } from './primitives/types.js';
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
