/** Tokoins that go to whoever first opens a link. */
import { renderSVG } from 'uqr';

import type { Call, Sender } from './call.js';
import type { Invited } from './generated/bindings.js';
import { mint, resolve } from './ownership.js';
import type { Parts } from './parts.js';
import { RefusedError } from './primitives/errors.js';
import { invitationLink, newInvitationSecret } from './primitives/links.js';
import { parseAddress } from './primitives/names.js';
import type { Address, Hex, PolicyInput, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { requireCall } from './refusals.js';
import { splitId } from './tokoins.js';
import type { Invitation, InviteOptions, Linked, LinkOptions, Receipt } from './types.js';

export async function invite(
  parts: Parts,
  sender: Sender,
  policy: PolicyInput,
  options: InviteOptions,
): Promise<Receipt & Linked> {
  const owner = parseAddress(options.owner ?? sender.signer.address);
  const policies = wasm().atDoors(await resolve(parts, policy), options.doors ?? []);
  return mintLinked(parts, sender, owner, policies, options, (call) => call);
}

export async function reissue(
  parts: Parts,
  sender: Sender,
  tokoin: TokoinId,
  options: LinkOptions,
): Promise<Receipt & Linked> {
  const [{ id, remainder }, { tx }] = [await wasm().invitation(parts.node, tokoin), parts.node.api];
  if (remainder.length === 0) throw new RefusedError('InvitationOver', 'the invitation was cancelled, or has run out');
  const cancel = tx.tokoin.cancelInvitation(splitId(id));
  return mintLinked(parts, sender, splitId(id).owner, remainder, options, (call) =>
    tx.utility.batchAll([cancel, call]),
  );
}

async function mintLinked(
  parts: Parts,
  sender: Sender,
  owner: Address,
  policies: Hex[],
  { wallet, secret = newInvitationSecret() }: LinkOptions,
  wrap: (call: Call) => Call,
): Promise<Receipt & Linked> {
  // Check the wallet's address before anything is minted.
  invitationLink(`${owner}/1`, secret, wallet);
  const call = requireCall(parts.node.api.tx.tokoin, 'invite')(owner, policies, wasm().invitationKey(secret));
  const minted = await mint(parts, sender, wrap(call));
  const link = invitationLink(minted.tokoin, secret, wallet);
  return { ...minted, link, qr: renderSVG(link, { ecc: 'M', border: 4 }) };
}

export async function withTokoins(
  { tokoins }: Parts,
  { id, state, guest, tokoins: ids }: Invited,
): Promise<Invitation> {
  return { id, state, guest, tokoins: await tokoins.many(ids) };
}
