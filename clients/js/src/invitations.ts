/** Tokoins that go to whoever first opens a link. */
import { renderSVG } from 'uqr';

import type { Call, Sender } from './call.js';
import type { Invited } from './generated/bindings.js';
import { mint, resolve } from './ownership.js';
import type { Parts } from './parts.js';
import { invitationLink, newInvitationSecret } from './primitives/links.js';
import { parseAddress } from './primitives/names.js';
import type { Address, Hex, PolicyInput, TokoinId } from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { requireCall } from './refusals.js';
import { sealedCall, unkeyedAmong } from './sealing.js';
import { splitId } from './tokoins.js';
import type { Invitation, InviteOptions, Linked, LinkOptions, Receipt, Unkeyed } from './types.js';

export async function invite(
  parts: Parts,
  sender: Sender,
  policy: PolicyInput,
  options: InviteOptions,
): Promise<Receipt & Linked & Unkeyed> {
  const owner = parseAddress(options.owner ?? sender.signer.address);
  const { whole, isSealed } = await resolve(parts, policy);
  const policies = wasm().atDoors(whole, options.doors ?? []);
  const linked = await mintLinked(parts, sender, { owner, policies, isSealed }, options, (call) => call);
  return { ...linked, unkeyed: isSealed ? await unkeyedAmong(parts, linked.tokoin, [owner]) : [] };
}

export async function reissue(
  parts: Parts,
  sender: Sender,
  tokoin: TokoinId,
  options: LinkOptions,
): Promise<Receipt & Linked> {
  const [{ id, ...remainder }, { tx }] = [await wasm().remainder(parts.node, tokoin), parts.node.api];
  const cancel = tx.tokoin.cancelInvitation(splitId(id));
  return mintLinked(parts, sender, { owner: splitId(id).owner, ...remainder }, options, (call) =>
    tx.utility.batchAll([cancel, call]),
  );
}

async function mintLinked(
  parts: Parts,
  sender: Sender,
  { owner, policies, isSealed }: { owner: Address; policies: Hex[]; isSealed: boolean },
  { wallet, secret = newInvitationSecret() }: LinkOptions,
  wrap: (call: Call) => Call,
): Promise<Receipt & Linked> {
  // Check the wallet's address before anything is minted.
  invitationLink(`${owner}/1`, secret, wallet);
  const call = isSealed
    ? await sealedCall(parts, sender, (by) => wasm().sealedInvite(parts.node, by, owner, policies, secret))
    : requireCall(parts.node.api.tx.tokoin, 'invite')(owner, policies, wasm().invitationKey(secret));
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
