import { type Client, type DoorVisit, historyCsv } from '@tokoin/sdk';
import { CalendarX, Download } from 'lucide-react';
import { type ReactNode, useCallback, useEffect } from 'react';

import { useContacts } from '../../state/contacts.ts';
import { useLabels } from '../../state/labels.ts';
import { useRemembered } from '../../state/own.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { daysAgo, midnight } from '../../ui/days.ts';
import { download } from '../../ui/download.ts';
import { Field } from '../../ui/forms.tsx';
import { useNewest } from '../../ui/newest.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { Person } from '../../ui/people.tsx';
import { useScrollPlace } from '../../ui/scroll.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { clockText, counted, dayText, doorName, INCIDENTS, isolated, numberOf, OUTCOMES, outcomeTitle, ownZone, sentence, STATES, timeText, zoneText } from '../../ui/words.ts';
import { Label } from '../tokoin/Label.tsx';
import { ChangedBefore } from '../tokoin/Terms.tsx';

const FIRST_DAYS = 30;

function Row({ visit }: { visit: DoorVisit }): ReactNode {
  const { tokoin, subject, out, verdict, severity, late, passage, notices, changes } = visit;
  const { title, tone } = verdict === 'open' ? STATES['in-use'] : { ...OUTCOMES[verdict], title: outcomeTitle(verdict, severity) };
  const left = out !== null && (dayText(out) === dayText(visit.in) ? clockText(out) : timeText(out));
  return (
    <li className="visit stack tight">
      <div className="row wrap"><Person address={subject} /><span className={`pill ${tone}`}>{title}</span></div>
      <p>{verdict === 'not-opened' ? `At ${clockText(visit.in)}.` : `In ${clockText(visit.in)}${left ? `, out ${left}` : ''}. ${passage ? sentence(passage.text) : ''}`}{late && ' The verdict came late.'}</p>
      {notices.map((notice, index) => <p key={index} data-tone={INCIDENTS[notice].tone}>{INCIDENTS[notice].title}.</p>)}
      <ChangedBefore changes={changes} />
      <div className="row wrap"><a href={`#/tokoin/${tokoin}`}>Tokoin {numberOf(tokoin)}</a><Label id={tokoin} /></div>
    </li>
  );
}

/** Without the mark, a spreadsheet may not take it for UTF-8. */
const save = (name: string, csv: string) => download(name, 'text/csv', `\ufeff${csv}`);

function Days({ resource, visits }: { resource: string; visits: DoorVisit[] }): ReactNode {
  const [names, { labels }, { shown, more }] = [useContacts(), useLabels(), useNewest(visits, 'Show earlier visits', `visits/${resource}`)];
  useScrollPlace(`visits/${resource}`);
  if (visits.length === 0) return <Empty icon={<CalendarX />} title="No visits">This door had none on these days.</Empty>;
  const days = new Map<string, DoorVisit[]>();
  for (const visit of shown.toReversed()) days.set(dayText(visit.in), [...(days.get(dayText(visit.in)) ?? []), visit]);
  return (
    <>
      <div className="row spread">
        <small className="grow">{counted(visits.length, 'visit')}, in {zoneText(ownZone())}</small>
        <button type="button" onClick={() => save(`${resource}-visits.csv`, historyCsv(visits, { names, labels }))}><Download />Download CSV</button>
      </div>
      {[...days].map(([day, its]) => (
        <Card key={day} title={day}>
          <ul aria-label={day}>{its.map((visit) => <Row key={`${visit.tokoin}/${visit.visit}`} visit={visit} />)}</ul>
        </Card>
      ))}
      {more}
    </>
  );
}

function Period({ resource, firstDay, lastDay }: { resource: string; firstDay: string; lastDay: string }): ReactNode {
  const { chain, identity: { address: owner } } = useWallet();
  const query = useQuery(useCallback(
    (client: Client) => client.history({ owner, resource }, { from: midnight(firstDay), until: midnight(lastDay, 1) }),
    [owner, resource, firstDay, lastDay],
  ));
  const { reload } = query;
  // The query says if there is no such door.
  useEffect(() => chain?.watch({ owner, resource }, (entry) => 'visit' in entry && reload(), { onError: () => {} }), [chain, owner, resource, reload]);
  return <Loaded query={query} what="the visits">{(visits) => <Days resource={resource} visits={visits} />}</Loaded>;
}

export function Visits({ resource }: { resource: string }): ReactNode {
  const { now } = useWallet();
  const [firstDay = daysAgo(FIRST_DAYS, now()), setFirstDay] = useRemembered<string>(`first-day/${resource}`);
  const [lastDay = '', setLastDay] = useRemembered<string>(`last-day/${resource}`);
  return (
    <Page title={`Visits to ${isolated(doorName(resource))}`} back="#/doors" lead="In and out are when the chain recorded the unlock and the verdict.">
      <div className="pair narrow">
        <Field label="From" type="date" required={false} max="9999-12-29" value={firstDay} onChange={setFirstDay} />
        <Field label="To" type="date" required={false} max="9999-12-29" value={lastDay} onChange={setLastDay} />
      </div>
      <Period key={`${firstDay}/${lastDay}`} resource={resource} firstDay={firstDay} lastDay={lastDay} />
    </Page>
  );
}
