import { parseAddress, parseTokoinId } from './names.js';
import type { Scope } from './types.js';
import { wasm } from './wasm.js';

/** A scope as the node's RPC spells it. */
export function scopeText(scope: Scope): string {
  if (typeof scope !== 'object' || scope === null) return `tokoin:${parseTokoinId(scope)}`;
  if ('account' in scope) return `account:${parseAddress(scope.account)}`;
  if ('held' in scope) return `held:${parseAddress(scope.held)}`;
  wasm().nameBytes(scope.resource);
  return `resource:${parseAddress(scope.owner)}/${scope.resource}`;
}
