import { type Address, createPasskey, hasPasskeys } from '@tokoin/sdk';
import { Fingerprint } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';

import { sealingSeedsOf } from '../../keys/identity.ts';
import { identityWith, knownPasskey, rememberPasskey } from '../../keys/passkey.ts';
import { dropKey } from '../../state/account.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm } from '../../ui/forms.tsx';
import { Card } from '../../ui/Page.tsx';
import { Loaded } from '../../ui/states.tsx';
import { toast } from '../../ui/toast.tsx';
import { shortAddress } from '../../ui/words.ts';

function AddPasskey({ onClose }: { onClose: () => void }): ReactNode {
  const [{ identity: { name, address }, secret, client, custody }, send] = [useWallet(), useSend()];
  /** So that a second try makes no second passkey. */
  const made = useRef<Awaited<ReturnType<typeof createPasskey>>>(undefined);
  const add = async (signal: AbortSignal) => {
    made.current ??= await createPasskey(name);
    const known = { name, address, passkey: made.current.passkey };
    const added = identityWith(known, made.current.secret);
    const sealingSeeds = await sealingSeedsOf(added);
    signal.throwIfAborted();
    const request = await client().as(added.signer, { sealingSeeds }).keys.request();
    await send({ subject: 'keys', what: 'Add a passkey', signal }, (actor, options) => actor.keys.add(request, options));
    rememberPasskey(known);
    await secret.shareWith(added.wrappingKey);
    custody.reload();
    toast('Added. You can sign in with it from now on.');
  };
  return <Confirm title="Add a passkey here" submit="Add it" look="primary" onSubmit={add} onClose={onClose}><p>It can do all that your present key can, and your address stays the same.</p></Confirm>;
}

export function Keys(): ReactNode {
  const [wallet, send] = [useWallet(), useSend()];
  const { identity: { address, key: own = address, source }, custody } = wallet;
  const [leaving, setLeaving] = useState<Address>();
  const [isAdding, setIsAdding] = useState(false);
  const remove = async (key: Address, signal: AbortSignal) => {
    await send({ subject: 'keys', what: `Remove the key ${shortAddress(key)}`, signal }, (actor, options) => actor.keys.remove(key, options));
    dropKey(wallet, key);
    custody.reload();
    toast('Removed. Check your keys, guardians, managers and tokoins for any that it added.');
  };
  const mayAdd = hasPasskeys() && source !== 'demo' && !knownPasskey(address);
  return (
    <Card title="Keys" action={mayAdd && <button type="button" className="small" onClick={() => setIsAdding(true)}><Fingerprint />Add a passkey</button>}>
      <Loaded query={custody} what="your keys">
        {({ keys }) => (
          <ul className="rows" aria-label="Keys">
            {keys.map((key) => (
              <li key={key}>
                <span className="grow" title={key}>{shortAddress(key)}{key === address && <small>Your first key</small>}</span>
                {key === own ? <span className="pill good">In use here</span>
                  : <button type="button" className="small risky" aria-label={`Remove ${shortAddress(key)}`} onClick={() => setLeaving(key)}>Remove</button>}
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <small>To add a phone, open TAP on it, and choose “Use this phone for my account”.</small>
      {isAdding && <AddPasskey onClose={() => setIsAdding(false)} />}
      {leaving && (
        <Confirm title={`Remove the key ${shortAddress(leaving)}?`} submit="Remove" onSubmit={(signal) => remove(leaving, signal)} onClose={() => setLeaving(undefined)}>
          <p>It can do nothing from then on. Your address, doors and tokoins stay as they are.</p>
        </Confirm>
      )}
    </Card>
  );
}
