import type { Client, Registration } from '@tokoin/sdk';
import { DoorClosed, History, SquareDashed } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { type Query, useCurrent } from '../../state/query.ts';
import { useSend } from '../../state/sending.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { Confirm } from '../../ui/forms.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { CopyButton } from '../../ui/Share.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { doorName, doorsOf, inNaturalOrder, isolated } from '../../ui/words.ts';
import { AcceptRequest, DeviceFacts } from './AcceptRequest.tsx';
import { Affected, Inside } from './Affected.tsx';
import { ManagedDoors, Managers } from './Managers.tsx';
import { HandOverSheet } from './Sale.tsx';

export function useDevices(): Query<Registration[]> {
  const { address } = useWallet().identity;
  return useQuery(useCallback(async (chain: Client) => (await chain.devices(address)).sort((a, b) => inNaturalOrder(doorsOf(a), doorsOf(b))), [address]));
}

function RetireSheet({ registration, onRetired, onClose }: { registration: Registration; onRetired: () => void; onClose: () => void }): ReactNode {
  const [send, { device }, what] = [useSend(), registration, `Retire ${isolated(doorsOf(registration))}`];
  const retire = (signal: AbortSignal) => send({ subject: `door.${device}`, what, signal }, (actor, options) => actor.retireDevice(device, options)).then(onRetired);
  return (
    <Confirm title={`${what}?`} submit="Retire for good" onSubmit={retire} onClose={onClose}>
      <Inside device={device} />
      <p>All its tokoins are revoked, and this controller's key can never be accepted again.</p>
      <Affected ask={useCallback((chain: Client) => chain.previewRetire(device), [device])} />
    </Confirm>
  );
}

export function Doors(): ReactNode {
  const [{ identity }, devices] = [useWallet(), useCurrent(useDevices())];
  const [retiring, setRetiring] = useState<Registration>();
  const [selling, setSelling] = useState<Registration>();
  const ownerLine = `owner = "${identity.address}"`;
  return (
    <Page title="Doors">
      <div className="columns">
        <div className="stack">
          <Loaded query={devices} what="your doors">
            {(all) => all.length === 0 ? <Empty icon={<DoorClosed />} title="No doors yet">Add the controller at your door, and you can make tokoins for it.</Empty> : all.map((each) => (
              <Card key={each.device} title={doorsOf(each)}>
                <DeviceFacts registration={each} />
                <div className="actions">
                  {each.resources.map(({ name }, _, { length }) => (
                    <a key={name} className="button" href={`#/visits/${encodeURIComponent(name)}`}><History />Visits{length > 1 && ` to ${isolated(doorName(name))}`}</a>
                  ))}
                  {each.patternDigest !== null && <a className="button" href={`#/zones/${each.device}`}><SquareDashed />Draw zones</a>}
                  <AcceptRequest label="Replace" replacing={each} onAccepted={devices.reload} />
                  <button type="button" onClick={() => setSelling(each)}>Hand over</button>
                  <button type="button" className="risky" onClick={() => setRetiring(each)}>Retire</button>
                </div>
              </Card>
            ))}
          </Loaded>
          <Managers doors={devices.value?.flatMap(({ resources }) => resources) ?? []} />
          <ManagedDoors />
        </div>
        <Card title="Add a door">
          <ol className="recipe">
            <li>Put this line in the controller's taco.toml.<code>{ownerLine}</code></li>
            <li>Run this on the controller.<code>taco init taco.toml &gt; request.txt</code></li>
            <li>Choose that file here. For a new controller at a door that you have, choose it under that door's Replace.</li>
          </ol>
          <div className="actions">
            <AcceptRequest label="Choose the request" onAccepted={devices.reload} />
            <CopyButton label="Copy the line" text={ownerLine} />
          </div>
        </Card>
      </div>
      {selling && <HandOverSheet registration={selling} onClose={() => setSelling(undefined)} />}
      {retiring && <RetireSheet registration={retiring} onRetired={devices.reload} onClose={() => setRetiring(undefined)} />}
    </Page>
  );
}
