/** The three ways to fail. Each asks something different of the user. */
export abstract class TokoinError extends Error {
  abstract readonly kind: 'refused' | 'bad-input' | 'unreachable';
}

/** The answer is no. `message` is the chain's reason, and `code` its name, such as `NotHolder`. */
export class RefusedError extends TokoinError {
  override readonly name: string = 'RefusedError';
  readonly kind = 'refused';

  constructor(
    readonly code: string,
    reason: string,
    options?: ErrorOptions,
  ) {
    super(reason, options);
  }
}

/** A trail, a pattern or evidence does not verify. */
export class UnprovedError extends RefusedError {
  override readonly name = 'UnprovedError';

  constructor(cause: string) {
    super('Unproved', `verification failed: ${cause}`);
  }
}

/** The request makes no sense, and nothing was sent. */
export class BadInputError extends TokoinError {
  override readonly name: string = 'BadInputError';
  readonly kind = 'bad-input';
}

/** A policy cannot be read. `place` is there if the policy was given as text or bytes. */
export class PolicyError extends BadInputError {
  override readonly name = 'PolicyError';

  constructor(
    readonly reason: string,
    readonly place?: { line: number; column: number },
  ) {
    super(place ? `line ${place.line}, column ${place.column}: ${reason}` : reason);
  }
}

/** There is no usable answer. If `inDoubt`, a transaction was sent and may still take effect. */
export class UnreachableError extends TokoinError {
  override readonly name: 'UnreachableError' | 'CursorAheadError' = 'UnreachableError';
  readonly kind = 'unreachable';
  readonly inDoubt: boolean;

  constructor(cause: string, { inDoubt = false, ...options }: ErrorOptions & { inDoubt?: boolean } = {}) {
    super(inDoubt ? `${cause}; it may still take effect` : cause, options);
    this.inDoubt = inDoubt;
  }
}

/** A watch's `cursor` is past the `end` that the node has. It passes by itself if the node only lags. */
export class CursorAheadError extends UnreachableError {
  override readonly name = 'CursorAheadError';

  constructor(
    readonly cursor: number,
    readonly end: number,
  ) {
    super(`the cursor ${cursor} is past the end, ${end}: the node lags, or the cursor is of another scope or chain`);
  }
}
