/** Values in the browser's storage. Each has a version, and a change in one tab shows in the others. */
import { useSyncExternalStore } from 'react';

export interface Format {
  /** Throws if the value must not be stored now. */
  encode: (name: string, value: unknown) => object;
  /** Undefined for a version that it does not know. */
  decode: (name: string, stored: Record<string, unknown>) => unknown;
}

export const PLAIN: Format = {
  encode: (_, value) => ({ version: 1, value }),
  decode: (_, { version, value }) => (version === 1 ? value : undefined),
};

const listeners = new Set<() => void>();
const announce = () => listeners.forEach((listener) => listener());
addEventListener('storage', announce);

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export class Store {
  readonly #parsed = new Map<string, { text: string; value: unknown }>();
  /** What the storage did not take. */
  readonly #held = new Map<string, unknown>();
  readonly #area: 'localStorage' | 'sessionStorage';
  readonly #format: Format;

  constructor(area: 'localStorage' | 'sessionStorage', format: Format) {
    [this.#area, this.#format] = [area, format];
  }

  /** Undefined also for what is damaged or from a later version, which stays where it is. */
  read<T>(name: string): T | undefined {
    if (this.#held.has(name)) return this.#held.get(name) as T;
    try {
      const text = window[this.#area].getItem(`tap.${name}`) ?? '{}';
      if (this.#parsed.get(name)?.text !== text) this.#parsed.set(name, { text, value: this.#format.decode(name, JSON.parse(text) as Record<string, unknown>) });
      return this.#parsed.get(name)?.value as T | undefined;
    } catch {
      return undefined;
    }
  }

  /** Undefined removes it. */
  write(name: string, value: unknown): void {
    const text = value === undefined ? undefined : JSON.stringify(this.#format.encode(name, value));
    try {
      if (text === undefined) window[this.#area].removeItem(`tap.${name}`);
      else window[this.#area].setItem(`tap.${name}`, text);
    } catch (cause) {
      throw new Error("this browser's storage is full or turned off", { cause });
    }
    if (text !== undefined) this.#parsed.set(name, { text, value });
    this.#held.delete(name);
    announce();
  }

  /** For what must not stop its task: if it cannot be stored, it lasts as long as this tab. Says whether it is stored. */
  writeOrHold(name: string, value: unknown): boolean {
    try {
      this.write(name, value);
      return true;
    } catch {
      this.#held.set(name, value);
      announce();
      return false;
    }
  }

  /** Whether a reload would lose it. */
  isHeld(name: string): boolean {
    return this.#held.has(name);
  }

  names(): string[] {
    try {
      return Object.keys(window[this.#area]).filter((key) => key.startsWith('tap.')).map((key) => key.slice('tap.'.length)).sort();
    } catch {
      return [];
    }
  }
}

/** What is needed before anybody has signed in. */
export const unencrypted = new Store('localStorage', PLAIN);

/** `read` must give the same object until something changes. */
export const useStored = <T>(read: () => T): T => useSyncExternalStore(subscribe, read);
