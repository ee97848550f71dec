import type { Address } from '@tokoin/sdk';
import { useSyncExternalStore } from 'react';

function subscribe(changed: () => void): () => void {
  addEventListener('hashchange', changed);
  return () => removeEventListener('hashchange', changed);
}

/** Routes are in the fragment, so any static host serves them and none learns an address. */
export const useRoute = (): string[] => useSyncExternalStore(subscribe, () => location.hash).replace(/^#\/?/, '').split('/');

/** `onArrival` clears away what the old screen shows, which must not change while it is still there. */
export function go(path: string, onArrival?: () => void): void {
  if (onArrival) addEventListener('hashchange', onArrival, { once: true });
  location.hash = `#/${path}`;
}

export const linkTo = (place: 'send' | 'enrol', address: Address): string => new URL(`#/${place}/${address}`, location.href).href;
