import { WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';

import { isInDoubt, useAttended, useSent } from '../state/sent.ts';
import { useWallet } from '../state/wallet.tsx';
import { Notice } from './states.tsx';

/** Stands beside an action, where the page's own notice is out of sight, and says what an outage means for it. */
export function Outage(): ReactNode {
  const [{ status, isStalled }, { all }, attended] = [useWallet(), useSent(), useAttended()];
  if (status !== 'offline' && !isStalled) return null;
  return (
    <Notice tone="warn" icon={<WifiOff />} title="Waiting for the chain">
      {attended.length === 0 ? 'What you see may be out of date. TAP keeps trying.'
        : attended.some((subject) => isInDoubt(all[subject])) ? 'This is signed, and may have taken effect. TAP will find out, and will not do it twice.'
        : 'Nothing has been sent. TAP goes on if the chain is back within a minute. Leaving cancels it.'}
    </Notice>
  );
}
