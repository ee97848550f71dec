/** The host's `tap.json`, unless the account has saved settings of its own. */
import { FileError } from '../ui/words.ts';
import type { Account } from './account.ts';
import { FieldError } from './action.ts';
import { useStored } from './stored.ts';

export interface Settings {
  nodes: string[];
  /** The hash of the chain's first block, from which trails are verified. */
  genesis?: string;
  /** A later block to prove from, after a restart that changed the validators. */
  checkpoint?: string;
  /** A URL with `{z}`, `{x}` and `{y}`. Without it, no tile server is contacted. */
  tiles?: string;
  attribution?: string;
}

const MAX_NODES = 8;
export const MAX_CHECKPOINT = 65_536;
const KEYS = ['version', 'nodes', 'genesis', 'checkpoint', 'tiles', 'attribution'];

let host: Settings = { nodes: [] };

const matches = (value: unknown, form: RegExp) => typeof value === 'string' && form.test(value);

function checked(given: object): Settings {
  const { nodes, genesis, checkpoint, tiles, attribution } = given as Record<string, unknown>;
  // Refuse an unknown key. A misspelt `genesis` must not pass for none.
  const unknown = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new Error(`unknown setting \`${unknown}\``);
  const isNode = (url: unknown) => matches(url, /^wss?:\/\/\S+$/) && URL.canParse(url as string);
  if (!Array.isArray(nodes) || nodes.length === 0 || nodes.length > MAX_NODES || !nodes.every(isNode)) {
    throw new FieldError('Nodes', `give 1 to ${MAX_NODES} nodes, each starting with ws:// or wss://`);
  }
  if (genesis !== undefined && !matches(genesis, /^0x[\da-f]{64}$/i)) throw new FieldError('Genesis hash', 'a genesis hash is 0x and 64 hex digits');
  if (checkpoint !== undefined && !(matches(checkpoint, /^\S+$/) && (checkpoint as string).length <= MAX_CHECKPOINT)) {
    throw new FieldError('Checkpoint', 'a checkpoint is the one line that “tokoin device checkpoint” prints');
  }
  if (tiles !== undefined && !matches(tiles, /^(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})https?:\/\/([^\s{}]|\{[sxyzr]\})+$/)) {
    throw new FieldError('Map server', "a tile server's URL starts with https:// or http:// and has {z}, {x} and {y}");
  }
  if (attribution !== undefined && !matches(attribution, /^.{0,200}$/)) throw new FieldError('Map credit', 'an attribution is up to 200 characters');
  return { nodes: nodes as string[], genesis, checkpoint, tiles, attribution } as Settings;
}

export async function loadHostSettings(): Promise<void> {
  try {
    const response = await fetch('./tap.json', { cache: 'no-cache' });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    const given = (await response.json()) as { version?: unknown } | null;
    if (given?.version !== 1) throw new Error('`version` must be 1');
    host = checked(given);
  } catch (cause) {
    throw new FileError(`the site's tap.json: ${(cause as Error).message}`, { cause });
  }
}

export const hostSettings = (): Settings => host;

const nameOf = ({ identity }: Account) => `settings.${identity.address}`;

export const useSettingsOf = (account: Account | undefined): Settings => useStored(() => account?.store.read<Settings>(nameOf(account))) ?? host;

/** Undefined goes back to the host's. */
export const saveSettings = (account: Account, settings: Settings | undefined): void => account.store.write(nameOf(account), settings && checked(settings));
