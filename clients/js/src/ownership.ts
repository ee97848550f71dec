/** Minting a tokoin, and changing its policy or its end. */
import type { Call, Sender } from './call.js';
import type { Modification } from './generated/bindings.js';
import type { Parts } from './parts.js';
import { RefusedError } from './primitives/errors.js';
import { encodePolicy, readPolicy } from './primitives/policy.js';
import type { Hex, Millis, PolicyInput, TokoinId } from './primitives/types.js';
import { badAnswer, wasm } from './primitives/wasm.js';
import { hasCall, requireCall } from './refusals.js';
import { effectOf } from './settling.js';
import { splitId } from './tokoins.js';
import type { Extended, Receipt, Widened } from './types.js';

/** A policy as the chain takes it, with the chain's id for each group. */
export async function resolve({ groups }: Parts, policy: PolicyInput): Promise<Hex> {
  const ids = readPolicy(policy).groups.map(async (name) => [name, await groups.idOf(name)] as const);
  return encodePolicy(policy, Object.fromEntries(await Promise.all(ids)));
}

export async function mint(parts: Parts, sender: Sender, call: Call): Promise<Receipt & { tokoin: TokoinId }> {
  const { receipt, events } = await parts.submitter.submit(sender, call);
  const { tokoin } = effectOf(parts, events);
  if (tokoin === null) throw badAnswer('it names no new tokoin');
  return { ...receipt, tokoin };
}

/** What a policy would do to a tokoin as it is now; undefined if that is not live. */
export async function modification(parts: Parts, id: TokoinId, policy: Hex): Promise<Modification | undefined> {
  const urpo = await parts.tokoins.urpo(id);
  return urpo && parts.groups.naming((names) => wasm().modification(urpo, policy, names));
}

/** `widens` is against the very policy that was replaced, unless the runtime is too old to check that. */
export function modify(
  parts: Parts,
  sender: Sender,
  id: TokoinId,
  policy: Hex,
  replaced: Hex | null,
): Promise<Receipt & Widened> {
  return replanning(wasm().isReadAgain, async () => {
    const [seen, calls] = [await modification(parts, id, policy), parts.node.api.tx.tokoin];
    // Compare after `seen` is read. The chain refuses the call for any change since then.
    if (replaced !== null && replaced !== (await resolve(parts, (await parts.tokoins.one(id)).policy.file))) {
      throw new RefusedError('PolicyChanged', "the tokoin's policy has changed since it was read");
    }
    // Send it also for a tokoin that is not live. The chain says why it refuses.
    const call =
      seen && hasCall(calls, 'modifyIfUnchanged')
        ? calls.modifyIfUnchanged(splitId(id), policy, seen.urpo)
        : calls.modify(splitId(id), policy);
    return { ...(await parts.submitter.submit(sender, call)).receipt, widens: seen?.widens ?? [] };
  });
}

export function extend(parts: Parts, sender: Sender, id: TokoinId, until: Millis): Promise<Receipt & Extended> {
  return replanning(wasm().isPlannedAgain, async () => {
    const [{ policy, urpo }, calls] = [await wasm().extending(parts.node, id, until), parts.node.api.tx.tokoin];
    if (urpo === null) {
      return { ...(await mint(parts, sender, requireCall(calls, 'reissue')(splitId(id), policy))), reissued: id };
    }
    const call = requireCall(calls, 'modifyIfUnchanged')(splitId(id), policy, urpo);
    return { ...(await parts.submitter.submit(sender, call)).receipt, tokoin: id, reissued: null };
  });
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
