import type { Address, Guardians as Named } from '@tokoin/sdk';
import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { DAY_MS } from '../../policy/wall-clock.ts';
import { attempt } from '../../state/action.ts';
import { useAddressIn } from '../../state/address.ts';
import { useNames } from '../../state/contacts.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, NumberField } from '../../ui/forms.tsx';
import { Card } from '../../ui/Page.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { Loaded } from '../../ui/states.tsx';
import { counted, durationText } from '../../ui/words.ts';

const FIELD = 'Add a guardian';

export const delayText = (ms: number): string => (ms % DAY_MS === 0 ? counted(ms / DAY_MS, 'day') : durationText(ms));

function GuardiansSheet({ before, onClose }: { before: Named | null; onClose: () => void }): ReactNode {
  const [{ custody }, send, nameOf, addressIn] = [useWallet(), useSend(), useNames(), useAddressIn()];
  const [accounts, setAccounts] = useState(before?.accounts ?? []);
  const [text, setText] = useState('');
  const [threshold, setThreshold] = useState(before?.threshold);
  const [days, setDays] = useState((before?.delayMs ?? 3 * DAY_MS) / DAY_MS);
  const choose = (next: Address[]) => {
    setAccounts([...new Set(next)]);
    setThreshold(undefined);
    setText('');
  };
  const type = (typed: string) => {
    const { value: address } = attempt(() => addressIn(typed, FIELD));
    return address ? choose([...accounts, address]) : setText(typed);
  };
  const needed = threshold ?? Math.floor(accounts.length / 2) + 1;
  const save = (signal: AbortSignal) => {
    if (text.trim() !== '') addressIn(text, FIELD);
    const named = accounts.length === 0 ? null : { accounts, threshold: needed, delayMs: Math.round((days * DAY_MS) / 1000) * 1000 };
    return send({ subject: 'guardians', what: 'Name your guardians', signal }, (actor, options) => actor.keys.setGuardians(named, options)).then(custody.reload);
  };
  return (
    <Confirm title="Your guardians" submit="Save" look="primary" onSubmit={save} onClose={onClose}>
      <p>Together they can take over your account, unless you stop them in time. Choose people whom you would give a spare key.</p>
      <ul className="rows">
        {accounts.map((account) => (
          <li key={account}>
            <Person address={account} />
            <button type="button" className="icon" aria-label={`Remove ${nameOf(account)}`} onClick={() => choose(accounts.filter((each) => each !== account))}><X /></button>
          </li>
        ))}
      </ul>
      <AddressField label={FIELD} required={false} value={text} onChange={type} />
      {accounts.length > 0 && (
        <div className="pair narrow">
          <NumberField label="How many must agree" min={1} max={accounts.length} value={needed} onChange={setThreshold} />
          <NumberField label="Days to stop them" min={0} step="any" value={days} onChange={setDays} />
        </div>
      )}
    </Confirm>
  );
}

export function Guardians(): ReactNode {
  const [{ custody }, [isEditing, setIsEditing]] = [useWallet(), useState(false)];
  return (
    <Card title="Guardians" action={custody.value && <button type="button" className="small" onClick={() => setIsEditing(true)}>Choose guardians</button>}>
      <Loaded query={custody} what="your guardians">
        {({ guardians }) => guardians === null ? <small>You have none. If you lose every key, nobody can give you your account back.</small> : (
          <>
            <ul className="rows" aria-label="Guardians">{guardians.accounts.map((account) => <li key={account}><Person address={account} /></li>)}</ul>
            <small>If you lose every key, {guardians.threshold} of them can give you a new one. It works after {delayText(guardians.delayMs)}.</small>
          </>
        )}
      </Loaded>
      {isEditing && <GuardiansSheet before={custody.value?.guardians ?? null} onClose={() => setIsEditing(false)} />}
    </Card>
  );
}
