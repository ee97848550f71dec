import { type ReactNode, useState } from 'react';

import { storedKey, unseal } from '../../keys/vault.ts';
import { forgetAccount } from '../../state/account.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, Form, PassphraseField } from '../../ui/forms.tsx';
import { Card, Sheet } from '../../ui/Page.tsx';
import { Phrase } from '../sign-in/NewKey.tsx';

const PLACES = {
  passkey: 'It is a passkey, which your phone or password manager keeps. It works only on this site.',
  browser: 'It is kept in this browser, encrypted with your passphrase.',
  extension: 'It is in your wallet extension. Whoever can open that here can also see your contacts.',
};

function Reveal(): ReactNode {
  const { identity } = useWallet();
  const [passphrase, setPassphrase] = useState('');
  const [phrase, setPhrase] = useState<string>();
  const reveal = async () => {
    const key = storedKey(identity.address);
    if (!key) throw new Error('this browser no longer has the key');
    setPhrase(await unseal(key, passphrase));
  };
  return phrase ? <Phrase phrase={phrase} /> : (
    <Form submit="Show" onSubmit={reveal}>
      <PassphraseField label="Passphrase" autoComplete="current-password" value={passphrase} onChange={setPassphrase} />
    </Form>
  );
}

export function StoredKey(): ReactNode {
  const wallet = useWallet();
  const [sheet, setSheet] = useState<'reveal' | 'forget'>();
  const close = () => setSheet(undefined);
  const hasKey = storedKey(wallet.identity.address) !== undefined;
  const isPasskey = wallet.identity.source === 'passkey';
  const forget = hasKey ? 'Forget this key' : 'Forget this account';
  const signOutAndForget = () => {
    wallet.signOut();
    return forgetAccount(wallet);
  };
  return (
    <Card title="Your key">
      <p>{PLACES[isPasskey ? 'passkey' : hasKey ? 'browser' : 'extension']}</p>
      <div className="actions">
        {hasKey && <button type="button" onClick={() => setSheet('reveal')}>Show backup phrase</button>}
        <button type="button" className="risky" onClick={() => setSheet('forget')}>{forget}</button>
      </div>
      {sheet === 'reveal' && <Sheet title="Your backup phrase" onClose={close}><Reveal /></Sheet>}
      {sheet === 'forget' && (
        <Confirm title={`${forget}?`} submit="Forget it" onSubmit={signOutAndForget} onClose={close}>
          {hasKey && <p>Only your backup phrase can bring it back. Without that you lose control of your doors and tokoins.</p>}
          <p>Your contacts, labels, settings and stored alerts are deleted from this browser for good.</p>
          {!wallet.identity.wrappingKey && <p>So is the key that reads your sealed tokoins. You read them again only if somebody shares them with you.</p>}
        </Confirm>
      )}
    </Card>
  );
}
