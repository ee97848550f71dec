/** The signed-in account's stored data, by kind. */
import { useMemo, useReducer } from 'react';

import { type Store, useStored } from './stored.ts';
import { useWallet } from './wallet.tsx';

export interface Own<T> {
  read: () => T;
  /** Throws if it cannot be stored. Undefined removes it. */
  write: (value: T | undefined) => void;
  writeOrHold: (value: T | undefined) => void;
  /** Whether a reload would lose it. */
  isHeld: () => boolean;
}

const NONE = {};

function useNamed<T>(store: Store, name: string, empty: T): [T, Own<T>] {
  const own = useMemo((): Own<T> => ({
    read: () => store.read<T>(name) ?? empty,
    write: (value) => store.write(name, value),
    writeOrHold: (value) => void store.writeOrHold(name, value),
    isHeld: () => store.isHeld(name),
  }), [store, name, empty]);
  return [useStored(own.read), own];
}

/** `empty` must be a constant. Contacts are the same on every chain. */
export function useOwn<T>(kind: 'contacts' | 'alerts' | 'passed' | 'labels' | 'links' | 'sent', empty: T): [T, Own<T>] {
  const { store, genesis, identity: { address } } = useWallet();
  return useNamed(store, kind === 'contacts' ? `${kind}.${address}` : `${kind}.${genesis}.${address}`, empty);
}

/** The same for this tab alone. */
export function useOwnOfTab<T>(kind: 'drafts' | 'sent', empty: T): [T, Own<T>] {
  const { tabStore, genesis, identity: { address } } = useWallet();
  return useNamed(tabStore, `${kind}.${genesis}.${address}`, empty);
}

/** Unfinished work in this tab, by key. It outlasts leaving the screen, and a reload. */
export function useDrafts<T>(): { drafts: Record<string, T | undefined>; setDraft: (key: string, draft: T | undefined) => void } {
  const [drafts, own] = useOwnOfTab<Record<string, T | undefined>>('drafts', NONE);
  return { drafts, setDraft: (key, draft) => own.writeOrHold({ ...own.read(), [key]: draft }) };
}

export function useDraft<T>(key: string): [T | undefined, (draft: T | undefined) => void] {
  const { drafts, setDraft } = useDrafts<T>();
  return [drafts[key], (draft) => setDraft(key, draft)];
}

/** The same in memory alone, for what is large or slight. It lasts until a reload. */
export function useRemembered<T>(key: string): [T | undefined, (value: T) => void] {
  const [{ memory }, [, redraw]] = [useWallet(), useReducer((count: number) => count + 1, 0)];
  const remember = (value: T) => {
    memory.set(key, value);
    redraw();
  };
  return [memory.get(key) as T | undefined, remember];
}
