import type { ListedTokoin, TokoinId } from '@tokoin/sdk';
import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';

import { counted, doorName, isolated } from '../../ui/words.ts';
import { Label } from '../tokoin/Label.tsx';
import { TokoinCard, useWhereabouts } from '../tokoin/TokoinCard.tsx';

export type Entry = [ListedTokoin, ...ListedTokoin[]];

/** One entry for the tokoins of an invitation that are with one holder, and one for each other tokoin. */
export function entriesOf(tokoins: ListedTokoin[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const tokoin of tokoins) {
    const key = `${tokoin.invitation ?? tokoin.id} ${tokoin.holder}`;
    entries.set(key, [tokoin, ...(entries.get(key) ?? [])]);
  }
  return [...entries.values()];
}

function InvitationCard({ id, entry }: { id: TokoinId; entry: Entry }): ReactNode {
  return (
    <li className="card tokoin">
      <div className="row">
        <span className="badge"><Mail /></span>
        <div className="grow"><h2><a href={`#/invitation/${id}`}>Invitation to {counted(entry.length, 'door')}</a></h2><small>{useWhereabouts(entry[0])}</small></div>
      </div>
      <Label id={id} />
      <p className="grow">{entry.map(({ policy }) => isolated(doorName(policy.resource))).join(', ')}</p>
    </li>
  );
}

export function EntryCard({ entry }: { entry: Entry }): ReactNode {
  const [first] = entry;
  return first.invitation && entry.length > 1 ? <InvitationCard id={first.invitation} entry={entry} /> : <TokoinCard tokoin={first} />;
}
