import './foreign-types.js';

export { Keyring } from '@polkadot/api';

export type { Actor } from './actor.js';
export { type Client, connect } from './client.js';
export type * from './consortium/index.js';
export * from './contracts/index.js';
export * from './primitives/index.js';
export type * from './types.js';
