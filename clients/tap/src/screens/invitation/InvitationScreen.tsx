import { type Client, type Invitation, invitationLink, newInvitationSecret, type Tokoin, type TokoinId } from '@tokoin/sdk';
import { Ban, RefreshCw } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';

import type { Account } from '../../state/account.ts';
import { useLabels } from '../../state/labels.ts';
import { useLinkSecrets, walletUrl } from '../../state/links.ts';
import { useIsInCharge } from '../../state/mandates.ts';
import { useInvitationNow } from '../../state/over.ts';
import { go } from '../../state/route.ts';
import { useSend } from '../../state/sending.ts';
import { useQuery, useTrailQuery, useWallet } from '../../state/wallet.tsx';
import { Confirm, Form } from '../../ui/forms.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { Person } from '../../ui/people.tsx';
import { ShareLink } from '../../ui/Share.tsx';
import { Loaded, Notice } from '../../ui/states.tsx';
import { toast } from '../../ui/toast.tsx';
import { numberOf } from '../../ui/words.ts';
import { useLabelMinted } from '../tokoin/Label.tsx';
import { RedeemButton } from '../tokoin/Redeem.tsx';
import { TokoinCard } from '../tokoin/TokoinCard.tsx';
import { OVER, TAKEN } from './Arrival.tsx';

const ARRIVED_WITH = 'arrived-with';

/** Has the link's page start from what the guest's arrival has just read. */
export const handOver = ({ memory }: Account, invitation: Invitation): void => void memory.set(ARRIVED_WITH, invitation);

function Sending({ invitation: { id, state, guest } }: { invitation: Invitation }): ReactNode {
  const [send, { secrets, keep }, { labels }, labelMinted] = [useSend(), useLinkSecrets(), useLabels(), useLabelMinted()];
  const [sheet, setSheet] = useState<'cancel' | 'reissue'>();
  const [subject, secret, close] = [`invitation.${id}`, secrets[id], () => setSheet(undefined)];
  const cancel = (signal: AbortSignal) =>
    send({ subject, what: `Cancel invitation ${numberOf(id)}`, signal }, (actor, options) => actor.cancelInvitation(id, options)).then(() => toast('Cancelled'));
  const reissue = async (signal: AbortSignal) => {
    const errand = { subject, what: `Reissue invitation ${numberOf(id)}`, label: labels[id], secret: newInvitationSecret(), signal };
    const { tokoin } = await send(errand, (actor, options) => actor.reissueInvitation(id, { ...options, secret: errand.secret }));
    if (tokoin === null) throw new Error('the chain names no new tokoin');
    keep(tokoin, errand.secret);
    labelMinted(tokoin, errand.label, 'The old link is dead. Send this one.');
    go(`invitation/${tokoin}`);
  };
  return (
    <Card title={guest ? 'Accepted' : 'Not accepted yet'}>
      {guest && <Person address={guest} />}
      {state === 'waiting' && (secret
        ? <><p>Whoever first accepts this link gets in. Send it only to your guest.</p><ShareLink label="Invitation link" link={invitationLink(id, secret, walletUrl())} /></>
        : <small>This browser does not have the link. Reissue the invitation to get another.</small>)}
      <div className="actions">
        <button type="button" onClick={() => setSheet('reissue')}><RefreshCw />Reissue</button>
        <button type="button" className="risky" onClick={() => setSheet('cancel')}><Ban />Cancel invitation</button>
      </div>
      {sheet === 'cancel' && <Confirm title="Cancel this invitation?" submit="Cancel it" onSubmit={cancel} onClose={close}><p>Its link and its tokoins will never open a door again.</p></Confirm>}
      {sheet === 'reissue' && (
        <Confirm title="Reissue this invitation?" submit="Reissue" look="primary" onSubmit={reissue} onClose={close}>
          <p>You get a new link to the visits that are left. The old link stops working, also for somebody who has accepted it.</p>
        </Confirm>
      )}
    </Card>
  );
}

function Standing({ invitation: read, onAccept }: { invitation: Invitation; onAccept?: () => Promise<unknown> }): ReactNode {
  const [{ identity: { address }, tokoins: own, skew }, isInCharge] = [useWallet(), useIsInCharge()];
  const invitation = useInvitationNow(read, skew);
  const { state, guest, tokoins } = invitation;
  const listed = tokoins.map((tokoin) => own.value?.find(({ id }) => id === tokoin.id) ?? { ...tokoin, roles: [], opening: null });
  // Accepting takes one transfer.
  const shown = listed.map((each) => (state === 'waiting' && each.policy.transfers ? { ...each, policy: { ...each.policy, transfers: each.policy.transfers - 1 } } : each));
  // A guest need not wait for their list. The chain judges the redemption anyway.
  const isOfferedEarly = (tokoin: Tokoin) => !own.value && guest === address && tokoin.holder === address && tokoin.state === 'held';
  return (
    <>
      {state === 'over' ? <Notice tone="warn">{OVER}</Notice>
        : tokoins.some(isInCharge) && guest !== address ? <Sending invitation={invitation} />
        : state === 'waiting' ? onAccept && <Form submit="Accept" onSubmit={onAccept} />
        : guest !== address && <Notice tone="warn">{TAKEN}</Notice>}
      <ul className="cards" aria-label="Tokoins">
        {shown.map((tokoin) => <TokoinCard key={tokoin.id} tokoin={tokoin} action={isOfferedEarly(tokoin) ? <RedeemButton tokoin={tokoin} /> : undefined} />)}
      </ul>
    </>
  );
}

export function InvitationScreen({ id }: { id: TokoinId }): ReactNode {
  const query = useTrailQuery(id, useCallback((chain: Client) => chain.invitation(id), [id]));
  return (
    <Page title={`Invitation ${numberOf(id)}`} back="#/">
      <Loaded query={query} what="the invitation">{(invitation) => <Standing invitation={invitation} />}</Loaded>
    </Page>
  );
}

/** Where an invitation's link leads somebody who is signed in. */
export function Invited({ link }: { link: string }): ReactNode {
  const { client, identity, sealingSeeds, memory, participant } = useWallet();
  const [accepted, setAccepted] = useState(() => memory.get(ARRIVED_WITH) as Invitation | undefined);
  useEffect(() => void memory.delete(ARRIVED_WITH), [memory]);
  const read = useQuery(useCallback((chain: Client) => chain.previewInvitation(link), [link]));
  // Show the acceptance's own answer until a later one comes.
  const isBehind = read.error === undefined && (read.value?.state ?? 'waiting') === 'waiting';
  const query = accepted && isBehind ? { ...read, value: accepted } : read;
  const accept = () => client().acceptInvitation(link, identity.address, { sealingSeeds }).then(setAccepted).then(read.reload).then(participant.reload);
  return (
    <Page title="Your invitation" back="#/">
      <Loaded query={query} what="the invitation">{(invitation) => <Standing invitation={invitation} onAccept={accept} />}</Loaded>
    </Page>
  );
}
