import type { Group, Who } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { Choice, Select } from '../../ui/forms.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { counted, isolated } from '../../ui/words.ts';

const BLANK = { group: { group: '' }, account: { account: '' }, holder: undefined };

interface Props {
  who?: Who;
  groups: Group[];
  /** Whether `if` sets further conditions. */
  isRestricted: boolean;
  onChange: (who?: Who) => void;
}

export function WhoFields({ who, groups, isRestricted, onChange }: Props): ReactNode {
  const kind = who?.group !== undefined ? 'group' : who?.account !== undefined ? 'account' : 'holder';
  const manager = groups.find(({ name }) => name === who?.group)?.manager;
  return (
    <>
      <Choice label="Who may come in" value={kind} onChange={(next) => onChange(BLANK[next])}
        options={[['group', 'A group'], ['account', 'One person'], ['holder', 'Any holder']]} />
      {who?.group !== undefined && (
        <Select label="Group" value={who.group} onChange={(group) => onChange({ group })}
          hint={groups.length === 0 && 'There are no groups yet. Make one under Groups.'}
          options={groups.map(({ name, size }) => [name, `${isolated(name)} (${counted(size, 'member')})`])} />
      )}
      {manager && <div className="row"><small className="grow">Its members are chosen by</small><Person address={manager} /></div>}
      {who?.account !== undefined && (
        <AddressField label="Person" value={who.account} onChange={(account) => onChange({ account })} />
      )}
      {kind === 'holder' && <small>{isRestricted ? 'A holder must still meet the conditions under “Only if”.' : 'Whoever it is passed on to can come in.'}</small>}
    </>
  );
}
