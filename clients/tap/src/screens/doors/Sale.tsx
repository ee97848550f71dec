/** A door changes hands: its owner offers it, and the buyer takes it over with the controller's new request. */
import { type Client, type Hex, type Registration } from '@tokoin/sdk';
import { type ReactNode, useCallback, useState } from 'react';

import { useAddressIn } from '../../state/address.ts';
import { go, linkTo } from '../../state/route.ts';
import { useSend } from '../../state/sending.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { Form } from '../../ui/forms.tsx';
import { Card, Page, Sheet } from '../../ui/Page.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { ShareLink } from '../../ui/Share.tsx';
import { Loaded, Notice } from '../../ui/states.tsx';
import { doorsOf, isolated } from '../../ui/words.ts';
import { AcceptRequest, DeviceFacts } from './AcceptRequest.tsx';

export function HandOverSheet({ registration, onClose }: { registration: Registration; onClose: () => void }): ReactNode {
  const [send, addressIn, { device }, door] = [useSend(), useAddressIn(), registration, isolated(doorsOf(registration))];
  const offer = useQuery(useCallback((chain: Client) => chain.buyer(device), [device]));
  const [text, setText] = useState('');
  const offerTo = (buyer: string | null, signal: AbortSignal) => {
    const errand = { subject: `door.${device}`, what: buyer ? `Offer ${door}` : `Take back the offer of ${door}`, signal };
    return send(errand, (actor, options) => actor.offerDevice(device, buyer, options)).then(offer.reload);
  };
  return (
    <Sheet title={`Hand over ${door}`} onClose={onClose}>
      <p>Once the new owner takes it over, all its tokoins end, and you can no longer open it. Its history stays.</p>
      <Loaded query={offer} what="the offer">
        {(buyer) => buyer === null ? (
          <Form key="offer" submit="Offer it" look="danger" onSubmit={(signal) => offerTo(addressIn(text, 'New owner'), signal)}>
            <AddressField label="New owner" value={text} onChange={setText} />
          </Form>
        ) : (
          <Form key="offered" submit="Take the offer back" look="plain" onSubmit={(signal) => offerTo(null, signal)}>
            <div className="row"><small className="grow">Send this link to</small><Person address={buyer} /></div>
            <ShareLink label="Link for the new owner" link={linkTo('sale', device)} />
          </Form>
        )}
      </Loaded>
    </Sheet>
  );
}

export function TakeOver({ device }: { device: Hex }): ReactNode {
  const { address } = useWallet().identity;
  const query = useQuery(useCallback((chain: Client) => Promise.all([chain.device(device), chain.buyer(device)]), [device]));
  return (
    <Page title="Take over a door" back="#/doors">
      <Loaded query={query} what="the offer">
        {([registration, buyer]) => buyer !== address ? <Notice tone="warn">This door is not offered to you.</Notice> : (
          <Card title={doorsOf(registration)}>
            <div className="row"><small className="grow">Offered by</small><Person address={registration.owner} /></div>
            <DeviceFacts registration={registration} />
            <ol className="recipe">
              <li>On the controller, stop TACO, and move its key and its state away. The seller may have copies of them.</li>
              <li>Put this line in its taco.toml.<code>owner = "{address}"</code></li>
              <li>Run this, and choose that file here.<code>taco init taco.toml &gt; request.txt</code></li>
            </ol>
            <div className="actions"><AcceptRequest label="Choose the request" sold={device} onAccepted={() => go('doors')} /></div>
          </Card>
        )}
      </Loaded>
    </Page>
  );
}
