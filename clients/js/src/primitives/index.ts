/** All that needs no chain, and so loads no polkadot.js. Await `loadPrimitives()` first. */
export { accumulator } from './accumulator.js';
export { checkPattern, readDeviceRequest, signDeviceMessage, signDeviceRequest, zonesSetting } from './device.js';
export { doorCodeWait, parseDoorCode } from './door-code.js';
export * from './errors.js';
export * from './history.js';
export * from './links.js';
export * from './names.js';
export * from './passkeys.js';
export {
  checkPolicy,
  decodePolicy,
  encodePolicy,
  type OpeningsOptions,
  policyOpenings,
  policyWarnings,
  readPolicy,
} from './policy.js';
export * from './proofs.js';
export * from './search.js';
export {
  type KeyOptions,
  type KeyRequest,
  type KeySigner,
  p256Signer,
  type Pair,
  pairSigner,
  readKeyRequest,
} from './signers.js';
export type * from './types.js';
export { loadPrimitives } from './wasm.js';
