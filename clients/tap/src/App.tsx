import type { Invitation } from '@tokoin/sdk';
import { type ReactNode, useEffect, useState } from 'react';

import { type DemoPerson, rememberDemoPerson } from './keys/demo.ts';
import type { Identity } from './keys/identity.ts';
import { Arrival } from './screens/invitation/Arrival.tsx';
import { handOver } from './screens/invitation/InvitationScreen.tsx';
import { SignIn } from './screens/sign-in/SignIn.tsx';
import { Shell } from './Shell.tsx';
import { type Account, hasOwnSettings, onSignOutElsewhere, openAccount, signOutOtherTabs } from './state/account.ts';
import { useLink } from './state/link.ts';
import { useRoute } from './state/route.ts';
import { useSettingsOf } from './state/settings.ts';
import { WalletProvider } from './state/wallet.tsx';

export function App({ demoPeople, resumed }: { demoPeople: DemoPerson[]; resumed?: Account }): ReactNode {
  const [account, setAccount] = useState(resumed);
  const settings = useSettingsOf(account);
  const [route, [hasOtherKey, setHasOtherKey]] = [useRoute(), useState(false)];
  const isInvited = route[0] === 'invite' && !hasOtherKey;
  // Connect while the user signs in, unless they may have chosen other nodes.
  const link = useLink(account || isInvited || !hasOwnSettings() ? settings : undefined);
  const leave = () => {
    rememberDemoPerson(undefined);
    setAccount(undefined);
    location.hash = '#/';
  };
  useEffect(() => account && onSignOutElsewhere(account.identity.address, leave), [account]);
  const signIn = (identity: Identity) => openAccount(identity).then(setAccount);
  const arrive = async (identity: Identity, invitation: Invitation) => {
    const opened = await openAccount(identity);
    handOver(opened, invitation);
    setAccount(opened);
  };
  if (!account && isInvited) return <Arrival key={route.join()} link={link} onSignIn={arrive} onOtherKey={() => setHasOtherKey(true)} />;
  if (!account) return <SignIn demoPeople={demoPeople} onSignIn={signIn} />;

  const signOut = () => {
    signOutOtherTabs(account.identity.address);
    leave();
  };
  return (
    <WalletProvider key={link.settingsKey} account={account} settings={settings} link={link} signOut={signOut}>
      <Shell />
    </WalletProvider>
  );
}
