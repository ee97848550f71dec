import type { Client, PolicyFile, Tokoin, TokoinId } from '@tokoin/sdk';
import { type ReactNode, useCallback, useState } from 'react';

import { type Draft, isSame, rebased } from '../policy/draft.ts';
import { type Choices, Import, useChoices } from '../policy/editor/choices.tsx';
import { Editor } from '../policy/editor/Editor.tsx';
import { isUnread, withUnkeyed } from '../policy/sealed.ts';
import { useNames } from '../state/contacts.ts';
import { useIsInCharge } from '../state/mandates.ts';
import { useDraft } from '../state/own.ts';
import { go } from '../state/route.ts';
import { useSend } from '../state/sending.ts';
import { useTrailQuery } from '../state/wallet.tsx';
import { Confirm } from '../ui/forms.tsx';
import { Page } from '../ui/Page.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { counted, numberOf, plainly } from '../ui/words.ts';

const UNREAD = 'This key cannot read its sealed rules, so it cannot change them. You can revoke it, and make a new one.';

interface Editing {
  /** The rules to which the draft's changes are made. */
  base: PolicyFile;
  draft: Draft;
  /** Each new draft starts the editor afresh. */
  count: number;
  isRebased?: boolean;
}

function Changes({ opened, onStale, ...choices }: Choices & { opened: Tokoin; onStale: () => void }): ReactNode {
  const [send, nameOf, { id, policy }] = [useSend(), useNames(), opened];
  const name = `modify/${id}`;
  const [kept, setEditing] = useDraft<Editing>(name);
  const [isResumed, setIsResumed] = useState(kept !== undefined);
  const [wider, setWider] = useState<{ file: PolicyFile; widens: string[] }>();
  const editing = kept ?? { base: policy.file, draft: { file: policy.file }, count: 0 };
  const [{ base, draft, count, isRebased }, spent] = [editing, policy.uses - opened.usesLeft];
  const save = async (file: PolicyFile, signal: AbortSignal, mayWiden = false) => {
    const done = await send({ subject: `modify.${id}`, what: `Modify ${numberOf(id)}`, draft: name, signal }, async (actor, options, chain) => {
      const { policy: latest } = await chain.tokoin(id);
      if (isUnread(latest)) throw new Error(UNREAD);
      const current = latest.file;
      if (!isSame(current, base)) return { current };
      const widens = mayWiden ? [] : await chain.previewModify(id, file);
      return widens.length === 0 ? actor.modify(id, file, { ...options, replaces: base }) : { file, widens };
    });
    if ('current' in done && done.current) {
      onStale();
      return setEditing({ base: done.current, draft: { file: rebased(base, file, done.current) }, count: count + 1, isRebased: true });
    }
    if ('file' in done && done.file) return setWider({ file: done.file, widens: done.widens });
    toast(withUnkeyed('The new rules are in force', done, nameOf));
    go(`tokoin/${id}`, () => setEditing(undefined));
  };
  const discard = () => {
    setEditing(undefined);
    setIsResumed(false);
  };
  return (
    <>
      {isResumed && <Notice tone="plain" action={<button type="button" onClick={discard}>Discard them</button>}>Your earlier changes are here. They are not saved yet.</Notice>}
      {spent > 0 && <Notice tone="plain">“Visits” includes the {counted(spent, 'visit')} already made.</Notice>}
      <Import onDraft={(imported) => setEditing({ base, draft: imported, count: count + 1 })} />
      <Editor key={count} draft={draft} onChange={(next) => setEditing({ ...editing, draft: next })} {...choices} spent={spent} wasSealed={policy.sealed} submit="Save changes" onSubmit={save}>
        {() => isRebased && (
          <Notice tone="warn" title="This tokoin changed while you were editing">Nothing is saved yet. The preview has both that change and yours: check it, and save again.</Notice>
        )}
      </Editor>
      {wider && (
        <Confirm title="These rules allow more" submit="Allow it and save" look="primary" onSubmit={(signal) => save(wider.file, signal, true)} onClose={() => setWider(undefined)}>
          <ul className="rows" aria-label="What is widened">{wider.widens.map((text) => <li key={text}>{plainly(text, nameOf)}</li>)}</ul>
        </Confirm>
      )}
    </>
  );
}

export function Modify({ id }: { id: TokoinId }): ReactNode {
  const isInCharge = useIsInCharge();
  const [choices, query] = [useChoices(id.split('/')[0]), useTrailQuery(id, useCallback((chain: Client) => chain.tokoin(id), [id]))];
  return (
    <Page title={`Modify ${numberOf(id)}`} back={`#/tokoin/${id}`} lead="The new rules apply at once, whoever holds the tokoin.">
      <Loaded query={query} what="the tokoin">
        {(tokoin) => !isInCharge(tokoin) || tokoin.device === null
          ? <Notice tone="warn">{tokoin.device === null ? 'This tokoin has ended.' : 'Only its owner and their managers can modify a tokoin.'}</Notice>
          : isUnread(tokoin.policy) ? <Notice tone="warn">{UNREAD}</Notice>
          : <Loaded query={choices} what="your doors">{(lists) => <Changes opened={tokoin} onStale={query.reload} {...lists} />}</Loaded>}
      </Loaded>
    </Page>
  );
}
