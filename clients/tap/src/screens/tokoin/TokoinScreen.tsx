import type { Client, Tokoin, TokoinId } from '@tokoin/sdk';
import { Ban, CalendarPlus, FileKey, History, Mail, Pencil, Send, Tag, Undo2 } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { PolicyWords } from '../../policy/PolicyWords.tsx';
import { isUnread, READERS } from '../../policy/sealed.ts';
import { useIsInCharge } from '../../state/mandates.ts';
import { hasEnded, useTokoinNow } from '../../state/over.ts';
import { useSend } from '../../state/sending.ts';
import { useTrailQuery, useWallet } from '../../state/wallet.tsx';
import { Confirm } from '../../ui/forms.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { Loaded } from '../../ui/states.tsx';
import { toast } from '../../ui/toast.tsx';
import { numberOf, titleOf } from '../../ui/words.ts';
import { DiscloseSheet } from './Disclose.tsx';
import { ExtendSheet } from './Extend.tsx';
import { Label, LabelSheet } from './Label.tsx';
import { RedeemButton } from './Redeem.tsx';
import { Stranded } from './Terms.tsx';
import { Timeline } from './Timeline.tsx';
import { NotAdmitted, StatePill, useWhereabouts } from './TokoinCard.tsx';
import { Trace } from './Trace.tsx';
import { TransferSheet } from './Transfer.tsx';

function Summary({ read }: { read: Tokoin }): ReactNode {
  const [{ identity: { address }, tokoins, participant, skew }, send, isInCharge] = [useWallet(), useSend(), useIsInCharge()];
  const [sheet, setSheet] = useState<'transfer' | 'give-back' | 'revoke' | 'extend' | 'label' | 'disclose'>();
  // Prefer the list's copy of a live tokoin. Only the list notices a change of its door.
  const listed = read.device === null ? undefined : tokoins.value?.find(({ id }) => id === read.id);
  const tokoin = useTokoinNow(listed ?? read, skew);
  const { id, owner, holder, state, device, revoked, policy, usesLeft, stranded } = tokoin;
  const [isOver, isRead] = [hasEnded(tokoin), !isUnread(policy)];
  const isHolder = holder === address && !isOver;
  const mayChange = isInCharge(tokoin) && device !== null && !revoked;
  const mayExtend = owner === address && isRead && policy.expiresAt !== null && (state === 'held' || state === 'expired');
  const isRedeemable = Boolean(listed?.opening);
  const named = isRead ? policy.file.who?.account : undefined;
  const close = () => setSheet(undefined);
  const revoke = async (signal: AbortSignal) => {
    await send({ subject: `revoke.${id}`, what: `Revoke ${titleOf(tokoin)}`, signal }, (actor, options) => actor.revoke(id, options));
    toast('Revoked');
  };
  const giveBack = (signal: AbortSignal) =>
    send({ subject: `transfer.${id}`, what: `Give back ${titleOf(tokoin)}`, signal }, (actor, options) => actor.giveBack(id, options)).then(() => toast('Given back'));
  const isGuest = participant.value?.isGuest === true;
  return (
    <section className="card">
      <div className="row"><h2 className="grow">{useWhereabouts(tokoin)}</h2><StatePill tokoin={tokoin} /></div>
      <Label id={id} />
      {stranded !== null && <Stranded reason={stranded} />}
      {listed && <NotAdmitted tokoin={listed} />}
      <PolicyWords policy={policy} uses={isOver ? undefined : usesLeft} />
      {policy.sealed && isRead && <small>Sealed. {READERS}</small>}
      {!isRead && !isOver && (isHolder || mayChange) && <small>It works all the same. Its owner, a manager or its holder can share the rules with you, from a phone that reads them.</small>}
      <div className="actions">
        {isHolder && <RedeemButton tokoin={tokoin} look={isRedeemable ? 'primary' : 'plain'} />}
        {isHolder && state === 'held' && !isGuest && <button type="button" className={isRedeemable ? '' : 'primary'} onClick={() => setSheet('transfer')}><Send />Transfer</button>}
        {isHolder && state === 'held' && owner !== address && <button type="button" onClick={() => setSheet('give-back')}><Undo2 />Give back</button>}
        {mayChange && tokoin.invitation && <a className="button" href={`#/invitation/${tokoin.invitation}`}><Mail />Invitation</a>}
        {mayChange && isRead && state !== 'in-use' && <a className="button" href={`#/modify/${id}`}><Pencil />Modify</a>}
        {mayChange && <button type="button" className="risky" onClick={() => setSheet('revoke')}><Ban />Revoke</button>}
        {mayExtend && <button type="button" onClick={() => setSheet('extend')}><CalendarPlus />Extend</button>}
        <button type="button" onClick={() => setSheet('label')}><Tag />Label</button>
        {owner === address && policy.sealed && isRead && <button type="button" onClick={() => setSheet('disclose')}><FileKey />Disclose</button>}
        {owner === address && isOver && <a className="button" href={`#/visits/${encodeURIComponent(policy.resource)}`}><History />The door's visits</a>}
      </div>
      {sheet === 'transfer' && <TransferSheet tokoin={tokoin} receiver={named === address ? undefined : named} onClose={close} />}
      {sheet === 'extend' && policy.expiresAt !== null && <ExtendSheet tokoin={tokoin} end={policy.expiresAt} onClose={close} />}
      {sheet === 'give-back' && (
        <Confirm title={`Give back ${titleOf(tokoin)}?`} submit="Give back" onClose={close} onSubmit={giveBack}><p>It goes to its owner, and no longer lets you in.</p></Confirm>
      )}
      {sheet === 'disclose' && <DiscloseSheet tokoin={tokoin} onClose={close} />}
      {sheet === 'label' && <LabelSheet tokoin={tokoin} onClose={close} />}
      {sheet === 'revoke' && (
        <Confirm title={`Revoke ${titleOf(tokoin)}?`} submit="Revoke" onClose={close} onSubmit={revoke}>
          <p>It will never open the door again, whoever holds it. A visit that is under way goes on to its end.</p>
        </Confirm>
      )}
    </section>
  );
}

export function TokoinScreen({ id }: { id: TokoinId }): ReactNode {
  const query = useTrailQuery(id, useCallback((chain: Client) => chain.tokoin(id), [id]));
  const audit = useTrailQuery(id, useCallback((chain: Client) => chain.verifyAudit(id), [id]));
  return (
    <Page title={query.value ? titleOf(query.value) : `Tokoin ${numberOf(id)}`} back="#/">
      <Loaded query={query} what="the tokoin">
        {(tokoin) => (
          <div className="columns">
            <div className="stack">
              <Summary read={tokoin} />
              {audit.value && <Trace entries={audit.value.entries} policy={tokoin.policy} />}
            </div>
            <Card title="Timeline"><Loaded query={audit} what="the timeline">{(verified) => <Timeline audit={verified} />}</Loaded></Card>
          </div>
        )}
      </Loaded>
    </Page>
  );
}
