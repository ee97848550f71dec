import { type Hex, parseAddress, parseTokoinId } from '@tokoin/sdk';
import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';

import { Account } from './screens/account/Account.tsx';
import { KeyRequestScreen } from './screens/account/KeyRequest.tsx';
import { Alerts } from './screens/Alerts.tsx';
import { Create } from './screens/Create.tsx';
import { Doors } from './screens/doors/Doors.tsx';
import { TakeOver } from './screens/doors/Sale.tsx';
import { Visits } from './screens/doors/Visits.tsx';
import { Zones } from './screens/doors/Zones.tsx';
import { Enrol } from './screens/Enrol.tsx';
import { EvidenceScreen } from './screens/Evidence.tsx';
import { Groups } from './screens/Groups.tsx';
import { InvitationScreen, Invited } from './screens/invitation/InvitationScreen.tsx';
import { Modify } from './screens/Modify.tsx';
import { TokoinScreen } from './screens/tokoin/TokoinScreen.tsx';
import { SendTo } from './screens/tokoin/Transfer.tsx';
import { ManagedTokoins, Tokoins } from './screens/Tokoins.tsx';
import { attempt } from './state/action.ts';
import { Page } from './ui/Page.tsx';
import { Empty } from './ui/states.tsx';

const NOWHERE = (
  <Page title="Nothing here" back="#/">
    <Empty icon={<Compass />} title="This link leads nowhere">Check that you have all of it.</Empty>
  </Page>
);

export function Screen({ route: [place = '', ...rest] }: { route: string[] }): ReactNode {
  const [first = '', , third = ''] = rest;
  const address = attempt(() => parseAddress(first)).value;
  const id = attempt(() => parseTokoinId(rest.slice(0, 2).join('/'))).value;
  const text = attempt(() => decodeURIComponent(first)).value;
  switch (place) {
    case '':
    case 'list': return <Tokoins tab={first} />;
    case 'new': return <Create number={first} />;
    case 'tokoin': return id ? <TokoinScreen id={id} /> : NOWHERE;
    case 'modify': return id ? <Modify id={id} /> : NOWHERE;
    case 'send': return address ? <SendTo receiver={address} /> : NOWHERE;
    case 'invite': return <Invited link={location.href} />;
    case 'invitation': return id ? <InvitationScreen id={id} /> : NOWHERE;
    case 'managed': return address ? <ManagedTokoins owner={address} /> : NOWHERE;
    case 'sale': return <TakeOver device={first as Hex} />;
    case 'key': return text ? <KeyRequestScreen request={text} /> : NOWHERE;
    case 'doors': return <Doors />;
    case 'visits': return text ? <Visits resource={text} /> : NOWHERE;
    case 'zones': return <Zones device={first} />;
    case 'groups': return <Groups />;
    case 'alerts': return <Alerts />;
    case 'evidence': return id && /^\d+$/.test(third) ? <EvidenceScreen id={id} visit={Number(third)} /> : NOWHERE;
    case 'account': return <Account />;
    case 'enrol': return address ? <Enrol account={address} /> : NOWHERE;
    default: return NOWHERE;
  }
}
