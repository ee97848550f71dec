import { type ReactNode, useState } from 'react';

import { newPasskey } from '../../keys/passkey.ts';
import { FieldError } from '../../state/action.ts';
import { addressIn } from '../../state/address.ts';
import { MAX_NAME } from '../../state/contacts.ts';
import { Field, Form } from '../../ui/forms.tsx';
import { Page } from '../../ui/Page.tsx';
import { ScanField } from '../../ui/Scanner.tsx';
import type { PageProps } from './NewKey.tsx';

const ACCOUNT = "Your account's link or address";

const LEADS = {
  own: 'Your phone keeps a passkey, and unlocks it as it unlocks its screen. There is nothing to write down.',
  added: 'This phone gets a passkey of its own. Your other phone then adds it to your account. If you have lost every key, your guardians can.',
};

/** `isAdded` is for an account that exists. */
export function NewPasskey({ isAdded, onBack, onSignIn }: PageProps & { isAdded: boolean }): ReactNode {
  const [name, setName] = useState('');
  const [text, setText] = useState('');
  const create = async () => onSignIn(await newPasskey(name.trim(), isAdded ? FieldError.at(ACCOUNT, () => addressIn(text, {})) : undefined));
  return (
    <Page title={isAdded ? 'Use this phone for your account' : 'Your passkey'} back={onBack} lead={LEADS[isAdded ? 'added' : 'own']}>
      <Form submit="Create the passkey" onSubmit={create}>
        {isAdded && <ScanField label={ACCOUNT} hint="It is under Account on your other phone, and in your guardians' contacts." value={text} onChange={setText} />}
        <Field label="Your name" hint="The passkey is listed under it. It never reaches the chain." maxLength={MAX_NAME} pattern=".*\S.*" value={name} onChange={setName} />
      </Form>
    </Page>
  );
}
