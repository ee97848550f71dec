import { type PolicyFile, readPolicy, RefusedError } from '@tokoin/sdk';
import { type ReactNode, useMemo, useState } from 'react';

import { MapView } from '../../map/MapView.tsx';
import { attempt, type FieldError } from '../../state/action.ts';
import { useAddressIn } from '../../state/address.ts';
import { Form, Mistake, Select } from '../../ui/forms.tsx';
import { Outage } from '../../ui/Outage.tsx';
import { Card } from '../../ui/Page.tsx';
import { Notice } from '../../ui/states.tsx';
import { doorName, sentence } from '../../ui/words.ts';
import { refusalOf, stillNeeded } from '../advice.ts';
import { fencesOf, isSimple } from '../clauses.ts';
import { type Draft, warningsOf } from '../draft.ts';
import type { Choices } from './choices.tsx';
import { HowFields } from './HowFields.tsx';
import { Preview } from './Preview.tsx';
import { SEAL_FIELD, SealField } from './SealField.tsx';
import { WhenFields } from './WhenFields.tsx';
import { useDoorFix, WhereFields } from './WhereFields.tsx';
import { WhoFields } from './WhoFields.tsx';

interface Props extends Choices {
  draft: Draft;
  onChange: (draft: Draft) => void;
  /** The visits that the tokoin has had. */
  spent?: number;
  /** It goes to a guest who has no account yet, so nobody can be named. */
  isInvitation?: boolean;
  /** For a tokoin that exists. One that was sealed stays so, whatever the draft says. */
  wasSealed?: boolean;
  submit: string;
  onSubmit: (file: PolicyFile, signal: AbortSignal) => unknown;
  /** Further fields, above the button. */
  children?: (file: PolicyFile) => ReactNode;
}

const Kept = (): ReactNode => <Notice tone="plain">This part combines several conditions, and stays as the preview shows it. Import a file to change it.</Notice>;

/** Edits the policy file itself, so a part with no control here is signed unchanged. */
export function Editor({ draft, onChange, owner, doors, groups, spent = 0, isInvitation, wasSealed, submit, onSubmit, children }: Props): ReactNode {
  const [{ file: typed }, addressIn] = [draft, useAddressIn()];
  const set = (change: Partial<PolicyFile>) => onChange({ ...draft, initial: draft.initial ?? typed, file: { ...typed, ...change } });
  const person = attempt(() => (typed.who?.account === undefined ? undefined : addressIn(typed.who.account, 'Person')));
  const file = useMemo((): PolicyFile => ({ ...typed, ...(person.value && { who: { account: person.value } }), ...(wasSealed && { sealed: true }) }), [typed, person.value, wasSealed]);
  const checked = useMemo(() => attempt(() => readPolicy(file)), [file]);
  const needed = (person.error as FieldError | undefined) ?? stillNeeded(file);
  const mistake = needed ?? (checked.value ? undefined : refusalOf(checked.error as Error, file));
  // The last attempt to send that a mistake stopped. Before one, a field that is still to be filled in is no mistake.
  const [stopped, setStopped] = useState<{ file: PolicyFile }>();
  const shown = { error: stopped || !needed ? mistake : undefined, attempt: stopped?.file === typed ? stopped : undefined };
  const warnings = checked.value ? warningsOf(draft, file) : [];
  const fences = checked.value && (file.if || !isSimple(file.where)) ? fencesOf(checked.value.file) : [];
  const door = doors.find(({ name }) => name === file.what.resource);
  const fix = useDoorFix(owner, file.what.resource);
  const chooseDoor = (resource: string) => set({ what: { resource, action: doors.find(({ name }) => name === resource)?.actions[0] ?? '' } });
  const send = async (signal: AbortSignal) => {
    setStopped(mistake && { file: typed });
    if (mistake) throw mistake.field ? mistake : new Error(mistake.message);
    try {
      await onSubmit(file, signal);
    } catch (cause) {
      const mayBePlain = cause instanceof RefusedError && cause.code === 'NoDoorKey' && !wasSealed;
      throw mayBePlain ? new Error(`${cause.message}. Or turn off “${SEAL_FIELD}”`, { cause }) : cause;
    }
  };

  return (
    <div className="columns">
      <Mistake value={shown}>
        <div className="stack">
          <Card title="Who">
            <Select label="Door" value={file.what.resource} onChange={chooseDoor} options={doors.map(({ name }) => [name, doorName(name)])} />
            {door && door.actions.join() !== file.what.action && (
              <Select label="Action" value={file.what.action} onChange={(action) => set({ what: { ...file.what, action } })} options={door.actions.map((each) => [each, each])} />
            )}
            {isInvitation ? <small>It is for whoever first accepts the link.</small>
              : isSimple(file.who) ? <WhoFields who={typed.who} groups={groups} isRestricted={file.if !== undefined} onChange={(who) => set({ who })} />
              : <Kept />}
          </Card>
          <Card title="When">{isSimple(file.when) ? <WhenFields when={file.when} isImported={draft.typed !== undefined} onChange={(when) => set({ when })} /> : <Kept />}</Card>
          <Card title="Where">
            {isSimple(file.where) ? <WhereFields where={file.where} door={fix} onChange={(where) => set({ where })} /> : <Kept />}
          </Card>
          <Card title="How"><HowFields file={file} zones={door?.zones ?? []} onChange={set} /></Card>
          {file.if && <Card title="Only if"><Kept /></Card>}
          {fences.length > 0 && <Card title="Fences"><MapView label="Map of the fences" fences={fences} pins={fix ? [{ ...fix, label: 'Door' }] : []} /></Card>}
        </div>
      </Mistake>
      <div className="sticky">
        <Card title="Preview">
          <Form submit={submit} onSubmit={send} edits={typed}>
            <Preview mistake={mistake} isUnfinished={needed !== undefined} policy={checked.value} zone={file.when?.zone} surroundings={{ doors, groups, fix, spent }} />
            {warnings.map((text) => <Notice key={text} tone="warn" title="Check this before you sign">{sentence(text)}</Notice>)}
            <SealField isSealed={file.sealed === true} wasSealed={wasSealed} onChange={(isOn) => set({ sealed: isOn || undefined })} />
            {children?.(person.error ? { ...file, who: undefined } : file)}
            <Outage />
          </Form>
        </Card>
      </div>
    </div>
  );
}
