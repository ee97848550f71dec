import { type Millis, RefusedError, type Tokoin } from '@tokoin/sdk';
import { type ReactNode, useState } from 'react';

import { DAY_MS, wallClock } from '../../policy/wall-clock.ts';
import { FieldError } from '../../state/action.ts';
import { useNames } from '../../state/contacts.ts';
import { useLabels } from '../../state/labels.ts';
import { go } from '../../state/route.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, Field } from '../../ui/forms.tsx';
import { toast } from '../../ui/toast.tsx';
import { isolated, ownZone, timeText, titleOf } from '../../ui/words.ts';
import { useLabelMinted } from './Label.tsx';

export function ExtendSheet({ tokoin, end, onClose }: { tokoin: Tokoin; end: Millis; onClose: () => void }): ReactNode {
  const [send, { labels }, labelMinted, nameOf] = [useSend(), useLabels(), useLabelMinted(), useNames()];
  const { now } = useWallet();
  const [text, setText] = useState(() => wallClock(Math.max(end, now()) + DAY_MS, ownZone()));
  const extend = async (signal: AbortSignal) => {
    const until = new Date(text);
    const errand = { subject: `modify.${tokoin.id}`, what: `Extend ${titleOf(tokoin)}`, label: labels[tokoin.id], signal };
    const { tokoin: id } = await send(errand, (actor, options) => actor.extend(tokoin.id, until, options)).catch((cause: Error) => {
      throw cause instanceof RefusedError && cause.code === 'NotExtended' ? new FieldError('New end', cause.message, { cause }) : cause;
    });
    const done = `It now lasts until ${timeText(until.getTime())}.`;
    if (id === null || id === tokoin.id) return toast(done);
    labelMinted(id, errand.label, `Reissued. ${done}`);
    go(`tokoin/${id}`);
  };
  return (
    <Confirm title={`Extend ${titleOf(tokoin)}`} submit="Extend" look="primary" onSubmit={extend} onClose={onClose}>
      <p>
        {tokoin.state !== 'expired' ? `It ends ${timeText(end)}. Nothing else changes.`
          : `It ended ${timeText(end)}. ${tokoin.device === null ? 'A new tokoin goes to' : 'It works again for'} ${isolated(nameOf(tokoin.holder))}, with the same rules and the visits that were left.`}
      </p>
      <Field label="New end" hint="In your own time." type="datetime-local" max="9999-12-29T00:00" value={text} onChange={setText} />
    </Confirm>
  );
}
