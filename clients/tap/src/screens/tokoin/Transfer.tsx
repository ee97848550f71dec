import type { Address, Tokoin } from '@tokoin/sdk';
import { Send, Ticket } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { locate } from '../../map/locate.ts';
import { isUnread, withUnkeyed } from '../../policy/sealed.ts';
import { useAddressIn } from '../../state/address.ts';
import { useNames } from '../../state/contacts.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, Switch } from '../../ui/forms.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { AddressField, Person } from '../../ui/people.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { toast } from '../../ui/toast.tsx';
import { isolated, titleOf } from '../../ui/words.ts';
import { TokoinCard } from './TokoinCard.tsx';

function whoSeesPosition({ policy, invitation }: Tokoin): string {
  if (!policy.sealed) return "It goes on the tokoin's map, where anyone can see it for good.";
  return `It goes on the tokoin's map, sealed. Only its owner, their managers, the door${invitation ? ', whoever has its link' : ''} and its past and later holders can see it.`;
}

export function TransferSheet({ tokoin, receiver = '', onClose }: { tokoin: Tokoin; receiver?: Address; onClose: () => void }): ReactNode {
  const [send, nameOf, addressIn] = [useSend(), useNames(), useAddressIn()];
  const [text, setText] = useState(receiver);
  const [withPosition, setWithPosition] = useState(false);
  const transfer = async (signal: AbortSignal) => {
    const to = addressIn(text, 'To');
    const position = withPosition ? await locate() : undefined;
    const errand = { subject: `transfer.${tokoin.id}`, what: `Transfer ${titleOf(tokoin)} to ${isolated(nameOf(to))}`, signal };
    const done = await send(errand, (actor, options) => actor.transfer(tokoin.id, to, position, options));
    toast(withUnkeyed(`Passed to ${isolated(nameOf(to))}`, done, nameOf));
  };
  return (
    <Confirm title={`Transfer ${titleOf(tokoin)}`} submit="Transfer" look="primary" onSubmit={transfer} onClose={onClose}>
      <AddressField label="To" value={text} onChange={setText} />
      {isUnread(tokoin.policy)
        ? <small>This key cannot read the tokoin, so it cannot attach your position.</small>
        : <Switch label="Attach my position" hint={whoSeesPosition(tokoin)} value={withPosition} onChange={setWithPosition} />}
    </Confirm>
  );
}

/** Where someone's link leads. */
export function SendTo({ receiver }: { receiver: Address }): ReactNode {
  const { tokoins, identity } = useWallet();
  const [chosen, setChosen] = useState<Tokoin>();
  return (
    <Page title="Pass on a tokoin" back="#/">
      <Card title="To"><Person address={receiver} /><code>{receiver}</code></Card>
      <Loaded query={tokoins} what="your tokoins">
        {(all) => {
          const held = all.filter(({ holder, state }) => holder === identity.address && state === 'held');
          if (held.length === 0) return <Empty icon={<Ticket />} title="You hold none to pass on" action={<a className="button" href="#/new">New tokoin</a>}>Make one, then open this link again.</Empty>;
          return (
            <ul className="cards" aria-label="Tokoins">
              {held.map((tokoin) => <TokoinCard key={tokoin.id} tokoin={tokoin} action={<button type="button" onClick={() => setChosen(tokoin)}><Send />Choose</button>} />)}
            </ul>
          );
        }}
      </Loaded>
      {chosen && <TransferSheet tokoin={chosen} receiver={receiver} onClose={() => setChosen(undefined)} />}
    </Page>
  );
}
