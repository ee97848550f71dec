import { ChevronRight, KeyRound, Plus, Puzzle, RotateCcw } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { type DemoPerson, rememberDemoPerson } from '../../keys/demo.ts';
import { extensionIdentities } from '../../keys/extension.ts';
import { type Identity, identityOf } from '../../keys/identity.ts';
import { type SealedKey, storedKeys, unseal } from '../../keys/vault.ts';
import { useAction } from '../../state/action.ts';
import { shortAddress } from '../../state/contacts.ts';
import { Field, Form } from '../../ui/forms.tsx';
import { Brand, Page } from '../../ui/Page.tsx';
import { Failure, Spinner } from '../../ui/states.tsx';
import { isolated } from '../../ui/words.ts';
import { NewKey, RestoreKey, type PageProps } from './NewKey.tsx';

type Page = { name: 'welcome' | 'new' | 'restore' } | { name: 'unlock'; key: SealedKey } | { name: 'extension'; identities: Identity[] };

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
        <Field label="Passphrase" type="password" autoComplete="current-password" value={passphrase} onChange={setPassphrase} />
      </Form>
    </Page>
  );
}

interface Props {
  demoPeople: DemoPerson[];
  onSignIn: (identity: Identity) => void;
}

function Welcome({ demoPeople, onSignIn, onPage }: Props & { onPage: (page: Page) => void }): ReactNode {
  const { run, isPending, error } = useAction();
  const keys = storedKeys();
  const play = (person: DemoPerson) => {
    rememberDemoPerson(person);
    onSignIn(person);
  };
  return (
    <Page title="Your door, your rules" lead="Let in a courier, a cleaner or a guest without handing over a key, and see what happened.">
      {keys.map((key) => <Option key={key.address} badge={<KeyRound />} name={key.name} about={shortAddress(key.address)} onClick={() => onPage({ name: 'unlock', key })} />)}
      {demoPeople.length > 0 && (
        <section className="stack tight">
          <h2>Try the demo as</h2>
          {demoPeople.map((person) => <Option key={person.address} badge={person.name[0]} name={person.name} about={person.about} onClick={() => play(person)} />)}
        </section>
      )}
      <div className="stack tight">
        <button type="button" className={keys.length + demoPeople.length === 0 ? 'primary' : ''} onClick={() => onPage({ name: 'new' })}><Plus />Make a new key</button>
        <button type="button" onClick={() => onPage({ name: 'restore' })}><RotateCcw />Restore from a backup phrase</button>
        <button type="button" onClick={() => run(async () => onPage({ name: 'extension', identities: await extensionIdentities() }))}>
          {isPending ? <Spinner /> : <Puzzle />}Use a wallet extension
        </button>
        <Failure error={error} />
      </div>
    </Page>
  );
}

export function SignIn({ demoPeople, onSignIn }: Props): ReactNode {
  const [page, setPage] = useState<Page>({ name: 'welcome' });
  const props = { onSignIn, onBack: () => setPage({ name: 'welcome' }) };
  return (
    <main className="sign-in">
      <Brand />
      {page.name === 'welcome' && <Welcome demoPeople={demoPeople} onSignIn={onSignIn} onPage={setPage} />}
      {page.name === 'new' && <NewKey {...props} />}
      {page.name === 'restore' && <RestoreKey {...props} />}
      {page.name === 'unlock' && <Unlock sealed={page.key} {...props} />}
      {page.name === 'extension' && (
        <Page title="Choose an account" back={props.onBack}>
          {page.identities.map((identity, index) => (
            <Option key={index} badge={<Puzzle />} name={identity.name} about={shortAddress(identity.address)} onClick={() => onSignIn(identity)} />
          ))}
        </Page>
      )}
    </main>
  );
}
