/** Minting a tokoin, passing it on, and changing its policy or its end. */
import type { Call, Sender } from './call.js';
import type { Modification } from './generated/bindings.js';
import type { Parts } from './parts.js';
import { errorOf } from './primitives/boundary.js';
import { RefusedError } from './primitives/errors.js';
import { encodeWhole, readPolicy } from './primitives/policy.js';
import type { Address, Hex, Millis, PolicyInput, Position, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { hasCall, requireCall } from './refusals.js';
import { authorOf, callOf, canSeal, sealedCall, unkeyedAmong } from './sealing.js';
import { effectOf } from './settling.js';
import { splitId } from './tokoins.js';
import type { Extended, Receipt, Unkeyed, Widened } from './types.js';

/** A policy with the chain's id for each group. If it `isSealed`, these bytes must never be sent. */
export interface Resolved {
  whole: Hex;
  isSealed: boolean;
  /** False for a public part. */
  isReadable: boolean;
}

export async function resolve({ groups }: Parts, policy: PolicyInput): Promise<Resolved> {
  const { groups: names, sealed, readable } = readPolicy(policy);
  const ids = await Promise.all(names.map(async (name) => [name, await groups.idOf(name)] as const));
  return { whole: encodeWhole(policy, Object.fromEntries(ids)), isSealed: sealed, isReadable: readable };
}

export async function mint(parts: Parts, sender: Sender, call: Call): Promise<Receipt & { tokoin: TokoinId }> {
  const { receipt, events } = await parts.submitter.submit(sender, call);
  const { tokoin } = effectOf(parts, events);
  if (tokoin === null) throw badAnswer('it names no new tokoin');
  return { ...receipt, tokoin };
}

/** With no receiver, the signer holds it. */
export async function create(
  parts: Parts,
  sender: Sender,
  { whole, isSealed }: Resolved,
  { own, owner, to }: { own: Address; owner: Address; to: Address | null },
): Promise<Receipt & Unkeyed & { tokoin: TokoinId }> {
  const [calls, holder] = [parts.node.api.tx.tokoin, to ?? own];
  if (isSealed) {
    const call = await sealedCall(parts, sender, (by) => wasm().sealedCreate(parts.node, by, owner, whole, holder));
    const minted = await mint(parts, sender, call);
    return { ...minted, unkeyed: await unkeyedAmong(parts, minted.tokoin, [owner, holder]) };
  }
  const call =
    owner !== own
      ? requireCall(calls, 'createAsManager')(owner, whole, holder)
      : to
        ? requireCall(calls, 'createFor')(whole, to)
        : calls.create(whole);
  return { ...(await mint(parts, sender, call)), unkeyed: [] };
}

export function transfer(
  parts: Parts,
  sender: Sender,
  id: TokoinId,
  to: Address,
  position: Position | null,
): Promise<Receipt & Unkeyed> {
  const place = position && wasm().position(position);
  return replanning(wasm().isReadAgain, async () => {
    let isSealed = false;
    const plan = async () => {
      if (canSeal(parts)) {
        const urpo = await parts.tokoins.urpo(id);
        // A failed call stays in its block, and the tokoin may have been sealed.
        if (!urpo && position) throw await whyNotLive(parts, id);
        isSealed = urpo !== undefined && wasm().isSealed(urpo);
      }
      return isSealed
        ? sealedCall(parts, sender, (by) => wasm().sealedTransfer(parts.node, by, id, to, position))
        : parts.node.api.tx.tokoin.transfer(splitId(id), to, place);
    };
    const { receipt } = await parts.submitter.submit(sender, plan());
    return { ...receipt, unkeyed: isSealed ? await unkeyedAmong(parts, id, [to]) : [] };
  });
}

/** What a policy would do to a tokoin as it is now. One that is not live is refused. */
export async function modification(parts: Parts, id: TokoinId, policy: Hex): Promise<Modification> {
  const urpo = await parts.tokoins.urpo(id);
  if (!urpo) throw await whyNotLive(parts, id);
  const [opened = null] = await wasm().openUrpos(parts.node, [urpo]);
  return parts.groups.naming((names) => wasm().modification(urpo, opened, policy, names));
}

/** `widens` is against the very policy that was replaced, unless the runtime is too old to check that. */
export function modify(
  parts: Parts,
  sender: Sender,
  id: TokoinId,
  { whole, isSealed }: Resolved,
  replaced: Resolved | null,
): Promise<Receipt & Widened & Unkeyed> {
  return replanning(wasm().isReadAgain, async () => {
    const seen = await modification(parts, id, whole);
    // Compare after `seen` is read. The chain refuses the call for any change since then.
    if (replaced) await checkReplaced(parts, id, replaced);
    // A policy that was made from a sealed one is sealed, whatever the node says now.
    const [seals, calls] = [isSealed || seen.isSealed || replaced?.isSealed, parts.node.api.tx.tokoin];
    const call = seals
      ? await sealedCall(parts, sender, (by) => wasm().sealedModify(parts.node, by, id, whole, seen.urpo))
      : hasCall(calls, 'modifyIfUnchanged')
        ? calls.modifyIfUnchanged(splitId(id), whole, seen.urpo)
        : calls.modify(splitId(id), whole);
    const { receipt } = await parts.submitter.submit(sender, call);
    const unkeyed = seals ? await unkeyedAmong(parts, id, [splitId(id).owner, seen.holder]) : [];
    return { ...receipt, widens: seen.widens, unkeyed };
  });
}

export function extend(parts: Parts, sender: Sender, id: TokoinId, until: Millis): Promise<Receipt & Extended> {
  return replanning(wasm().isPlannedAgain, async () => {
    const { plan, isReissue } = await wasm().extending(parts.node, authorOf(sender), id, until);
    if (isReissue) return { ...(await mint(parts, sender, callOf(parts, plan))), reissued: id };
    return { ...(await parts.submitter.submit(sender, callOf(parts, plan))).receipt, tokoin: id, reissued: null };
  });
}

async function checkReplaced(parts: Parts, id: TokoinId, replaced: Resolved): Promise<void> {
  const present = await resolve(parts, (await parts.tokoins.one(id)).policy.file);
  if (present.whole === replaced.whole) return;
  if (replaced.isReadable && !present.isReadable) throw errorOf(wasm().sealedRefusal(id));
  throw new RefusedError('PolicyChanged', "the tokoin's policy has changed since it was read");
}

/** The refusal for a tokoin that had no URPO just now. */
async function whyNotLive({ tokoins }: Parts, id: TokoinId): Promise<RefusedError> {
  const { state, device } = await tokoins.one(id);
  if (device !== null) return new RefusedError('Changed', 'the tokoin has changed since it was read');
  return new RefusedError(
    state.replace(/^./, (initial) => initial.toUpperCase()),
    `the tokoin is ${state}`,
  );
}

/** Does it all again if the tokoin changed between the reading and the call. */
async function replanning<T>(
  isRetried: (code: string, attempts: number) => boolean,
  work: () => Promise<T>,
): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof RefusedError && isRetried(error.code, attempts))) throw error;
    }
  }
}
