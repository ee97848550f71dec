import type { Sender } from './call.js';
import type { CallOptions } from './types.js';

/** Runs `work` as an actor's account, under the caller's options. */
export type Act = <T>(options: CallOptions, work: (sender: Sender) => Promise<T>) => Promise<T>;
