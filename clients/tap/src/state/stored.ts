/** Values in the browser's storage, each as `{version, value}`, and shared between tabs. */
import { useSyncExternalStore } from 'react';

const VERSION = 1;

const listeners = new Set<() => void>();
const parsed = new Map<string, { text: string; value: unknown }>();
/** What the storage did not take. */
const held = new Map<string, unknown>();
const announce = () => listeners.forEach((listener) => listener());
addEventListener('storage', announce);

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Undefined also for what is damaged or from a later version, which stays where it is. */
export function read<T>(name: string): T | undefined {
  if (held.has(name)) return held.get(name) as T;
  try {
    const text = localStorage.getItem(`tap.${name}`) ?? '{}';
    if (parsed.get(name)?.text !== text) {
      const { version, value } = JSON.parse(text) as { version?: number; value?: unknown };
      parsed.set(name, { text, value: version === VERSION ? value : undefined });
    }
    return parsed.get(name)?.value as T | undefined;
  } catch {
    return undefined;
  }
}

export function write(name: string, value: unknown): void {
  try {
    if (value === undefined) localStorage.removeItem(`tap.${name}`);
    else localStorage.setItem(`tap.${name}`, JSON.stringify({ version: VERSION, value }));
  } catch (cause) {
    throw new Error("this browser's storage is full or turned off", { cause });
  }
  held.delete(name);
  announce();
}

/** For what must not stop its task: if the storage is full or turned off, it lasts as long as this tab. */
export function writeOrHold(name: string, value: unknown): void {
  try {
    write(name, value);
  } catch {
    held.set(name, value);
    announce();
  }
}

export function namesUnder(prefix: string): string[] {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(`tap.${prefix}`)).map((key) => key.slice('tap.'.length)).sort();
  } catch {
    return [];
  }
}

export const useStored = <T>(name: string): T | undefined => useSyncExternalStore(subscribe, () => read<T>(name));
