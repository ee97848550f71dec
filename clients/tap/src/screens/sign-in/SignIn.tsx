import { ChevronRight, Fingerprint, KeyRound, Plus, Puzzle, RotateCcw, Smartphone } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';

import { type DemoPerson, rememberDemoPerson } from '../../keys/demo.ts';
import { extensionIdentities } from '../../keys/extension.ts';
import { type Identity, identityOf } from '../../keys/identity.ts';
import { findPasskey, knownPasskeys, unlockPasskey } from '../../keys/passkey.ts';
import { newPhrase } from '../../keys/phrase.ts';
import { type SealedKey, storedKey, storedKeys, unseal } from '../../keys/vault.ts';
import { useAction } from '../../state/action.ts';
import { askHostChain } from '../../state/link.ts';
import { unencrypted, useStored } from '../../state/stored.ts';
import { Form, PassphraseField } from '../../ui/forms.tsx';
import { Brand, Page } from '../../ui/Page.tsx';
import { Failure, Spinner } from '../../ui/states.tsx';
import { isolated, shortAddress } from '../../ui/words.ts';
import { LockKey, NewPhrase, type PageProps, RestoreKey } from './NewKey.tsx';
import { NewPasskey } from './NewPasskey.tsx';

type Page =
  | { name: 'welcome' | 'passkey' | 'added' | 'new' | 'lock' | 'restore' }
  | { name: 'unlock'; key: SealedKey; signsAs?: Identity }
  | { name: 'extension'; identities: Identity[] }
  | { name: 'found'; accounts: Awaited<ReturnType<typeof findPasskey>> };

function Option({ badge, name, about, onClick }: { badge: ReactNode; name: string; about: string; onClick: () => void }): ReactNode {
  return (
    <button type="button" className="option" onClick={onClick}>
      <span className="badge round" aria-hidden>{badge}</span>
      <span className="grow"><bdi>{name}</bdi><small>{about}</small></span>
      <ChevronRight />
    </button>
  );
}

function Unlock({ sealed, onBack, onSignIn }: PageProps & { sealed: SealedKey }): ReactNode {
  const [passphrase, setPassphrase] = useState('');
  return (
    <Page title={`Hello, ${isolated(sealed.name)}`} back={onBack} lead="If you have lost the passphrase, go back and restore the key from its backup phrase.">
      <Form submit="Unlock" onSubmit={async () => onSignIn(identityOf('browser', sealed.name, await unseal(sealed, passphrase)))}>
        <PassphraseField label="Passphrase" autoComplete="current-password" value={passphrase} onChange={setPassphrase} />
      </Form>
    </Page>
  );
}

interface Props {
  demoPeople: DemoPerson[];
  onSignIn: PageProps['onSignIn'];
}

function Welcome({ demoPeople, onSignIn, onPage }: Props & { onPage: (page: Page) => void }): ReactNode {
  const { run, isPending, error } = useAction();
  // Another tab may add or forget a key.
  useStored(() => unencrypted.names().join());
  const [keys, passkeys] = [storedKeys(), knownPasskeys()];
  const find = async () => {
    const accounts = await findPasskey(askHostChain);
    return accounts.length === 1 && accounts[0] ? onSignIn(accounts[0].open()) : onPage({ name: 'found', accounts });
  };
  const play = (person: DemoPerson) => {
    rememberDemoPerson(person);
    run(() => onSignIn(person));
  };
  return (
    <Page title="Your door, your rules" lead="Let in a courier, a cleaner or a guest without handing over a key, and see what happened.">
      {passkeys.map((known) => (
        <Option key={known.address} badge={<Fingerprint />} name={known.name} about={`Passkey for ${shortAddress(known.address)}`} onClick={() => run(async () => onSignIn(await unlockPasskey(known)))} />
      ))}
      {keys.map((key) => <Option key={key.address} badge={<KeyRound />} name={key.name} about={shortAddress(key.address)} onClick={() => onPage({ name: 'unlock', key })} />)}
      {demoPeople.length > 0 && (
        <section className="stack tight">
          <h2>Try the demo as</h2>
          {demoPeople.map((person) => <Option key={person.address} badge={person.name[0]} name={person.name} about={person.about} onClick={() => play(person)} />)}
        </section>
      )}
      <div className="stack tight">
        <button type="button" className={keys.length + passkeys.length + demoPeople.length === 0 ? 'primary' : ''} onClick={() => onPage({ name: 'passkey' })}><Plus />Create an account</button>
        <button type="button" onClick={() => run(find)}><Fingerprint />Sign in with a passkey</button>
        <button type="button" onClick={() => onPage({ name: 'added' })}><Smartphone />Use this phone for my account</button>
        {isPending && <p className="waiting" role="status"><Spinner /> Signing in…</p>}
        <Failure error={error} />
        <h2>Without a passkey</h2>
        <button type="button" onClick={() => onPage({ name: 'new' })}><KeyRound />Make a new key</button>
        <button type="button" onClick={() => onPage({ name: 'restore' })}><RotateCcw />Restore from a backup phrase</button>
        <button type="button" onClick={() => run(async () => onPage({ name: 'extension', identities: await extensionIdentities() }))}>
          <Puzzle />Use a wallet extension
        </button>
      </div>
    </Page>
  );
}

/** The pages stand in the browser's history, so its Back button moves between them. The link that was opened stays. */
function usePages(): [Page, (page: Page) => void] {
  const [{ pages, depth }, setPages] = useState<{ pages: Page[]; depth: number }>({ pages: [], depth: 0 });
  useEffect(() => {
    // A reload keeps the depth of a page that is gone.
    history.replaceState(0, '');
    const move = ({ state }: PopStateEvent) => setPages((last) => ({ ...last, depth: Number(state) }));
    addEventListener('popstate', move);
    return () => removeEventListener('popstate', move);
  }, []);
  const open = (page: Page) => {
    history.pushState(depth + 1, '');
    setPages({ pages: [...pages.slice(0, depth), page], depth: depth + 1 });
  };
  return [pages[depth - 1] ?? { name: 'welcome' }, open];
}

export function SignIn({ demoPeople, onSignIn }: Props): ReactNode {
  const [page, open] = usePages();
  // One phrase until it is used. Someone who goes back may have written half of it down.
  const [phrase] = useState(newPhrase);
  const props = { onSignIn, onBack: () => history.back() };
  // An account whose key is here too keeps its data under that key.
  const choose = (identity: Identity, key = storedKey(identity.address)) => (key ? open({ name: 'unlock', key, signsAs: identity }) : void onSignIn(identity));
  return (
    <main className="sign-in">
      <Brand />
      {page.name === 'welcome' && <Welcome demoPeople={demoPeople} onSignIn={onSignIn} onPage={open} />}
      {(page.name === 'passkey' || page.name === 'added') && <NewPasskey isAdded={page.name === 'added'} {...props} />}
      {page.name === 'found' && (
        <Page title="Choose an account" back={props.onBack}>
          {page.accounts.map(({ known: { name, address }, open: identity }) => (
            <Option key={address} badge={<Fingerprint />} name={name} about={shortAddress(address)} onClick={() => void onSignIn(identity())} />
          ))}
        </Page>
      )}
      {page.name === 'new' && <NewPhrase phrase={phrase} onBack={props.onBack} onWritten={() => open({ name: 'lock' })} />}
      {page.name === 'lock' && <LockKey phrase={phrase} {...props} />}
      {page.name === 'restore' && <RestoreKey {...props} />}
      {page.name === 'unlock' && <Unlock sealed={page.key} onBack={props.onBack} onSignIn={(unlocked) => onSignIn({ ...unlocked, ...page.signsAs })} />}
      {page.name === 'extension' && (
        <Page title="Choose an account" back={props.onBack}>
          {page.identities.map((identity, index) => (
            <Option key={index} badge={<Puzzle />} name={identity.name} about={shortAddress(identity.address)} onClick={() => choose(identity)} />
          ))}
        </Page>
      )}
    </main>
  );
}
