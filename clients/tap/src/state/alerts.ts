/**
 * Visits that went wrong at the doors that this account owns or manages, the verdicts of tokoins that it passed on, and revocations of those that
 * it held. Stored cursors also find those from while TAP was closed.
 */
import type { Address, AuditEntry, DoorNotice, Millis, Severity, TokoinId } from '@tokoin/sdk';

import { ALERT_KINDS, doorName, isolated } from '../ui/words.ts';
import { useOwn } from './own.ts';

export const MAX_ALERTS = 200;

export interface Alert {
  /** `TOKOIN/VISIT`, and for a door's notice also `/KIND`. */
  id: string;
  tokoin: TokoinId;
  time: Millis;
  kind: keyof typeof ALERT_KINDS;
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
  /** At a door that this account manages for its owner. */
  isManaged?: true;
}

/** Of a tokoin that this account held, and somebody else owns. */
export type Revocation = Pick<Alert, 'tokoin' | 'time' | 'seen'> & { door: string };

export interface Log {
  cursor: number;
  /** The cursor for each owner whose doors this account manages. */
  managed?: Record<Address, number>;
  alerts: Alert[];
  revocations?: Revocation[];
}

/** Each follows a scope of its own, since a cursor means nothing in another: `alerts` the account, `passed` all it has held. */
export type Book = 'alerts' | 'passed';

export const REVOKED = 'A tokoin that you held was revoked';

export const EMPTY: Log = { cursor: 0, alerts: [] };

const isOwnedBy = (address: Address, { tokoin }: { tokoin: TokoinId }) => tokoin.startsWith(`${address}/`);

export const isTrouble = ({ kind }: Pick<Alert, 'kind'>): boolean => ALERT_KINDS[kind].tone === 'bad';

export const headline = (alert: Alert, address: Address): string =>
  alert.isManaged ? 'Alert at a door that you manage' : isOwnedBy(address, alert) ? 'Alert at your door' : 'Alert on a tokoin that you passed on';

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
export function revocationOf(entry: AuditEntry, { revocations = [] }: Log, address: Address): Revocation | undefined {
  const { event, tokoin, time, resource: door } = entry;
  const isNews = event.startsWith('revoked') && !isOwnedBy(address, entry) && !revocations.some((each) => each.tokoin === tokoin);
  return isNews ? { tokoin, time, door, seen: false } : undefined;
}

/** No entry is in both books. A verdict that is no trouble asks for no attention, so it counts as seen. */
export function alertOf(entry: AuditEntry, book: Book, address: Address, { alerts }: Log): Alert | undefined {
  if (entry.event !== 'alerted' && entry.event !== 'attested' && entry.event !== 'unattested') return undefined;
  const kind = entry.event === 'alerted' ? entry.violation : entry.event === 'attested' ? entry.verdict : entry.event;
  const { tokoin, visit, time, resource: door, subject } = entry;
  const severity = 'severity' in entry ? entry.severity : null;
  const changes = entry.event === 'unattested' ? undefined : entry.changes;
  const reach = entry.event === 'attested' && entry.passage && { passage: entry.passage.text, isUnentered: entry.reached !== 'entered' };
  const alert = { id: `${tokoin}/${visit}`, tokoin, time, kind, severity, seen: !isTrouble({ kind }), door, subject, changes, ...reach };
  // A late verdict, also a good one, takes the place of "no verdict".
  const earlier = alerts.find(({ id }) => id === alert.id);
  // A later alert does not hide a trespass. Only the verdict takes its place.
  if (entry.event === 'alerted' && earlier?.kind === 'over-privileged' && kind !== earlier.kind) return undefined;
  const isNotable = isTrouble(alert) || earlier !== undefined;
  const isKept = isOwnedBy(address, alert) ? book === 'alerts' && isNotable : book === 'passed' && subject !== address;
  return isKept ? alert : undefined;
}

/** A door that is locked again raises no alert, but says so on those of its visit. */
export function withNotice(alerts: Alert[], { tokoin, visit, incident: kind, time, resource: door, subject }: DoorNotice, isManaged?: true): Alert[] {
  const id = `${tokoin}/${visit}/${kind}`;
  if (kind !== 'secured') return withAlert(alerts, { id, tokoin, time, kind, severity: null, seen: false, door, subject, isManaged });
  const isEnded = (alert: Alert) => alert.id.startsWith(`${tokoin}/${visit}/`) && alert.time <= time && !alert.passage;
  return alerts.some(isEnded) ? alerts.map((alert) => (isEnded(alert) ? { ...alert, passage: ALERT_KINDS.secured.title } : alert)) : alerts;
}

/** Who it was, and where. */
export const partiesText = ({ door, subject }: Alert, nameOf: (address: Address) => string): string | undefined =>
  door && subject && `${isolated(doorName(door))}, visited by ${isolated(nameOf(subject))}`;

/** One alert a visit. It is raised again only if it says something new. Good verdicts push out only their own kind. */
export function withAlert(alerts: Alert[], alert: Alert): Alert[] {
  if (alerts.some(({ id, kind, severity }) => id === alert.id && kind === alert.kind && severity === alert.severity)) return alerts;
  const all = [alert, ...alerts.filter(({ id }) => id !== alert.id)];
  const surplus = all.filter((each) => isTrouble(each) === isTrouble(alert)).slice(MAX_ALERTS);
  return all.filter((each) => !surplus.includes(each));
}
