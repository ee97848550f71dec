import { RefusedError } from '../primitives/errors.js';
import type { ContractValue } from './types.js';

/** A contract returned an error. `code` names its variant, and `data` has that variant's fields, or is null. */
export class ContractError extends RefusedError {
  override readonly name = 'ContractError';

  constructor(
    code: string,
    reason: string,
    readonly data: ContractValue,
  ) {
    super(code, reason);
  }
}
