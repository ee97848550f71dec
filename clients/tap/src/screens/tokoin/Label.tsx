import type { Tokoin, TokoinId } from '@tokoin/sdk';
import { Tag } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { attempt } from '../../state/action.ts';
import { LABEL_FIELD, labelIn, useLabels } from '../../state/labels.ts';
import { Confirm, Field } from '../../ui/forms.tsx';
import { toast } from '../../ui/toast.tsx';
import { messageOf, titleOf } from '../../ui/words.ts';

export function Label({ id }: { id: TokoinId }): ReactNode {
  const label = useLabels().labels[id];
  return label && <span className="label"><Tag role="img" aria-label="Label" /><bdi>{label}</bdi></span>;
}

export const LabelField = (field: { value: string; onChange: (text: string) => void }): ReactNode => (
  <Field label={LABEL_FIELD} hint="Only you see it. It stays in this browser." placeholder="Flat 7, the Okafors" required={false} {...field} />
);

/** Labels a tokoin that has just been minted, and says `done`. A failure must not pass for that of the minting. */
export function useLabelMinted(): (id: TokoinId, label: string | undefined, done: string) => void {
  const { setLabel } = useLabels();
  return (id, label, done) => {
    // Also with no label. A development chain that starts afresh gives the same ids again.
    const { error } = attempt(() => setLabel(id, label));
    toast(error ? `${done} The label is not saved. ${messageOf(error)}` : done);
  };
}

export function LabelSheet({ tokoin, onClose }: { tokoin: Tokoin; onClose: () => void }): ReactNode {
  const { labels, setLabel } = useLabels();
  const [text, setText] = useState(labels[tokoin.id] ?? '');
  return (
    <Confirm title={`Label ${titleOf(tokoin)}`} submit="Save" look="primary" onSubmit={() => setLabel(tokoin.id, labelIn(text))} onClose={onClose}>
      <LabelField value={text} onChange={setText} />
    </Confirm>
  );
}
