/** Follows the chain for alerts, and stores each with the cursor after it. */
import { type AuditEntry, type DoorNotice, type Mandate, RefusedError } from '@tokoin/sdk';
import { type ReactNode, useEffect, useEffectEvent } from 'react';

import { ALERT_KINDS, CHANGED_BEFORE, doorName } from '../ui/words.ts';
import { type Alert, alertOf, type Book, EMPTY, headline, isTrouble, type Log, MAX_ALERTS, partiesText, revocationOf, REVOKED, withAlert, withNotice } from './alerts.ts';
import { useNames } from './contacts.ts';
import { useManaged } from './mandates.ts';
import { useOwn } from './own.ts';
import { useWallet } from './wallet.tsx';

const SAVE_MS = 1000;
const NOTIFY_WITHIN_MS = 600_000;

function notify(title: string, tag: string, age: number, lines: unknown[]): void {
  if (!('Notification' in window) || Notification.permission !== 'granted' || age > NOTIFY_WITHIN_MS) return;
  const options = { body: lines.filter(Boolean).join('\n'), tag, icon: './icon-192.png' };
  navigator.serviceWorker.ready.then((worker) => worker.showNotification(title, options)).catch(console.warn);
}

/** With a `mandate`, it follows that owner's account and keeps only what happens at the mandate's doors. */
function Watch({ book, mandate }: { book: Book; mandate?: Mandate }): ReactNode {
  const { chain, status, identity: { address }, tokoins, now } = useWallet();
  const [[, { read: log, writeOrHold }], nameOf] = [useOwn(book, EMPTY), useNames()];
  const [owner, isManaged] = [mandate?.owner ?? address, mandate && (true as const)];
  const isWatched = (door: string) => mandate?.doors.includes(door) ?? true;

  const stored = useEffectEvent(() => (isManaged ? (log().managed?.[owner] ?? 0) : log().cursor));
  const save = useEffectEvent((cursor: number, change: Partial<Log> = {}) => {
    writeOrHold({ ...log(), ...change, ...(isManaged ? { managed: { ...log().managed, [owner]: cursor } } : { cursor }) });
  });
  const tell = (alert: Alert) =>
    notify(headline(alert, address), alert.id, now() - alert.time, [ALERT_KINDS[alert.kind].title, partiesText(alert, nameOf), alert.changes?.length && CHANGED_BEFORE]);

  const onEntry = useEffectEvent((entry: AuditEntry, cursor: number) => {
    const revocation = book === 'alerts' && !isManaged && revocationOf(entry, log(), address);
    if (revocation) {
      save(cursor, { revocations: [revocation, ...(log().revocations ?? [])].slice(0, MAX_ALERTS) });
      notify(REVOKED, entry.tokoin, now() - entry.time, [doorName(entry.resource)]);
    }
    const found = isWatched(entry.resource) && alertOf(entry, book, owner, log());
    if (!found) return;
    const [before, alert] = [log().alerts, { ...found, isManaged }];
    const alerts = withAlert(before, alert);
    save(cursor, { alerts });
    if (alerts !== before && isTrouble(alert)) tell(alert);
  });
  const onNotice = useEffectEvent((notice: DoorNotice) => {
    const [before, alerts] = [log().alerts, withNotice(log().alerts, notice, isManaged)];
    if (alerts === before || !isWatched(notice.resource)) return;
    writeOrHold({ ...log(), alerts });
    if (alerts[0] && notice.incident !== 'secured') tell(alerts[0]);
  });

  // Start only once the list is there. A long past must not hold up the list.
  const mayStart = status === 'online' && (tokoins.value !== undefined || tokoins.error !== undefined);
  useEffect(() => {
    if (!chain || !mayStart) return;
    let cursor = stored();
    const take = (entry: AuditEntry, next: number) => {
      cursor = next;
      if (next > stored()) onEntry(entry, next);
    };
    // Do without a scope that the node lacks, until the next connection.
    const onError = (error: Error) => (error instanceof RefusedError && error.code === 'OldNode' ? stop() : console.warn(error));
    const stop = chain.watch(book === 'alerts' ? { account: owner } : { held: owner }, take, { from: cursor, onError });
    const stopNotices = book === 'alerts' ? chain.watchNotices(owner, (notice) => onNotice(notice), { onError: console.warn }) : undefined;
    const timer = setInterval(() => cursor > stored() && save(cursor), SAVE_MS);
    return () => {
      stop();
      stopNotices?.();
      clearInterval(timer);
    };
  }, [chain, owner, book, log, mayStart]);
  return null;
}

export function AlertWatches(): ReactNode {
  return (
    <>
      <Watch book="alerts" />
      <Watch book="passed" />
      {useManaged().map((mandate) => <Watch key={mandate.owner} book="alerts" mandate={mandate} />)}
    </>
  );
}
