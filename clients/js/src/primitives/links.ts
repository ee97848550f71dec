/** The links of invitations. Whoever has one can accept it, so keep it as you would a key. */
import type { Hex, TokoinId } from './types.js';
import { wasm } from './wasm.js';

export const newInvitationSecret = (): Hex => wasm().hexOf(crypto.getRandomValues(new Uint8Array(16)));

/** `wallet` is where TAP is hosted. Without it, the link serves only programs. */
export const invitationLink = (invitation: TokoinId, secret: Hex, wallet?: string): string =>
  wasm().invitationLink(invitation, secret, wallet ?? null);
