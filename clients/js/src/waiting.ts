/** Ends early, and with no error, when `signal` fires. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
    if (signal?.aborted) end();
  });
}

export async function withinTime<T>(work: Promise<T>, ms: number, late: () => Error): Promise<T> {
  let timer;
  const limit = new Promise<never>(
    (_, reject) =>
      (timer = setTimeout(() => {
        reject(late());
      }, ms)),
  );
  try {
    return await Promise.race([work, limit]);
  } finally {
    clearTimeout(timer);
  }
}

/** Stops waiting for `work` when `signal` fires. */
export function unlessAborted<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => {
      reject(signal?.reason as Error);
    };
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
  });
}

/** Each signal gets one listener for all its followers. Node warns of a leak from the eleventh listener on. */
const followers = new WeakMap<AbortSignal, Set<() => void>>();

function followersOf(signal: AbortSignal): Set<() => void> {
  const known = followers.get(signal);
  if (known) return known;
  const fresh = new Set<() => void>();
  followers.set(signal, fresh);
  signal.addEventListener('abort', () => {
    for (const follower of fresh) follower();
  });
  return fresh;
}

/** Like `AbortSignal.any`, which Node 20.0 and older phones lack. `release` fires it too, and lets go of the others. */
export function anyOf(signals: (AbortSignal | undefined)[]): { signal: AbortSignal; release: () => void } {
  const any = new AbortController();
  const followed = signals.flatMap((signal) => (signal ? [followersOf(signal)] : []));
  const release = () => {
    for (const each of followed) each.delete(release);
    any.abort();
  };
  for (const each of followed) each.add(release);
  if (signals.some((signal) => signal?.aborted)) release();
  return { signal: any.signal, release };
}

/** Starts `work` at once. The first call gives that run's result or failure, and each later call runs it again. */
export function startedEarly<T>(work: () => Promise<T>): () => Promise<T> {
  const early = work();
  early.catch(() => undefined);
  const unread = [early];
  return () => unread.pop() ?? work();
}

/** Wakes all who wait. */
export class Notifier {
  readonly #waiting = new Set<() => void>();

  /** Waits for the next `notify`, for at most `maxMs`. */
  next(maxMs: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, maxMs);
      this.#waiting.add(wake);
    });
  }

  notify(): void {
    for (const wake of this.#waiting) wake();
  }
}

/** Runs each key's work one after another, whether or not the last has failed. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const turn = (this.#last.get(key) ?? Promise.resolve()).then(work, work);
    const forget = () => this.#last.get(key) === turn && this.#last.delete(key);
    this.#last.set(key, turn);
    turn.then(forget, forget);
    return turn;
  }
}
