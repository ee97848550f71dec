export type { ConsortiumActor } from './actor.js';
export type { Consortium } from './reader.js';
export type * from './types.js';
