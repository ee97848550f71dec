import { BellRing, ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { type Alert, headline, partiesText, REVOKED, useAlerts, useRevocations } from '../state/alerts.ts';
import { useNames } from '../state/contacts.ts';
import { useWallet } from '../state/wallet.tsx';
import { Page } from '../ui/Page.tsx';
import { useScrollPlace } from '../ui/scroll.ts';
import { Empty, Loaded, Notice, TONE_ICONS } from '../ui/states.tsx';
import { ALERT_KINDS, CHANGED_BEFORE, counted, doorName, isolated, numberOf, outcomeTitle, sentence, timeText } from '../ui/words.ts';
import { Label } from './tokoin/Label.tsx';
import { ChangedBefore } from './tokoin/Terms.tsx';

function Particulars({ alert }: { alert: Alert }): ReactNode {
  return [partiesText(alert, useNames()), timeText(alert.time)].filter(Boolean).join(', ');
}

export function AlertBanner(): ReactNode {
  const [{ unseen: [alert] }, { identity }] = [useAlerts(), useWallet()];
  return alert && (
    <Notice tone="bad" title={headline(alert, identity.address)} action={<a className="button" href="#/alerts">See</a>}>
      {outcomeTitle(alert.kind, alert.severity)}. <Particulars alert={alert} />{alert.changes?.length ? `. ${CHANGED_BEFORE}` : ''}
    </Notice>
  );
}

export function RevocationNotice(): ReactNode {
  const { unseen: [newest, ...others], markSeen } = useRevocations();
  if (!newest) return null;
  const { tokoin, door, time } = newest;
  const actions = (
    <div className="row">
      <a className="button" href={others.length > 0 ? '#/list/ended' : `#/tokoin/${tokoin}`} onClick={markSeen}>Look</a>
      <button type="button" onClick={markSeen}>Got it</button>
    </div>
  );
  return (
    <Notice tone="warn" title={REVOKED} action={actions}>
      {isolated(doorName(door))} {numberOf(tokoin)} no longer lets you in, as of {timeText(time)}.{others.length > 0 && ` Before that, you lost ${counted(others.length, 'other')}.`}
    </Notice>
  );
}

function NotifyMe(): ReactNode {
  const [permission, setPermission] = useState('Notification' in window ? Notification.permission : 'denied');
  return permission === 'default' && (
    <div className="stack start">
      <button type="button" onClick={() => void Notification.requestPermission().then(setPermission)}><BellRing />Notify me while TAP is open</button>
    </div>
  );
}

function AlertCard({ alert, isOwn, onOpen }: { alert: Alert; isOwn?: boolean; onOpen: () => void }): ReactNode {
  const { id, tokoin, kind, severity, seen, passage, isUnentered, changes } = alert;
  const tone = kind === 'success' && isUnentered ? 'plain' : ALERT_KINDS[kind].tone;
  return (
    <li className="card">
      <div className="row">
        <span className={`badge ${tone}`}>{TONE_ICONS[tone]}</span>
        <div className="grow"><h2>{outcomeTitle(kind, severity)}</h2><small><Particulars alert={alert} /></small></div>
        {!seen && <span className="pill bad">New</span>}
      </div>
      {passage && <p>{sentence(passage)}</p>}
      <ChangedBefore changes={changes} />
      <Label id={tokoin} />
      <div className="actions">
        {isOwn && <a className="button primary" href={`#/evidence/${id}`} onClick={onOpen}>Open the evidence</a>}
        <a className="button" href={`#/tokoin/${tokoin}`} onClick={onOpen}>Tokoin {numberOf(tokoin)}</a>
      </div>
    </li>
  );
}

export function Alerts(): ReactNode {
  const [{ alerts, passed, unseen, markSeen }, { tokoins }] = [useAlerts(), useWallet()];
  useScrollPlace('alerts');
  const action = unseen.length > 0 && <button type="button" onClick={() => markSeen()}>Mark all as seen</button>;
  return (
    <Page title="Alerts" action={action}>
      {alerts.length + passed.length === 0 && (
        <Loaded query={tokoins} what="your alerts">
          {() => <Empty icon={<ShieldCheck />} title="No alerts">If a visitor leaves their zone or stays too long, or a door does not lock, you will see it here.</Empty>}
        </Loaded>
      )}
      {alerts.length > 0 && (
        <ul className="cards" aria-label="Alerts">
          {alerts.map((alert) => <AlertCard key={alert.id} alert={alert} isOwn onOpen={() => markSeen(alert.id)} />)}
        </ul>
      )}
      {passed.length > 0 && (
        <>
          <h2>Tokoins that you passed on</h2>
          <ul className="cards" aria-label="Passed on">
            {passed.map((alert) => <AlertCard key={alert.id} alert={alert} onOpen={() => markSeen(alert.id)} />)}
          </ul>
        </>
      )}
      <NotifyMe />
    </Page>
  );
}
