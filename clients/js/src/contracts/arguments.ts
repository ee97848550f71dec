/**
 * Encodes a function's arguments, and names the first that does not fit its type. polkadot.js would fill a missing field
 * with zeros, and read text that looks like hex as bytes.
 */
import type { Abi } from '@polkadot/api-contract/Abi';
import type { SiField, SiLookupTypeId, SiType } from '@polkadot/types/interfaces';
import { bnToU8a, compactAddLength, compactToU8a, hexToU8a, stringCamelCase, u8aConcatStrict } from '@polkadot/util';

import { accountOf, bytesOf, integerOf, named, recordOf } from '../inputs.js';
import { check } from '../primitives/arguments.js';
import { BadInputError } from '../primitives/errors.js';
import { parseTokoinId, publicKeyOf } from '../primitives/names.js';
import { splitId } from '../tokoins.js';
import type { Callable } from './metadata.js';
import type { ContractArguments } from './types.js';

const MAX_DEPTH = 32;

/** The selector, and then the arguments. */
export function encodeInput(abi: Abi, { name, args, selector }: Callable, given: ContractArguments): Uint8Array {
  const names = args.map((arg) => arg.name);
  if (Array.isArray(given) && given.length !== args.length) {
    throw new BadInputError(`\`${name}\` takes (${names.join(', ')}), and was given ${given.length}`);
  }
  const byName = Array.isArray(given) ? null : recordOf(`the argument list of \`${name}\``, given, names);
  const values = byName ? names.map((key) => byName[key]) : (given as unknown[]);
  const encoder = new Encoder(abi);
  return u8aConcatStrict([selector, ...args.map((arg, n) => encoder.value(arg.id, values[n], arg.name))]);
}

/** Each `path` says where a value is, as in `request.tokoin`. */
class Encoder {
  #depth = 0;

  constructor(private readonly abi: Abi) {}

  value(id: SiLookupTypeId, value: unknown, path: string): Uint8Array {
    if (++this.#depth > MAX_DEPTH) throw new BadInputError(`values nest at most ${MAX_DEPTH} deep`);
    const bytes = this.#typed(this.#type(id), value, path);
    this.#depth--;
    return bytes;
  }

  #type(id: SiLookupTypeId): SiType {
    return this.abi.registry.lookup.getSiType(id);
  }

  #typed(type: SiType, value: unknown, path: string): Uint8Array {
    const [{ def }, kind, name] = [type, type.path.at(-1)?.toString(), `\`${path}\``];
    if (def.isVariant) return this.#variant(type, value, path);
    if (def.isPrimitive) return primitive(def.asPrimitive.type, value, name);
    if (def.isTuple) return this.#tuple([...def.asTuple], value, path);
    if (def.isArray) return this.#items(def.asArray.type, value, path, def.asArray.len.toNumber());
    if (def.isSequence) return this.#items(def.asSequence.type, value, path);
    if (def.isCompact) {
      const bits = 8 * this.value(def.asCompact.type, value, path).length;
      return compactToU8a(integerOf(name, value, bits));
    }
    if (!def.isComposite) throw new BadInputError(`${name} has a type that the SDK cannot write`);
    if (kind === 'AccountId') return hexToU8a(publicKeyOf(accountOf(name, value)));
    const isId = kind === 'TokoinId' && typeof value === 'string';
    return this.#fields(def.asComposite.fields, isId ? splitId(named(name, () => parseTokoinId(value))) : value, path);
  }

  /** Named fields are an object, several unnamed ones a list, and a single one is its value. */
  #fields(fields: SiField[], value: unknown, path: string): Uint8Array {
    const [[first], ids] = [fields, Array.from(fields, ({ type }) => type)];
    if (!first?.name.isSome) {
      return first && ids.length === 1 ? this.value(first.type, value, path) : this.#tuple(ids, value, path);
    }
    const keyed = Array.from(fields, ({ name, type }) => ({ key: stringCamelCase(name.unwrap()), type }));
    const keys = keyed.map(({ key }) => key);
    const record = recordOf(`\`${path}\``, value, keys);
    return u8aConcatStrict(keyed.map(({ key, type }) => this.value(type, record[key], `${path}.${key}`)));
  }

  #tuple(ids: SiLookupTypeId[], value: unknown, path: string): Uint8Array {
    const items = listOf(path, value ?? [], ids.length);
    return u8aConcatStrict(ids.map((id, n) => this.value(id, items[n], `${path}[${n}]`)));
  }

  /** A sequence starts with its length. An array has `length` in its type. */
  #items(id: SiLookupTypeId, value: unknown, path: string, length?: number): Uint8Array {
    const { def } = this.#type(id);
    if (def.isPrimitive && def.asPrimitive.isU8) {
      const bytes = bytesOf(`\`${path}\``, value, length);
      return length === undefined ? compactAddLength(bytes) : bytes;
    }
    const items = Array.from(listOf(path, value, length), (item, n) => this.value(id, item, `${path}[${n}]`));
    return u8aConcatStrict(length === undefined ? [compactToU8a(items.length), ...items] : items);
  }

  /** An `Option` is null or its value. Any other variant is `'Name'` or `{ Name: fields }`. */
  #variant(type: SiType, value: unknown, path: string): Uint8Array {
    const [{ variants }, isOption] = [type.def.asVariant, type.path.join() === 'Option'];
    const choice = isOption ? (value == null ? 'None' : { Some: value }) : value;
    const entries: [string, unknown][] = typeof choice === 'string' ? [[choice, null]] : Object.entries(choice ?? {});
    const [name, fields] = (entries.length === 1 && entries[0]) || [];
    const variant = variants.find((it) => it.name.toString() === name);
    if (!variant) {
      throw new BadInputError(`\`${path}\` must be one of ${Array.from(variants, (it) => it.name).join(', ')}`);
    }
    return u8aConcatStrict([
      variant.index.toU8a(),
      this.#fields(variant.fields, fields, isOption ? path : `${path}.${name}`),
    ]);
  }
}

function listOf(path: string, value: unknown, length?: number): unknown[] {
  check(`\`${path}\``, value, 'a list');
  const items = value as unknown[];
  if (length === undefined || items.length === length) return items;
  throw new BadInputError(`\`${path}\` must have ${length} items, not ${items.length}`);
}

function primitive(type: string, value: unknown, name: string): Uint8Array {
  if (type === 'Bool') {
    check(name, value, 'a boolean');
    return Uint8Array.of(Number(value));
  }
  if (type === 'Str') {
    if (typeof value !== 'string') throw new BadInputError(`${name} must be a string`);
    return compactAddLength(new TextEncoder().encode(value));
  }
  const bitLength = Number(type.slice(1));
  if (!bitLength) throw new BadInputError(`${name} has a type that the SDK cannot write`);
  const integer = integerOf(name, value, bitLength, type.startsWith('I'));
  return bnToU8a(BigInt.asUintN(bitLength, integer), { bitLength });
}
