export type { ContractsActor } from './actor.js';
export { ContractError } from './error.js';
export { describeContract } from './load.js';
export type { Contracts } from './reader.js';
export type * from './types.js';
