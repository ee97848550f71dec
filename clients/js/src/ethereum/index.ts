/** The ERC-721 edition, on viem. It loads no polkadot.js. */
import './foreign-types.js';

export * from '../primitives/errors.js';
export { groupsAbi, registryAbi, tokoinAbi } from './abi.js';
export type { Actor } from './actor.js';
export { type Client, connect, deploy } from './client.js';
export { tokenIdOf, tokoinIdOf } from './names.js';
export { compilePolicy, warningsOf as policyWarnings } from './policy.js';
export type * from './types.js';
