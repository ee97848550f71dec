/** What a contract returns and emits, as plain data. polkadot.js decodes it. */
import type { Abi } from '@polkadot/api-contract/Abi';
import { GenericAccountId } from '@polkadot/types';
import type { SiLookupTypeId } from '@polkadot/types/interfaces';
import type { Codec } from '@polkadot/types/types';
import { AbstractInt, Bool, CodecMap, Compact, Enum, Null, Option, Raw, Struct } from '@polkadot/types-codec';
import { stringCamelCase, u8aEq, u8aToHex } from '@polkadot/util';

import { BadInputError, RefusedError } from '../primitives/errors.js';
import { addressOf } from '../primitives/names.js';
import type { Hex } from '../primitives/types.js';
import { ContractError } from './error.js';
import { type Callable, prose } from './metadata.js';
import type { ContractEvent, ContractValue } from './types.js';

/** What a function returned, less its `Ok`s. An `Err` or a revert is thrown. */
export function returned(abi: Abi, { returns }: Callable, output: Uint8Array, isReverted: boolean): ContractValue {
  let result;
  try {
    result = returns && outcome(abi, returns, output);
  } catch (cause) {
    if (!isReverted) throw new BadInputError("the contract's answer does not fit this metadata", { cause });
  }
  if (result instanceof Error) throw result;
  if (isReverted) throw new RefusedError('Reverted', 'the contract reverted');
  return result ?? null;
}

function outcome(abi: Abi, id: SiLookupTypeId, bytes: Uint8Array): ContractValue | Error {
  const { def, path } = abi.registry.lookup.getSiType(id);
  if (path.join() !== 'Result') return whole(abi, id, bytes);
  const variant = def.asVariant.variants.find(({ index }) => index.toNumber() === bytes[0]);
  const inner = variant?.fields[0]?.type;
  if (!inner) throw new Error('it is neither Ok nor Err');
  return (variant.name.eq('Ok') ? outcome : failure)(abi, inner, bytes.subarray(1));
}

/** An error's words are its documentation in the metadata. */
function failure(abi: Abi, id: SiLookupTypeId, bytes: Uint8Array): Error {
  const [{ def, path }, error] = [abi.registry.lookup.getSiType(id), whole(abi, id, bytes)];
  if (path.at(-1)?.eq('LangError')) {
    return new BadInputError('the contract does not understand this message; is this its metadata?');
  }
  const variant = def.isVariant && def.asVariant.variants.find(({ index }) => index.toNumber() === bytes[0]);
  if (!variant) return new ContractError('Reverted', 'the contract returned an error', error);
  const code = variant.name.toString();
  const data = typeof error === 'object' ? (Object.values(error ?? {})[0] ?? null) : null;
  return new ContractError(code, prose(variant.docs) || `the contract returned the error ${code}`, data);
}

/** Only its first topic says which event it is. */
export function eventOf(abi: Abi, topic: Hex | undefined, data: Uint8Array): ContractEvent {
  const index = abi.events.findIndex(({ signatureTopic }) => topic !== undefined && signatureTopic === topic);
  const [spec, unknown] = [abi.metadata.spec.events[index], { name: null, data: u8aToHex(data) }];
  if (!spec) return unknown;
  try {
    let rest = data;
    const fields = Array.from(spec.args, ({ label, type }): [string, ContractValue] => {
      const value = leading(abi, type.type, rest);
      rest = rest.subarray(value.encodedLength);
      return [stringCamelCase(label), plain(value)];
    });
    return rest.length > 0 ? unknown : { name: spec.label.toString(), fields: Object.fromEntries(fields) };
  } catch {
    return unknown;
  }
}

function whole(abi: Abi, id: SiLookupTypeId, bytes: Uint8Array): ContractValue {
  const value = leading(abi, id, bytes);
  if (value.encodedLength < bytes.length) throw new Error('bytes are left over');
  return plain(value);
}

function leading({ registry }: Abi, id: SiLookupTypeId, bytes: Uint8Array): Codec {
  const value = registry.createTypeUnsafe(registry.createLookupType(id), [bytes]);
  // Encode it again and compare. polkadot.js pads bytes that are cut short with zeros.
  const again = value.toU8a();
  if (!u8aEq(again, bytes.subarray(0, again.length))) throw new Error('it is malformed or cut short');
  return value;
}

function plain(value: Codec): ContractValue {
  if (value instanceof Null) return null;
  if (value instanceof Bool) return value.isTrue;
  if (value instanceof AbstractInt) return value.bitLength() > 32 ? value.toBigInt() : value.toNumber();
  if (value instanceof GenericAccountId) return addressOf(value.toHex());
  if (value instanceof Raw) return value.toHex();
  if (value instanceof Compact) return plain(value.unwrap() as Codec);
  if (value instanceof Option) return value.isSome ? plain(value.unwrap() as Codec) : null;
  if (value instanceof Enum) return value.isNone ? value.type : { [value.type]: plain(value.value) };
  if (value instanceof Struct) return struct(value as Struct);
  if (value instanceof CodecMap) return Array.from(value as CodecMap, (pair) => pair.map(plain));
  if (Array.isArray(value) || value instanceof Set) return Array.from(value as Iterable<Codec>, plain);
  return value.toString();
}

function struct(value: Struct): ContractValue {
  const [owner, number] = [value.get('owner'), value.get('number')];
  if (value.size === 2 && owner instanceof GenericAccountId && number?.toRawType() === 'u32') {
    return `${addressOf(owner.toHex())}/${number.toString()}`;
  }
  // Drop the underscore that polkadot.js adds to names such as `size`.
  return Object.fromEntries(Array.from(value, ([key, field]) => [key.replace(/_$/, ''), plain(field)]));
}
