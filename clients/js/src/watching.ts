/** Delivers news in order, one at a time and at least once. Every watch of both editions is built on this. */
import { CursorAheadError, RefusedError } from './primitives/errors.js';
import type { Stop, StreamOptions } from './types.js';
import { anyOf, pause, unlessAborted } from './waiting.js';

const REST_AFTER_FAILURE_MS = 500;
const LONGEST_REST_MS = 30_000;
const SILENCING_REFUSALS = ['NoSuchTokoin', 'NoSuchResource', 'OldNode'];

export interface Source<T> {
  /** Yields what is new since the last value that it yielded, also if its last run failed. */
  news(): AsyncIterable<T>;
  /** Waits until there may be more. */
  rest(signal: AbortSignal): Promise<unknown>;
  /** Fires when there will be no more. */
  closed?: AbortSignal;
  /** For a source of states: what to give in place of one that the listener has failed on. */
  renew?(failed: T): Promise<T>;
}

type OnError = StreamOptions['onError'];

/** Reads a source only as fast as its values are taken. No failure ends it: only `return`, `signal` or `closed`. */
export function stream<T>(source: Source<T>, { signal, onError }: StreamOptions): AsyncIterableIterator<T> {
  const returned = new AbortController();
  const values = read(source, [returned.signal, signal, source.closed], onError);
  return {
    next: () => values.next(),
    return() {
      // Abort first. A generator would queue the return behind a `next` that may wait for ever.
      returned.abort();
      return values.return();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** Awaits `listener` for each value of a source's stream, and gives the value again until the listener succeeds. */
export function listen<T>(source: Source<T>, listener: (value: T) => unknown, options: StreamOptions): Stop {
  const stopping = new AbortController();
  const { signal, release } = anyOf([stopping.signal, options.signal, source.closed]);

  async function deliver(value: T): Promise<void> {
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        if (failures > 0 && source.renew) value = await source.renew(value);
        if (!signal.aborted) await listener(value);
        return;
      } catch (error) {
        if (signal.aborted) return;
        report(error, options.onError ?? console.error);
        await pause(Math.min(REST_AFTER_FAILURE_MS * 2 ** failures, LONGEST_REST_MS), signal);
      }
    }
  }

  void (async () => {
    for await (const value of stream(source, { signal, onError: options.onError })) await deliver(value);
  })().finally(release);
  return () => {
    stopping.abort();
  };
}

async function* read<T>(source: Source<T>, ends: (AbortSignal | undefined)[], onError: OnError) {
  const { signal, release } = anyOf(ends);
  let logged: string | undefined;
  try {
    while (!signal.aborted) {
      try {
        const news = source.news()[Symbol.asyncIterator]();
        while (!signal.aborted) {
          const next = await unlessAborted(news.next(), signal);
          if (next.done || signal.aborted) break;
          yield next.value;
        }
        logged = undefined;
        if (!signal.aborted) await unlessAborted(source.rest(signal), signal);
      } catch (error) {
        if (signal.aborted) return;
        // With no `onError`, log such a cause, once. Nothing else would show why no entry comes.
        const cause = silencing(error);
        report(error, onError ?? (cause && cause !== logged ? console.error : undefined));
        logged = cause ?? logged;
        await pause(REST_AFTER_FAILURE_MS, signal);
      }
    }
  } finally {
    release();
  }
}

/** Names a failure that may keep a watch silent for ever. */
function silencing(error: unknown): string | undefined {
  if (error instanceof CursorAheadError) return error.name;
  return error instanceof RefusedError && SILENCING_REFUSALS.includes(error.code) ? error.code : undefined;
}

/** Calls `onError`, and logs its own failure, which must not end the watch. */
function report(error: unknown, onError: OnError): void {
  new Promise((resolve) => {
    resolve(onError?.(error as Error));
  }).catch(console.error);
}
