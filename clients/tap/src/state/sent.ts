/** One account's signed actions on one chain, each kept until the user has been told what became of it. */
import type { Hex, SignedTransaction, TokoinId } from '@tokoin/sdk';
import { useSyncExternalStore } from 'react';

import type { Tone } from '../ui/words.ts';
import { useOwn, useOwnOfTab } from './own.ts';

export interface Sent {
  /** The action, as a heading. */
  what: string;
  /** For the tokoin that it mints. */
  label?: string;
  /** Of the invitation that it mints. */
  secret?: Hex;
  /** The key of the draft that it finishes. */
  draft?: string;
  transaction: SignedTransaction;
  /** Once the chain has shown it. */
  result?: { tone: Tone; text: string; tokoin?: TokoinId };
}

/** By subject, such as `transfer.ID`. */
type All = Record<string, Sent | undefined>;

export interface SentStore {
  get: (subject: string) => Sent | undefined;
  set: (subject: string, sent: Sent | undefined) => void;
}

const NONE: All = {};

/** If the shared storage is full, the tab's own keeps them, as it does the drafts that they finish. */
export function useSent(): SentStore & { all: All; isHeld: boolean } {
  const [[shared, own], [ofTab, tab]] = [useOwn('sent', NONE), useOwnOfTab('sent', NONE)];
  const read = () => ({ ...own.read(), ...tab.read() });
  const set: SentStore['set'] = (subject, sent) => {
    const after = { ...read(), [subject]: sent };
    const kept = Object.values(after).some(Boolean) ? after : undefined;
    own.writeOrHold(kept);
    tab.writeOrHold(own.isHeld() ? kept : undefined);
  };
  return { all: { ...shared, ...ofTab }, isHeld: own.isHeld() && tab.isHeld(), get: (subject) => read()[subject], set };
}

/** The subjects for which a form of this tab is waiting. */
let attended: string[] = [];
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function attend(subject: string, isAttended: boolean): void {
  attended = isAttended ? [...attended, subject] : attended.filter((each) => each !== subject);
  listeners.forEach((listener) => listener());
}

export const useAttended = (): string[] => useSyncExternalStore(subscribe, () => attended);

export const isInDoubt = (sent: Sent | undefined): sent is Sent => sent !== undefined && !sent.result;
