import { type Client, type Group, type PolicyFile, type Resource, type TokoinId } from '@tokoin/sdk';
import { DoorClosed } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { type Draft, importDraft } from '../policy/draft.ts';
import { Editor } from '../policy/editor/Editor.tsx';
import { TEMPLATES } from '../policy/templates.ts';
import { useNames } from '../state/contacts.ts';
import { labelIn } from '../state/labels.ts';
import type { Query } from '../state/query.ts';
import { addressIn, go } from '../state/route.ts';
import { useSend } from '../state/sending.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { Confirm, FileButton, Switch } from '../ui/forms.tsx';
import { Page } from '../ui/Page.tsx';
import { AddressField } from '../ui/people.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { counted, doorName, isolated, numberOf, plainly } from '../ui/words.ts';
import { LabelField, useLabelMinted } from './tokoin/Label.tsx';

function useChoices(): Query<{ doors: Resource[]; groups: Group[] }> {
  const { address } = useWallet().identity;
  return useQuery(useCallback(async (chain: Client) => {
    const [devices, groups] = await Promise.all([chain.devices(address), chain.groups()]);
    return { doors: devices.flatMap(({ resources }) => resources), groups };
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
        </>
      )}
    </Editor>
  );
}

export function Create(): ReactNode {
  const [draft, setDraft] = useState<Draft & { title: string }>();
  return (
    <Page title={draft?.title ?? 'New tokoin'} back={draft ? () => setDraft(undefined) : '#/'} lead={!draft && 'What is it for? You can change every rule on the next page.'}>
      <Loaded query={useChoices()} what="your doors">
        {({ doors, groups }) => {
          const [door] = doors;
          if (!door) return <Empty icon={<DoorClosed />} title="Add a door first" action={<a className="button primary" href="#/doors">Go to Doors</a>}>A tokoin opens one of your doors.</Empty>;
          if (draft) return <NewTokoin draft={draft} doors={doors} groups={groups} />;
          const what = { resource: door.name, action: door.actions[0] ?? '' };
          return (
            <>
              <div className="cards">
                {TEMPLATES.map(({ name, about, Icon, draft: rules }) => (
                  <button key={name} type="button" className="option template" onClick={() => setDraft({ title: name, file: { what, ...rules(door, groups) } })}>
                    <span className="badge large"><Icon /></span>
                    <span className="grow">{name}<small>{about}</small></span>
                  </button>
                ))}
              </div>
              <div className="stack start"><Import onDraft={(imported) => setDraft({ title: 'Imported policy', ...imported })} /></div>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

export function Modify({ id }: { id: TokoinId }): ReactNode {
  const [{ identity }, send, nameOf] = [useWallet(), useSend(), useNames()];
  const [choices, query] = [useChoices(), useQuery(useCallback((chain: Client) => chain.tokoin(id), [id]))];
  const [imported, setImported] = useState<{ draft?: Draft; count: number }>({ count: 0 });
  const [wider, setWider] = useState<{ file: PolicyFile; widens: string[] }>();
  const save = async (file: PolicyFile, signal: AbortSignal, mayWiden = false) => {
    const done = await send({ subject: `modify.${id}`, what: `Modify ${numberOf(id)}`, signal }, async (actor, options, chain) => {
      const widens = mayWiden ? [] : await chain.previewModify(id, file);
      return widens.length === 0 ? actor.modify(id, file, options) : { file, widens };
    });
    if ('file' in done) return setWider(done);
    toast('The new rules are in force');
    go(`tokoin/${id}`);
  };
  return (
    <Page title={`Modify ${numberOf(id)}`} back={`#/tokoin/${id}`} lead="The new rules apply at once, whoever holds the tokoin.">
      <Loaded query={query} what="the tokoin">
        {({ owner, device, policy, usesLeft }) => owner !== identity.address || device === null ? (
          <Notice tone="warn">{device === null ? 'This tokoin has ended.' : 'Only its owner can modify a tokoin.'}</Notice>
        ) : (
          <>
            {usesLeft < policy.uses && <Notice tone="plain">“Visits” includes the {counted(policy.uses - usesLeft, 'visit')} already made.</Notice>}
            <div className="stack start"><Import onDraft={(draft) => setImported({ draft, count: imported.count + 1 })} /></div>
            <Loaded query={choices} what="your doors">
              {(lists) => <Editor key={imported.count} draft={imported.draft ?? { file: policy.file }} {...lists} submit="Save changes" onSubmit={save} />}
            </Loaded>
          </>
        )}
      </Loaded>
      {wider && (
        <Confirm title="These rules allow more" submit="Allow it and save" look="primary" onSubmit={(signal) => save(wider.file, signal, true)} onClose={() => setWider(undefined)}>
          <ul className="rows" aria-label="What is widened">{wider.widens.map((text) => <li key={text}>{plainly(text, nameOf)}</li>)}</ul>
        </Confirm>
      )}
    </Page>
  );
}
