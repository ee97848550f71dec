import type { Address, Client } from '@tokoin/sdk';
import { type ReactNode, useCallback, useState } from 'react';

import { useNames } from '../state/contacts.ts';
import { linkTo } from '../state/route.ts';
import { useSend } from '../state/sending.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Form } from '../ui/forms.tsx';
import { Outage } from '../ui/Outage.tsx';
import { Card, Page, Sheet } from '../ui/Page.tsx';
import { Person } from '../ui/people.tsx';
import { ShareLink } from '../ui/Share.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { isolated } from '../ui/words.ts';

/** Where a guest needs to be enrolled. */
const OWNERS_PLACES = ['new', 'doors', 'groups', 'sale'];

export function EnrolmentNotice({ place }: { place: string }): ReactNode {
  const { participant, identity } = useWallet();
  const [isAsking, setIsAsking] = useState(false);
  const standing = participant.value?.standing;
  if (standing === undefined || standing === 'active') return null;
  if (standing === 'unenrolled' && (place === 'invite' || (participant.value?.isGuest && !OWNERS_PLACES.includes(place)))) return null;
  return (
    <>
      <Notice tone="warn" title={standing === 'suspended' ? 'Your account is suspended' : 'One step left'}
        action={<button type="button" onClick={() => setIsAsking(true)}>Ask to join</button>}>
        A member of the consortium must enrol you before you can make or receive tokoins.
      </Notice>
      {isAsking && (
        <Sheet title="Ask to join" onClose={() => setIsAsking(false)}>
          <p>Send this link to a member, such as your delivery company. This closes by itself once they have enrolled you.</p>
          <ShareLink label="Enrolment link" link={linkTo('enrol', identity.address)} />
        </Sheet>
      )}
    </>
  );
}

export function Enrol({ account }: { account: Address }): ReactNode {
  const [{ participant }, send, nameOf] = [useWallet(), useSend(), useNames()];
  const asking = useQuery(useCallback((chain: Client) => chain.participant(account), [account]));
  const enrol = (signal: AbortSignal) =>
    send({ subject: `enrol.${account}`, what: `Enrol ${isolated(nameOf(account))}`, signal }, (actor, options) => actor.enrol(account, options)).then(asking.reload);
  return (
    <Page title="Request to join" back="#/">
      <Card title="Who asks">
        <Person address={account} />
        <code>{account}</code>
        <Loaded query={asking} what="their standing">
          {({ standing }) => standing === 'active' ? <Notice tone="good">This account is enrolled.</Notice> : (
            <Loaded query={participant} what="your standing">
              {({ isMember, isEnroller }) => isMember || (isEnroller && standing !== 'suspended') ? (
                <Form submit="Enrol" onSubmit={enrol}>
                  {standing === 'suspended' && <Notice tone="warn">This account was suspended. Enrolling it lifts that.</Notice>}
                  <p>Anyone can make such a link. Check with the person that this address is theirs.</p>
                  <Outage />
                </Form>
              ) : <Notice tone="warn">Only a member of the consortium can enrol someone. Pass the link on to one.</Notice>}
            </Loaded>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
