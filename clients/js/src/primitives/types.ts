/** Plain data that needs no chain. A time in a result is in milliseconds since 1970, and every account is an SS58 address. */

export type Hex = `0x${string}`;
export type Address = string;
/** `OWNER_ADDRESS/NUMBER`. */
export type TokoinId = string;
export type Millis = number;
/** A time as a caller gives it. */
export type Time = Date | Millis;

/** WGS 84 degrees. */
export interface Position {
  lat: number;
  lon: number;
}

/** A position that a device measured, with the radius of its error circle. */
export interface Fix extends Position {
  accuracy_m: number;
}

/** The operators that `who`, `when`, `where` and `if` each take. */
export interface Logic<T> {
  all?: T[];
  any?: T[];
  not?: T;
}

export interface Who extends Logic<Who> {
  group?: string;
  account?: Address;
}

export interface When<T = string> extends Logic<When<T>> {
  /** As text, `2027-03-01T09:00` in `zone`, or with an offset. */
  from?: T;
  until?: T;
  /** An IANA name. */
  zone?: string;
  /** `['mon', 'thu']` or `'mon-fri'`. */
  days?: string | string[];
  /** `['09:00', '17:00']`, on the zone's wall clock. */
  between?: [string, string];
}

export interface Where extends Logic<Where> {
  circle?: Position & { radius_m: number };
  /** A geometry, Feature or FeatureCollection. A policy that the SDK returns always has a MultiPolygon. */
  geojson?: object;
}

export interface If<T = string> extends Logic<If<T>> {
  who?: Who;
  when?: When<T>;
  where?: Where;
  contract?: Address;
}

export type PolicyStep =
  { do: 'unlock' | 'lock' } | { await: 'door-opened' | 'door-closed' | 'entered' | 'left'; within?: string };

/** A policy as its file spells it. `T` is the type of its times. */
export interface PolicyFile<T = string> {
  what: { resource: string; action: string };
  who?: Who;
  when?: When<T>;
  where?: Where;
  if?: If<T>;
  presence?: boolean;
  how?: { within?: string; stay_in?: string; steps?: PolicyStep[] };
  uses?: number;
  transfers?: number;
  /** Hides its times and places from all but the owner, their managers, the door and the holder. */
  sealed?: boolean;
}

/** A policy as a caller gives it: each `from` and `until` may also be a `Date` or milliseconds. */
export type PolicyObject = PolicyFile<string | Time>;

/** A policy object, or the text or bytes of a policy file. */
export type PolicyInput = PolicyObject | string | Uint8Array;

export type Topic = 'who' | 'when' | 'where' | 'if' | 'presence';

/** A checked policy. */
export interface Policy {
  resource: string;
  action: string;
  uses: number;
  /** How many more times it may change hands; null is no limit. */
  transfers: number | null;
  /** Each part in plain words, under its key in the file. */
  words: { key: 'what' | Topic | 'how' | 'uses' | 'transfers' | 'sealed'; text: string }[];
  /** The names of the groups in it. */
  groups: string[];
  /** The accounts that it names. */
  accounts: Address[];
  /** Whether a redemption may need the code that the door shows. */
  asksPresence: boolean;
  /** The time allowed for one visit. */
  visitMs: number;
  /** The camera zone that the subject must stay in. */
  stayIn: string | null;
  /** When it can never be true again. */
  expiresAt: Millis | null;
  /** Whether its times and places are hidden from others. */
  sealed: boolean;
  /** False if it is sealed and this client has no key to it. All else is then of its public part alone. */
  readable: boolean;
  /** The file that mints this policy: edit it and give it to `modify`. Nothing mints one that is not `readable`. */
  file: PolicyFile;
}

/** What a policy says, but its writer may not mean. */
export interface PolicyWarning {
  /** The key whose value is in doubt, such as `between`. */
  key: string;
  /** What the value means as it stands, and what to write instead. */
  message: string;
  /** Where it stands, if the policy was given as a file. */
  place?: { line: number; column: number };
}

/** What a call that takes a policy gives besides its result. */
export interface Warned {
  warnings: PolicyWarning[];
}

/** One of a policy's conditions as a chain stores them: each operator is followed by its operands. */
export type Condition =
  | { type: 'account' | 'contract'; account: Hex }
  | { type: 'group'; group: number }
  | { type: 'period' | 'weekly'; from: Millis | null; until: Millis | null }
  | { type: 'all' | 'any'; operands: number }
  | { type: 'not' | 'place' | 'presence' };

/** What to suppose of a redemption. */
export interface Facts {
  /** By default, now. */
  at?: Time;
  subject?: Address;
  memberOf?: string[];
  /** The device's fix. With no accuracy it is exact. */
  position?: Position & { accuracy_m?: number };
  /** Whether the subject gives the code that the door shows. */
  present?: boolean;
  /** Each contract's answer, by its address. */
  contracts?: Record<Address, boolean>;
}

export interface ClauseValue {
  clause: Topic;
  text: string;
  value: 'true' | 'false' | 'unknown';
  reason: string | null;
  /** When a window that is closed now opens. */
  nextOpening: Millis | null;
  operands: ClauseValue[];
}

export interface Decision extends Warned {
  allowed: boolean;
  reason: string | null;
  /** When a policy that is closed now opens. */
  nextOpening: Millis | null;
  clauses: ClauseValue[];
}

/** A stretch of time in which a policy can be true. `until` is exclusive, and null if it never closes. */
export interface Opening {
  from: Millis;
  until: Millis | null;
}

export type Severity = 'minor' | 'major';
export type Violation = 'over-privileged' | 'monitoring-lost' | 'overtime';
export type Verdict = Violation | 'unconfirmed' | 'success' | 'not-opened';

/** What happened to a tokoin. `visit` is the `entry` of that visit's `presented`. */
export type Step =
  | { event: 'created' | 'modified'; policy: Policy }
  | { event: 'transferred'; from: Address; to: Address; position: Position | null }
  | { event: 'presented'; subject: Address }
  /** `code` is for programs: a refusal such as `DeviceBusy`, or a policy's reason such as `WrongDoorCode`. */
  | { event: 'refused'; subject: Address; visit: number | null; code: string; reason: string }
  | { event: 'claimed'; visit: number; fix: Fix | null }
  | { event: 'alerted'; visit: number; violation: Violation; severity: Severity | null }
  | { event: 'attested'; visit: number; verdict: Verdict; severity: Severity | null; evidence: Hex; late: boolean }
  | { event: 'unattested'; visit: number }
  | { event: 'revoked-in-use' | 'spent' | 'revoked' | 'expired' };

/** One entry of a tokoin's audit trail. `entry` is its index, and `text` a sentence. */
export type Entry = Step & { tokoin: TokoinId; entry: number; block: number; time: Millis; text: string };

/** How far a visit went, by each sensor. Null is not known, and `text` is a sentence. */
export interface Passage {
  unlocked: boolean;
  opened: boolean | null;
  entered: boolean | null;
  text: string;
}

/** What the chain recorded of the terms at an entry. A chain of the first release records none. */
export interface StatedTerms {
  terms?: Terms;
  /** A sentence for each way in which they differ from the tokoin's earlier terms. */
  changes?: string[];
}

/** What the rest of its trail adds to each kind of entry. An alert and a verdict repeat the `changes` of their visit. */
type Setting =
  /** A refusal has terms only if its `code` is `TermsChanged`. */
  | ({ event: 'created' | 'modified' | 'refused' } & StatedTerms)
  | ({ event: 'presented'; termsNamed?: boolean } & StatedTerms)
  | { event: 'claimed' | 'unattested' | 'revoked-in-use'; subject: Address }
  | { event: 'alerted'; subject: Address; changes?: string[] }
  | { event: 'attested'; subject: Address; changes?: string[]; reached: Reach | null; passage: Passage | null }
  | { event: 'transferred' | 'spent' | 'revoked' | 'expired' };

/** An entry as audits and watches give it. `resource` is that of its visit, or else of the tokoin at the time. */
export type AuditEntry = Entry &
  Setting &
  SealedPart & { resource: string; reissuedAs?: TokoinId; reissueOf?: TokoinId; signedBy?: Address };

/** Only on an entry that keeps its policy, position, fix or cause under a seal. */
export interface SealedPart {
  sealed?: true;
  /** Whether the entry has that part, as a plain tokoin's would. */
  readable?: boolean;
}

/** An owner's resource. */
export interface Door {
  owner: Address;
  resource: string;
}

/** Whose entries: one tokoin's, an account's, a door's, or each tokoin's from when an account first `held` it. */
export type Scope = TokoinId | { account: Address } | { held: Address } | Door;

/** What a door says of how a visit left it. */
export type Incident = 'left-unlocked' | 'secured' | 'held-open' | 'unlocked-late';

/** One row of a door's history. Its times are those of blocks. */
export interface DoorVisit {
  tokoin: TokoinId;
  /** The index of its `presented` entry, or of the chain's own refusal. */
  visit: number;
  subject: Address;
  resource: string;
  /** The unlock, or else the claim or the refusal. */
  in: Millis;
  /** The verdict; null if that was late, or there is none. */
  out: Millis | null;
  verdict: Verdict | 'unattested' | 'open' | 'refused';
  severity: Severity | null;
  late: boolean;
  reached: Reach | null;
  passage: Passage | null;
  notices: Incident[];
  /** How the door's terms had changed before it. */
  changes: string[];
  text: string;
}

/** The `proof` of an audit, or its `parts`. */
export type Proof = Hex | Hex[];

/** What a verification trusts: the hash of the chain's first block, or the ticket of `tokoin device checkpoint`. */
export type Anchor = { genesis: string } | { checkpoint: string };

/** Entries that validators have certified. */
export interface VerifiedAudit {
  entries: AuditEntry[];
  /** `node` shows only that the node agrees with itself. */
  trust: 'genesis' | 'checkpoint' | 'node';
  genesis: Hex;
  scope: string;
  /** The entries are whole as of this block and its time. */
  block: number;
  time: Millis;
  /** How many changes of validators were followed. */
  handovers: number;
  /** Whether each step of each trail was legal, by the same rules that the chain runs. */
  legal: boolean;
  /** Why not, what this release had to skip, changes of terms, and the door's notices. */
  remarks: Remark[];
  /** All that proves them, for `verifyProof` to check again with no network. If there are `parts`, reading it throws. */
  proof: Hex;
  /** In place of a `proof` that would be too large; otherwise null. */
  parts: Hex[] | null;
}

/** A sealed tokoin's trail, opened and proved. Each of the door's decisions on the opened terms followed them. */
export interface VerifiedDisclosure extends Omit<VerifiedAudit, 'trust'> {
  /** `file` shows only that the file agrees with itself: compare its `genesis` with your chain's. */
  trust: 'genesis' | 'checkpoint' | 'file';
  tokoin: TokoinId;
  /** The entries whose terms it opens. */
  opened: number[];
  /** The entries whose terms stay sealed, with the decisions on them. */
  withheld: number[];
  /** How many of the door's decisions were made again. */
  decisions: number;
}

/** Something that the reader of a verified audit should know besides. `text` is a sentence. */
export interface Remark {
  tokoin: TokoinId;
  kind: 'illegal-step' | 'later-rules' | 'unknown-record' | 'records-not-proved' | 'terms-changed' | 'notice';
  /** For `terms-changed`. */
  changes?: string[];
  /** A `notice` says how a `visit` left the door. Its `time` is when the chain recorded it. */
  incident?: Incident;
  visit?: number;
  time?: Millis;
  /** The entry that it is about, or that the record follows. */
  entry: number | null;
  text: string;
}

/** A rectangle of the camera's picture in pixels, origin top left, `x1` and `y1` exclusive. */
export interface Zone {
  name: string;
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

export interface Resource {
  name: string;
  actions: string[];
  zones: Zone[];
}

/** How a door watches the room. `unknown` is a way that only a later release knows. */
export type Method = 'none' | 'change-detection' | 'unknown';

/** The furthest that a visit is known to have gone. */
export type Reach = 'unlocked' | 'opened' | 'entered';

/** All that a subject is judged by. A door of the first release says nothing of itself, so those parts are null. */
export interface Terms {
  /** Names these terms and the policy, for `redeem`. */
  digest: Hex;
  device: Hex;
  /** Where the subject must stay, if the policy says so. */
  zone: Zone | null;
  /** The digest of the camera's standard pattern, if there is a camera. */
  pattern: Hex | null;
  method: Method | null;
  /** Whether a contact shows that the door is open. */
  contact: boolean | null;
  limits: {
    /** For the whole visit. */
    visitMs: number;
    /** How long the door stays unlocked. */
    openMs: number | null;
    /** How long it may stand open. */
    heldMs: number | null;
    /** How long the room must be still before the subject counts as gone. */
    quietMs: number | null;
  };
  /** All of it on one line. */
  text: string;
}

/** What owner and device have agreed on, or what a request asks for. */
export interface Registration {
  device: Hex;
  owner: Address;
  /** 0 at first, then one more with each change. */
  revision: number;
  key: Hex;
  /** The digest of the camera's standard pattern; null if there is no camera. */
  patternDigest: Hex | null;
  resources: Resource[];
}

/** A JPEG file. */
export interface Picture {
  jpeg: Uint8Array<ArrayBuffer>;
  digest: Hex;
}

export interface EvidencePicture extends Picture {
  role: 'pattern' | 'first' | 'fullest' | 'last' | 'violation';
  /** Since the door was opened; null for the pattern, or if the device lost count. */
  afterMs: number | null;
}

/** One visit's evidence, from `taco export`. */
export interface Evidence {
  digest: Hex;
  tokoin: TokoinId;
  visit: number;
  subject: Address;
  time: Millis;
  fix: Fix | null;
  verdict: Verdict;
  severity: Severity | null;
  breaches: { violation: Violation; severity: Severity | null; afterMs: number | null; frame: Hex | null }[];
  /** How many frames the device watched. */
  frames: number;
  /** Whether the lock confirmed that it was locked at the end. */
  locked: boolean;
  /** The zone that the door judged by; null if there was none, or the door is of the first release. */
  zone: Zone | null;
  /** Null from a door of the first release. */
  method: Method | null;
  reached: Reach | null;
  /** The cells of the picture in which something has been, as `[column, row]`. */
  motion: { columns: number; rows: number; cells: [number, number][] } | null;
  /** A frame is listed once for each of its roles. */
  pictures: EvidencePicture[];
  /** How many pictures the evidence names that the bundle leaves out. */
  missingPictures: number;
}

/** Evidence that a proved trail vouches for. */
export interface CheckedEvidence extends Evidence {
  /** Those that the trail has for the visit; null if it has none. */
  terms: Terms | null;
  /** Whether the holder named them. */
  termsNamed: boolean | null;
  /** Whether the door is proved to have judged by them. It is never false, since such evidence does not verify. */
  followsTerms: true | null;
  /** How the door's terms had changed before the visit. */
  changes: string[];
}

/** What a device can say about a visit. A nonce is 16 random bytes. */
export type Report =
  | { claim: { nonce: Hex; urpo: Hex; fix?: Fix } }
  | { refuse: 'CameraUnavailable' | 'LockUnavailable' | 'StepsUnsupported' | 'NotOffered' }
  | { alert: { violation: Violation; severity?: Severity } }
  | { verdict: { nonce: Hex; verdict: Verdict; severity?: Severity; evidence: Hex } };

export interface DeviceMessage {
  device: Hex;
  tokoin: TokoinId;
  visit: number;
  report: Report;
}

/** Proves what an accumulator becomes without any copy of one prime. */
export interface Removal {
  accumulator: Hex;
  copies: number;
  bezoutExponent: Hex;
  bezoutElement: Hex;
}

/** A signed call, as plain JSON. Keep it whole, and `settle` says what became of it. */
export interface SignedTransaction {
  version: 1;
  genesis: Hex;
  bytes: Hex;
  signer: Address;
  nonce: number;
  /** The first block of its life. */
  birth: number;
  /** No block up to this one has it. */
  after: number;
  /** The version of the runtime that it was signed for. */
  specVersion: number;
}
