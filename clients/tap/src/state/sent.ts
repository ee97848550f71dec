/** One account's signed actions on one chain, each kept until the user has been told what became of it. */
import type { SignedTransaction, TokoinId } from '@tokoin/sdk';
import { useSyncExternalStore } from 'react';

import type { Tone } from '../ui/words.ts';
import { useOwn } from './own.ts';

export interface Sent {
  /** The action, as a heading. */
  what: string;
  /** For the tokoin that it mints. */
  label?: string;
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

export function useSent(): SentStore & { all: All } {
  const [all, { read, writeOrHold }] = useOwn('sent', NONE);
  const set: SentStore['set'] = (subject, sent) => {
    const after = { ...read(), [subject]: sent };
    writeOrHold(Object.values(after).some(Boolean) ? after : undefined);
  };
  return { all, get: (subject) => read()[subject], set };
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
