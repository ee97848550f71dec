/**
 * Visits to this owner's doors that went wrong, the verdicts of tokoins that it passed on, and revocations of those that
 * it held. Stored cursors also find those from while TAP was closed.
 */
import { type Address, type AuditEntry, type Millis, RefusedError, type Severity, type TokoinId } from '@tokoin/sdk';
import { useEffect, useEffectEvent } from 'react';

import { CHANGED_BEFORE, doorName, isolated, OUTCOMES } from '../ui/words.ts';
import { useNames } from './contacts.ts';
import { useOwn } from './own.ts';
import { useWallet } from './wallet.tsx';

const MAX_ALERTS = 200;
const SAVE_MS = 1000;
const NOTIFY_WITHIN_MS = 600_000;

export interface Alert {
  /** `TOKOIN/VISIT`. */
  id: string;
  tokoin: TokoinId;
  time: Millis;
  kind: keyof typeof OUTCOMES;
  severity: Severity | null;
  seen: boolean;
  /** An alert that the first release stored has neither. */
  door?: string;
  subject?: Address;
  /** How far the visit went, in the SDK's words. */
  passage?: string;
  /** Whether the door says that it saw nobody come in. */
  isUnentered?: boolean;
  /** How the door's terms had changed before the visit. */
  changes?: string[];
}

/** Of a tokoin that this account held, and somebody else owns. */
export type Revocation = Pick<Alert, 'tokoin' | 'time' | 'seen'> & { door: string };

interface Log {
  cursor: number;
  alerts: Alert[];
  revocations?: Revocation[];
}

/** Each follows a scope of its own, since a cursor means nothing in another: `alerts` the account, `passed` all it has held. */
type Book = 'alerts' | 'passed';

export const REVOKED = 'A tokoin that you held was revoked';

const EMPTY: Log = { cursor: 0, alerts: [] };

const isOwnedBy = (address: Address, { tokoin }: { tokoin: TokoinId }) => tokoin.startsWith(`${address}/`);

const isTrouble = ({ kind }: Pick<Alert, 'kind'>): boolean => OUTCOMES[kind].tone === 'bad';

export const headline = (alert: Alert, address: Address): string =>
  isOwnedBy(address, alert) ? 'Alert at your door' : 'Alert on a tokoin that you passed on';

export function useAlerts(): { alerts: Alert[]; passed: Alert[]; unseen: Alert[]; markSeen: (id?: string) => void } {
  const [[{ alerts }, own], [{ alerts: passed }, others]] = [useOwn('alerts', EMPTY), useOwn('passed', EMPTY)];
  const markSeen = (id?: string) => {
    for (const { read, writeOrHold } of [own, others]) {
      writeOrHold({ ...read(), alerts: read().alerts.map((alert) => ((id ?? alert.id) === alert.id ? { ...alert, seen: true } : alert)) });
    }
  };
  return { alerts, passed, unseen: [...alerts, ...passed].filter(({ seen }) => !seen), markSeen };
}

/** Those that the user has not seen, the newest first. */
export function useRevocations(): { unseen: Revocation[]; markSeen: () => void } {
  const [{ revocations = [] }, { read, writeOrHold }] = useOwn('alerts', EMPTY);
  const markSeen = () => writeOrHold({ ...read(), revocations: read().revocations?.map((each) => ({ ...each, seen: true })) });
  return { unseen: revocations.filter(({ seen }) => !seen), markSeen };
}

/** Once for each tokoin, although one that is revoked during a visit has two such entries. */
function revocationOf(entry: AuditEntry, { revocations = [] }: Log, address: Address): Revocation | undefined {
  const { event, tokoin, time, resource: door } = entry;
  const isNews = event.startsWith('revoked') && !isOwnedBy(address, entry) && !revocations.some((each) => each.tokoin === tokoin);
  return isNews ? { tokoin, time, door, seen: false } : undefined;
}

/** No entry is in both books. A verdict that is no trouble asks for no attention, so it counts as seen. */
function alertOf(entry: AuditEntry, book: Book, address: Address, { alerts }: Log): Alert | undefined {
  if (entry.event !== 'alerted' && entry.event !== 'attested' && entry.event !== 'unattested') return undefined;
  const kind = entry.event === 'alerted' ? entry.violation : entry.event === 'attested' ? entry.verdict : entry.event;
  const { tokoin, visit, time, resource: door, subject } = entry;
  const severity = 'severity' in entry ? entry.severity : null;
  const changes = entry.event === 'unattested' ? undefined : entry.changes;
  const reach = entry.event === 'attested' && entry.passage && { passage: entry.passage.text, isUnentered: entry.reached !== 'entered' };
  const alert = { id: `${tokoin}/${visit}`, tokoin, time, kind, severity, seen: !isTrouble({ kind }), door, subject, changes, ...reach };
  // A late verdict, also a good one, takes the place of "no verdict".
  const isNotable = isTrouble(alert) || alerts.some(({ id }) => id === alert.id);
  const isKept = isOwnedBy(address, alert) ? book === 'alerts' && isNotable : book === 'passed' && subject !== address;
  return isKept ? alert : undefined;
}

/** Who it was, and where. */
export const partiesText = ({ door, subject }: Alert, nameOf: (address: Address) => string): string | undefined =>
  door && subject && `${isolated(doorName(door))}, visited by ${isolated(nameOf(subject))}`;

/** One alert a visit. It is raised again only if it says something new. Good verdicts push out only their own kind. */
function withAlert(alerts: Alert[], alert: Alert): Alert[] {
  if (alerts.some(({ id, kind, severity }) => id === alert.id && kind === alert.kind && severity === alert.severity)) return alerts;
  const all = [alert, ...alerts.filter(({ id }) => id !== alert.id)];
  const surplus = all.filter((each) => isTrouble(each) === isTrouble(alert)).slice(MAX_ALERTS);
  return all.filter((each) => !surplus.includes(each));
}

function notify(title: string, tag: string, time: Millis, lines: unknown[]): void {
  if (!('Notification' in window) || Notification.permission !== 'granted' || Date.now() - time > NOTIFY_WITHIN_MS) return;
  const options = { body: lines.filter(Boolean).join('\n'), tag, icon: './icon-192.png' };
  navigator.serviceWorker.ready.then((worker) => worker.showNotification(title, options)).catch(console.warn);
}

function useBookWatch(book: Book): void {
  const { chain, status, identity: { address }, tokoins } = useWallet();
  const [[, { read: log, writeOrHold }], nameOf] = [useOwn(book, EMPTY), useNames()];
  const tell = useEffectEvent((alert: Alert) => {
    notify(headline(alert, address), alert.id, alert.time, [OUTCOMES[alert.kind].title, partiesText(alert, nameOf), alert.changes?.length && CHANGED_BEFORE]);
  });
  // Start only once the list is there. A long past must not hold up the list.
  const mayStart = status === 'online' && (tokoins.value !== undefined || tokoins.error !== undefined);

  useEffect(() => {
    if (!chain || !mayStart) return;
    let { cursor } = log();
    const onEntry = (entry: AuditEntry, next: number) => {
      cursor = next;
      if (next <= log().cursor) return;
      const revocation = book === 'alerts' && revocationOf(entry, log(), address);
      if (revocation) {
        writeOrHold({ ...log(), cursor, revocations: [revocation, ...(log().revocations ?? [])].slice(0, MAX_ALERTS) });
        notify(REVOKED, entry.tokoin, entry.time, [doorName(entry.resource)]);
      }
      const alert = alertOf(entry, book, address, log());
      if (!alert) return;
      const [before, alerts] = [log().alerts, withAlert(log().alerts, alert)];
      writeOrHold({ ...log(), cursor, alerts });
      if (alerts !== before && isTrouble(alert)) tell(alert);
    };
    // Do without a scope that the node lacks, until the next connection.
    const onError = (error: Error) => (error instanceof RefusedError && error.code === 'OldNode' ? stop() : console.warn(error));
    const stop = chain.watch(book === 'alerts' ? { account: address } : { held: address }, onEntry, { from: cursor, onError });
    const timer = setInterval(() => cursor > log().cursor && writeOrHold({ ...log(), cursor }), SAVE_MS);
    return () => {
      stop();
      clearInterval(timer);
    };
  }, [chain, address, book, log, writeOrHold, mayStart]);
}

export function useAlertWatch(): void {
  useBookWatch('alerts');
  useBookWatch('passed');
}
