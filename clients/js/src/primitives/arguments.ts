/** Checks what plain JavaScript may pass in place of an argument, before anything is sent. */
import { BadInputError } from './errors.js';

const KINDS = {
  'an object': (value: unknown) => typeof value === 'object' && value !== null,
  'a function': (value: unknown) => typeof value === 'function',
  'a number': (value: unknown) => typeof value === 'number',
  'a boolean': (value: unknown) => typeof value === 'boolean',
  'a list': Array.isArray,
  'an AbortSignal': (value: unknown) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function',
};
const OPTIONS: Record<string, keyof typeof KINDS> = {
  keepTokoins: 'a boolean',
  keywords: 'a function',
  labels: 'an object',
  names: 'an object',
  onError: 'a function',
  onProgress: 'a function',
  onSigned: 'a function',
  onUnlocked: 'a function',
  partBytes: 'a number',
  past: 'a boolean',
  resend: 'a boolean',
  sealingSeeds: 'a list',
  share: 'a boolean',
  signal: 'an AbortSignal',
  timeoutMs: 'a number',
  tokoins: 'a list',
};

export function check(name: string, value: unknown, kind: keyof typeof KINDS): void {
  if (!KINDS[kind](value)) throw new BadInputError(`${name} must be ${kind}`);
}

/** An option that is null counts as left out. */
export function checkOptions(options: unknown): void {
  check('the options', options, 'an object');
  for (const [name, kind] of Object.entries(OPTIONS)) {
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined && value !== null) check(`\`${name}\``, value, kind);
  }
}
