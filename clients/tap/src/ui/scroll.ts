import { useEffect, useLayoutEffect } from 'react';

import { useWallet } from '../state/wallet.tsx';

history.scrollRestoration = 'manual';

/** Comes back to where the user left a long list. Call it where the list's items are drawn. */
export function useScrollPlace(list: string): void {
  const [{ memory }, key] = [useWallet(), `scroll/${list}`];
  // A layout effect ends before the next screen scrolls, and an ordinary one starts after the page's own scroll to the top.
  useLayoutEffect(() => {
    const note = () => void memory.set(key, scrollY);
    addEventListener('scroll', note);
    return () => removeEventListener('scroll', note);
  }, [memory, key]);
  useEffect(() => {
    if (memory.has(key)) scrollTo(0, memory.get(key) as number);
  }, [memory, key]);
}
