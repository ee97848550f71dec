import type { Tokoin } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { useWallet } from '../../state/wallet.tsx';
import { download } from '../../ui/download.ts';
import { Confirm } from '../../ui/forms.tsx';
import { titleOf } from '../../ui/words.ts';

export function DiscloseSheet({ tokoin, onClose }: { tokoin: Tokoin; onClose: () => void }): ReactNode {
  const { actor } = useWallet();
  const disclose = async (signal: AbortSignal) => {
    const text = await actor().disclose(tokoin.id);
    if (!signal.aborted) download(`disclosure-${tokoin.number}.json`, 'application/json', text);
  };
  return (
    <Confirm title={`Disclose ${titleOf(tokoin)}`} submit="Download the file" look="primary" onSubmit={disclose} onClose={onClose}>
      <p>In a dispute, this file proves what the rules were, and whether the door kept to them.</p>
      <p>Whoever has it can read this tokoin's times and places, and its later visits until you modify it. It opens no other tokoin.</p>
      <small>They check it with <code>tokoin audit --verify --disclosure FILE</code></small>
    </Confirm>
  );
}
