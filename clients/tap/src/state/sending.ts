/** Takes an action to the chain. After an outage it asks the chain what happened, so nothing is done twice. */
import {
  type Actor, type CallOptions, type Client, type FollowOptions, type Millis, type Outcome, type Settlement, type SignedTransaction, type TokoinId, UnreachableError,
} from '@tokoin/sdk';

import { toast } from '../ui/toast.tsx';
import { attend, isInDoubt, type Sent, type SentStore, useSent } from './sent.ts';
import { useWallet } from './wallet.tsx';

const RETRY_MS = 250;
/** How long an unsigned action waits for the chain. A door must not open long after the tap. */
const PATIENCE_MS = 60_000;

export interface Errand extends Pick<Sent, 'what' | 'label' | 'secret' | 'draft'> {
  /** Of the actions with one subject, only one is in doubt at a time. */
  subject: string;
  /** Fires when the user leaves. */
  signal: AbortSignal;
  /** For a redemption. */
  follow?: FollowOptions;
}

/** What an action did, if that had to be settled from the chain. */
export interface Done {
  tokoin: TokoinId | null;
  outcome?: Outcome;
}

type Call<T> = (actor: Actor, options: CallOptions, chain: Client) => Promise<T>;

const pause = () => new Promise((resolve) => setTimeout(resolve, RETRY_MS));

const isUsable = ({ status, isStalled }: Client) => status === 'online' && !isStalled;

/** Asks until the chain answers, or `signal` fires. */
export async function patiently<T>(signal: AbortSignal, ask: () => Promise<T>): Promise<T> {
  for (;;) {
    signal.throwIfAborted();
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof UnreachableError)) throw error;
    }
    await pause();
  }
}

/** Follows a redemption to its outcome. Throws unless the transaction took effect. */
export async function conclude(chain: Client, settled: Settlement, signal: AbortSignal, follow?: FollowOptions): Promise<Done> {
  if (settled.status === 'failed') throw settled.error;
  if (settled.status === 'void') throw new Error('it did not take effect, and never will');
  if (settled.status === 'unknown') throw new Error('it reached the chain, but too long ago to say whether it worked: look before you repeat it');
  const { tokoin, visit } = settled;
  if (tokoin === null || visit === null) return { tokoin };
  return { tokoin, outcome: await patiently(signal, () => chain.followVisit(tokoin, visit, { ...follow, signal })) };
}

/** Signs anew only when no earlier signature can take effect. */
async function deliver<T>(chain: Client, actor: Actor, store: SentStore, errand: Errand, call: Call<T>, lastChance: Millis): Promise<T | Done> {
  const { subject, what, label, secret, draft, signal, follow } = errand;
  const signed: SignedTransaction[] = [];
  const onSigned = (transaction: SignedTransaction) => {
    signed.unshift(transaction);
    store.set(subject, { what, label, secret, draft, transaction });
  };
  for (;;) {
    while (!isUsable(chain) && !signal.aborted && Date.now() < lastChance) await pause();
    if (Date.now() >= lastChance) throw new Error('the chain was out of reach, and nothing was done');
    try {
      return await call(actor, { signal, onSigned }, chain);
    } catch (error) {
      if (!(error instanceof UnreachableError) || (signed.length === 0 && isUsable(chain))) throw error;
    }
    const [transaction] = signed.splice(0);
    if (!transaction) continue;
    const settled = await patiently(signal, () => chain.settle(transaction, { signal, resend: true }));
    if (settled.status !== 'void') return conclude(chain, settled, signal, follow);
    store.set(subject, undefined);
  }
}

/** Withdraws an earlier action that is in doubt. If it is too late for that, says what became of it. */
async function overtakenBy(actor: Actor, store: SentStore, { subject, signal }: Errand): Promise<Settlement | undefined> {
  const earlier = store.get(subject);
  if (!isInDoubt(earlier)) return undefined;
  const settled = await patiently(signal, () => actor.withdraw(earlier.transaction, { signal }));
  if (settled.status === 'final' || settled.status === 'unknown') return settled;
  store.set(subject, undefined);
  return undefined;
}

export function useSend(): <T>(errand: Errand, call: Call<T>) => Promise<T | Done> {
  const [{ client, actor: ownActor }, store] = [useWallet(), useSent()];
  return async (errand, call) => {
    const [{ subject, signal, follow }, chain] = [errand, client()];
    const [actor, lastChance] = [ownActor(), Date.now() + PATIENCE_MS];
    const sayLeft = () => toast(isInDoubt(store.get(subject)) ? 'It was already signed. TAP will say what becomes of it.' : 'Cancelled. Nothing was sent.');
    signal.throwIfAborted();
    signal.addEventListener('abort', sayLeft);
    attend(subject, true);
    try {
      const earlier = await overtakenBy(actor, store, errand);
      if (earlier && !follow) throw new Error('your earlier attempt has reached the chain, so this one was not sent');
      const ending = earlier ? conclude(chain, earlier, signal, follow) : deliver(chain, actor, store, errand, call, lastChance);
      // Keep it if the user has left. Otherwise their form says how it ended.
      return await ending.finally(() => signal.aborted || store.set(subject, undefined));
    } finally {
      signal.removeEventListener('abort', sayLeft);
      attend(subject, false);
    }
  };
}
