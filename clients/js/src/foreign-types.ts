/**
 * Declares the types that `@polkadot/api-derive` imports and leaves to the chain to declare, nearly all of pallets that
 * this runtime lacks. `@polkadot/types-augment` has them, but it contradicts this runtime's own types. Each has the same
 * base as there and only the fields that are imported, so it merges with any full declaration that a program loads.
 */
/* eslint-disable @typescript-eslint/no-empty-object-type */
import '@polkadot/types/lookup';

import type { bool, Enum, Struct, u32 } from '@polkadot/types-codec';

declare module '@polkadot/types/lookup' {
  interface FrameSupportPreimagesBounded extends Enum {}
  interface PalletBagsListListBag extends Struct {}
  interface PalletBagsListListNode extends Struct {}
  interface PalletBalancesBalanceLock extends Struct {}
  interface PalletBalancesReserveData extends Struct {}
  interface PalletBountiesBounty extends Struct {}
  interface PalletDemocracyReferendumInfo extends Enum {
    readonly asFinished: { readonly approved: bool; readonly end: u32 } & Struct;
  }
  interface PalletDemocracyReferendumStatus extends Struct {}
  interface PalletDemocracyVoteThreshold extends Enum {}
  interface PalletElectionsPhragmenSeatHolder extends Struct {}
  interface PalletIdentityRegistration extends Struct {}
  interface PalletSocietyBid extends Struct {}
  interface PalletSocietyBidKind extends Enum {}
  interface PalletSocietyVote extends Struct {}
  interface PalletSocietyVouchingStatus extends Enum {}
  interface PalletStakingEraRewardPoints extends Struct {}
  interface PalletStakingRewardDestination extends Enum {}
  interface PalletStakingStakingLedger extends Struct {}
  interface PalletStakingValidatorPrefs extends Struct {}
  interface PalletTreasuryProposal extends Struct {}
  interface SpStakingExposure extends Struct {}
  interface SpStakingExposurePage extends Struct {}
  interface SpStakingPagedExposureMetadata extends Struct {}
}

/** `@substrate/connect` names this type of the browser, which a program for Node alone lacks. */
declare global {
  interface Worker {}
}
