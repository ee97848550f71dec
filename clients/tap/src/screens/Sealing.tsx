/** Lets this key read sealed tokoins, and lets their other readers read them too. */
import { LockKeyhole } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';

import { asksToSign } from '../keys/identity.ts';
import { isUnread } from '../policy/sealed.ts';
import { useAction } from '../state/action.ts';
import { useManaged } from '../state/mandates.ts';
import { useRepeated } from '../state/query.ts';
import { useSend } from '../state/sending.ts';
import { isInDoubt, useAttended, useSent } from '../state/sent.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Failure, Notice, Spinner } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { counted } from '../ui/words.ts';

/** A prompt that comes later than this after its cause would be a surprise. */
const PROMPT_WITHIN_MS = 20_000;
const UNSHARED_MS = 120_000;
/** Lets a run of changes end before TAP looks again. */
const SETTLE_MS = 2000;

const isInView = () => !document.hidden;

/** Publishes the sealing key at once if that needs no prompt, or if it is still `promptUntil`. Otherwise it offers a tap. */
function Publish({ promptUntil }: { promptUntil: number }): ReactNode {
  const { actor: signing, client, identity: { pair }, status } = useWallet();
  const actor = useCallback(() => (pair ? client().as(pair) : signing()), [pair, client, signing]);
  const { value: isDue, reload } = useQuery(useCallback(() => actor().needsPublishing(), [actor]));
  const [{ run, isPending, error }, [isClosed, setIsClosed]] = [useAction(), useState(false)];
  const publish = () => run(() => actor().publishSealingKey().then(() => setIsClosed(true), (cause: Error) => {
    reload();
    throw cause;
  }));
  const hasPrompted = useRef(false);
  const begin = useEffectEvent(() => {
    if (!pair && (hasPrompted.current || Date.now() > promptUntil || document.hidden)) return;
    hasPrompted.current = true;
    publish();
  });
  useEffect(() => void (isDue && status === 'online' && begin()), [isDue, status]);

  if (!isDue || isClosed || (pair && error === undefined)) return null;
  const actions = (
    <div className="row">
      <button type="button" aria-disabled={isPending} onClick={publish}>Confirm</button>
      <button type="button" onClick={() => setIsClosed(true)}>Not now</button>
    </div>
  );
  return (
    <>
      <Notice tone="plain" icon={isPending ? <Spinner /> : <LockKeyhole />} title="Confirm once, to read sealed tokoins" action={actions}>
        Until then, you cannot read the times and places of those that people pass to you.
      </Notice>
      <Failure error={error} />
    </>
  );
}

/** Shares at once if that needs no prompt, and otherwise offers a tap. `readers` changes when a tokoin may have a new one. */
function Share({ readers }: { readers: string }): ReactNode {
  const [{ actor, identity }, send, { run, isPending, error }] = [useWallet(), useSend(), useAction()];
  const { value: ids = [], reload } = useRepeated(useQuery(useCallback(() => actor().unshared(), [actor])), UNSHARED_MS, isInView);
  const seen = useRef(readers);
  useEffect(() => {
    if (seen.current === readers) return;
    const timer = setTimeout(() => {
      seen.current = readers;
      reload();
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [readers, reload]);

  // Wait for the user's own actions. A transaction of TAP's would make void one that is in doubt.
  const isIdle = [useAttended().length === 0, !Object.values(useSent().all).some(isInDoubt)].every(Boolean);
  const due = asksToSign(identity) || !isIdle ? '' : ids.join();
  const shareSilently = useEffectEvent(() => run((signal) => actor().share({ signal }).then(reload)));
  useEffect(() => void (due && shareSilently()), [due]);

  if (ids.length === 0 || (!asksToSign(identity) && error === undefined)) return null;
  const share = async (signal: AbortSignal) => {
    await send({ subject: 'share', what: 'Share sealed tokoins', signal }, (own, options) => own.share(options));
    toast('Shared');
    reload();
  };
  return (
    <>
      <Notice tone="plain" icon={isPending ? <Spinner /> : <LockKeyhole />} title={`Share ${counted(ids.length, 'sealed tokoin')}`}
        action={<button type="button" aria-disabled={isPending} onClick={() => run(share)}>Share</button>}>
        A holder, an owner, a manager or the door has a new key, which cannot read the times and places yet.
      </Notice>
      <Failure error={error} />
    </>
  );
}

/** Counts from signing in, or from when TAP sees that the account is enrolled or this key is added. */
function PublishSoon({ from }: { from: number | undefined }): ReactNode {
  const [now] = useState(Date.now);
  return <Publish promptUntil={(from ?? now) + PROMPT_WITHIN_MS} />;
}

export function SealingNotices(): ReactNode {
  const [{ identity: { address, key = address }, participant, custody, mandates, tokoins, signedInAt }, managed] = [useWallet(), useManaged()];
  // Keep the last answers. A failed query must not pass for a new enrolment.
  const [known, setKnown] = useState<{ isActive: boolean; hasKey: boolean; hasWaited: boolean }>();
  if (participant.value && custody.value) {
    const [isActive, hasKey] = [participant.value.standing === 'active', custody.value.keys.includes(key)];
    if (known?.isActive !== isActive || known.hasKey !== hasKey) setKnown({ isActive, hasKey, hasWaited: known !== undefined });
  }
  if (!known?.hasKey) return null;
  const sealed = tokoins.value?.filter(({ policy }) => policy.sealed) ?? [];
  // A guest's acceptance has carried their key, so they are asked only if they cannot read.
  if (!known.isActive) return participant.value?.isGuest && sealed.some(({ policy }) => isUnread(policy)) && <Publish promptUntil={0} />;
  const read = sealed.filter(({ policy }) => !isUnread(policy));
  const readers = JSON.stringify([read.map(({ id, holder, device }) => [id, holder, device]), custody.value?.keys, mandates.value?.map(({ manager }) => manager)]);
  return (
    <>
      <PublishSoon from={known.hasWaited ? undefined : signedInAt} />
      {(read.length > 0 || managed.length > 0) && <Share readers={readers} />}
    </>
  );
}
