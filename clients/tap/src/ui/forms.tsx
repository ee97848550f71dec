import { FileUp } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId } from 'react';

import { useAction } from '../state/action.ts';
import { Sheet } from './Page.tsx';
import { Failure, Spinner } from './states.tsx';

interface FormProps {
  submit: string;
  /** The signal fires when the user leaves the form. */
  onSubmit: (signal: AbortSignal) => unknown;
  look?: 'primary' | 'danger' | 'plain';
  children?: ReactNode;
}

/** Shows that its task is under way, or why it failed. What was typed stays. */
export function Form({ submit, onSubmit, look = 'primary', children }: FormProps): ReactNode {
  const { run, isPending, error } = useAction();
  return (
    <form className="stack" onSubmit={(event) => { event.preventDefault(); run(onSubmit); }}>
      {children}
      <Failure error={error} />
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

export function Field({ label, hint, value, onChange, beside, ...input }: Labelled<string> & InputProps & { beside?: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <div className="row">
        <input id={id} required autoComplete="off" maxLength={512} aria-describedby={hint ? `${id}-hint` : undefined} {...input}
          value={value} onChange={(event) => onChange(event.target.value)} />
        {beside}
      </div>
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

/** An empty field is NaN, which no policy takes: it never stands for "no limit". */
export function NumberField({ value, onChange, ...field }: Labelled<number> & InputProps): ReactNode {
  const id = useId();
  const { label, hint, ...input } = field;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} type="number" required {...input} value={Number.isNaN(value) ? '' : value} onChange={(event) => onChange(event.target.valueAsNumber)} />
      {hint && <small>{hint}</small>}
    </div>
  );
}

type Options<T> = (readonly [value: T, label: string])[];

/** A value that is not among the options is shown too, so the list never hides what will be signed. */
export function Select({ label, hint, value, onChange, options }: Labelled<string> & { options: Options<string> }): ReactNode {
  const id = useId();
  const all = options.some(([each]) => each === value) ? options : [[value, value || 'Choose…'], ...options];
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value)}>
        {all.map(([each, text]) => <option key={each} value={each}>{text}</option>)}
      </select>
      {hint && <small>{hint}</small>}
    </div>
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
