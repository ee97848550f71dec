import type { ApiPromise } from '@polkadot/api';

import type { Call, Sender } from './call.js';
import { ConsortiumActor } from './consortium/actor.js';
import { ContractsActor } from './contracts/actor.js';
import { accepting, consequencesIfKnown, type DoorChange, replacing, retiring } from './doors.js';
import type { Publisher } from './generated/bindings.js';
import { nameBytes } from './groups.js';
import { invite, reissue } from './invitations.js';
import { KeyActor } from './keys.js';
import { encodeBounds } from './managers.js';
import { create, extend, modify, resolve, transfer } from './ownership.js';
import type { Parts } from './parts.js';
import { check, checkOptions } from './primitives/arguments.js';
import { errorOf } from './primitives/boundary.js';
import { decodeDeviceRequest } from './primitives/device.js';
import { BadInputError, RefusedError } from './primitives/errors.js';
import { parseAddress, parseTokoinId } from './primitives/names.js';
import { policyWarnings } from './primitives/policy.js';
import { presentMillisOf } from './primitives/time.js';
import type {
  Address,
  Hex,
  PolicyInput,
  Position,
  Registration,
  SignedTransaction,
  Time,
  TokoinId,
  Warned,
} from './primitives/types.js';
import { limits, wasm } from './primitives/wasm.js';
import { redeem } from './redeem.js';
import { isRefusal, requireCall } from './refusals.js';
import { share, shareWithNewcomer, unshared } from './sealing.js';
import { isSilent } from './sealing-keys.js';
import { withdraw } from './settling.js';
import { signPass } from './signing.js';
import { splitId } from './tokoins.js';
import type {
  Bounds,
  CallOptions,
  Consequences,
  CreateOptions,
  Extended,
  InviteOptions,
  Linked,
  LinkOptions,
  ModifyOptions,
  NewReaderOptions,
  Outcome,
  Receipt,
  RedeemOptions,
  ReplaceOptions,
  SealingOptions,
  Settlement,
  ShareOptions,
  Signer,
  Unkeyed,
  Widened,
} from './types.js';
import { unlessAborted } from './waiting.js';

/** Changes the chain as one account. Each call resolves when its block is final, and a failed one is a `RefusedError`. */
export class Actor {
  readonly address: Address;
  readonly keys: KeyActor;
  readonly consortium: ConsortiumActor;
  readonly contracts: ContractsActor;
  readonly #parts: Parts;
  readonly #signer: Signer;
  /** Its sealing key, if it has one. */
  readonly #publisher: Publisher | undefined;

  /** @internal */
  constructor(parts: Parts, signer: Signer, options: SealingOptions) {
    check('the signer', signer, 'an object');
    checkOptions(options);
    this.address = parseAddress(signer.address);
    this.#parts = parts;
    this.#signer = signer;
    this.#publisher = parts.sealingKeys.addSigner(signer, options.sealingSeeds);
    this.keys = new KeyActor(parts, this, this.#act.bind(this), signer, this.#publisher);
    this.consortium = new ConsortiumActor(parts, this.#act.bind(this));
    this.contracts = new ContractsActor(parts, this.#act.bind(this));
    this.#publishIfSilent();
  }

  /** Mints a tokoin for one of this account's resources. The owner holds it at first, unless it goes `to` another. */
  async create(
    policy: PolicyInput,
    options: CreateOptions = {},
  ): Promise<Receipt & Warned & Unkeyed & { tokoin: TokoinId }> {
    return this.#act(options, async (sender) => {
      const [to, warnings] = [options.to == null ? null : parseAddress(options.to), policyWarnings(policy)];
      const parties = { own: this.address, owner: parseAddress(options.owner ?? this.address), to };
      return { ...(await create(this.#parts, sender, await resolve(this.#parts, policy), parties)), warnings };
    });
  }

  /** Mints a tokoin for each door, which go to whoever first accepts the `link`. */
  async invite(policy: PolicyInput, options: InviteOptions = {}): Promise<Receipt & Warned & Linked & Unkeyed> {
    const warnings = policyWarnings(policy);
    return { ...(await this.#act(options, (sender) => invite(this.#parts, sender, policy, options))), warnings };
  }

  /** Revokes all the tokoins of an invitation, accepted or not. */
  async cancelInvitation(id: TokoinId, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(requireCall(this.#tx.tokoin, 'cancelInvitation')(idOf(id)), options);
  }

  /** Cancels an invitation and gives a new link to the visits that were left, or does neither. */
  async reissueInvitation(id: TokoinId, options: LinkOptions = {}): Promise<Receipt & Linked> {
    return this.#act(options, (sender) => reissue(this.#parts, sender, parseTokoinId(id), options));
  }

  /** Hands a tokoin to its owner, also if it has no transfers left. */
  async giveBack(id: TokoinId, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(requireCall(this.#tx.tokoin, 'giveBack')(idOf(id)), options);
  }

  /** Passes a tokoin on. A `position` goes into its trail, where anyone can read it unless the tokoin is sealed. */
  async transfer(
    id: TokoinId,
    to: Address,
    position?: Position | null,
    options: CallOptions = {},
  ): Promise<Receipt & Unkeyed> {
    const [tokoin, receiver] = [parseTokoinId(id), parseAddress(to)];
    return this.#act(options, (sender) => transfer(this.#parts, sender, tokoin, receiver, position || null));
  }

  /** Replaces a tokoin's policy, whoever holds it, and says what that widens. A sealed tokoin stays sealed. */
  async modify(
    id: TokoinId,
    policy: PolicyInput,
    options: ModifyOptions = {},
  ): Promise<Receipt & Warned & Widened & Unkeyed> {
    const [tokoin, warnings] = [parseTokoinId(id), policyWarnings(policy)];
    return this.#act(options, async (sender) => {
      const replaced = options.replaces == null ? null : await resolve(this.#parts, options.replaces);
      return { ...(await modify(this.#parts, sender, tokoin, await resolve(this.#parts, policy), replaced)), warnings };
    });
  }

  /** Makes a tokoin last until then, and changes nothing else. One that has just expired is reissued to its holder. */
  async extend(id: TokoinId, until: Time, options: CallOptions = {}): Promise<Receipt & Extended> {
    const [tokoin, end] = [parseTokoinId(id), presentMillisOf('until', until)];
    return this.#act(options, (sender) => extend(this.#parts, sender, tokoin, end));
  }

  /** Ends a tokoin, whoever holds it. */
  async revoke(id: TokoinId, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(this.#tx.tokoin.revoke(idOf(id)), options);
  }

  /**
   * Presents a tokoin to its door, and waits for the verdict. The chain records a holder's refused
   * attempt, so that is an outcome; anyone else's is an error.
   */
  async redeem(id: TokoinId, options: RedeemOptions = {}): Promise<Outcome> {
    return this.#act(options, (sender) => redeem(this.#parts, sender, parseTokoinId(id), options));
  }

  /** Whether `publishSealingKey` would sign anything. */
  async needsPublishing(): Promise<boolean> {
    return this.#publisher !== undefined && this.#parts.publications.isDue(this.#publisher);
  }

  /**
   * Lets others seal for this key, and waits until that is final. Gives false if they can already, if it has no sealing
   * key, or if the chain does not know the account yet. A pair and a P-256 key do this by themselves.
   */
  async publishSealingKey(): Promise<boolean> {
    return this.#publisher !== undefined && this.#parts.publications.publish(this.#signer, this.#publisher);
  }

  /** The live sealed tokoins of this account's that this client reads, and some reader's key does not. It signs nothing. */
  async unshared(): Promise<TokoinId[]> {
    return unshared(this.#parts, this.address);
  }

  /** Lets the readers of sealed tokoins read them. It passes over any that is plain, or that this client cannot read. */
  async share(options: ShareOptions = {}): Promise<{ tokoins: TokoinId[] }> {
    return this.#act(options, async (sender) => {
      const [tokoins, { past }] = [options.tokoins?.map(parseTokoinId), options];
      return { tokoins: await share(this.#parts, sender, { tokoins, past }) };
    });
  }

  /** The text of a file that opens this sealed tokoin, and no other, for anybody. `verifyDisclosure` checks it. */
  async disclose(id: TokoinId): Promise<string> {
    return wasm().disclose(this.#parts.node, id, this.#parts.node.anchor);
  }

  /** The pass to a guarded web service, for the visit that this account has open with the tokoin. */
  async pass(id: TokoinId): Promise<Hex> {
    const { node, tokoins } = this.#parts;
    const { id: tokoin, device } = await tokoins.one(parseTokoinId(id));
    const stored = device && (await node.read((query) => query.tokoin.visits(device)));
    const visit = stored?.isSome ? wasm().visit(stored.unwrap().toHex()) : undefined;
    if (visit?.tokoin !== tokoin || visit.subject !== this.address) {
      throw new RefusedError('NoVisit', 'you have no visit open with this tokoin');
    }
    return signPass(this.#signer, wasm().passText(node.genesis, tokoin, visit.visit));
  }

  /** Lets another participant mint, modify and revoke for this account's doors, in place of any earlier mandate. */
  async setManager(manager: Address, bounds: Bounds, options: NewReaderOptions = {}): Promise<Receipt> {
    const call = requireCall(this.#tx.tokoin, 'setManager')(parseAddress(manager), encodeBounds(bounds));
    return this.#act(options, async (sender) => {
      const { receipt } = await this.#parts.submitter.submit(sender, call);
      if (options.share !== false) await shareWithNewcomer(this.#parts, sender, false);
      return receipt;
    });
  }

  /** Ends a mandate. A manager who resigns names the `owner`. The tokoins that it has minted stay. */
  async withdrawManager(manager: Address, options: CallOptions & { owner?: Address } = {}): Promise<Receipt> {
    checkOptions(options);
    const owner = parseAddress(options.owner ?? this.address);
    return this.submit(requireCall(this.#tx.tokoin, 'withdrawManager')(owner, parseAddress(manager)), options);
  }

  /** As a member of the consortium or its enroller, admits a participant. */
  async enrol(account: Address, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(this.#tx.registry.enrol(parseAddress(account)), options);
  }

  /** As a member of the consortium, suspends a participant. */
  async suspend(account: Address, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(this.#tx.registry.suspend(parseAddress(account)), options);
  }

  /** Makes an empty group that this account manages. */
  async createGroup(name: string, options: CallOptions = {}): Promise<Receipt> {
    return this.submit(this.#tx.tokoin.createGroup(nameBytes(name)), options);
  }

  /** Adds up to 32 accounts, all or none. `added` leaves out those who were members. */
  async addMembers(
    group: string,
    accounts: Address[],
    options: CallOptions = {},
  ): Promise<Receipt & { added: Address[] }> {
    const [{ groups }, { addedAtOnce }] = [this.#parts, limits()];
    check('the accounts', accounts, 'a list');
    if (accounts.length > addedAtOnce) {
      throw new BadInputError(`at most ${addedAtOnce} accounts are added at once, not ${accounts.length}`);
    }
    const wanted = [...new Set(accounts.map(parseAddress))];
    return this.#act(options, async () => {
      const id = await groups.idOf(group);
      // Leave out those who are members already. Each further copy of a member would take a place in the group for good.
      const members = await groups.membersAmong(id, wanted);
      const added = wanted.filter((account) => !members.includes(account));
      return { ...(await this.submit(this.#tx.tokoin.addMembers(id, added), options)), added };
    });
  }

  /** Removes a member, which takes effect on every tokoin that names the group. */
  async removeMember(group: string, account: Address, options: CallOptions = {}): Promise<Receipt> {
    const [{ groups, node }, member] = [this.#parts, parseAddress(account)];
    return this.#act(options, async () => {
      const id = await groups.idOf(group);
      for (let attempt = 0; attempt < limits().groupAttempts; attempt++) {
        const before = await groups.stored(id);
        const removal = await wasm().fetchRemoval(node, id, before.toHex(), member);
        try {
          return await this.submit(this.#tx.tokoin.removeMember(id, member, removal), options);
        } catch (error) {
          if (!isRefusal(error, 'BadRemoval') || (await groups.stored(id)).changes.eq(before.changes)) throw error;
        }
      }
      throw errorOf(wasm().tooBusy());
    });
  }

  /** Makes another participant the group's manager. */
  async handOverGroup(group: string, to: Address, options: CallOptions = {}): Promise<Receipt> {
    return this.#act(options, async () => {
      const id = await this.#parts.groups.idOf(group);
      return this.submit(this.#tx.tokoin.handOverGroup(id, parseAddress(to)), options);
    });
  }

  /** As its owner, signs the request from `taco init`: a new device, or a change of its zones or pattern. */
  async acceptDevice(
    request: string | Uint8Array,
    options: CallOptions = {},
  ): Promise<Receipt & Consequences & { registration: Registration }> {
    const { registration, encoded } = decodeDeviceRequest(request);
    const call = this.#tx.registry.registerDevice(encoded);
    return { ...(await this.#changeDoor(accepting(request), call, options)), registration };
  }

  /** Retires a device for good, which revokes all its tokoins. */
  async retireDevice(device: Hex, options: CallOptions = {}): Promise<Receipt & Consequences> {
    return this.#changeDoor(retiring(device), this.#tx.registry.retireDevice(wasm().deviceId(device)), options);
  }

  /** Retires a device and accepts another's request, or does neither. */
  async replaceDevice(
    device: Hex,
    request: string | Uint8Array,
    options: ReplaceOptions & CallOptions = {},
  ): Promise<Receipt & Consequences & { registration: Registration }> {
    const [change, { registration, encoded }] = [replacing(device, request, options), decodeDeviceRequest(request)];
    const replace = requireCall(
      this.#tx.registry,
      options.keepTokoins ? 'replaceDeviceKeepingTokoins' : 'replaceDevice',
    );
    return { ...(await this.#changeDoor(change, replace(wasm().deviceId(device), encoded), options)), registration };
  }

  /** Lets a buyer take a device's place over, or with null takes that back. */
  async offerDevice(device: Hex, buyer: Address | null, options: CallOptions = {}): Promise<Receipt> {
    const offer = requireCall(this.#tx.registry, 'offerDevice');
    return this.submit(offer(wasm().deviceId(device), buyer === null ? null : parseAddress(buyer)), options);
  }

  /** Retires a device that was offered to this account, which revokes its tokoins, and accepts the controller's new request. */
  async takeOverDevice(
    device: Hex,
    request: string | Uint8Array,
    options: CallOptions = {},
  ): Promise<Receipt & { registration: Registration }> {
    const { registration, encoded } = decodeDeviceRequest(request);
    const takeOver = requireCall(this.#tx.registry, 'takeOverDevice');
    return { ...(await this.submit(takeOver(wasm().deviceId(device), encoded), options)), registration };
  }

  /** Signs any call of `client.api.tx`, with the same wait and the same errors. */
  async submit(transaction: Call, options: CallOptions = {}): Promise<Receipt> {
    check("the call's `signAsync`", (transaction as { signAsync?: unknown } | undefined)?.signAsync, 'a function');
    return (await this.#act(options, (sender) => this.#parts.submitter.submit(sender, transaction))).receipt;
  }

  /** Makes a transaction void, unless a block takes it first, and says which. This signs a call that does nothing. */
  async withdraw(transaction: SignedTransaction, options: Pick<CallOptions, 'signal'> = {}): Promise<Settlement> {
    return this.#act(options, ({ signer, signal }) => withdraw(this.#parts, { signer, signal }, transaction));
  }

  get #tx(): ApiPromise['tx'] {
    return this.#parts.node.api.tx;
  }

  /** Rejects as soon as the signal fires. `work` may go on reading, but the submitter signs and sends nothing more. */
  async #act<T>(options: CallOptions, work: (sender: Sender) => Promise<T>): Promise<T> {
    checkOptions(options);
    const { signal, onSigned } = options;
    const result = await unlessAborted(work({ signer: this.#signer, signal, onSigned }), signal);
    // The chain may not have known the account or its key before.
    this.#publishIfSilent();
    return result;
  }

  #publishIfSilent(): void {
    if (this.#publisher && isSilent(this.#signer)) this.#parts.publications.inBackground(this.#signer, this.#publisher);
  }

  #changeDoor(change: DoorChange, call: Call, options: CallOptions): Promise<Receipt & Consequences> {
    return this.#act(options, async () => {
      const tokoins = await consequencesIfKnown(this.#parts.node, change);
      return { ...(await this.submit(call, options)), tokoins };
    });
  }
}

const idOf = (id: TokoinId) => splitId(parseTokoinId(id));
