/** Says what became of each signed action whose form is gone. It sends none of them again. */
import type { Client } from '@tokoin/sdk';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';

import { attempt, useAction } from '../state/action.ts';
import { useLabels } from '../state/labels.ts';
import { useLinkSecrets } from '../state/links.ts';
import { useDrafts } from '../state/own.ts';
import { askAgain } from '../state/query.ts';
import { conclude, type Done, patiently } from '../state/sending.ts';
import { type Sent, useAttended, useSent } from '../state/sent.ts';
import { useWallet } from '../state/wallet.tsx';
import { Failure, Notice, Spinner } from '../ui/states.tsx';
import { messageOf, OUTCOMES, outcomeTitle } from '../ui/words.ts';

type Result = NonNullable<Sent['result']>;

function resultOf({ tokoin, outcome }: Done): Result {
  const said = outcome && { tone: OUTCOMES[outcome.outcome].tone, text: `${outcomeTitle(outcome.outcome, outcome.severity)}. ${messageOf(outcome.reason)}` };
  return { tone: 'good', text: 'Done.', ...said, tokoin: tokoin ?? undefined };
}

function InDoubt({ chain, subject, sent }: { chain: Client; subject: string; sent: Sent }): ReactNode {
  const [{ actor }, store, { setLabel }, { setDraft }] = [useWallet(), useSent(), useLabels(), useDrafts()];
  const [isAtDoor, setIsAtDoor] = useState(false);
  const { run, isPending, error } = useAction();
  const [{ what, label, secret, draft, transaction }, { keep }] = [sent, useLinkSecrets()];

  const settle = useEffectEvent(async (signal: AbortSignal) => {
    const result = await patiently(signal, () => chain.settle(transaction, { signal }))
      .then((settled) => conclude(chain, settled, signal, { onProgress: () => setIsAtDoor(true) }))
      .then(resultOf, (cause: unknown): Result => ({ tone: 'warn', text: messageOf(cause) }));
    // Another tab may have dealt with it meanwhile.
    if (signal.aborted || store.get(subject)?.transaction.bytes !== transaction.bytes) return;
    const { tokoin } = result;
    if (tokoin && label !== undefined) attempt(() => setLabel(tokoin, label));
    if (tokoin && secret) keep(tokoin, secret);
    if (draft && result.tone === 'good') setDraft(draft, undefined);
    store.set(subject, { ...sent, result });
    askAgain();
  });
  useEffect(() => {
    const leaving = new AbortController();
    void settle(leaving.signal);
    return () => leaving.abort();
  }, []);

  if (isAtDoor) return <Notice tone="plain" icon={<Spinner />} title={what}>It has reached the door. The visit is under way.</Notice>;
  const withdraw = () => run((signal) => actor().withdraw(transaction, { signal }));
  return (
    <>
      <Notice tone="warn" icon={<Spinner />} title={what} action={<button type="button" aria-disabled={isPending} onClick={withdraw}>Withdraw</button>}>
        It is signed, and may still take effect. TAP is asking the chain.
      </Notice>
      <Failure error={error} />
    </>
  );
}

export function SentActions(): ReactNode {
  const [{ chain }, { all, set }, attended] = [useWallet(), useSent(), useAttended()];
  return Object.entries(all).map(([subject, sent]) => {
    if (!chain || !sent || attended.includes(subject)) return null;
    if (!sent.result) return <InDoubt key={sent.transaction.bytes} chain={chain} subject={subject} sent={sent} />;
    const [{ tone, text, tokoin }, dismiss] = [sent.result, () => set(subject, undefined)];
    const actions = (
      <div className="row">
        {tokoin && <a className="button" href={`#/${sent.secret ? 'invitation' : 'tokoin'}/${tokoin}`} onClick={dismiss}>Show it</a>}
        <button type="button" onClick={dismiss}>Dismiss</button>
      </div>
    );
    return <Notice key={subject} tone={tone} title={sent.what} action={actions}>{text}</Notice>;
  });
}
