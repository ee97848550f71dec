import { Eye, EyeOff, FileUp } from 'lucide-react';
import { type ComponentProps, createContext, type ReactNode, useContext, useEffect, useEffectEvent, useId, useRef, useState } from 'react';

import { FieldError, useAction } from '../state/action.ts';
import { Sheet } from './Page.tsx';
import { Failure, Spinner } from './states.tsx';
import { messageOf } from './words.ts';

/** The mistake that a field below should show. `attempt` changes each time that it stops a form, which moves the focus there. */
export const Mistake = createContext<{ error?: FieldError; attempt?: unknown }>({});

const MAX_TEXT = 512;

const Edited = createContext(() => {});

function useEdits(value: unknown, listener: () => void): void {
  const onEdited = useEffectEvent(listener);
  useEffect(() => onEdited(), [value]);
}

interface FormProps {
  submit: string;
  /** The signal fires when the user leaves the form. */
  onSubmit: (signal: AbortSignal) => unknown;
  look?: 'primary' | 'danger' | 'plain';
  /** What fields outside the form have set. */
  edits?: unknown;
  children?: ReactNode;
}

/** Shows that its task is under way, or why it failed. What was typed stays, and the failure goes when that is edited. */
export function Form({ submit, onSubmit, look = 'primary', edits, children }: FormProps): ReactNode {
  const { run, isPending, error, clearError } = useAction();
  useEdits(edits, clearError);
  return (
    <form className="stack" onSubmit={(event) => { event.preventDefault(); run(onSubmit); }}>
      <Edited value={clearError}>
        <Mistake value={error instanceof FieldError ? { error, attempt: error } : {}}>{children}</Mistake>
      </Edited>
      {!(error instanceof FieldError) && <Failure error={error} />}
      <button className={look} aria-disabled={isPending}>{isPending && <Spinner />}{submit}</button>
    </form>
  );
}

export function Confirm({ title, onClose, onSubmit, ...form }: FormProps & { title: string; onClose: () => void }): ReactNode {
  return (
    <Sheet title={title} onClose={onClose}>
      <Form look="danger" {...form} onSubmit={async (signal) => { await onSubmit(signal); onClose(); }} />
    </Sheet>
  );
}

interface Labelled<T> {
  label: string;
  hint?: ReactNode;
  value: T;
  onChange: (value: T) => void;
}

type InputProps = Omit<ComponentProps<'input'>, 'value' | 'onChange'>;

interface ControlProps {
  id: string;
  'aria-describedby': string;
  'aria-invalid': boolean;
}

/** Shows the mistake that bears this name, if there is one. */
export function MistakeAt({ name, id }: { name: string; id?: string }): ReactNode {
  const { error, attempt } = useContext(Mistake);
  const note = useRef<HTMLElement>(null);
  useEffect(() => {
    if (!attempt || !note.current) return;
    if (id) note.current.parentElement?.querySelector<HTMLElement>('input, select, textarea')?.focus();
    note.current.scrollIntoView({ block: 'nearest' });
  }, [attempt, id]);
  return error?.field === name && <small id={id} ref={note} className="mistake" role={attempt ? 'alert' : 'status'}>{messageOf(error)}</small>;
}

/** A control with its label, its hint and its mistake. */
function Labelling({ label, hint, value, children }: Omit<Labelled<unknown>, 'onChange'> & { children: (control: ControlProps) => ReactNode }): ReactNode {
  const [id, { error }] = [useId(), useContext(Mistake)];
  useEdits(value, useContext(Edited));
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-mistake ${id}-hint`, 'aria-invalid': error?.field === label })}
      <MistakeAt name={label} id={`${id}-mistake`} />
      <small id={`${id}-hint`} hidden={!hint}>{hint}</small>
    </div>
  );
}

export function Field({ label, hint, value, onChange, beside, ...input }: Labelled<string> & InputProps & { beside?: ReactNode }): ReactNode {
  return (
    <Labelling label={label} hint={hint} value={value}>
      {(control) => (
        <div className="row">
          <input required autoComplete="off" maxLength={MAX_TEXT} {...control} {...input} value={value} onChange={(event) => onChange(event.target.value)} />
          {beside}
        </div>
      )}
    </Labelling>
  );
}

export function PassphraseField(field: Labelled<string> & InputProps): ReactNode {
  const [isShown, setIsShown] = useState(false);
  const show = <button type="button" className="icon" aria-label="Show the passphrase" aria-pressed={isShown} onClick={() => setIsShown(!isShown)}>{isShown ? <EyeOff /> : <Eye />}</button>;
  return <Field type={isShown ? 'text' : 'password'} autoCapitalize="none" spellCheck={false} beside={show} {...field} />;
}

export function TextArea({ label, hint, value, onChange, ...area }: Labelled<string> & Omit<ComponentProps<'textarea'>, 'value' | 'onChange'>): ReactNode {
  return (
    <Labelling label={label} hint={hint} value={value}>
      {(control) => <textarea required rows={4} autoComplete="off" maxLength={MAX_TEXT} {...control} {...area} value={value} onChange={(event) => onChange(event.target.value)} />}
    </Labelling>
  );
}

/** An empty field is NaN, which no policy takes: it never stands for "no limit". */
export function NumberField({ label, hint, value, onChange, ...input }: Labelled<number> & InputProps): ReactNode {
  return (
    <Labelling label={label} hint={hint} value={value}>
      {(control) => <input type="number" required {...control} {...input} value={Number.isNaN(value) ? '' : value} onChange={(event) => onChange(event.target.valueAsNumber)} />}
    </Labelling>
  );
}

type Options<T> = (readonly [value: T, label: string])[];

/** A value that is not among the options is shown too, so the list never hides what will be signed. */
export function Select({ label, hint, value, onChange, options }: Labelled<string> & { options: Options<string> }): ReactNode {
  const all = options.some(([each]) => each === value) ? options : [[value, value || 'Choose…'], ...options];
  return (
    <Labelling label={label} hint={hint} value={value}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.target.value)}>
          {all.map(([each, text]) => <option key={each} value={each}>{text}</option>)}
        </select>
      )}
    </Labelling>
  );
}

export function Choice<T extends string>({ label, value, onChange, options }: Labelled<T> & { options: Options<T> }): ReactNode {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {options.map(([each, text]) => (
        <label key={each}><input type="radio" name={name} checked={each === value} onChange={() => onChange(each)} />{text}</label>
      ))}
    </div>
  );
}

export function Switch({ label, hint, value, onChange }: Labelled<boolean>): ReactNode {
  return (
    <label className="switch">
      <span className="grow">{label}{hint && <small>{hint}</small>}</span>
      <input type="checkbox" role="switch" checked={value} onChange={(event) => onChange(event.target.checked)} />
    </label>
  );
}

export function Several({ label, value, onChange, options }: Labelled<string[]> & { options: Options<string> }): ReactNode {
  useEdits(value.join(), useContext(Edited));
  const set = (item: string, isOn: boolean) => onChange(isOn ? [...value, item] : value.filter((each) => each !== item));
  return (
    <div className="stack tight" role="group" aria-label={label}>
      <small>{label}</small>
      {options.map(([item, text]) => <Switch key={item} label={text} value={value.includes(item)} onChange={(isOn) => set(item, isOn)} />)}
      <MistakeAt name={label} />
    </div>
  );
}

interface FileProps {
  label: string;
  maxMiB: number;
  look?: 'primary' | 'plain';
  onFile: (bytes: Uint8Array<ArrayBuffer>) => unknown;
}

export function FileButton({ label, maxMiB, look = 'plain', onFile }: FileProps): ReactNode {
  const { run, isPending, error } = useAction();
  const take = (input: HTMLInputElement) => {
    const file = input.files?.[0];
    if (!file) return;
    run(async () => {
      try {
        if (file.size > maxMiB * 2 ** 20) throw new Error(`the file is larger than the limit of ${maxMiB} MiB`);
        await onFile(new Uint8Array(await file.arrayBuffer()));
      } finally {
        // Clear the input, so that the same file can be chosen again once it is mended.
        input.value = '';
      }
    });
  };
  return (
    <>
      <label className={`button file ${look}`}>
        {isPending ? <Spinner /> : <FileUp />}{label}
        <input type="file" onChange={(event) => take(event.target)} />
      </label>
      <Failure error={error} />
    </>
  );
}
