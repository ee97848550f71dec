import { type ReactNode, useEffect, useState } from 'react';

import type { Identity } from '../../keys/identity.ts';
import { readPhrase } from '../../keys/phrase.ts';
import { MIN_PASSPHRASE, storeKey } from '../../keys/vault.ts';
import { FieldError } from '../../state/action.ts';
import { MAX_NAME } from '../../state/contacts.ts';
import { PLAIN, Store } from '../../state/stored.ts';
import { Field, Form, PassphraseField, TextArea } from '../../ui/forms.tsx';
import { Page } from '../../ui/Page.tsx';
import { Notice } from '../../ui/states.tsx';

export interface PageProps {
  onBack: () => void;
  onSignIn: (identity: Identity) => Promise<void>;
}

/** Keeps a phone from correcting the words, or sending them to a spelling service. */
const AS_TYPED = { autoCapitalize: 'none', autoCorrect: 'off', spellCheck: false };

export const Phrase = ({ phrase }: { phrase: string }): ReactNode => (
  <ol className="phrase" aria-label="Backup phrase">{phrase.split(' ').map((word, index) => <li key={index}>{word}</li>)}</ol>
);

/** `phrase` throws if what `children` asked for is wrong. */
function KeyForm({ submit, phrase, onSignIn, children }: Pick<PageProps, 'onSignIn'> & { submit: string; phrase: () => string; children: ReactNode }): ReactNode {
  const [name, setName] = useState('');
  const [passphrase, setPassphrase] = useState('');
  const [repeated, setRepeated] = useState('');
  const lock = async () => {
    const words = phrase();
    if (passphrase.length < MIN_PASSPHRASE) throw new FieldError('Passphrase', `it needs at least ${MIN_PASSPHRASE} characters`);
    if (repeated !== '' && repeated !== passphrase) throw new FieldError('Repeat it (optional)', 'the two passphrases differ');
    const identity = await storeKey(name.trim(), words, passphrase);
    tab.writeOrHold(SHOWN, undefined);
    await onSignIn(identity);
  };
  return (
    <Form submit={submit} onSubmit={lock}>
      {children}
      <Field label="Your name" hint="It stays in this browser." maxLength={MAX_NAME} pattern=".*\S.*" value={name} onChange={setName} />
      <PassphraseField label="Passphrase" autoComplete="new-password" value={passphrase} onChange={setPassphrase}
        hint={`At least ${MIN_PASSPHRASE} characters. It locks the key in this browser.`} />
      <Field label="Repeat it (optional)" type="password" autoComplete="new-password" required={false} value={repeated} onChange={setRepeated} />
    </Form>
  );
}

/** A phrase is not stored before it has a passphrase, so a reload loses it. The tab keeps only that one was shown. */
const [tab, SHOWN] = [new Store('sessionStorage', PLAIN), 'phrase-shown'];

export function NewPhrase({ phrase, onBack, onWritten }: { phrase: string; onBack: () => void; onWritten: () => void }): ReactNode {
  const [isAnother] = useState(() => (tab.read(SHOWN) ?? performance.timeOrigin) !== performance.timeOrigin);
  useEffect(() => void (isAnother || tab.writeOrHold(SHOWN, performance.timeOrigin)), [isAnother]);
  return (
    <Page title="Your backup phrase" back={onBack} lead="Write these words on paper, in order. They are the only way back to your key, and whoever has them can open your door.">
      {isAnother && <Notice tone="warn" title="These are new words">If you wrote others down before the page reloaded, go back and restore from those, or throw them away.</Notice>}
      <Phrase phrase={phrase} />
      <button type="button" className="primary" onClick={onWritten}>I have written them down</button>
    </Page>
  );
}

export function LockKey({ phrase, onBack, onSignIn }: PageProps & { phrase: string }): ReactNode {
  const words = phrase.split(' ');
  const [asked] = useState(() => Math.floor(Math.random() * words.length));
  const [word, setWord] = useState('');
  const label = `Word ${asked + 1} of your backup phrase`;
  const confirmed = () => {
    if (word.trim().toLowerCase() !== words[asked]) throw new FieldError(label, `that is not word ${asked + 1}: go back and check your copy`);
    return phrase;
  };
  return (
    <Page title="Lock your key" back={onBack}>
      <KeyForm submit="Open my wallet" phrase={confirmed} onSignIn={onSignIn}>
        <Field label={label} {...AS_TYPED} value={word} onChange={setWord} />
      </KeyForm>
    </Page>
  );
}

export function RestoreKey({ onBack, onSignIn }: PageProps): ReactNode {
  const [text, setText] = useState('');
  return (
    <Page title="Restore your key" back={onBack}>
      <KeyForm submit="Restore" phrase={() => FieldError.at('Backup phrase', () => readPhrase(text))} onSignIn={onSignIn}>
        <TextArea label="Backup phrase" hint="The words in order, with spaces between them." {...AS_TYPED} value={text} onChange={setText} />
      </KeyForm>
    </Page>
  );
}
