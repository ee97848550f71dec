/** What a link shows to somebody who is not signed in. Only a tap uses it up, and only for a passkey. */
import { type Client, hasPasskeys, type Invitation } from '@tokoin/sdk';
import { type ReactNode, useCallback, useRef } from 'react';

import { type Identity, sealingSeedsOf } from '../../keys/identity.ts';
import { findPasskey, knownPasskeys, newPasskey, unlockPasskey } from '../../keys/passkey.ts';
import { PolicyFacts } from '../../policy/PolicyWords.tsx';
import { useAction } from '../../state/action.ts';
import { useClockSkew } from '../../state/clock.ts';
import type { Link } from '../../state/link.ts';
import { useInvitationNow } from '../../state/over.ts';
import { useAnswer } from '../../state/query.ts';
import { Brand, Card, Page } from '../../ui/Page.tsx';
import { CopyButton } from '../../ui/Share.tsx';
import { Failure, Notice, Spinner } from '../../ui/states.tsx';
import { doorName, isolated, shortAddress } from '../../ui/words.ts';

export const OVER = 'This invitation was cancelled, or has run out. Ask for a new one.';
export const TAKEN = 'Somebody else has accepted this invitation. Ask for a new one.';

interface Props {
  link: Link;
  onSignIn: (identity: Identity, invitation: Invitation) => Promise<void>;
  onOtherKey: () => void;
}

const OtherBrowser = (): ReactNode => (
  <Notice tone="warn" title="Open this link in Safari or Chrome" action={<CopyButton label="Copy link" text={location.href} />}>
    The door needs a passkey, and a browser inside a chat app has none. The link is still good.
  </Notice>
);

function Answer({ link, chain, invitation, onSignIn }: Pick<Props, 'link' | 'onSignIn'> & { chain: Client; invitation: Invitation }): ReactNode {
  const [{ state, guest, tokoins }, { run, isPending, error }] = [useInvitationNow(invitation, useClockSkew(link)), useAction()];
  /** So that a second try makes no second passkey. */
  const made = useRef<Identity>(undefined);
  const [only, ...others] = knownPasskeys();
  const known = guest === null ? others.length === 0 && only : knownPasskeys().find(({ address }) => address === guest);

  const accept = async () => {
    made.current ??= await (known ? unlockPasskey(known) : newPasskey(`Guest at ${doorName(tokoins[0]?.policy.resource ?? '')}`));
    const sealingSeeds = await sealingSeedsOf(made.current);
    await onSignIn(made.current, await chain.acceptInvitation(location.href, made.current.address, { sealingSeeds }));
  };
  const comeBack = async () => {
    const identity = known ? await unlockPasskey(known) : (await findPasskey((ask) => ask(chain))).find((each) => each.known.address === guest)?.open();
    if (!identity) throw new Error(TAKEN);
    await onSignIn(identity, invitation);
  };

  if (state === 'over') return <Notice tone="warn">{OVER}</Notice>;
  if (!hasPasskeys()) return <OtherBrowser />;
  const isWaiting = state === 'waiting';
  return (
    <>
      {!isWaiting && <Notice tone="plain">This invitation is accepted. It opens the door only for whoever did that.</Notice>}
      <Failure error={error} />
      {error !== undefined && isWaiting && !made.current && <small>The link is still good, so try again. If no passkey is offered, open it in Safari or Chrome.</small>}
      <button type="button" className="primary" aria-disabled={isPending} onClick={() => run(isWaiting ? accept : comeBack)}>
        {isPending && <Spinner />}{!isWaiting ? 'That was me' : known ? `Accept as ${isolated(known.name)}` : 'Accept'}
      </button>
      {isWaiting && <small>Your phone keeps a passkey for it. From then on the link works only for you, so keep it for when you arrive.</small>}
    </>
  );
}

export function Arrival({ link, onSignIn, onOtherKey }: Props): ReactNode {
  const { value: invitation, error, reload } = useAnswer(link, useCallback((chain: Client) => chain.previewInvitation(location.href), []));
  const first = invitation?.tokoins[0];
  return (
    <main className="sign-in">
      <Brand />
      <Page title="You are invited">
        {link.status === 'offline' && <Notice tone="warn" title="You are offline">TAP keeps trying. The link is still good.</Notice>}
        <Failure error={error} retry={reload} />
        {!invitation && error === undefined && link.status !== 'offline' && <p className="waiting" role="status"><Spinner /> Loading the invitation…</p>}
        {invitation && first && link.chain && (
          <>
            <Card title={invitation.tokoins.map(({ policy }) => isolated(doorName(policy.resource))).join(', ')}>
              <PolicyFacts policy={first.policy} uses={first.usesLeft} nameOf={shortAddress} without={['what', 'who', 'transfers']} />
            </Card>
            <Answer link={link} chain={link.chain} invitation={invitation} onSignIn={onSignIn} />
          </>
        )}
        <button type="button" onClick={onOtherKey}>I already use TAP</button>
      </Page>
    </main>
  );
}
