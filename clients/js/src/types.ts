/** What the chain holds, and what calls return. */
import type { IKeyringPair, Signer as ExtensionSigner } from '@polkadot/types/types';

import type { RefusedError } from './primitives/errors.js';
import type { KeySigner } from './primitives/signers.js';
import type {
  Address,
  AuditEntry,
  Entry,
  Hex,
  Incident,
  Millis,
  Policy,
  PolicyInput,
  Reach,
  Severity,
  SignedTransaction,
  Terms,
  Time,
  TokoinId,
  Verdict,
} from './primitives/types.js';

/** A keyring pair, an address with the `signer` that a wallet extension injects, or any other key of an account. */
export type Signer = IKeyringPair | { address: Address; signer: ExtensionSigner } | KeySigner;

export interface ConnectOptions {
  /** The longest wait for an answer, for finality or for the next block; by default 30,000. */
  timeoutMs?: number;
  /** The hash of the chain's first block. Another chain is refused, and audits are verified from it. */
  genesis?: string;
  /** The ticket of `tokoin device checkpoint`. It names the chain too, and sealing and audits are proved from it. */
  checkpoint?: string;
}

export interface SealingOptions {
  /**
   * Secrets of at least 16 bytes, each of which gives a sealing key. The first is the one that others seal for. A
   * keyring pair and a P-256 key need none.
   */
  sealingSeeds?: Uint8Array[];
}

export interface Unkeyed {
  /** Those who can use the sealed tokoin but cannot read it, since they have no sealing key yet. */
  unkeyed: Address[];
}

export interface ShareOptions extends CallOptions {
  /** Gives each reader of these a new envelope. By default, the keys that lack one get it, of all that are `unshared`. */
  tokoins?: TokoinId[];
  /** Also gives this account's keys the earlier terms of its own tokoins, and those that have ended. */
  past?: boolean;
}

/** For a call that adds a reader. */
export interface NewReaderOptions extends CallOptions {
  /** By default, the call then shares the sealed tokoins as far as it can, which may take further signatures. */
  share?: boolean;
}

export type Status = 'online' | 'offline';

/** Ends a subscription. */
export type Stop = () => void;

export type State = 'held' | 'presented' | 'in-use' | 'spent' | 'revoked' | 'expired';

export interface Tokoin {
  id: TokoinId;
  owner: Address;
  number: number;
  /** For an ended tokoin, the last one. */
  holder: Address;
  state: State;
  /** True once revoked, also while a last visit goes on. */
  revoked: boolean;
  usesLeft: number;
  /** The device that it opens; null once it has ended. */
  device: Hex | null;
  /** For an ended tokoin, the last that was set. */
  policy: Policy;
  /** What a visit that starts now is judged by; null if it is stranded or has ended. */
  terms: Terms | null;
  /** Why a live tokoin cannot open until its owner changes the policy or the door; otherwise null. */
  stranded: string | null;
  /** Only for one that was minted in an invitation: that invitation's id. */
  invitation?: TokoinId;
  /** Only for an ended tokoin: the verdict of each of its visits, the first visit's first. */
  verdicts?: (Verdict | 'unattested')[];
}

/** `redeemable` is held, not stranded, in no visit, and with a policy that admits the account now or later. */
export type Role = 'owned' | 'held' | 'redeemable';

/** A tokoin as one account sees it. */
export interface ListedTokoin extends Tokoin {
  roles: Role[];
  /** The present or next stretch in which the account can redeem it; null unless it is `redeemable`. */
  opening: { from: Millis; until: Millis | null } | null;
}

export interface ListOptions {
  /** Only tokoins in this role; by default, all that the account owns or holds. */
  role?: Role;
  /** Also the ended tokoins that it owns. */
  ended?: boolean;
  /** With `ended`, also the ended ones that it was the last to hold, in the role `held`. */
  lastHeld?: boolean;
}

/** A call that succeeded in a final block. */
export interface Receipt {
  block: number;
  blockHash: Hex;
  /** From handing the signed transaction to the node until it was seen final. */
  finalMs: number;
}

/** What every call that changes the chain takes. */
export interface CallOptions {
  /** Rejects the call with its reason. Nothing is signed or sent from then on, but what has been sent may take effect. */
  signal?: AbortSignal;
  /**
   * Gets each transaction before it is sent, and is awaited. If it fails, so does the call, and nothing is sent. A
   * call signs another only once the last has failed, been refused or become void.
   */
  onSigned?: (transaction: SignedTransaction) => unknown;
}

export interface SettleOptions {
  /** Stops the waiting and the sending. */
  signal?: AbortSignal;
  /** Sends the same bytes again while no block has them. By default nothing is sent. */
  resend?: boolean;
}

/** What a final transaction did. */
export interface Effect {
  /** The one that it minted or tried to redeem. */
  tokoin: TokoinId | null;
  /** For a redemption, what `followVisit` takes. */
  visit: number | null;
}

/** What became of a transaction. */
export type Settlement =
  | ({ status: 'final'; block: number; blockHash: Hex } & Effect)
  /** The chain refused it. */
  | { status: 'failed'; error: RefusedError }
  /** It is in no block, and never will be. */
  | { status: 'void' }
  /** It is in this block, but the node no longer has its result. */
  | { status: 'unknown'; block: number; blockHash: Hex };

export interface CreateOptions extends CallOptions {
  /** For a manager, who holds it unless it goes `to` another. */
  owner?: Address;
  /** Who holds it at first, in place of the owner. That uses none of its transfers. */
  to?: Address;
}

export interface ModifyOptions extends CallOptions {
  /** The policy that the change was made to. If the tokoin has another by then, the call is refused as `PolicyChanged`. */
  replaces?: PolicyInput;
}

export interface Widened {
  /** A sentence for each thing that the new policy allows and the old one did not. */
  widens: string[];
}

export interface Extended {
  /** The tokoin that now lasts longer: the same one, or a new one in place of one that had expired. */
  tokoin: TokoinId;
  /** The one that had expired, if so. */
  reissued: TokoinId | null;
}

export interface ReplaceOptions {
  /** Carries the old device's live tokoins over to the new one. By default they are revoked. */
  keepTokoins?: boolean;
}

/** What a change of a device does to one of its live tokoins. */
export interface Consequence {
  tokoin: TokoinId;
  holder: Address;
  /** A `changed` one still opens, on other terms. */
  fate: 'ended' | 'stranded' | 'changed';
  /** Why it is stranded, or what changes. */
  reason: string | null;
  /** Whether the door may be open for it now. */
  inUse: boolean;
}

export interface Consequences {
  /** As read just before the call; null if they could not be read, which does not stop it. */
  tokoins: Consequence[] | null;
}

/** A visit so far. */
export type Progress =
  /** The chain has handed the tokoin to the device, which must claim it by `deadline`. */
  | { stage: 'presented'; deadline: Millis; entry: Entry }
  /** The device has claimed it and unlocks. The visit must be over by `deadline`. */
  | { stage: 'open'; deadline: Millis; entry: Entry }
  /** A violation, while the visit goes on. */
  | { stage: 'alert'; entry: Entry & { event: 'alerted' } };

export interface FollowOptions {
  /** Awaited, one stage at a time. If it fails, so does the call, while the visit goes on. */
  onProgress?: (progress: Progress) => unknown;
  /** Told once, between the stages, when the lock has opened. A door of the first release never says. Awaited too. */
  onUnlocked?: (unlock: { time: Millis }) => unknown;
  /** Stops the waiting, not the visit. */
  signal?: AbortSignal;
}

export interface RedeemOptions extends FollowOptions, CallOptions {
  /** Before the signature, cancels the redemption. After it, stops the waiting, not the visit. */
  signal?: AbortSignal;
  /** The digits that the door shows, if the policy asks for presence. Spaces and dashes are ignored. */
  code?: string;
  /** The terms that the holder saw, or their digest. On any others it is refused. By default, those read just before. */
  terms?: Pick<Terms, 'digest'> | Hex | null;
}

/** How a redemption ended. `refused` spends no use. */
export interface Outcome {
  outcome: Verdict | 'refused' | 'unattested';
  severity: Severity | null;
  /** A sentence. */
  reason: string;
  /** For `refused`, the name of the cause, such as `NoWitness`, `WrongDoorCode` or `TermsChanged`. */
  code: string | null;
  /** For a refusal by the chain, or by the door under a seal that this client opens: when the policy opens next. */
  nextOpening: Millis | null;
  /** The digest of the evidence, if there is a verdict. */
  evidence: Hex | null;
  /** How far the visit went, if the door has said. */
  reached: Reach | null;
  /** Those of the visit or, for `TermsChanged`, the new ones; null if the chain recorded none. */
  terms: Terms | null;
  /** The entry that ended it. */
  entry: Entry;
}

/** A device's open visit. */
export interface Visit {
  tokoin: TokoinId;
  /** The index of its `presented` entry. */
  visit: number;
  subject: Address;
  /** The hash of the presented URPO, which a claim names. */
  urpo: Hex;
  claimed: boolean;
  doorCode: number | null;
  /** When the chain stops waiting for the claim or, after it, for the verdict. */
  deadline: Millis;
}

/** What a door has said of how a visit left it. */
export interface DoorNotice {
  tokoin: TokoinId;
  visit: number;
  subject: Address;
  resource: string;
  incident: Incident;
  time: Millis;
}

export interface VerifyOptions {
  /** Proves in parts of this size, up to 262,144, if the proof is any larger. By default, only past 16 MiB. */
  partBytes?: number;
}

/** Which visits to list. A visit belongs to the moment of its claim. */
export interface HistoryOptions {
  from?: Time;
  /** Exclusive. */
  until?: Time;
  /** Also a row for each refused attempt. */
  refused?: boolean;
}

export interface StreamOptions {
  /** Hears of each failed attempt, a listener's too. The watch goes on by itself. */
  onError?: (error: Error) => unknown;
  /** Ends the watch, with no error. */
  signal?: AbortSignal;
}

export interface WatchOptions extends StreamOptions {
  /** A cursor from an earlier watch of this scope, or 0 for the whole past; by default, from now on. */
  from?: number;
}

export interface WatchedEntry {
  entry: AuditEntry;
  /** Store it once the entry is dealt with, and give it as `from` to go on after that entry. */
  cursor: number;
}

export interface Group {
  id: number;
  name: string;
  manager: Address;
  /** Additions less removals. */
  size: number;
}

export interface Participant {
  standing: 'active' | 'suspended' | 'unenrolled';
  /** Only if it is unenrolled, and has accepted an invitation. */
  isGuest?: true;
  /** Only if a member lets it enrol others. */
  isEnroller?: true;
  /** Whether it is a member of the consortium, and so can enrol others. */
  isMember: boolean;
}

export interface LinkOptions extends CallOptions {
  /** Where TAP is hosted, so that the link opens on a phone. */
  wallet?: string;
  /** From `newInvitationSecret`. Keep it first, and `invitationLink` gives the link also of a call that was in doubt. */
  secret?: Hex;
}

export interface InviteOptions extends LinkOptions {
  /** Up to 32 resources, in place of the policy's own. */
  doors?: string[];
  /** For a manager. */
  owner?: Address;
}

/** A new invitation, which goes by the id of its first tokoin. */
export interface Linked {
  tokoin: TokoinId;
  link: string;
  /** The link as a QR code, in SVG. */
  qr: string;
}

export interface Invitation {
  id: TokoinId;
  /** It is `over` once all its tokoins have ended. */
  state: 'waiting' | 'accepted' | 'over';
  guest: Address | null;
  /** One for each door. */
  tokoins: Tokoin[];
}

export interface Guardians {
  accounts: Address[];
  /** How many of them must agree. */
  threshold: number;
  /** How long the account's keys then have to cancel. */
  delayMs: number;
}

/** An account's keys, each by its own address, and who can replace them. */
export interface Custody {
  keys: Address[];
  guardians: Guardians | null;
  /** Until enough guardians agree. */
  backings: { guardian: Address; key: Address }[];
  /** From `at` on, `key` alone signs. */
  recovery: { key: Address; at: Millis } | null;
}

/** What a manager may do. With any bound but `doors`, it changes only the tokoins that it has minted. */
export interface Bounds {
  doors: string[];
  /** Each tokoin must keep its subject in it. */
  zone?: string | null;
  longestVisitMs?: number | null;
  /** How many more it may grant. */
  visits?: number | null;
}

export interface Mandate extends Required<Bounds> {
  owner: Address;
  manager: Address;
}
