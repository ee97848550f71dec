import type { Client, Consequence, Hex } from '@tokoin/sdk';
import { type ReactNode, useCallback } from 'react';

import { useNames } from '../../state/contacts.ts';
import { useRepeated } from '../../state/query.ts';
import { useQuery } from '../../state/wallet.tsx';
import { Loaded, Notice } from '../../ui/states.tsx';
import { counted, isolated, numberOf, plainly } from '../../ui/words.ts';
import { Label } from '../tokoin/Label.tsx';

const MAX_SHOWN = 50;
const VISIT_MS = 3000;

/** The gravest first. */
const FATES = {
  ended: { title: 'Ends', tone: 'bad', summary: 'will end' },
  stranded: { title: 'Cannot open', tone: 'warn', summary: 'will no longer open' },
  changed: { title: 'New terms', tone: 'plain', summary: 'will open on new terms' },
} as const;

function Row({ consequence: { tokoin, holder, fate, reason, inUse } }: { consequence: Consequence }): ReactNode {
  const nameOf = useNames();
  return (
    <li>
      <div className="grow">
        <strong>{numberOf(tokoin)}</strong>, with {isolated(nameOf(holder))}{inUse && ', who may be inside now'}
        <Label id={tokoin} />
        {reason !== null && <small>{plainly(reason, nameOf)}</small>}
      </div>
      <span className={`pill ${FATES[fate].tone}`}>{FATES[fate].title}</span>
    </li>
  );
}

function Listed({ all }: { all: Consequence[] }): ReactNode {
  if (all.length === 0) return <Notice tone="plain">No tokoin is affected.</Notice>;
  const byFate = Object.entries(FATES).map(([fate, { summary }]) => ({ summary, some: all.filter((each) => each.fate === fate) }));
  return (
    <>
      <Notice tone="warn">{byFate.flatMap(({ summary, some }) => (some.length > 0 ? `${counted(some.length, 'tokoin')} ${summary}.` : [])).join(' ')}</Notice>
      <ul className="rows scrolling" aria-label="Affected tokoins" tabIndex={0}>
        {byFate.flatMap(({ some }) => some).slice(0, MAX_SHOWN).map((each) => <Row key={each.tokoin} consequence={each} />)}
      </ul>
      {all.length > MAX_SHOWN && <small>And {(all.length - MAX_SHOWN).toLocaleString()} more.</small>}
    </>
  );
}

/** The tokoins that a change of a door ends, strands or changes. `ask` must come from `useCallback`. */
export function Affected({ ask }: { ask: (chain: Client) => Promise<Consequence[]> }): ReactNode {
  return <Loaded query={useQuery(ask)} what="its tokoins">{(all) => <Listed all={all} />}</Loaded>;
}

/** Warns of a visit at a device that is about to be retired, also of one that starts while the owner hesitates. */
export function Inside({ device, isKept }: { device: Hex; isKept?: boolean }): ReactNode {
  const [nameOf, { value: visit }] = [useNames(), useRepeated(useQuery(useCallback((chain: Client) => chain.visit(device), [device])), VISIT_MS)];
  return visit?.claimed && (
    <Notice tone="bad" title="Somebody may be inside">
      A visit by {isolated(nameOf(visit.subject))} is under way. The controller will lock the door and go on watching. Leave it running until the visit is
      over, and you still get {isKept ? 'its verdict, marked as late,' : 'any alert, the verdict'} and the evidence.
      {isKept && ' Until then the visit shows as having no verdict, and raises no alert.'}
    </Notice>
  );
}
