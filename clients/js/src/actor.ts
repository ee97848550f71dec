import type { ApiPromise } from '@polkadot/api';

import { accepting, consequencesIfKnown, type DoorChange, replacing, retiring } from './doors.js';
import { nameBytes } from './groups.js';
import { extend, mint, modify, resolve } from './ownership.js';
import type { Parts } from './parts.js';
import { check, checkOptions } from './primitives/arguments.js';
import { errorOf } from './primitives/boundary.js';
import { decodeDeviceRequest } from './primitives/device.js';
import { BadInputError } from './primitives/errors.js';
import { parseAddress, parseTokoinId } from './primitives/names.js';
import { policyWarnings } from './primitives/policy.js';
import { presentMillisOf } from './primitives/time.js';
import type { Address, Hex, PolicyInput, Position, Registration, Time, TokoinId, Warned } from './primitives/types.js';
import { limits, wasm } from './primitives/wasm.js';
import { redeem } from './redeem.js';
import { isRefusal, requireCall } from './refusals.js';
import type { Call } from './submit.js';
import { splitId } from './tokoins.js';
import type {
  Consequences,
  CreateOptions,
  Extended,
  Outcome,
  Receipt,
  RedeemOptions,
  ReplaceOptions,
  Signer,
  Widened,
} from './types.js';

/** Changes the chain as one account. Each call resolves when its block is final, and a failed one is a `RefusedError`. */
export class Actor {
  readonly address: Address;
  readonly #parts: Parts;
  readonly #signer: Signer;

  /** @internal */
  constructor(parts: Parts, signer: Signer) {
    check('the signer', signer, 'an object');
    this.address = parseAddress(signer.address);
    this.#parts = parts;
    this.#signer = signer;
  }

  /** Mints a tokoin for one of this account's resources. The owner holds it at first, unless it goes `to` another. */
  async create(policy: PolicyInput, options: CreateOptions = {}): Promise<Receipt & Warned & { tokoin: TokoinId }> {
    checkOptions(options);
    const { to = null } = options;
    const [holder, warnings] = [to === null ? null : parseAddress(to), policyWarnings(policy)];
    const [encoded, calls] = [await resolve(this.#parts, policy), this.#tx.tokoin];
    const call = holder ? requireCall(calls, 'createFor')(encoded, holder) : calls.create(encoded);
    return { ...(await mint(this.#parts, this.#signer, call)), warnings };
  }

  /** Passes a tokoin on. A `position` goes into its trail, where anyone can read it. */
  async transfer(id: TokoinId, to: Address, position?: Position | null): Promise<Receipt> {
    const place = position ? wasm().position(position) : null;
    return this.submit(this.#tx.tokoin.transfer(idOf(id), parseAddress(to), place));
  }

  /** Replaces a tokoin's policy, whoever holds it, and says what that widens. */
  async modify(id: TokoinId, policy: PolicyInput): Promise<Receipt & Warned & Widened> {
    const [tokoin, warnings] = [parseTokoinId(id), policyWarnings(policy)];
    return { ...(await modify(this.#parts, this.#signer, tokoin, await resolve(this.#parts, policy))), warnings };
  }

  /** Makes a tokoin last until then, and changes nothing else. One that has just expired is reissued to its holder. */
  async extend(id: TokoinId, until: Time): Promise<Receipt & Extended> {
    return extend(this.#parts, this.#signer, parseTokoinId(id), presentMillisOf('until', until));
  }

  /** Ends a tokoin, whoever holds it. */
  async revoke(id: TokoinId): Promise<Receipt> {
    return this.submit(this.#tx.tokoin.revoke(idOf(id)));
  }

  /**
   * Presents a tokoin to its door, and waits for the verdict. The chain records a holder's refused
   * attempt, so that is an outcome; anyone else's is an error.
   */
  async redeem(id: TokoinId, options: RedeemOptions = {}): Promise<Outcome> {
    checkOptions(options);
    return redeem(this.#parts, this.#signer, parseTokoinId(id), options);
  }

  /** As a member of the consortium, admits a participant. */
  async enrol(account: Address): Promise<Receipt> {
    return this.submit(this.#tx.registry.enrol(parseAddress(account)));
  }

  /** As a member of the consortium, suspends a participant. */
  async suspend(account: Address): Promise<Receipt> {
    return this.submit(this.#tx.registry.suspend(parseAddress(account)));
  }

  /** Makes an empty group that this account manages. */
  async createGroup(name: string): Promise<Receipt> {
    return this.submit(this.#tx.tokoin.createGroup(nameBytes(name)));
  }

  /** Adds up to 32 accounts, all or none. `added` leaves out those who were members. */
  async addMembers(group: string, accounts: Address[]): Promise<Receipt & { added: Address[] }> {
    const [{ groups }, { addedAtOnce }] = [this.#parts, limits()];
    check('the accounts', accounts, 'a list');
    if (accounts.length > addedAtOnce) {
      throw new BadInputError(`at most ${addedAtOnce} accounts are added at once, not ${accounts.length}`);
    }
    const wanted = [...new Set(accounts.map(parseAddress))];
    const id = await groups.idOf(group);
    // Leave out those who are members already. Each further copy of a member would take a place in the group for good.
    const members = await groups.membersAmong(id, wanted);
    const added = wanted.filter((account) => !members.includes(account));
    return { ...(await this.submit(this.#tx.tokoin.addMembers(id, added))), added };
  }

  /** Removes a member, which takes effect on every tokoin that names the group. */
  async removeMember(group: string, account: Address): Promise<Receipt> {
    const [{ groups, node }, member] = [this.#parts, parseAddress(account)];
    const id = await groups.idOf(group);
    for (let attempt = 0; attempt < limits().groupAttempts; attempt++) {
      const before = await groups.stored(id);
      const removal = await wasm().fetchRemoval(node, id, before.toHex(), member);
      try {
        return await this.submit(this.#tx.tokoin.removeMember(id, member, removal));
      } catch (error) {
        if (!isRefusal(error, 'BadRemoval') || (await groups.stored(id)).changes.eq(before.changes)) throw error;
      }
    }
    throw errorOf(wasm().tooBusy());
  }

  /** Makes another participant the group's manager. */
  async handOverGroup(group: string, to: Address): Promise<Receipt> {
    return this.submit(this.#tx.tokoin.handOverGroup(await this.#parts.groups.idOf(group), parseAddress(to)));
  }

  /** As its owner, signs the request from `taco init`: a new device, or a change of its zones or pattern. */
  async acceptDevice(request: string | Uint8Array): Promise<Receipt & Consequences & { registration: Registration }> {
    const { registration, encoded } = decodeDeviceRequest(request);
    return { ...(await this.#changeDoor(accepting(request), this.#tx.registry.registerDevice(encoded))), registration };
  }

  /** Retires a device for good, which revokes all its tokoins. */
  async retireDevice(device: Hex): Promise<Receipt & Consequences> {
    return this.#changeDoor(retiring(device), this.#tx.registry.retireDevice(wasm().deviceId(device)));
  }

  /** Retires a device and accepts another's request, or does neither. */
  async replaceDevice(
    device: Hex,
    request: string | Uint8Array,
    options: ReplaceOptions = {},
  ): Promise<Receipt & Consequences & { registration: Registration }> {
    const [change, { registration, encoded }] = [replacing(device, request, options), decodeDeviceRequest(request)];
    const replace = requireCall(
      this.#tx.registry,
      options.keepTokoins ? 'replaceDeviceKeepingTokoins' : 'replaceDevice',
    );
    return { ...(await this.#changeDoor(change, replace(wasm().deviceId(device), encoded))), registration };
  }

  /** Signs any call of `client.api.tx`, with the same wait and the same errors. */
  async submit(transaction: Call): Promise<Receipt> {
    return (await this.#parts.submitter.submit(this.#signer, transaction)).receipt;
  }

  get #tx(): ApiPromise['tx'] {
    return this.#parts.node.api.tx;
  }

  async #changeDoor(change: DoorChange, call: Call): Promise<Receipt & Consequences> {
    const tokoins = await consequencesIfKnown(this.#parts.node, change);
    return { ...(await this.submit(call)), tokoins };
  }
}

const idOf = (id: TokoinId) => splitId(parseTokoinId(id));
