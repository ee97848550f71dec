import type { ListedTokoin, Tokoin } from '@tokoin/sdk';
import { CalendarSync, KeyRound, LockKeyhole, Package } from 'lucide-react';
import type { ReactNode } from 'react';

import { isWeekly } from '../../policy/clauses.ts';
import { plainParts } from '../../policy/plain.ts';
import { isUnread } from '../../policy/sealed.ts';
import { useNames } from '../../state/contacts.ts';
import { hasEnded } from '../../state/over.ts';
import { useWallet } from '../../state/wallet.tsx';
import { isolated, OUTCOMES, STATES, timeText, titleOf } from '../../ui/words.ts';
import { Label } from './Label.tsx';
import { RedeemButton } from './Redeem.tsx';
import { Stranded } from './Terms.tsx';

export function StatePill({ tokoin: { state, revoked, stranded } }: { tokoin: Tokoin }): ReactNode {
  const { title, tone } = state === 'held' && stranded !== null ? { title: 'Cannot open', tone: 'warn' } : STATES[state];
  return <span className={`pill ${tone}`}>{title}{revoked && state !== 'revoked' && ', revoked'}</span>;
}

export function useWhereabouts(tokoin: Tokoin): string {
  const [{ owner, holder }, nameOf, { address }] = [tokoin, useNames(), useWallet().identity];
  const from = owner === address ? '' : ` · owned by ${isolated(nameOf(owner))}`;
  return `${hasEnded(tokoin) ? 'Last held' : 'Held'} by ${isolated(nameOf(holder))}${from}`;
}

/** For a holder whom the rules do not let in, such as one who has been taken out of its group. */
export function NotAdmitted({ tokoin: { roles, state, stranded, opening } }: { tokoin: ListedTokoin }): ReactNode {
  const isBarred = roles.includes('held') && !roles.includes('owned') && state === 'held' && stranded === null && opening === null;
  return isBarred && <p data-tone="warn">Its rules do not let you in. You can give it back.</p>;
}

/** Each kind of verdict that its visits got, and how often. */
function Verdicts({ verdicts = [] }: Pick<Tokoin, 'verdicts'>): ReactNode {
  return verdicts.length > 0 && (
    <div className="row wrap" role="group" aria-label="Verdicts">
      {[...new Set(verdicts)].map((kind) => {
        const [{ title, tone }, count] = [OUTCOMES[kind], verdicts.filter((each) => each === kind).length];
        return <span key={kind} className={`pill ${tone}`}>{title}{count > 1 && `, ${count.toLocaleString()} times`}</span>;
      })}
    </div>
  );
}

export function TokoinCard({ tokoin, action }: { tokoin: ListedTokoin; action?: ReactNode }): ReactNode {
  const { id, policy, opening, usesLeft, roles, state, stranded } = tokoin;
  const Icon = isUnread(policy) ? LockKeyhole : policy.stayIn !== null ? Package : isWeekly(policy.file.when) ? CalendarSync : KeyRound;
  const parts = plainParts(policy, hasEnded(tokoin) ? undefined : usesLeft, useNames());
  const [whereabouts, { now }] = [useWhereabouts(tokoin), useWallet()];
  const mayRedeem = opening !== null || (roles.includes('held') && !hasEnded(tokoin) && state !== 'held');
  return (
    <li className="card tokoin">
      <div className="row">
        <span className="badge"><Icon /></span>
        <div className="grow"><h2><a href={`#/tokoin/${id}`}>{titleOf(tokoin)}</a></h2><small>{whereabouts}</small></div>
        <StatePill tokoin={tokoin} />
      </div>
      <Label id={id} />
      <p className="grow">{parts.map(({ text }) => `${text}.`).join(' ')}</p>
      <Verdicts verdicts={tokoin.verdicts} />
      {stranded !== null && <Stranded reason={stranded} />}
      {opening && !isUnread(policy) && opening.from > now() && <small>Opens {timeText(opening.from)}, your time.</small>}
      <NotAdmitted tokoin={tokoin} />
      {action ?? (mayRedeem && <RedeemButton tokoin={tokoin} />)}
    </li>
  );
}
