import { LogOut } from 'lucide-react';
import type { ReactNode } from 'react';

import { linkTo } from '../../state/route.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { ShareLink } from '../../ui/Share.tsx';
import { Connection } from './Connection.tsx';
import { ContactList } from './ContactList.tsx';
import { Guardians } from './Guardians.tsx';
import { Keys } from './Keys.tsx';
import { StoredKey } from './StoredKey.tsx';

export function Account(): ReactNode {
  const { identity: { name, address, source }, participant, signOut } = useWallet();
  return (
    <Page title="Account" action={<button type="button" onClick={signOut}><LogOut />Sign out</button>}>
      <div className="columns">
        <div className="stack">
          <Card title={name}>
            <p>To receive a tokoin, show this code or send the link.</p>
            <ShareLink label="Your link" link={linkTo('send', address)} />
            <div><small>Your address</small><code>{address}</code></div>
          </Card>
          {participant.value?.standing === 'active' && <><Keys /><Guardians /></>}
          {source !== 'demo' && <StoredKey />}
        </div>
        <div className="stack"><ContactList /><Connection /></div>
      </div>
    </Page>
  );
}
