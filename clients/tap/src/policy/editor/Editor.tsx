import { type Group, type PolicyFile, readPolicy, type Resource } from '@tokoin/sdk';
import { type ReactNode, useMemo, useState } from 'react';

import { attempt } from '../../state/action.ts';
import { Form, Select } from '../../ui/forms.tsx';
import { Outage } from '../../ui/Outage.tsx';
import { Card } from '../../ui/Page.tsx';
import { Notice } from '../../ui/states.tsx';
import { doorName, sentence } from '../../ui/words.ts';
import { isSimple, stillNeeded } from '../clauses.ts';
import { type Draft, warningsOf } from '../draft.ts';
import { HowFields } from './HowFields.tsx';
import { Preview } from './Preview.tsx';
import { WhenFields } from './WhenFields.tsx';
import { useDoorFix, WhereFields } from './WhereFields.tsx';
import { WhoFields } from './WhoFields.tsx';

interface Props {
  draft: Draft;
  doors: Resource[];
  groups: Group[];
  /** The visits that the tokoin has had. */
  spent?: number;
  submit: string;
  onSubmit: (file: PolicyFile, signal: AbortSignal) => unknown;
  /** Further fields, above the button. */
  children?: (file: PolicyFile) => ReactNode;
}

const Kept = (): ReactNode => <Notice tone="plain">This part combines several conditions, and stays as the preview shows it. Import a file to change it.</Notice>;

/** Edits the policy file itself, so a part with no control here is signed unchanged. */
export function Editor({ draft, doors, groups, spent = 0, submit, onSubmit, children }: Props): ReactNode {
  const [file, setFile] = useState(draft.file);
  const set = (change: Partial<PolicyFile>) => setFile((last) => ({ ...last, ...change }));
  const needed = stillNeeded(file);
  const checked = useMemo(() => attempt(() => readPolicy(file)), [file]);
  const warnings = checked.value ? warningsOf(draft, file) : [];
  const door = doors.find(({ name }) => name === file.what.resource);
  const fix = useDoorFix(file.what.resource);
  const chooseDoor = (resource: string) => set({ what: { resource, action: doors.find(({ name }) => name === resource)?.actions[0] ?? '' } });
  const send = (signal: AbortSignal) => {
    if (needed) throw new Error(needed);
    return onSubmit(file, signal);
  };

  return (
    <div className="columns">
      <div className="stack">
        <Card title="Who">
          <Select label="Door" value={file.what.resource} onChange={chooseDoor} options={doors.map(({ name }) => [name, doorName(name)])} />
          {door && door.actions.join() !== file.what.action && (
            <Select label="Action" value={file.what.action} onChange={(action) => set({ what: { ...file.what, action } })} options={door.actions.map((each) => [each, each])} />
          )}
          {isSimple(file.who) ? <WhoFields who={file.who} groups={groups} onChange={(who) => set({ who })} /> : <Kept />}
        </Card>
        <Card title="When">{isSimple(file.when) ? <WhenFields when={file.when} isImported={draft.typed !== undefined} onChange={(when) => set({ when })} /> : <Kept />}</Card>
        <Card title="Where">
          {isSimple(file.where) ? <WhereFields where={file.where} door={fix} onChange={(where) => set({ where })} /> : <Kept />}
        </Card>
        <Card title="How"><HowFields file={file} zones={door?.zones ?? []} onChange={set} /></Card>
        {file.if && <Card title="Only if"><Kept /></Card>}
      </div>
      <div className="sticky">
        <Card title="Preview">
          <Form submit={submit} onSubmit={send}>
            <Preview needed={needed} policy={checked.value} error={checked.error} zone={file.when?.zone} surroundings={{ doors, groups, fix, spent }} />
            {warnings.map((text) => <Notice key={text} tone="warn" title="Check this before you sign">{sentence(text)}</Notice>)}
            <small>Anyone who can reach the chain can read these rules.</small>
            {children?.(file)}
            <Outage />
          </Form>
        </Card>
      </div>
    </div>
  );
}
