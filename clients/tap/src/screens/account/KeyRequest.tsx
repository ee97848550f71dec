/** A new key asks to sign for an account. Another of its keys adds it, or its guardians back it. */
import { type Client, type Custody, type KeyRequest, readKeyRequest } from '@tokoin/sdk';
import { type ReactNode, useCallback, useState } from 'react';

import { useAction } from '../../state/action.ts';
import { useNames } from '../../state/contacts.ts';
import { linkTo } from '../../state/route.ts';
import { useSend } from '../../state/sending.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { Form } from '../../ui/forms.tsx';
import { Outage } from '../../ui/Outage.tsx';
import { Card, Page, Sheet } from '../../ui/Page.tsx';
import { Person } from '../../ui/people.tsx';
import { ShareLink } from '../../ui/Share.tsx';
import { Failure, Loaded, Notice } from '../../ui/states.tsx';
import { isolated, shortAddress, timeText } from '../../ui/words.ts';
import { delayText } from './Guardians.tsx';

function Asking({ own, recovery }: Pick<Custody, 'recovery'> & { own: string }): ReactNode {
  const [{ actor }, { run, error }, [request, setRequest]] = [useWallet(), useAction(), useState<string>()];
  if (recovery?.key === own) return <Notice tone="good" title="Your guardians have agreed">This key works from {timeText(recovery.at)}.</Notice>;
  const ask = <button type="button" onClick={() => run(() => actor().keys.request().then(setRequest))}>Ask to add it</button>;
  return (
    <>
      <Notice tone="warn" title="This key does not sign for your account" action={ask}>It is new, or it was removed. Another of your keys can add it, and so can your guardians.</Notice>
      <Failure error={error} />
      {request && (
        <Sheet title="Add this key" onClose={() => setRequest(undefined)}>
          <p>Open this link on your other phone, or send it to your guardians. They must see the key <strong>{shortAddress(own)}</strong>.</p>
          <ShareLink label="Link for the new key" link={linkTo('key', encodeURIComponent(request))} />
        </Sheet>
      )}
    </>
  );
}

/** Says on every screen that this key cannot sign, or that guardians are about to replace it. */
export function KeyNotice(): ReactNode {
  const [{ identity: { address, key: own = address }, custody }, send, { run, error }] = [useWallet(), useSend(), useAction()];
  if (!custody.value) return null;
  const { keys, recovery, backings } = custody.value;
  if (!keys.includes(own)) return <Asking own={own} recovery={recovery} />;
  const cancel = (signal: AbortSignal) => send({ subject: 'keys', what: 'Stop the recovery', signal }, (actor, options) => actor.keys.cancelRecovery(options)).then(custody.reload);
  return (recovery !== null || backings.length > 0) && (
    <>
      <Notice tone="bad" title="Your guardians are replacing your keys" action={<button type="button" onClick={() => run(cancel)}>Stop them</button>}>
        {recovery ? `From ${timeText(recovery.at)}, only a new key will sign for you.` : 'Not enough of them have agreed yet.'} Stop them, unless you asked for it.
      </Notice>
      <Failure error={error} />
    </>
  );
}

function Decision({ request, account, newKey, custody, onDone }: Pick<KeyRequest, 'account'> & { request: string; newKey: string; custody: Custody; onDone: () => void }): ReactNode {
  const [{ identity: { address } }, send, nameOf] = [useWallet(), useSend(), useNames()];
  const [{ keys, guardians, backings, recovery }, name] = [custody, isolated(nameOf(account))];
  if (keys.includes(newKey)) return <Notice tone="good">This key signs for the account.</Notice>;
  if (account === address) {
    const add = (signal: AbortSignal) => send({ subject: 'keys', what: 'Add a key', signal }, (actor, options) => actor.keys.add(request, options)).then(onDone);
    return <Form submit="Add this key" look="danger" onSubmit={add}><p>Anyone can make such a link, and the key will control all your doors. Add it only if your own new phone shows this key now.</p><Outage /></Form>;
  }
  if (!guardians?.accounts.includes(address)) return <Notice tone="warn">This is not your account, and you are not one of its guardians.</Notice>;
  if (recovery?.key === newKey) return <Notice tone="good">Enough guardians agree. The key works from {timeText(recovery.at)}.</Notice>;
  if (backings.some(({ guardian, key }) => guardian === address && key === newKey)) return <Notice tone="good">You have agreed. It takes {guardians.threshold} guardians.</Notice>;
  const back = (signal: AbortSignal) =>
    send({ subject: `recovery.${account}`, what: `Give ${name} a new key`, signal }, (actor, options) => actor.keys.backRecovery(request, options)).then(onDone);
  return (
    <Form submit="Agree" look="danger" onSubmit={back}>
      <p>Anyone can make such a link. Ask {name} in person or by voice to read this key to you. It replaces all their keys {delayText(guardians.delayMs)} after enough guardians agree.</p>
      <Outage />
    </Form>
  );
}

export function KeyRequestScreen({ request }: { request: string }): ReactNode {
  const [{ account, key }, own] = [readKeyRequest(request), useWallet().custody];
  const query = useQuery(useCallback((chain: Client) => chain.custody(account), [account]));
  const reload = () => [query, own].forEach((each) => each.reload());
  return (
    <Page title="A new key" back="#/account">
      <Card title={shortAddress(key)}>
        <div className="row"><small className="grow">It asks to sign for</small><Person address={account} /></div>
        <Loaded query={query} what="the account's keys">{(custody) => <Decision {...{ request, account, custody }} newKey={key} onDone={reload} />}</Loaded>
      </Card>
    </Page>
  );
}
