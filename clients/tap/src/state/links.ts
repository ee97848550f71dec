/** The secrets of the invitations that were made in this browser, by which it shows their links again. */
import type { Hex, TokoinId } from '@tokoin/sdk';

import { useOwn } from './own.ts';

const MAX_KEPT = 1000;
const NONE: Record<TokoinId, Hex | undefined> = {};

export const walletUrl = (): string => location.origin + location.pathname;

export function useLinkSecrets(): { secrets: typeof NONE; keep: (id: TokoinId, secret: Hex) => void } {
  const [secrets, { read, writeOrHold }] = useOwn('links', NONE);
  return { secrets, keep: (id, secret) => writeOrHold(Object.fromEntries(Object.entries({ ...read(), [id]: secret }).slice(-MAX_KEPT))) };
}
