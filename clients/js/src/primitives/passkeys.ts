/** Passkeys, through the browser's WebAuthn. Each belongs to the site that made it. */
import { check } from './arguments.js';
import { RefusedError } from './errors.js';
import { type KeyOptions, type KeySigner, signerOf } from './signers.js';
import type { Address, Hex } from './types.js';
import { wasm } from './wasm.js';

/** What a page keeps of a passkey. None of it is secret, and `openPasskey` finds it again. */
export interface Passkey {
  credentialId: Hex;
  publicKey: Hex;
  /** Its own address. */
  key: Address;
}

/** What a passkey gave when it was used. */
export interface OpenedPasskey {
  /** An assertion fits two public keys. The chain, or a second assertion, shows which is this passkey's. */
  candidates: Passkey[];
  /** 32 bytes that only this passkey gives, if it has the PRF extension. */
  secret?: Uint8Array;
}

const ES256 = -7;
const PRF = { eval: { first: new TextEncoder().encode('tokoin/secret/1') } };

const idOf = ({ rawId }: PublicKeyCredential) => wasm().hexOf(new Uint8Array(rawId));
const bytesOf = (hex: Hex) => Uint8Array.from(hex.slice(2).match(/../g) ?? [], (digits) => parseInt(digits, 16));
const random = () => crypto.getRandomValues(new Uint8Array(32));

/** A browser inside a chat app has none. */
export const hasPasskeys = (): boolean => typeof PublicKeyCredential !== 'undefined';

async function ask(request: () => Promise<Credential | null>): Promise<PublicKeyCredential> {
  if (!hasPasskeys()) throw new RefusedError('NoPasskeys', 'this browser has no passkeys');
  try {
    const credential = await request();
    if (credential) return credential as PublicKeyCredential;
  } catch (cause) {
    if (!(cause instanceof DOMException)) throw cause;
    if (cause.name === 'SecurityError') {
      throw new RefusedError('NoPasskeys', 'passkeys need a site with a name, served over HTTPS', { cause });
    }
  }
  throw new RefusedError('NotSigned', 'the passkey was cancelled, or this device has none for this site');
}

function secretOf(credential: PublicKeyCredential): Uint8Array | undefined {
  const first = credential.getClientExtensionResults().prf?.results?.first;
  return first && new Uint8Array(first as ArrayBuffer);
}

/** Makes a passkey that the browser can find again with nothing stored. `name` is what its user sees it by. */
export async function createPasskey(name: string): Promise<{ passkey: Passkey; secret?: Uint8Array }> {
  const publicKey: PublicKeyCredentialCreationOptions = {
    rp: { name: 'Tokoin' },
    // A new id each time. The same id would replace an earlier passkey, and lose its account.
    user: { id: random(), name, displayName: name },
    challenge: random(),
    pubKeyCredParams: [{ type: 'public-key', alg: ES256 }],
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
    extensions: { prf: PRF },
  };
  const credential = await ask(() => navigator.credentials.create({ publicKey }));
  const response = credential.response as AuthenticatorAttestationResponse;
  const [info, data] = [response.getPublicKey() ?? new ArrayBuffer(0), response.getAuthenticatorData()];
  const made = wasm().newPasskey(new Uint8Array(info), new Uint8Array(data));
  return { passkey: { credentialId: idOf(credential), ...made }, secret: secretOf(credential) };
}

async function assert(challenge: Uint8Array<ArrayBuffer>, credentialId?: Hex, extensions?: object) {
  const allowCredentials = credentialId && [{ type: 'public-key', id: bytesOf(credentialId) } as const];
  const publicKey = { challenge, allowCredentials, userVerification: 'required', extensions } as const;
  const credential = await ask(() => navigator.credentials.get({ publicKey }));
  const { authenticatorData, clientDataJSON, signature } = credential.response as AuthenticatorAssertionResponse;
  const [data, client, der] = [
    new Uint8Array(authenticatorData),
    new Uint8Array(clientDataJSON),
    new Uint8Array(signature),
  ];
  return { credential, data, client, der };
}

/** Has the user unlock this passkey, or with none pick one of this site's. */
export async function openPasskey(credentialId?: Hex): Promise<OpenedPasskey> {
  const { credential, data, client, der } = await assert(random(), credentialId, { prf: PRF });
  const signed = new Uint8Array([...data, ...new Uint8Array(await crypto.subtle.digest('SHA-256', client))]);
  const candidates = wasm()
    .passkeysOf(signed, der)
    .map((each) => ({ credentialId: idOf(credential), ...each }));
  return { candidates, secret: secretOf(credential) };
}

/** Each signature asks the user to unlock the passkey. */
export function passkeySigner(passkey: Passkey, options: KeyOptions = {}): KeySigner {
  check('the passkey', passkey, 'an object');
  return signerOf(passkey.key, options, async (text) => {
    const { data, client, der } = await assert(bytesOf(wasm().challenge(text)), passkey.credentialId);
    return wasm().passkeySignature(passkey.publicKey, data, client, der);
  });
}
