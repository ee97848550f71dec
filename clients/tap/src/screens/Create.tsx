import { type Address, type Client, type Group, newInvitationSecret, type PolicyFile, type Resource } from '@tokoin/sdk';
import { DoorClosed, X } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import type { Draft } from '../policy/draft.ts';
import { type Choices, Import, useChoices } from '../policy/editor/choices.tsx';
import { Editor } from '../policy/editor/Editor.tsx';
import { withUnkeyed } from '../policy/sealed.ts';
import { TEMPLATES } from '../policy/templates.ts';
import { attempt } from '../state/action.ts';
import { useAddressIn } from '../state/address.ts';
import { useNames } from '../state/contacts.ts';
import { labelIn } from '../state/labels.ts';
import { useLinkSecrets } from '../state/links.ts';
import { useManaged } from '../state/mandates.ts';
import { useDrafts } from '../state/own.ts';
import { go } from '../state/route.ts';
import { useSend } from '../state/sending.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Select, Several, Switch } from '../ui/forms.tsx';
import { Card, Page } from '../ui/Page.tsx';
import { AddressField } from '../ui/people.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { capital, doorName, isolated } from '../ui/words.ts';
import { LabelField, useLabelMinted } from './tokoin/Label.tsx';

interface Unminted {
  title: string;
  draft: Draft;
  label: string;
  receiver?: string;
  /** For an invitation, the doors that it opens besides its policy's. */
  otherDoors?: string[];
  /** This account, or one for which it manages. */
  owner?: Address;
  /** A template that nobody has changed is not worth keeping. */
  isEdited: boolean;
}

/** A draft's key is also its route. */
const PREFIX = 'new/';
const RECEIVER = 'Hand it to';

function OutsideGroup({ group, account }: { group: string; account: Address }): ReactNode {
  const { value: isMember } = useQuery(useCallback((chain: Client) => chain.isMember(group, account), [group, account]));
  return isMember === false && <Notice tone="warn" title="They cannot use it themselves">They are not in the group {isolated(group)}.</Notice>;
}

function NewTokoin({ name, unminted, choices }: { name: string; unminted: Unminted; choices: Choices }): ReactNode {
  const [send, labelMinted, nameOf, addressIn, { setDraft }] = [useSend(), useLabelMinted(), useNames(), useAddressIn(), useDrafts<Unminted>()];
  const [{ draft, receiver, owner }, { keep }] = [unminted, useLinkSecrets()];
  // Rules that say who may come in are never sent as a link.
  const isForAnyone = draft.file.who === undefined;
  const otherDoors = isForAnyone && receiver === undefined ? unminted.otherDoors : undefined;
  const change = (part: Partial<Unminted>) => setDraft(name, { ...unminted, ...part, isEdited: true });
  const create = async (file: PolicyFile, signal: AbortSignal) => {
    const [label, to] = [labelIn(unminted.label), receiver === undefined ? undefined : addressIn(receiver, RECEIVER)];
    const errand = { subject: 'create', what: `Create a tokoin for ${isolated(doorName(file.what.resource))}`, label, draft: name, signal };
    const secret = otherDoors && newInvitationSecret();
    const done = await send({ ...errand, secret }, (actor, options) =>
      otherDoors ? actor.invite(file, { ...options, owner, secret, doors: [file.what.resource, ...otherDoors] }) : actor.create(file, { ...options, owner, to }));
    const { tokoin } = done;
    if (tokoin === null) throw new Error('the chain names no new tokoin');
    if (secret) {
      keep(tokoin, secret);
      labelMinted(tokoin, label, withUnkeyed('Created. Send the link to your guest.', done, nameOf));
      return go(`invitation/${tokoin}`, () => setDraft(name, undefined));
    }
    labelMinted(tokoin, label, withUnkeyed(to ? `Created, and handed to ${isolated(nameOf(to))}.` : 'Created. Transfer it to whoever should have it.', done, nameOf));
    go(`tokoin/${tokoin}`, () => setDraft(name, undefined));
  };
  const to = attempt(() => addressIn(receiver ?? '', RECEIVER)).value;
  const others = choices.doors.filter((door) => door.name !== draft.file.what.resource).map((door) => [door.name, doorName(door.name)] as const);
  return (
    <Editor draft={draft} onChange={(next) => change({ draft: next })} {...choices} isInvitation={otherDoors !== undefined} submit={otherDoors ? 'Create invitation' : 'Create tokoin'} onSubmit={create}>
      {({ who }) => (
        <>
          <LabelField value={unminted.label} onChange={(label) => change({ label })} />
          {isForAnyone && receiver === undefined && <Switch label="Send it as a link" value={otherDoors !== undefined} onChange={(isOn) => change({ otherDoors: isOn ? [] : undefined })} />}
          {otherDoors && others.length > 0 && <Several label="Also these doors" value={otherDoors} onChange={(next) => change({ otherDoors: next })} options={others} />}
          {!otherDoors && <Switch label="Hand it straight to someone" value={receiver !== undefined} onChange={(isOn) => change({ receiver: isOn ? (who?.account ?? '') : undefined })} />}
          {receiver !== undefined && <AddressField label={RECEIVER} value={receiver} onChange={(text) => change({ receiver: text })} />}
          {to && who?.group && <OutsideGroup key={`${who.group}/${to}`} group={who.group} account={to} />}
          {to && who?.account && to !== who.account && (
            <Notice tone="warn" title="They cannot use it themselves">The rules let in only {isolated(nameOf(who.account))}.</Notice>
          )}
        </>
      )}
    </Editor>
  );
}

function Templates({ door, groups, onPick }: { door: Resource; groups: Group[]; onPick: (title: string, draft: Draft, isInvitation?: true) => void }): ReactNode {
  const [{ now }, what] = [useWallet(), { resource: door.name, action: door.actions[0] ?? '' }];
  return (
    <div className="cards">
      {TEMPLATES.map(({ name, about, Icon, isInvitation, draft: rules }) => (
        <button key={name} type="button" className="option template" onClick={() => onPick(name, { file: { what, ...rules(door, groups, now()), sealed: true } }, isInvitation)}>
          <span className="badge large"><Icon /></span>
          <span className="grow">{name}<small>{about}</small></span>
        </button>
      ))}
    </div>
  );
}

function Start({ owner, doors, groups }: Choices): ReactNode {
  const [{ drafts, setDraft }, [chosen, setChosen]] = [useDrafts<Unminted>(), useState('')];
  const all = Object.entries(drafts).flatMap(([name, unminted]) => (unminted && name.startsWith(PREFIX) ? { name, ...unminted } : []));
  const edited = all.filter(({ isEdited }) => isEdited);
  const start = (title: string, draft: Draft, isInvitation?: true) => {
    for (const { name, isEdited } of all) if (!isEdited) setDraft(name, undefined);
    const name = `${PREFIX}${crypto.getRandomValues(new Uint32Array(1)).join()}`;
    setDraft(name, { title, draft, label: '', otherDoors: isInvitation && [], owner, isEdited: false });
    go(name);
  };
  // Among several doors none is chosen beforehand, so that no tokoin opens one by oversight.
  const door = doors.length === 1 ? doors[0] : doors.find(({ name }) => name === chosen);
  return (
    <>
      {edited.length > 0 && (
        <Card title="Your drafts">
          <ul className="rows">
            {edited.map(({ name, title, label, draft }) => (
              <li key={name}>
                <span className="grow"><bdi>{label || title}</bdi><small><bdi>{doorName(draft.file.what.resource)}</bdi></small></span>
                <a className="button" href={`#/${name}`}>Continue</a>
                <button type="button" className="icon" aria-label={`Discard ${label || title}`} onClick={() => setDraft(name, undefined)}><X /></button>
              </li>
            ))}
          </ul>
        </Card>
      )}
      {doors.length > 1 && <Select label="For which door?" value={chosen} onChange={setChosen} options={doors.map(({ name }) => [name, doorName(name)])} />}
      {door && <Templates door={door} groups={groups} onPick={start} />}
      <Import onDraft={(imported) => start('Imported policy', imported)} />
    </>
  );
}

function ForOwner({ owner, name, unminted }: { owner: Address; name: string; unminted?: Unminted }): ReactNode {
  return (
    <Loaded query={useChoices(owner)} what="your doors">
      {(choices) => {
        if (choices.doors.length === 0) return <Empty icon={<DoorClosed />} title="Add a door first" action={<a className="button primary" href="#/doors">Go to Doors</a>}>A tokoin opens one of your doors.</Empty>;
        return unminted ? <NewTokoin key={name} name={name} unminted={unminted} choices={choices} /> : <Start {...choices} />;
      }}
    </Loaded>
  );
}

export function Create({ number }: { number: string }): ReactNode {
  const [{ address }, managed, nameOf, name] = [useWallet().identity, useManaged(), useNames(), `${PREFIX}${number}`];
  const [unminted, [chosen, setChosen]] = [useDrafts<Unminted>().drafts[name], useState(address)];
  const owner = unminted ? (unminted.owner ?? address) : chosen;
  const owners = [address, ...managed.map((each) => each.owner)].map((each) => [each, capital(nameOf(each))] as const);
  return (
    <Page title={unminted?.title ?? 'New tokoin'} back={unminted ? () => go('new') : '#/'} lead={!unminted && 'What is it for? You can change every rule on the next page.'}>
      {!unminted && managed.length > 0 && <Select label="For which owner?" value={chosen} onChange={setChosen} options={owners} />}
      <ForOwner key={owner} owner={owner} name={name} unminted={unminted} />
    </Page>
  );
}
