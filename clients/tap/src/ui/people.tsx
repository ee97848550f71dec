import type { Address } from '@tokoin/sdk';
import { ScanLine } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { attempt } from '../state/action.ts';
import { useAddressIn } from '../state/address.ts';
import { useContacts, useNames } from '../state/contacts.ts';
import { useWallet } from '../state/wallet.tsx';
import { Field } from './forms.tsx';
import { Scanner } from './Scanner.tsx';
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
export function AddressField({ label, value, onChange }: { label: string; value: string; onChange: (text: string) => void }): ReactNode {
  const [isScanning, setIsScanning] = useState(false);
  const [{ identity }, contacts, addressIn] = [useWallet(), useContacts(), useAddressIn()];
  const address = attempt(() => addressIn(value, label)).value;
  const suggested = Object.entries(contacts)
    .filter(([each, name]) => each !== identity.address && name.toLowerCase().includes(value.trim().toLowerCase()))
    .slice(0, MAX_SUGGESTED);
  const isShared = (name: string) => suggested.filter(([, other]) => other === name).length > 1;
  const scan = <button type="button" aria-pressed={isScanning} onClick={() => setIsScanning(!isScanning)}><ScanLine />Scan</button>;
  return (
    <div className="stack tight">
      <Field label={label} value={value} onChange={onChange} placeholder="Address, link or contact" spellCheck={false} autoCapitalize="none" beside={scan} />
      {isScanning && <Scanner onText={(text) => { onChange(text); setIsScanning(false); }} />}
      {address ? <Person address={address} /> : suggested.length > 0 && (
        <div className="row wrap" role="group" aria-label="Contacts">
          {suggested.map(([each, name]) => <button key={each} type="button" className="small" onClick={() => onChange(each)}><bdi>{name}</bdi>{isShared(name) && <small>{shortAddress(each)}</small>}</button>)}
        </div>
      )}
    </div>
  );
}
