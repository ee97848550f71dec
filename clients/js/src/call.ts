/** Apart from the submitter, since the package's declarations name these and must not reach its internals. */
import type { SubmittableExtrinsic } from '@polkadot/api/types';

import type { CallOptions, Signer } from './types.js';

export type Call = SubmittableExtrinsic<'promise'>;

/** Who signs a call, and what the caller asks of it. */
export interface Sender extends CallOptions {
  signer: Signer;
}
