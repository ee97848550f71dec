/** Declares the browser's types that viem's `ox` names, which a program for Node alone lacks. Each merges with the real one. */
/* eslint-disable @typescript-eslint/no-empty-object-type */
declare global {
  interface AuthenticatorAttestationResponse {}
  interface AuthenticationExtensionsClientOutputs {}
}

export {};
