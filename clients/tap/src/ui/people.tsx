import type { Address } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { attempt } from '../state/action.ts';
import { useAddressIn } from '../state/address.ts';
import { useContacts, useNames } from '../state/contacts.ts';
import { useWallet } from '../state/wallet.tsx';
import { ScanField } from './Scanner.tsx';
import { capital, shortAddress } from './words.ts';

const MAX_SUGGESTED = 8;

export function Person({ address }: { address: Address }): ReactNode {
  const name = useNames()(address);
  const isNamed = name !== shortAddress(address);
  return (
    <span className="person" title={address}>
      <span className="badge round" aria-hidden>{isNamed ? [...name][0]?.toUpperCase() : address.slice(1, 3)}</span>
      <span><bdi>{capital(name)}</bdi>{isNamed && <small>{shortAddress(address)}</small>}</span>
    </span>
  );
}

/** Takes what `useAddressIn` reads: typed, pasted, scanned or picked from the contacts. */
export function AddressField({ label, required = true, value, onChange }: { label: string; required?: boolean; value: string; onChange: (text: string) => void }): ReactNode {
  const [{ identity }, contacts, addressIn] = [useWallet(), useContacts(), useAddressIn()];
  const address = attempt(() => addressIn(value, label)).value;
  const suggested = Object.entries(contacts)
    .filter(([each, name]) => each !== identity.address && name.toLowerCase().includes(value.trim().toLowerCase()))
    .slice(0, MAX_SUGGESTED);
  const isShared = (name: string) => suggested.filter(([, other]) => other === name).length > 1;
  return (
    <div className="stack tight">
      <ScanField label={label} required={required} value={value} onChange={onChange} placeholder="Address, link or contact" />
      {address ? <Person address={address} /> : suggested.length > 0 && (
        <div className="row wrap" role="group" aria-label="Contacts">
          {suggested.map(([each, name]) => <button key={each} type="button" className="small" onClick={() => onChange(each)}><bdi>{name}</bdi>{isShared(name) && <small>{shortAddress(each)}</small>}</button>)}
        </div>
      )}
    </div>
  );
}
