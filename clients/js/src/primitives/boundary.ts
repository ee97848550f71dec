/** What the Rust module calls to take a value in and to throw. `wasm/src/boundary.rs` is the other side. */
import type { Failure } from '../generated/bindings.js';
import { BadInputError, PolicyError, RefusedError, UnprovedError, UnreachableError } from './errors.js';

/** A policy names groups whose names the call was not given. */
export class UnnamedGroups extends BadInputError {
  constructor(readonly groups: number[]) {
    super(`group number ${groups.join(', ')} has no name`);
  }
}

export function toJson(value: unknown, replacer?: (key: string, value: unknown) => unknown): string {
  try {
    return JSON.stringify(value, replacer);
  } catch (cause) {
    throw cause instanceof BadInputError ? cause : new BadInputError(`not plain data: ${String(cause)}`, { cause });
  }
}

export function errorOf(failure: Failure): Error {
  switch (failure.kind) {
    case 'bad-input':
      return new BadInputError(failure.message);
    case 'bad-policy':
      return new PolicyError(failure.message, { line: failure.line, column: failure.column });
    case 'refused':
      return new RefusedError(failure.code, failure.message);
    case 'unreachable':
      return new UnreachableError(failure.message);
    case 'unproved':
      return new UnprovedError(failure.message);
    case 'unnamed':
      return new UnnamedGroups(failure.groups);
  }
}
