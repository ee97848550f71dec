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

/** The pages of signing in stay in the history, each with its depth and all under one address. Back passes over them. */
export function skipSignInPages(): () => void {
  let last = { href: location.href, depth: history.state as unknown };
  const move = ({ state: depth }: PopStateEvent) => {
    const isSkipped = location.href === last.href && typeof depth === 'number' && depth !== Number(last.depth) + 1;
    last = { href: location.href, depth };
    if (isSkipped) history.back();
  };
  addEventListener('popstate', move);
  return () => removeEventListener('popstate', move);
}

export const linkTo = (place: 'send' | 'enrol' | 'key' | 'sale', subject: string): string => new URL(`#/${place}/${subject}`, location.href).href;
