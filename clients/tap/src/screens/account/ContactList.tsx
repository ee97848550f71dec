import type { Address } from '@tokoin/sdk';
import { Pencil, UserPlus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { useAction } from '../../state/action.ts';
import { useAddressIn } from '../../state/address.ts';
import { MAX_NAME, useContacts, useSaveContact } from '../../state/contacts.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, Field } from '../../ui/forms.tsx';
import { Card } from '../../ui/Page.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { Failure, Notice } from '../../ui/states.tsx';
import { isolated } from '../../ui/words.ts';

export function ContactList(): ReactNode {
  const [{ identity }, all, save, addressIn, { run, error }] = [useWallet(), useContacts(), useSaveContact(), useAddressIn(), useAction()];
  const contacts = Object.entries(all).filter(([address]) => address !== identity.address);
  const [draft, setDraft] = useState<{ name: string; address: string; isNew: boolean }>();
  /** The name that each address had before its last change. */
  const [former, setFormer] = useState<Record<Address, string | undefined>>({});
  const change = (address: Address, name: string | undefined, undoesTo?: string) => {
    save(address, name);
    setFormer({ ...former, [address]: undoesTo });
  };
  const rename = (address: Address, name: string | undefined) => change(address, name, all[address]);
  return (
    <Card title="Contacts" action={<button type="button" className="small" onClick={() => setDraft({ name: '', address: '', isNew: true })}><UserPlus />Add contact</button>}>
      {contacts.length === 0 ? <small>Give an address a name, and TAP shows that everywhere. Only you see it, and it stays in this browser.</small> : (
        <ul className="rows">
          {contacts.map(([address, name]) => (
            <li key={address}>
              <span className="grow"><Person address={address} /></span>
              <button type="button" className="icon" aria-label={`Rename ${name}`} onClick={() => setDraft({ name, address, isNew: false })}><Pencil /></button>
              <button type="button" className="icon" aria-label={`Forget ${name}`} onClick={() => run(() => rename(address, undefined))}><X /></button>
            </li>
          ))}
        </ul>
      )}
      {Object.entries(former).map(([address, name]) => name !== undefined && name !== all[address] && (
        <Notice key={address} tone="plain" action={<button type="button" className="small" onClick={() => run(() => change(address, name))}>Undo</button>}>
          {isolated(name)} is {all[address] === undefined ? 'forgotten' : `now ${isolated(all[address])}`}.
        </Notice>
      ))}
      <Failure error={error} />
      {draft && (
        <Confirm title={draft.isNew ? 'New contact' : 'Rename contact'} submit="Save" look="primary" onClose={() => setDraft(undefined)}
          onSubmit={() => rename(addressIn(draft.address, 'Address'), draft.name.trim())}>
          <Field label="Name" maxLength={MAX_NAME} pattern=".*\S.*" value={draft.name} onChange={(name) => setDraft({ ...draft, name })} />
          {draft.isNew && <AddressField label="Address" value={draft.address} onChange={(address) => setDraft({ ...draft, address })} />}
        </Confirm>
      )}
    </Card>
  );
}
