import type { Mandate, Resource } from '@tokoin/sdk';
import { UserPlus } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { FieldError } from '../../state/action.ts';
import { useAddressIn } from '../../state/address.ts';
import { useNames } from '../../state/contacts.ts';
import { useManaged } from '../../state/mandates.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, NumberField, Select, Several, Switch } from '../../ui/forms.tsx';
import { Card } from '../../ui/Page.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { counted, doorName, durationText, isolated } from '../../ui/words.ts';

const MINUTE_MS = 60_000;

function boundsText({ doors, zone, longestVisitMs, visits }: Mandate): string {
  return [
    doors.map((door) => isolated(doorName(door))).join(', '),
    zone !== null && `Only in the zone ${isolated(zone)}`,
    longestVisitMs !== null && `Up to ${durationText(longestVisitMs)} a visit`,
    visits !== null && `${counted(visits, 'visit')} left to grant`,
  ].filter(Boolean).join('. ');
}

function AddManager({ doors, onClose }: { doors: Resource[]; onClose: () => void }): ReactNode {
  const [{ mandates }, send, nameOf, addressIn] = [useWallet(), useSend(), useNames(), useAddressIn()];
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState(doors.length === 1 ? doors.map(({ name }) => name) : []);
  const [bounds, setBounds] = useState<{ zone: string; minutes: number; visits: number }>();
  const zones = [...new Set(doors.filter(({ name }) => chosen.includes(name)).flatMap((door) => door.zones.map(({ name }) => name)))];
  const add = (signal: AbortSignal) => {
    const manager = addressIn(text, 'Person');
    if (chosen.length === 0) throw new FieldError('Doors', 'choose at least one door');
    const limits = bounds && { zone: bounds.zone || null, longestVisitMs: bounds.minutes * MINUTE_MS, visits: bounds.visits };
    const errand = { subject: `manager.${manager}`, what: `Make ${isolated(nameOf(manager))} a manager`, signal };
    return send(errand, (actor, options) => actor.setManager(manager, { doors: chosen, ...limits }, options)).then(mandates.reload);
  };
  return (
    <Confirm title="New manager" submit="Make them a manager" look="primary" onSubmit={add} onClose={onClose}>
      <p>They can let anybody in at these doors, change and revoke tokoins, and see the alerts, until you withdraw that.</p>
      <AddressField label="Person" value={text} onChange={setText} />
      <Several label="Doors" value={chosen} onChange={setChosen} options={doors.map(({ name }) => [name, doorName(name)])} />
      <Switch label="Set limits" hint="For a shop. It can then change only the tokoins that it has made." value={bounds !== undefined}
        onChange={(isOn) => setBounds(isOn ? { zone: zones[0] ?? '', minutes: 5, visits: 10 } : undefined)} />
      {bounds && (
        <>
          <Select label="Must stay in" value={bounds.zone} onChange={(zone) => setBounds({ ...bounds, zone })} options={[['', 'No zone'], ...zones.map((zone) => [zone, zone] as const)]} />
          <div className="pair narrow">
            <NumberField label="Longest visit (minutes)" min={1} max={1440} value={bounds.minutes} onChange={(minutes) => setBounds({ ...bounds, minutes })} />
            <NumberField label="Visits in all" min={1} value={bounds.visits} onChange={(visits) => setBounds({ ...bounds, visits })} />
          </div>
        </>
      )}
    </Confirm>
  );
}

function EndMandate({ mandate: { owner, manager }, label }: { mandate: Mandate; label: 'Withdraw' | 'Resign' }): ReactNode {
  const [{ mandates }, send, nameOf, [isAsking, setIsAsking]] = [useWallet(), useSend(), useNames(), useState(false)];
  const what = label === 'Resign' ? `Stop managing for ${isolated(nameOf(owner))}` : `Withdraw ${isolated(nameOf(manager))} as a manager`;
  const end = (signal: AbortSignal) =>
    send({ subject: `mandate.${owner}.${manager}`, what, signal }, (actor, options) => actor.withdrawManager(manager, { ...options, owner })).then(mandates.reload);
  return (
    <>
      <button type="button" className="small risky" onClick={() => setIsAsking(true)}>{label}</button>
      {isAsking && <Confirm title={`${what}?`} submit={label} onSubmit={end} onClose={() => setIsAsking(false)}><p>The tokoins that were made meanwhile stay, until the owner revokes them.</p></Confirm>}
    </>
  );
}

export function Managers({ doors }: { doors: Resource[] }): ReactNode {
  const [{ mandates, identity }, [isAdding, setIsAdding]] = [useWallet(), useState(false)];
  const given = mandates.value?.filter(({ owner }) => owner === identity.address) ?? [];
  return doors.length + given.length > 0 && (
    <Card title="Managers" action={<button type="button" className="small" onClick={() => setIsAdding(true)}><UserPlus />Add manager</button>}>
      {given.length === 0 && <small>Let a partner, an agency or a shop make tokoins for your doors, with a key of their own.</small>}
      <ul className="rows">
        {given.map((each) => <li key={each.manager}><div className="grow"><Person address={each.manager} /><small>{boundsText(each)}.</small></div><EndMandate mandate={each} label="Withdraw" /></li>)}
      </ul>
      {isAdding && <AddManager doors={doors} onClose={() => setIsAdding(false)} />}
    </Card>
  );
}

export function ManagedDoors(): ReactNode {
  const nameOf = useNames();
  return useManaged().map((each) => (
    <Card key={each.owner} title={`You manage for ${isolated(nameOf(each.owner))}`} action={<EndMandate mandate={each} label="Resign" />}>
      <p>{boundsText(each)}.</p>
      <a className="button" href={`#/managed/${each.owner}`}>Their tokoins</a>
    </Card>
  ));
}
