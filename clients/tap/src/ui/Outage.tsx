import { WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';

import { isInDoubt, useAttended, useSent } from '../state/sent.ts';
import { useWallet } from '../state/wallet.tsx';
import { Notice } from './states.tsx';

const KEPT = 'TAP will find out, and will not do it twice.';
const HELD = "Do not reload: this browser's storage is full, so TAP would forget it.";

/** Stands beside an action, where the page's own notice is out of sight, and says what an outage means for it. */
export function Outage(): ReactNode {
  const [{ status, isStalled }, { all, isHeld }, attended] = [useWallet(), useSent(), useAttended()];
  if (status !== 'offline' && !isStalled) return null;
  return (
    <Notice tone="warn" icon={<WifiOff />} title="Waiting for the chain">
      {attended.length === 0 ? 'What you see may be out of date. TAP keeps trying.'
        : attended.some((subject) => isInDoubt(all[subject])) ? `This is signed, and may have taken effect. ${isHeld ? HELD : KEPT}`
        : 'Nothing has been sent. TAP goes on if the chain is back within a minute. Leaving cancels it.'}
    </Notice>
  );
}
