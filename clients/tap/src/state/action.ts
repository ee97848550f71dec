import { useEffect, useRef, useState } from 'react';

/** A mistake in one field of a form, which shows it there. */
export class FieldError extends Error {
  /** The field's label. */
  readonly field: string;

  constructor(field: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.field = field;
  }

  /** Lays any failure of `read` to this field. */
  static at<T>(field: string, read: () => T): T {
    try {
      return read();
    } catch (cause) {
      throw new FieldError(field, (cause as Error).message, { cause });
    }
  }
}

export interface Action {
  isPending: boolean;
  error: unknown;
  /** Does nothing while an earlier task runs, so a double tap sends one transaction. The signal fires when the user leaves. */
  run: (task: (signal: AbortSignal) => unknown) => void;
  clearError: () => void;
}

export function useAction(): Action {
  const [state, setState] = useState<{ isPending: boolean; error: unknown }>({ isPending: false, error: undefined });
  const isRunning = useRef(false);
  const leaving = useRef(new AbortController());
  useEffect(() => {
    const own = (leaving.current = new AbortController());
    return () => own.abort();
  }, []);
  const perform = async (task: (signal: AbortSignal) => unknown) => {
    isRunning.current = true;
    setState({ isPending: true, error: undefined });
    try {
      await task(leaving.current.signal);
      setState({ isPending: false, error: undefined });
    } catch (error) {
      setState({ isPending: false, error });
    }
    isRunning.current = false;
  };
  const clearError = () => setState((last) => (last.error === undefined ? last : { ...last, error: undefined }));
  return { ...state, clearError, run: (task) => void (isRunning.current || perform(task)) };
}

/** The value of `compute`, or what it throws. */
export function attempt<T>(compute: () => T): { value?: T; error?: unknown } {
  try {
    return { value: compute() };
  } catch (error) {
    return { error };
  }
}
