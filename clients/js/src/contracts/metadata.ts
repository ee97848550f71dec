/** Reads ink! metadata, and finds the functions in it. */
import { Abi } from '@polkadot/api-contract/Abi';
import type { ContractConstructorSpecV4, ContractMessageSpecV3, SiLookupTypeId } from '@polkadot/types/interfaces';
import { isU8a, stringCamelCase, u8aToString } from '@polkadot/util';

import { toJson } from '../primitives/boundary.js';
import { BadInputError } from '../primitives/errors.js';
import { fileOf } from '../primitives/wasm.js';
import type { ContractDescription, ContractFunction, ContractMetadata } from './types.js';

const MAX_BYTES = 4 << 20;
const VERSION = '5';
const KEPT = 8;

/** A constructor or a message. */
export interface Callable extends ContractFunction {
  args: { name: string; type: string; id: SiLookupTypeId }[];
  selector: Uint8Array;
  returns: SiLookupTypeId | null;
  isDefault: boolean;
}

/** The last few files by their text, since each takes a registry of types to read. */
const kept = new Map<string, Abi>();

export function readMetadata(metadata: ContractMetadata): Abi {
  const file = typeof metadata === 'string' || isU8a(metadata) ? metadata : (toJson(metadata) ?? '');
  if (fileOf(file).length > MAX_BYTES) throw new BadInputError(`a contract's metadata has at most ${MAX_BYTES} bytes`);
  const text = typeof file === 'string' ? file : u8aToString(file);
  const abi = kept.get(text) ?? parse(text);
  kept.set(text, abi);
  for (const old of [...kept.keys()].slice(0, -KEPT)) kept.delete(old);
  return abi;
}

function parse(text: string): Abi {
  try {
    const json = JSON.parse(text) as { version?: string | number } | null;
    if (String(json?.version) !== VERSION) throw new Error(`its \`version\` is not ${VERSION}`);
    return new Abi(json as Record<string, unknown>);
  } catch (cause) {
    throw new BadInputError(`this is not the metadata of an ink! 5 contract: ${(cause as Error).message}`, { cause });
  }
}

export const prose = (docs: Iterable<{ toString(): string }>): string =>
  Array.from(docs, String).join(' ').replace(/\s+/g, ' ').trim();

/** `set_terms` is `setTerms`, and `PolicyContract::allows` is `policyContract::allows`, as in polkadot.js. */
const nameOf = (label: string) => label.split('::').map(stringCamelCase).join('::');

const callable = (spec: ContractConstructorSpecV4 | ContractMessageSpecV3): Callable => ({
  name: nameOf(spec.label.toString()),
  args: Array.from(spec.args, ({ label, type }) => ({
    name: stringCamelCase(label),
    type: type.displayName.join('::'),
    id: type.type,
  })),
  mutates: !('mutates' in spec) || spec.mutates.isTrue,
  payable: spec.payable.isTrue,
  docs: prose(spec.docs),
  selector: spec.selector.toU8a(),
  returns: spec.returnType.unwrapOr(null)?.type ?? null,
  isDefault: spec.default.isTrue,
});

const constructors = (abi: Abi) => Array.from(abi.metadata.spec.constructors, callable);

const messages = (abi: Abi) => Array.from(abi.metadata.spec.messages, callable);

function find(kind: string, all: Callable[], name: unknown): Callable {
  const found = typeof name === 'string' && all.find((it) => it.name === nameOf(name));
  if (found) return found;
  const problem = typeof name === 'string' ? `the contract has no ${kind} \`${name}\`` : `name a ${kind}`;
  throw new BadInputError(`${problem}; it has ${all.map((it) => it.name).join(', ')}`);
}

export const findMessage = (abi: Abi, name: string): Callable => find('message', messages(abi), name);

export function findConstructor(abi: Abi, name?: string): Callable {
  const all = constructors(abi);
  const usual = all.length === 1 ? all[0] : all.find(({ isDefault }) => isDefault);
  return name == null && usual ? usual : find('constructor', all, name);
}

export function describe(metadata: ContractMetadata): ContractDescription {
  const abi = readMetadata(metadata);
  const plain = ({ name, args, mutates, payable, docs }: Callable): ContractFunction => ({
    name,
    args: args.map(({ name, type }) => ({ name, type })),
    mutates,
    payable,
    docs,
  });
  return {
    name: abi.info.contract.name.toString(),
    constructors: constructors(abi).map(plain),
    messages: messages(abi).map(plain),
  };
}
