/** Visits to this owner's doors that went wrong. A stored cursor also finds those from while TAP was closed. */
import type { Address, Client, Entry, Millis, Severity, TokoinId } from '@tokoin/sdk';
import { useEffect, useEffectEvent } from 'react';

import { doorName, isolated, OUTCOMES } from '../ui/words.ts';
import { useNames } from './contacts.ts';
import { read, useStored, writeOrHold } from './stored.ts';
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
}

interface Log {
  cursor: number;
  alerts: Alert[];
}

const EMPTY: Log = { cursor: 0, alerts: [] };

function useLogName(): string {
  const { chain, identity } = useWallet();
  return `alerts.${chain?.genesis}.${identity.address}`;
}

export function useAlerts(): { alerts: Alert[]; markSeen: (id?: string) => void } {
  const name = useLogName();
  const { alerts } = useStored<Log>(name) ?? EMPTY;
  const markSeen = (id?: string) => {
    const log = read<Log>(name) ?? EMPTY;
    writeOrHold(name, { ...log, alerts: log.alerts.map((alert) => ((id ?? alert.id) === alert.id ? { ...alert, seen: true } : alert)) });
  };
  return { alerts, markSeen };
}

function alertOf(entry: Entry): Alert | undefined {
  if (entry.event !== 'alerted' && entry.event !== 'attested' && entry.event !== 'unattested') return undefined;
  const kind = entry.event === 'alerted' ? entry.violation : entry.event === 'attested' ? entry.verdict : entry.event;
  if (kind === 'success' || kind === 'not-opened') return undefined;
  const { tokoin, visit, time } = entry;
  return { id: `${tokoin}/${visit}`, tokoin, time, kind, severity: 'severity' in entry ? entry.severity : null, seen: false };
}

/** The door and the subject of an alert's visit. The tokoin may have another of each by now. */
async function partiesOf(chain: Client, { id, tokoin }: Alert): Promise<Pick<Alert, 'door' | 'subject'>> {
  const trail = await chain.audit(tokoin);
  const presented = trail.find(({ entry }) => `${tokoin}/${entry}` === id);
  if (presented?.event !== 'presented') throw new Error('the node does not have the visit yet');
  return { door: trail.slice(0, presented.entry).findLast((entry) => 'policy' in entry)?.policy.resource, subject: presented.subject };
}

/** Who it was, and where. */
export const partiesText = ({ door, subject }: Alert, nameOf: (address: Address) => string): string | undefined =>
  door && subject && `${isolated(doorName(door))}, visited by ${isolated(nameOf(subject))}`;

/** One alert a visit. It is raised again only if it says something new. */
function withAlert(alerts: Alert[], alert: Alert): Alert[] {
  const isKnown = alerts.some(({ id, kind, severity }) => id === alert.id && kind === alert.kind && severity === alert.severity);
  return isKnown ? alerts : [alert, ...alerts.filter(({ id }) => id !== alert.id)].slice(0, MAX_ALERTS);
}

function notify({ id, kind, time }: Alert, parties: string | undefined): void {
  if (!('Notification' in window) || Notification.permission !== 'granted' || Date.now() - time > NOTIFY_WITHIN_MS) return;
  const options = { body: [OUTCOMES[kind].title, parties].join('\n'), tag: id, icon: './icon-192.png' };
  navigator.serviceWorker.ready.then((worker) => worker.showNotification('Alert at your door', options)).catch(console.warn);
}

export function useAlertWatch(): void {
  const { chain, identity: { address }, tokoins } = useWallet();
  const [name, nameOf] = [useLogName(), useNames()];
  const tell = useEffectEvent((alert: Alert) => notify(alert, partiesText(alert, nameOf)));
  // Start only once the list is there. A long past must not hold up the list.
  const mayStart = tokoins.value !== undefined || tokoins.error !== undefined;

  useEffect(() => {
    if (!chain || !mayStart) return;
    const log = () => read<Log>(name) ?? EMPTY;
    let { cursor } = log();
    const onEntry = async (entry: Entry, next: number) => {
      const bare = entry.tokoin.startsWith(`${address}/`) && next > log().cursor && alertOf(entry);
      const alert = bare && { ...bare, ...(await partiesOf(chain, bare)) };
      // Move the cursor only now. Otherwise it could be saved past an alert that is still being read.
      cursor = next;
      if (!alert || next <= log().cursor) return;
      const [before, alerts] = [log().alerts, withAlert(log().alerts, alert)];
      writeOrHold(name, { cursor, alerts });
      if (alerts !== before) tell(alert);
    };
    const stop = chain.watch({ account: address }, onEntry, { from: cursor });
    const timer = setInterval(() => cursor > log().cursor && writeOrHold(name, { ...log(), cursor }), SAVE_MS);
    return () => {
      stop();
      clearInterval(timer);
    };
  }, [chain, address, name, mayStart]);
}
