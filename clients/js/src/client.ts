import type { ApiPromise } from '@polkadot/api';

import { Actor } from './actor.js';
import { afterEachBlock } from './block-source.js';
import { Connection } from './connection.js';
import { Consortium } from './consortium/reader.js';
import { Contracts } from './contracts/reader.js';
import { accepting, consequences, replacing, retiring } from './doors.js';
import type { Guest } from './generated/bindings.js';
import { nameBytes } from './groups.js';
import { withTokoins } from './invitations.js';
import { LiveList } from './live-list.js';
import { mandatesOf } from './managers.js';
import { noticeSource } from './notices.js';
import { modification, resolve } from './ownership.js';
import { type Parts, partsOn } from './parts.js';
import { check, checkOptions } from './primitives/arguments.js';
import { trustIn, verifiedAudit } from './primitives/audit.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import { addressOf, parseAddress, parseTokoinId } from './primitives/names.js';
import { checkEvidence, readEvidence } from './primitives/proofs.js';
import { scopeText } from './primitives/scope.js';
import { presentMillisOf } from './primitives/time.js';
import type * as Data from './primitives/types.js';
import { wasm } from './primitives/wasm.js';
import { ReadAhead } from './read-ahead.js';
import { newEntropy } from './sealing.js';
import { settle } from './settling.js';
import { chainTime } from './storage.js';
import { isListed, newestFirst, splitId } from './tokoins.js';
import type * as Chain from './types.js';
import { followVisit } from './visit.js';
import { unlessAborted } from './waiting.js';
import { listen, type Source, stream } from './watching.js';

// eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- for the reader
type WatchScope = Data.Scope | 'all';

/** Connects to a node, or to one of several. The client reconnects by itself until you `disconnect` it. */
export async function connect(url: string | string[], options: Chain.ConnectOptions = {}): Promise<Client> {
  return new Client(partsOn(await Connection.open(url, options)));
}

/** Reads a chain. All but the `verify` methods take the node's word. */
export class Client {
  readonly consortium: Consortium;
  readonly contracts: Contracts;
  readonly #parts: Parts;
  /** The storage keys of the invitation that was previewed last, which its acceptance reads again. */
  #previewed = new Set<Data.Hex>();

  /** @internal */
  constructor(parts: Parts) {
    this.#parts = parts;
    this.consortium = new Consortium(parts.node);
    this.contracts = new Contracts(parts.node);
  }

  /** Plain polkadot.js on the same connection. */
  get api(): ApiPromise {
    return this.#parts.node.api;
  }

  /** The hash of the chain's first block. */
  get genesis(): Data.Hex {
    return this.#parts.node.genesis;
  }

  get status(): Chain.Status {
    return this.#parts.node.status;
  }

  onStatus(listener: (status: Chain.Status) => void): Chain.Stop {
    return this.#parts.node.onStatus(listener);
  }

  /** Whether the node answers, but has had no new block for 8 s. The client moves to a node that is ahead, if any is. */
  get isStalled(): boolean {
    return this.#parts.node.isStalled;
  }

  onStall(listener: (isStalled: boolean) => void): Chain.Stop {
    return this.#parts.node.onStall(listener);
  }

  /** Also ends every watch. */
  disconnect(): Promise<void> {
    return this.#parts.node.close();
  }

  /**
   * Acts with a keyring pair, with an address and an extension's signer, or with any other key of an account. From now
   * on, the whole client reads the sealed tokoins that this key can.
   */
  as(signer: Chain.Signer, options: Chain.SealingOptions = {}): Actor {
    return new Actor(this.#parts, signer, options);
  }

  /** Forgets every sealing key, a link's too. An earlier actor still signs, but reads nothing sealed. */
  forgetSealingKeys(): void {
    this.#parts.sealingKeys.forget();
  }

  /** Waits until the chain shows what became of a transaction from `onSigned`. It needs no key, and signs nothing. */
  async settle(transaction: Data.SignedTransaction, options: Chain.SettleOptions = {}): Promise<Chain.Settlement> {
    checkOptions(options);
    return unlessAborted(settle(this.#parts, transaction, options), options.signal);
  }

  /** Chain time at the newest block. */
  now(): Promise<Data.Millis> {
    return chainTime(this.#parts.node);
  }

  async participant(account: Data.Address): Promise<Chain.Participant> {
    const address = parseAddress(account);
    const [standing, members, guest, budget] = await this.#parts.node.read((query) => {
      const isCurrent = 'guests' in (query.registry as object);
      return Promise.all([
        query.registry.participants(address),
        query.consortium.members(),
        isCurrent ? query.registry.guests(address) : undefined,
        isCurrent ? query.registry.enrollers(address) : undefined,
      ]);
    });
    return {
      standing: standing.isNone ? 'unenrolled' : standing.unwrap().isActive ? 'active' : 'suspended',
      isMember: members.some(([member]) => member.eq(address)),
      ...(guest?.isSome && { isGuest: true }),
      ...(budget?.isSome && { isEnroller: true }),
    };
  }

  /** The keys that sign for an account, and who can replace them. */
  async custody(account: Data.Address): Promise<Chain.Custody> {
    return wasm().custody(this.#parts.node, account);
  }

  /** The accounts that a key signs for, by its own address. That address is one of them only if the chain knows it. */
  async accountsOf(key: Data.Address): Promise<Data.Address[]> {
    return wasm().accountsOf(this.#parts.node, key);
  }

  /** The mandates that an account has given, and those that it has been given. */
  async mandates(account: Data.Address): Promise<Chain.Mandate[]> {
    return mandatesOf(this.#parts, parseAddress(account));
  }

  /** The invitation that has this tokoin. */
  async invitation(id: Data.TokoinId): Promise<Chain.Invitation> {
    return withTokoins(this.#parts, await wasm().invitation(this.#parts.node, id));
  }

  /** What a link offers. This leaves it unused, and its secret goes nowhere. */
  async previewInvitation(link: string): Promise<Chain.Invitation> {
    const reader = new ReadAhead(this.#parts.node);
    const invitation = await this.#openLink(reader, link, null);
    this.#previewed = reader.keys;
    return invitation;
  }

  /**
   * Binds an invitation to an account, which need not be enrolled or sign. Doing it again does no harm. The guest then
   * reads sealed terms with the first of `sealingSeeds`, or else with the key that `as` last got for that account.
   */
  async acceptInvitation(
    link: string,
    guest: Data.Address,
    options: Chain.SealingOptions = {},
  ): Promise<Chain.Invitation> {
    checkOptions(options);
    const [{ node, sealingKeys }, account] = [this.#parts, parseAddress(guest)];
    const sealingKey = sealingKeys.addGuest(account, options.sealingSeeds);
    return this.#openLink(new ReadAhead(node, this.#previewed), link, { account, sealingKey, entropy: newEntropy() });
  }

  async #openLink(reader: ReadAhead, link: string, guest: Guest | null): Promise<Chain.Invitation> {
    const invitation = await withTokoins(this.#parts, await wasm().openLink(reader, link, guest));
    // The link's key has joined the others.
    if (invitation.tokoins.some(({ policy }) => policy.sealed)) this.#parts.sealingKeys.version++;
    return invitation;
  }

  async tokoin(id: Data.TokoinId): Promise<Chain.Tokoin> {
    return this.#parts.tokoins.one(parseTokoinId(id));
  }

  /** The tokoins that an account owns or holds, highest number first. */
  async list(account: Data.Address, options: Chain.ListOptions = {}): Promise<Chain.ListedTokoin[]> {
    checkOptions(options);
    const [{ tokoins }, address] = [this.#parts, parseAddress(account)];
    const ids = await tokoins.candidates(address, { ...options, role: roleOf(options) });
    const seen = await tokoins.seenBy(address, ids, options);
    return seen.filter((tokoin) => isListed(tokoin, options)).sort(newestFirst);
  }

  /**
   * Gives the `list` now and after each change. A tokoin that has not changed stays the same object. The listener is
   * awaited, and after a failure gets the newest list.
   */
  watchList(
    account: Data.Address,
    onList: (tokoins: Chain.ListedTokoin[]) => unknown,
    options: Chain.ListOptions & Chain.StreamOptions = {},
  ): Chain.Stop {
    check('the listener', onList, 'a function');
    checkOptions(options);
    const live = new LiveList(this.#parts, parseAddress(account), { ...options, role: roleOf(options) });
    const lists = afterEachBlock(this.#parts.node, async function* () {
      const list = await live.advance();
      if (list) yield list;
    });
    return listen({ ...lists, renew: async (failed) => (await live.advance()) ?? failed }, onList, options);
  }

  /** A sentence for each of a tokoin's terms that has changed since it was minted. Show them before a redemption. */
  async termsChanges(id: Data.TokoinId): Promise<string[]> {
    return wasm().termsChanges(this.#parts.node, parseTokoinId(id));
  }

  /** What `modify` would widen if it were sent now. */
  async previewModify(id: Data.TokoinId, policy: Data.PolicyInput): Promise<string[]> {
    const tokoin = parseTokoinId(id);
    return (await modification(this.#parts, tokoin, (await resolve(this.#parts, policy)).whole)).widens;
  }

  /** The entries of a scope, oldest first. A tokoin or a resource that never was is refused. */
  async audit(scope: Data.Scope): Promise<Data.AuditEntry[]> {
    return this.#parts.listings.audit(scopeText(scope));
  }

  /**
   * The same, with each trail proved whole under the validators' signatures, however long it is.
   * @param anchor By default the `checkpoint` or `genesis` given to `connect`, or else the node's own genesis.
   */
  async verifyAudit(
    scope: Data.Scope,
    anchor?: Data.Anchor,
    options: Chain.VerifyOptions = {},
  ): Promise<Data.VerifiedAudit> {
    checkOptions(options);
    const { node } = this.#parts;
    const trusted = anchor ?? node.anchor;
    const proved = await wasm().verifyAudit(node, scopeText(scope), trusted, options.partBytes ?? null);
    return verifiedAudit(proved, anchor || node.isPinned ? trustIn(trusted) : 'node');
  }

  /** Opens a bundle from `taco export`, and checks it against the digest, terms and passage in the verified trail. */
  async verifyEvidence(
    bundle: Uint8Array,
    anchor?: Data.Anchor,
    options: Chain.VerifyOptions = {},
  ): Promise<{ evidence: Data.CheckedEvidence; audit: Data.VerifiedAudit }> {
    const audit = await this.verifyAudit(readEvidence(bundle).tokoin, anchor, options);
    return { evidence: checkEvidence(bundle, audit.parts ?? audit.proof, anchor ?? this.#parts.node.anchor), audit };
  }

  /** A door's visits, oldest first. A resource that its owner never had is refused. */
  async history(door: Data.Door, options: Chain.HistoryOptions = {}): Promise<Data.DoorVisit[]> {
    check('the door', door, 'an object');
    checkOptions(options);
    const time = (name: 'from' | 'until') => (options[name] == null ? null : presentMillisOf(name, options[name]));
    const period = { from: time('from'), until: time('until'), refused: options.refused ?? false };
    return wasm().history(this.#parts.node, door.owner, door.resource, period);
  }

  /**
   * Yields each entry in order as it becomes final, also across reconnections, and reads on only when asked. It ends on
   * `break`, `signal` or `disconnect`. Keep the last `cursor` to go on from there later, on any node.
   */
  entries(scope: WatchScope, options: Chain.WatchOptions = {}): AsyncIterableIterator<Chain.WatchedEntry> {
    return stream(this.#entries(scope, options), options);
  }

  /** Awaits `onEntry` for each of the `entries`. If it fails, it gets the same entry again after a pause. */
  watch(
    scope: WatchScope,
    onEntry: (entry: Data.AuditEntry, cursor: number) => unknown,
    options: Chain.WatchOptions = {},
  ): Chain.Stop {
    check('the listener', onEntry, 'a function');
    return listen(this.#entries(scope, options), ({ entry, cursor }) => onEntry(entry, cursor), options);
  }

  #entries(scope: WatchScope, options: Chain.WatchOptions): Source<Chain.WatchedEntry> {
    checkOptions(options);
    return this.#parts.listings.source(scope === 'all' ? scope : scopeText(scope), options.from);
  }

  /**
   * Calls `onChange` now and whenever a record, such as a door's notice, is added beside a trail. `verifyAudit` gives
   * them. The listener is awaited, and called again after a failure.
   */
  watchRecords(id: Data.TokoinId, onChange: () => unknown, options: Chain.StreamOptions = {}): Chain.Stop {
    return this.#watchHashes(id, ['trailRecords'], onChange, options);
  }

  /** The same, and also whenever an entry is added. It reads no entries, so the trail's length does not matter. */
  watchTrail(id: Data.TokoinId, onChange: () => unknown, options: Chain.StreamOptions = {}): Chain.Stop {
    return this.#watchHashes(id, ['trails', 'trailRecords'], onChange, options);
  }

  /** Gives the notices of the last two visits at each of an owner's doors, and then each new one. The listener is awaited. */
  watchNotices(
    owner: Data.Address,
    onNotice: (notice: Chain.DoorNotice) => unknown,
    options: Chain.StreamOptions = {},
  ): Chain.Stop {
    check('the listener', onNotice, 'a function');
    checkOptions(options);
    return listen(
      noticeSource(this.#parts.node, parseAddress(owner), (id) => this.verifyAudit(id)),
      onNotice,
      options,
    );
  }

  /** Calls `onChange` now, and whenever a group's members or its manager change. */
  watchGroup(name: string, onChange: () => unknown, options: Chain.StreamOptions = {}): Chain.Stop {
    const { groups } = this.#parts;
    nameBytes(name);
    const read = async () => [(await groups.stored(await groups.idOf(name))).toHex(), (await groups.named(name)).size];
    return this.#watchState(read, onChange, options);
  }

  #watchHashes(
    id: Data.TokoinId,
    maps: ('trails' | 'trailRecords')[],
    onChange: () => unknown,
    options: Chain.StreamOptions,
  ): Chain.Stop {
    const [{ node }, key] = [this.#parts, splitId(parseTokoinId(id))];
    const read = async () => {
      // An earlier runtime keeps no records.
      const hashes = await node.read(({ tokoin }) =>
        Promise.all(maps.filter((map) => map in tokoin).map((map) => tokoin[map](key))),
      );
      return hashes.map((hash) => hash.toHex());
    };
    return this.#watchState(read, onChange, options);
  }

  #watchState(read: () => Promise<unknown[]>, onChange: () => unknown, options: Chain.StreamOptions): Chain.Stop {
    check('the listener', onChange, 'a function');
    checkOptions(options);
    let seen: string | undefined;
    const changes = afterEachBlock(this.#parts.node, async function* () {
      const state = (await read()).join();
      if (state !== seen) yield (seen = state);
    });
    return listen(changes, () => onChange(), options);
  }

  /** Follows a visit, past or present, to its outcome. `visit` is the index of its `presented` entry. */
  async followVisit(id: Data.TokoinId, visit: number, options: Chain.FollowOptions = {}): Promise<Chain.Outcome> {
    checkOptions(options);
    return followVisit(this.#parts, id, visit, options);
  }

  group(name: string): Promise<Chain.Group> {
    return this.#parts.groups.named(name);
  }

  /** Every group of the chain, or those of one manager. */
  async groups({ manager }: { manager?: Data.Address } = {}): Promise<Chain.Group[]> {
    const wanted = manager === undefined ? undefined : parseAddress(manager);
    return (await this.#parts.groups.all()).filter((group) => group.manager === (wanted ?? group.manager));
  }

  /** Yes only with a witness that fits the group. */
  async isMember(group: string, account: Data.Address): Promise<boolean> {
    const { groups, node } = this.#parts;
    return (await wasm().fetchWitness(node, await groups.idOf(group), parseAddress(account))) !== null;
  }

  /** The participants in a group. The chain keeps no roster, so this asks about each, and misses the unenrolled. */
  async members(group: string): Promise<Data.Address[]> {
    const { groups, node } = this.#parts;
    const id = await groups.idOf(group);
    const keys = await node.read((query) => query.registry.participants.keys());
    return (
      await groups.membersAmong(
        id,
        keys.map(({ args }) => addressOf(args[0].toHex())),
      )
    ).sort();
  }

  async device(device: Data.Hex): Promise<Data.Registration> {
    const [{ node }, id] = [this.#parts, wasm().deviceId(device)];
    const registration = await node.read(({ registry }) => registry.devices(id));
    if (registration.isSome) return wasm().registration(registration.unwrap().toHex());
    const isRetired = (await node.read(({ registry }) => registry.retiredDevices(id))).isSome;
    throw isRetired
      ? new RefusedError('Retired', `device ${id} is retired`)
      : new RefusedError('NoSuchDevice', `there is no device ${id}`);
  }

  /** The devices that guard an owner's resources. */
  async devices(owner: Data.Address): Promise<Data.Registration[]> {
    const address = parseAddress(owner);
    const resources = await this.#parts.node.read((query) => query.registry.resources.entries(address));
    const ids = new Set(resources.map(([, device]) => device.unwrap().toHex()));
    return Promise.all([...ids].sort().map((id) => this.device(id)));
  }

  /** The account to which a device's owner has offered it, if any. */
  async buyer(device: Data.Hex): Promise<Data.Address | null> {
    const id = wasm().deviceId(device);
    if (!('buyers' in (this.api.query.registry as object))) return null;
    const buyer = await this.#parts.node.read(({ registry }) => registry.buyers(id));
    return buyer.isSome ? addressOf(buyer.unwrap().toHex()) : null;
  }

  /** The live tokoins that `acceptDevice` would strand or give other terms. */
  async previewAccept(request: string | Uint8Array): Promise<Chain.Consequence[]> {
    return consequences(this.#parts.node, accepting(request));
  }

  /** Those that `retireDevice` would end. */
  async previewRetire(device: Data.Hex): Promise<Chain.Consequence[]> {
    return consequences(this.#parts.node, retiring(device));
  }

  /** Those that `replaceDevice` would end, strand or give other terms. */
  async previewReplace(
    device: Data.Hex,
    request: string | Uint8Array,
    options: Chain.ReplaceOptions = {},
  ): Promise<Chain.Consequence[]> {
    return consequences(this.#parts.node, replacing(device, request, options));
  }

  /** A device's open visit. */
  async visit(device: Data.Hex): Promise<Chain.Visit | null> {
    const id = wasm().deviceId(device);
    const visit = await this.#parts.node.read((query) => query.tokoin.visits(id));
    return visit.isSome ? wasm().visit(visit.unwrap().toHex()) : null;
  }

  /** Hands a device's signed message to the node, which submits it until it is final or invalid. */
  async sendDeviceMessage(signed: Data.Hex): Promise<void> {
    await this.#parts.node.request('tokoin_submitDeviceMessage', [wasm().signedMessage(signed)]);
  }
}

function roleOf({ role }: Chain.ListOptions): Chain.Role | undefined {
  if ([undefined, 'owned', 'held', 'redeemable'].includes(role)) return role;
  throw new BadInputError('a role is owned, held or redeemable');
}
