import type { Address, Policy } from '@tokoin/sdk';
import { CalendarClock, DoorOpen, Forward, ListChecks, LockKeyhole, MapPin, Repeat, ScanLine, Timer, UserRound } from 'lucide-react';
import type { ReactNode } from 'react';

import { useNames } from '../state/contacts.ts';
import { capital, doorName, isolated } from '../ui/words.ts';
import { type Outline, type Part, plainParts } from './plain.ts';

const TOPICS = {
  what: ['What', DoorOpen],
  who: ['Who', UserRound],
  when: ['When', CalendarClock],
  where: ['Where', MapPin],
  if: ['Only if', ListChecks],
  sealed: ['Who, when and where', LockKeyhole],
  presence: ['At the door', ScanLine],
  how: ['How', Timer],
  uses: ['Good for', Repeat],
  transfers: ['Transfers', Forward],
} as const;

const OPERATORS = { all: 'All of these', any: 'Any one of these', not: 'Not this' };

function Conditions({ outline }: { outline: Outline }): ReactNode {
  if (typeof outline === 'string') return capital(outline);
  return <>{OPERATORS[outline.operator]}:<ul className="conditions">{outline.operands.map((each, index) => <li key={index}><Conditions outline={each} /></li>)}</ul></>;
}

interface Props {
  policy: Policy;
  uses: number | undefined;
}

export const PolicyWords = (props: Props): ReactNode => <PolicyFacts {...props} nameOf={useNames()} />;

export function PolicyFacts({ policy, uses, nameOf, without = [] }: Props & { nameOf: (address: Address) => string; without?: Part['key'][] }): ReactNode {
  const what: Part = { key: 'what', text: `${isolated(capital(policy.action))}: ${isolated(doorName(policy.resource))}` };
  return (
    <ul className="facts">
      {[what, ...plainParts(policy, uses, nameOf)].filter(({ key }) => !without.includes(key)).map(({ key, text, outline = text }, index) => {
        const [label, Icon] = TOPICS[key];
        return <li key={index}><Icon /><div className="grow"><small>{label}</small><Conditions outline={outline} /></div></li>;
      })}
    </ul>
  );
}
