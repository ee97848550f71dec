import { type Client, type Group, type PolicyFile, type Resource, type TokoinId } from '@tokoin/sdk';
import { DoorClosed } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { type Draft, importDraft } from '../policy/draft.ts';
import { Editor } from '../policy/editor/Editor.tsx';
import { TEMPLATES } from '../policy/templates.ts';
import type { Query } from '../state/query.ts';
import { go } from '../state/route.ts';
import { useQuery, useWallet } from '../state/wallet.tsx';
import { FileButton } from '../ui/forms.tsx';
import { Page } from '../ui/Page.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { toast } from '../ui/toast.tsx';
import { numberOf } from '../ui/words.ts';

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

export function Create(): ReactNode {
  const { actor } = useWallet();
  const [draft, setDraft] = useState<Draft & { title: string }>();
  const create = async (file: PolicyFile) => {
    const { tokoin } = await actor().create(file);
    toast('Created. Transfer it to whoever should have it.');
    go(`tokoin/${tokoin}`);
  };
  return (
    <Page title={draft?.title ?? 'New tokoin'} back={draft ? () => setDraft(undefined) : '#/'} lead={!draft && 'What is it for? You can change every rule on the next page.'}>
      <Loaded query={useChoices()} what="your doors">
        {({ doors, groups }) => {
          const [door] = doors;
          if (!door) return <Empty icon={<DoorClosed />} title="Add a door first" action={<a className="button primary" href="#/doors">Go to Doors</a>}>A tokoin opens one of your doors.</Empty>;
          if (draft) return <Editor draft={draft} doors={doors} groups={groups} submit="Create tokoin" onSubmit={create} />;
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
  const { actor, identity } = useWallet();
  const [choices, query] = [useChoices(), useQuery(useCallback((chain: Client) => chain.tokoin(id), [id]))];
  const [imported, setImported] = useState<{ draft?: Draft; count: number }>({ count: 0 });
  const modify = async (file: PolicyFile) => {
    await actor().modify(id, file);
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
            <div className="stack start"><Import onDraft={(draft) => setImported({ draft, count: imported.count + 1 })} /></div>
            <Loaded query={choices} what="your doors">
              {(lists) => <Editor key={imported.count} draft={imported.draft ?? { file: { ...policy.file, uses: usesLeft } }} {...lists} submit="Save changes" onSubmit={modify} />}
            </Loaded>
          </>
        )}
      </Loaded>
    </Page>
  );
}
