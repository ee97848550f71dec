import type { Address, Client, Group } from '@tokoin/sdk';
import { Plus, UserPlus, Users } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';

import { FieldError } from '../state/action.ts';
import { useAddressIn } from '../state/address.ts';
import { useNames } from '../state/contacts.ts';
import { useCurrent } from '../state/query.ts';
import { useSend } from '../state/sending.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Confirm, Field } from '../ui/forms.tsx';
import { Card, Page } from '../ui/Page.tsx';
import { AddressField, Person } from '../ui/people.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { counted, isolated } from '../ui/words.ts';

function AddMember({ group, onAdded, onClose }: { group: string; onAdded: () => void; onClose: () => void }): ReactNode {
  const [send, nameOf, addressIn] = [useSend(), useNames(), useAddressIn()];
  const [text, setText] = useState('');
  const add = async (signal: AbortSignal) => {
    const account = addressIn(text, 'Person');
    const errand = { subject: `member.${account}.${group}`, what: `Add ${isolated(nameOf(account))} to ${isolated(group)}`, signal };
    const done = await send(errand, async (actor, options, chain) => {
      // Refuse an account that is not enrolled. The list shows only participants, so anyone else would be a member that
      // nobody sees.
      if ((await chain.participant(account)).standing === 'unenrolled') throw new FieldError('Person', 'that account is not enrolled yet');
      return actor.addMembers(group, [account], options);
    });
    toast('added' in done && done.added.length === 0 ? 'Already a member' : 'Added');
    onAdded();
  };
  return (
    <Confirm title={`Add to ${isolated(group)}`} submit="Add" look="primary" onSubmit={add} onClose={onClose}>
      <AddressField label="Person" value={text} onChange={setText} />
    </Confirm>
  );
}

function GroupCard({ group: { name } }: { group: Group }): ReactNode {
  const [send, nameOf] = [useSend(), useNames()];
  const query = useQuery(useCallback((chain: Client) => Promise.all([chain.members(name), chain.group(name)]), [name]));
  const [{ chain: client }, { reload }] = [useWallet(), query];
  useEffect(() => client?.watchGroup(name, reload), [client, name, reload]);
  const [isAdding, setIsAdding] = useState(false);
  const [leaving, setLeaving] = useState<Address>();
  const remove = (member: Address, signal: AbortSignal) => {
    const errand = { subject: `member.${member}.${name}`, what: `Remove ${isolated(nameOf(member))} from ${isolated(name)}`, signal };
    return send(errand, (actor, options) => actor.removeMember(name, member, options)).then(query.reload);
  };
  return (
    <Card title={name} action={<button type="button" className="small" onClick={() => setIsAdding(true)}><UserPlus />Add member</button>}>
      <Loaded query={query} what="the members">
        {([members, { size }]) => (
          <>
            {size === 0 && <small>Nobody is in this group yet.</small>}
            <ul className="rows">
              {members.map((member) => (
                <li key={member}>
                  <Person address={member} />
                  <button type="button" className="small risky" aria-label={`Remove ${nameOf(member)}`} onClick={() => setLeaving(member)}>Remove</button>
                </li>
              ))}
            </ul>
            {size > members.length && <small>Not shown: {counted(size - members.length, 'member')}, not enrolled or added twice.</small>}
          </>
        )}
      </Loaded>
      {isAdding && <AddMember group={name} onAdded={query.reload} onClose={() => setIsAdding(false)} />}
      {leaving && (
        <Confirm title={`Remove ${isolated(nameOf(leaving))}?`} submit="Remove" onClose={() => setLeaving(undefined)} onSubmit={(signal) => remove(leaving, signal)}>
          <p>Tokoins for <bdi>{name}</bdi> stop letting them in at once, also those that they hold.</p>
        </Confirm>
      )}
    </Card>
  );
}

export function Groups(): ReactNode {
  const [{ identity: { address } }, send] = [useWallet(), useSend()];
  const groups = useCurrent(useQuery(useCallback((chain: Client) => chain.groups({ manager: address }), [address])));
  const [name, setName] = useState<string>();
  const create = (group: string, signal: AbortSignal) =>
    send({ subject: `group.${group}`, what: `Create the group ${isolated(group)}`, signal }, (actor, options) => actor.createGroup(group, options)).then(groups.reload);
  return (
    <Page title="Groups" action={<button type="button" className="primary" onClick={() => setName('')}><Plus />New group</button>}>
      <Loaded query={groups} what="your groups">
        {(all) => all.length === 0
          ? <Empty icon={<Users />} title="You manage no groups">With a group such as your family, one tokoin suits any of its members, and you can change who they are.</Empty>
          : <div className="cards">{all.map((group) => <GroupCard key={group.id} group={group} />)}</div>}
      </Loaded>
      {name !== undefined && (
        <Confirm title="New group" submit="Create group" look="primary" onClose={() => setName(undefined)} onSubmit={(signal) => create(name.trim(), signal)}>
          <Field label="Name" hint="The name and the members are public, and the name cannot be changed." value={name} onChange={setName} />
        </Confirm>
      )}
    </Page>
  );
}
