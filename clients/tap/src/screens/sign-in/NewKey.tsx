import { type ReactNode, useState } from 'react';

import type { Identity } from '../../keys/identity.ts';
import { MIN_PASSPHRASE, newPhrase, readPhrase, storeKey } from '../../keys/vault.ts';
import { MAX_NAME } from '../../state/contacts.ts';
import { Field, Form } from '../../ui/forms.tsx';
import { Page } from '../../ui/Page.tsx';

export interface PageProps {
  onBack: () => void;
  onSignIn: (identity: Identity) => void;
}

export const Phrase = ({ phrase }: { phrase: string }): ReactNode => (
  <ol className="phrase" aria-label="Backup phrase">{phrase.split(' ').map((word, index) => <li key={index}>{word}</li>)}</ol>
);

/** `phrase` throws if what `children` asked for is wrong. */
function KeyForm({ submit, phrase, onSignIn, children }: Pick<PageProps, 'onSignIn'> & { submit: string; phrase: () => string; children: ReactNode }): ReactNode {
  const [name, setName] = useState('');
  const [passphrase, setPassphrase] = useState('');
  return (
    <Form submit={submit} onSubmit={async () => onSignIn(await storeKey(name.trim(), phrase(), passphrase))}>
      {children}
      <Field label="Your name" hint="It stays in this browser." maxLength={MAX_NAME} pattern=".*\S.*" value={name} onChange={setName} />
      <Field label="Passphrase" type="password" autoComplete="new-password" minLength={MIN_PASSPHRASE} value={passphrase} onChange={setPassphrase}
        hint={`At least ${MIN_PASSPHRASE} characters. It locks the key in this browser.`} />
    </Form>
  );
}

export function NewKey({ onBack, onSignIn }: PageProps): ReactNode {
  const [phrase] = useState(newPhrase);
  const words = phrase.split(' ');
  const [asked] = useState(() => Math.floor(Math.random() * words.length));
  const [isWritten, setIsWritten] = useState(false);
  const [word, setWord] = useState('');
  const confirmed = () => {
    if (word.trim().toLowerCase() !== words[asked]) throw new Error(`that is not word ${asked + 1}: go back and check your copy`);
    return phrase;
  };
  return isWritten ? (
    <Page title="Lock your key" back={() => setIsWritten(false)}>
      <KeyForm submit="Open my wallet" phrase={confirmed} onSignIn={onSignIn}>
        <Field label={`Word ${asked + 1} of your backup phrase`} autoCapitalize="none" spellCheck={false} value={word} onChange={setWord} />
      </KeyForm>
    </Page>
  ) : (
    <Page title="Your backup phrase" back={onBack} lead="Write these words on paper, in order. They are the only way back to your key, and whoever has them can open your door.">
      <Phrase phrase={phrase} />
      <button type="button" className="primary" onClick={() => setIsWritten(true)}>I have written them down</button>
    </Page>
  );
}

export function RestoreKey({ onBack, onSignIn }: PageProps): ReactNode {
  const [text, setText] = useState('');
  return (
    <Page title="Restore your key" back={onBack}>
      <KeyForm submit="Restore" phrase={() => readPhrase(text)} onSignIn={onSignIn}>
        <Field label="Backup phrase" hint="The words in order, with spaces between them." autoCapitalize="none" spellCheck={false} value={text} onChange={setText} />
      </KeyForm>
    </Page>
  );
}
