import { Bell, CircleUser, DoorClosed, Ticket, Users, WifiOff } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';

import { Screen } from './Screen.tsx';
import { KeyNotice } from './screens/account/KeyRequest.tsx';
import { AlertBanner, RevocationNotice } from './screens/Alerts.tsx';
import { EnrolmentNotice } from './screens/Enrol.tsx';
import { SealingNotices } from './screens/Sealing.tsx';
import { SentActions } from './screens/SentActions.tsx';
import { RedeemProvider } from './screens/tokoin/Redeem.tsx';
import { useAlerts } from './state/alerts.ts';
import { AlertWatches } from './state/alert-watches.tsx';
import { skipSignInPages, useRoute } from './state/route.ts';
import { useWallet } from './state/wallet.tsx';
import { Brand } from './ui/Page.tsx';
import { Boundary, Notice } from './ui/states.tsx';
import { Toasts } from './ui/toast.tsx';
import { durationText } from './ui/words.ts';

const PLACES = [
  { path: '', label: 'Tokoins', Icon: Ticket, also: ['list', 'new', 'tokoin', 'modify', 'send', 'invite', 'invitation'] },
  { path: 'doors', label: 'Doors', Icon: DoorClosed, also: ['zones', 'visits', 'managed', 'sale'] },
  { path: 'groups', label: 'Groups', Icon: Users, also: [] },
  { path: 'alerts', label: 'Alerts', Icon: Bell, also: ['evidence'] },
  { path: 'account', label: 'Account', Icon: CircleUser, also: ['enrol', 'key'] },
];

function WrongClock(): ReactNode {
  const { skew } = useWallet();
  return skew !== 0 && (
    <Notice tone="warn" title={`This phone's clock is ${skew > 0 ? 'ahead of' : 'behind'} the chain's`}>
      They differ by {durationText(Math.abs(skew))}. Doors go by the chain, and so does TAP.
    </Notice>
  );
}

export function Shell(): ReactNode {
  const { identity, status, isStalled, trouble } = useWallet();
  const route = useRoute();
  const [place = ''] = route;
  const unseen = useAlerts().unseen.length;
  useEffect(skipSignInPages, []);

  return (
    <div className="shell">
      <header className="side">
        <Brand />
        <nav aria-label="Main">
          {PLACES.map(({ path, label, Icon, also }) => (
            <a key={path} href={`#/${path}`} aria-current={[path, ...also].includes(place) ? 'page' : undefined}>
              <Icon />
              {label}
              {path === 'alerts' && unseen > 0 && <span className="count">{unseen}<span className="unseen"> new</span></span>}
            </a>
          ))}
        </nav>
        <a className="who" href="#/account">
          <span className={`dot ${isStalled ? 'offline' : status}`} role="img" aria-label={isStalled ? 'stalled' : status} />
          <bdi>{identity.name}</bdi>
        </a>
      </header>
      <main>
        {status === 'offline' && (
          <Notice tone="warn" icon={<WifiOff />} title="You are offline">
            {trouble ?? 'The chain is out of reach.'} What you see may be out of date. TAP keeps trying.
          </Notice>
        )}
        {isStalled && (
          <Notice tone="warn" icon={<WifiOff />} title="The chain stands still">
            The node answers, but has nothing new. What you see may be out of date. TAP keeps trying.
          </Notice>
        )}
        <WrongClock />
        <SentActions />
        {place !== 'alerts' && place !== 'evidence' && <AlertBanner />}
        <RevocationNotice />
        <KeyNotice />
        <EnrolmentNotice place={place} />
        <SealingNotices />
        <RedeemProvider>
          <Boundary key={place === 'list' ? '' : place === 'new' ? place : route.join('/')}><Screen route={route} /></Boundary>
        </RedeemProvider>
        <Toasts />
        <AlertWatches />
      </main>
    </div>
  );
}
