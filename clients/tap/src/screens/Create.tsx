import { type Client, type Group, type PolicyFile, type Resource, type Tokoin, type TokoinId } from '@tokoin/sdk';
import { DoorClosed } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { type Draft, importDraft, isSame, rebased } from '../policy/draft.ts';
import { Editor } from '../policy/editor/Editor.tsx';
import { TEMPLATES } from '../policy/templates.ts';
import { attempt } from '../state/action.ts';
import { useNames } from '../state/contacts.ts';
import { labelIn } from '../state/labels.ts';
import type { Query } from '../state/query.ts';
import { addressIn, go } from '../state/route.ts';
import { useSend } from '../state/sending.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Confirm, FileButton, Select, Switch } from '../ui/forms.tsx';
import { Page } from '../ui/Page.tsx';
import { AddressField } from '../ui/people.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { counted, doorName, inNaturalOrder, isolated, numberOf, plainly } from '../ui/words.ts';
import { LabelField, useLabelMinted } from './tokoin/Label.tsx';

function useChoices(): Query<{ doors: Resource[]; groups: Group[] }> {
  const { address } = useWallet().identity;
  return useQuery(useCallback(async (chain: Client) => {
    const [devices, groups] = await Promise.all([chain.devices(address), chain.groups()]);
    return { doors: devices.flatMap(({ resources }) => resources).sort((a, b) => inNaturalOrder(a.name, b.name)), groups };
  }, [address]));
}

const Import = ({ onDraft }: { onDraft: (draft: Draft) => void }): ReactNode => (
  <FileButton label="Import a policy file" maxMiB={1} onFile={(bytes) => onDraft(importDraft(bytes))} />
);

function NewTokoin(editor: { draft: Draft; doors: Resource[]; groups: Group[] }): ReactNode {
  const [send, labelMinted, nameOf] = [useSend(), useLabelMinted(), useNames()];
  const [labelText, setLabelText] = useState('');
  const [receiver, setReceiver] = useState<string>();
  const create = async (file: PolicyFile, signal: AbortSignal) => {
    const [label, to] = [labelIn(labelText), receiver === undefined ? undefined : addressIn(receiver)];
    const errand = { subject: 'create', what: `Create a tokoin for ${isolated(doorName(file.what.resource))}`, label, signal };
    const { tokoin } = await send(errand, (actor, options) => actor.create(file, { ...options, to }));
    if (tokoin === null) throw new Error('the chain names no new tokoin');
    labelMinted(tokoin, label, to ? `Created, and handed to ${isolated(nameOf(to))}.` : 'Created. Transfer it to whoever should have it.');
    go(`tokoin/${tokoin}`);
  };
  return (
    <Editor {...editor} submit="Create tokoin" onSubmit={create}>
      {({ who }) => (
        <>
          <LabelField value={labelText} onChange={setLabelText} />
          <Switch label="Hand it straight to someone" value={receiver !== undefined} onChange={(isOn) => setReceiver(isOn ? (who?.account ?? '') : undefined)} />
          {receiver !== undefined && <AddressField label="Hand it to" value={receiver} onChange={setReceiver} />}
          {receiver && who?.account && attempt(() => addressIn(receiver) !== addressIn(who.account ?? '')).value && (
            <Notice tone="warn" title="They cannot use it themselves">The rules let in only {isolated(nameOf(who.account))}.</Notice>
          )}
        </>
      )}
    </Editor>
  );
}

function Templates({ door, groups, onDraft }: { door: Resource; groups: Group[]; onDraft: (draft: Draft & { title: string }) => void }): ReactNode {
  const what = { resource: door.name, action: door.actions[0] ?? '' };
  return (
    <div className="cards">
      {TEMPLATES.map(({ name, about, Icon, draft: rules }) => (
        <button key={name} type="button" className="option template" onClick={() => onDraft({ title: name, file: { what, ...rules(door, groups) } })}>
          <span className="badge large"><Icon /></span>
          <span className="grow">{name}<small>{about}</small></span>
        </button>
      ))}
    </div>
  );
}

export function Create(): ReactNode {
  const [draft, setDraft] = useState<Draft & { title: string }>();
  const [chosen, setChosen] = useState('');
  return (
    <Page title={draft?.title ?? 'New tokoin'} back={draft ? () => setDraft(undefined) : '#/'} lead={!draft && 'What is it for? You can change every rule on the next page.'}>
      <Loaded query={useChoices()} what="your doors">
        {({ doors, groups }) => {
          if (doors.length === 0) return <Empty icon={<DoorClosed />} title="Add a door first" action={<a className="button primary" href="#/doors">Go to Doors</a>}>A tokoin opens one of your doors.</Empty>;
          if (draft) return <NewTokoin draft={draft} doors={doors} groups={groups} />;
          // Among several doors none is chosen beforehand, so that no tokoin opens one by oversight.
          const door = doors.length === 1 ? doors[0] : doors.find(({ name }) => name === chosen);
          return (
            <>
              {doors.length > 1 && <Select label="For which door?" value={chosen} onChange={setChosen} options={doors.map(({ name }) => [name, doorName(name)])} />}
              {door && <Templates door={door} groups={groups} onDraft={setDraft} />}
              <div className="stack start"><Import onDraft={(imported) => setDraft({ title: 'Imported policy', ...imported })} /></div>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

interface Editing {
  /** The tokoin to which the draft's changes are made. */
  base: Tokoin;
  draft: Draft;
  /** Each new draft starts the editor afresh. */
  count: number;
  isRebased: boolean;
}

function Changes({ opened, ...lists }: { opened: Tokoin; doors: Resource[]; groups: Group[] }): ReactNode {
  const [send, nameOf] = [useSend(), useNames()];
  const [editing, setEditing] = useState<Editing>({ base: opened, draft: { file: opened.policy.file }, count: 0, isRebased: false });
  const [wider, setWider] = useState<{ file: PolicyFile; widens: string[] }>();
  const { base, draft, count, isRebased } = editing;
  const [{ id }, spent] = [base, base.policy.uses - base.usesLeft];
  const save = async (file: PolicyFile, signal: AbortSignal, mayWiden = false) => {
    const done = await send({ subject: `modify.${id}`, what: `Modify ${numberOf(id)}`, signal }, async (actor, options, chain) => {
      const current = await chain.tokoin(id);
      if (!isSame(current.policy.file, base.policy.file)) return { current };
      const widens = mayWiden ? [] : await chain.previewModify(id, file);
      return widens.length === 0 ? actor.modify(id, file, { ...options, replaces: base.policy.file }) : { file, widens };
    });
    if ('current' in done && done.current) {
      return setEditing({ base: done.current, draft: { file: rebased(base.policy.file, file, done.current.policy.file) }, count: count + 1, isRebased: true });
    }
    if ('file' in done && done.file) return setWider({ file: done.file, widens: done.widens });
    toast('The new rules are in force');
    go(`tokoin/${id}`);
  };
  return (
    <>
      {spent > 0 && <Notice tone="plain">“Visits” includes the {counted(spent, 'visit')} already made.</Notice>}
      <div className="stack start"><Import onDraft={(imported) => setEditing({ base, draft: imported, count: count + 1, isRebased: false })} /></div>
      <Editor key={count} draft={draft} {...lists} spent={spent} submit="Save changes" onSubmit={save}>
        {() => isRebased && (
          <Notice tone="warn" title="This tokoin changed while you were editing">Nothing is saved yet. The preview has both that change and yours: check it, and save again.</Notice>
        )}
      </Editor>
      {wider && (
        <Confirm title="These rules allow more" submit="Allow it and save" look="primary" onSubmit={(signal) => save(wider.file, signal, true)} onClose={() => setWider(undefined)}>
          <ul className="rows" aria-label="What is widened">{wider.widens.map((text) => <li key={text}>{plainly(text, nameOf)}</li>)}</ul>
        </Confirm>
      )}
    </>
  );
}

export function Modify({ id }: { id: TokoinId }): ReactNode {
  const { identity } = useWallet();
  const [choices, query] = [useChoices(), useQuery(useCallback((chain: Client) => chain.tokoin(id), [id]))];
  return (
    <Page title={`Modify ${numberOf(id)}`} back={`#/tokoin/${id}`} lead="The new rules apply at once, whoever holds the tokoin.">
      <Loaded query={query} what="the tokoin">
        {(tokoin) => tokoin.owner !== identity.address || tokoin.device === null
          ? <Notice tone="warn">{tokoin.device === null ? 'This tokoin has ended.' : 'Only its owner can modify a tokoin.'}</Notice>
          : <Loaded query={choices} what="your doors">{(lists) => <Changes opened={tokoin} {...lists} />}</Loaded>}
      </Loaded>
    </Page>
  );
}
