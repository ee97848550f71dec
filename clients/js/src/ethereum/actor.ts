/** All that one account can do. A call resolves once it is mined, and one that reverts is a `RefusedError`. */
import { type Address, type ContractFunctionArgs, type ContractFunctionName, isHex, parseEventLogs } from 'viem';

import { decodeDeviceRequest } from '../primitives/device.js';
import { checkOptions } from '../primitives/arguments.js';
import { parseDoorCode } from '../primitives/door-code.js';
import {
  BadInputError,
  type Hex,
  type PolicyInput,
  type Position,
  RefusedError,
  type Registration,
  type TokoinId,
  UnreachableError,
  type Warned,
} from '../primitives/index.js';
import { wasm } from '../primitives/wasm.js';
import { tokoinAbi } from './abi.js';
import { attempt, refused } from './failures.js';
import { follow } from './following.js';
import { groupId, groupIds, type Membership, Roster } from './groups.js';
import { head, type Link } from './link.js';
import { fromAccount, parseAddress, parseDevice, tokenIdOf, tokoinIdOf } from './names.js';
import { compilePolicy, groupsOf, warningsOf } from './policy.js';
import { type Call, receiptOf, Sender } from './sending.js';
import { tokoinOf } from './tokoins.js';
import type { Outcome, Receipt, RedeemOptions, Signer } from './types.js';

/** Half of what the contract takes, since the search for some primes costs many times the average. */
const ADDED_AT_ONCE = 8;

type Contract = 'tokoin' | 'registry' | 'groups';
type Name<C extends Contract> = ContractFunctionName<Link[C]['abi'], 'nonpayable'>;

export class Actor {
  private readonly sender: Sender;

  constructor(
    private readonly link: Link,
    signer: Signer,
  ) {
    this.sender = new Sender(link, signer);
  }

  get address(): Address {
    return parseAddress(this.sender.account.address);
  }

  async create(policy: PolicyInput): Promise<Receipt & Warned & { tokoin: TokoinId }> {
    const warnings = warningsOf(policy);
    const receipt = await this.sender.send(this.call('tokoin', 'create', await this.compile(policy)));
    const [created] = parseEventLogs({ abi: tokoinAbi, logs: receipt.logs, eventName: 'Created' });
    if (!created) throw new UnreachableError('the receipt shows no tokoin', { inDoubt: true });
    return { ...receiptOf(receipt), tokoin: tokoinIdOf(created.args.tokoin), warnings };
  }

  async transfer(id: TokoinId, to: string, position?: Position): Promise<Receipt> {
    return this.send('tokoin', 'transfer', [tokenIdOf(id), parseAddress(to), positionOf(position)]);
  }

  async modify(id: TokoinId, policy: PolicyInput): Promise<Receipt & Warned> {
    const [token, warnings] = [tokenIdOf(id), warningsOf(policy)];
    return { ...(await this.send('tokoin', 'modify', [token, ...(await this.compile(policy))])), warnings };
  }

  async revoke(id: TokoinId): Promise<Receipt> {
    return this.send('tokoin', 'revoke', [tokenIdOf(id)]);
  }

  /** Records what time has done to anybody's tokoin. Nothing depends on it but the events, and `ownerOf`. */
  async settle(id: TokoinId): Promise<Receipt> {
    return this.send('tokoin', 'settle', [tokenIdOf(id)]);
  }

  /** Resolves when the visit is over. A holder's refusal is an outcome, not an error. */
  redeem(id: TokoinId, options: RedeemOptions = {}): Promise<Outcome & { receipt: Receipt }> {
    return attempt(async () => {
      const token = tokenIdOf(id);
      checkOptions(options);
      if ('terms' in options && options.terms) throw new BadInputError('this edition cannot redeem on named terms');
      const doorCode = options.code === undefined ? null : parseDoorCode(options.code);
      const { policy, state } = await tokoinOf(this.link, token);
      const memberships = await this.memberships(state === 'held' ? (policy?.groups ?? []) : []);
      // Count from the clock if that is later. The newest block of a quiet chain is old.
      const waitsUntil = Math.max((await head(this.link)).time, Date.now()) + this.link.claimWindow;
      const credentials = { waitsUntil, hasDoorCode: doorCode !== null, doorCode: doorCode ?? 0, memberships };
      options.signal?.throwIfAborted();
      const receipt = await this.sender.send(this.call('tokoin', 'redeem', [token, credentials]));
      return { ...(await follow(this.link, token, receipt, options)), receipt: receiptOf(receipt) };
    });
  }

  async createGroup(name: string): Promise<Receipt> {
    wasm().nameBytes(name);
    return this.send('groups', 'createGroup', [name]);
  }

  /** Leaves out those who are members, so after a failure it can be called again. */
  addMembers(name: string, addresses: string[]): Promise<{ added: Address[]; receipts: Receipt[] }> {
    return attempt(async () => {
      const wanted = new Set(addresses.map(parseAddress));
      const roster = await this.managed(name);
      roster.members.forEach((member) => wanted.delete(member));
      const added = [...wanted];
      const receipts: Receipt[] = [];
      for (let first = 0; first < added.length; first += ADDED_AT_ONCE) {
        receipts.push(await this.send('groups', 'addMembers', [roster.id, added.slice(first, first + ADDED_AT_ONCE)]));
      }
      return { added, receipts };
    });
  }

  removeMember(name: string, address: string): Promise<Receipt> {
    return attempt(async () => {
      const member = parseAddress(address);
      const roster = await this.managed(name);
      const removal = roster.removal(member);
      if (!removal) throw new RefusedError('NotMember', `${member} is not a member of the group`);
      return this.send('groups', 'removeMember', [
        roster.id,
        member,
        { ...removal, bezoutExponent: BigInt(removal.bezoutExponent) },
      ]);
    });
  }

  handOverGroup(name: string, to: string): Promise<Receipt> {
    return attempt(async () =>
      this.send('groups', 'handOverGroup', [await groupId(this.link, name), parseAddress(to)]),
    );
  }

  /** @param file What `taco init` prints. */
  async acceptDevice(file: string | Uint8Array): Promise<Receipt & { registration: Registration }> {
    const { encoded, registration } = requestIn(file);
    return { ...(await this.send('registry', 'registerDevice', [encoded])), registration };
  }

  async retireDevice(device: Hex): Promise<Receipt> {
    return this.send('registry', 'retireDevice', [parseDevice(device)]);
  }

  async replaceDevice(device: Hex, file: string | Uint8Array): Promise<Receipt & { registration: Registration }> {
    const { encoded, registration } = requestIn(file);
    return { ...(await this.send('registry', 'replaceDevice', [parseDevice(device), encoded])), registration };
  }

  /** Pays for a message that a device has signed. */
  async sendDeviceMessage(signed: Hex): Promise<Receipt> {
    if (!isHex(signed) || signed.length % 2 === 1) throw new BadInputError('a device message is bytes in hex');
    return this.send('tokoin', 'report', [signed]);
  }

  private compile(policy: PolicyInput): Promise<ReturnType<typeof compilePolicy>> {
    return attempt(async () => compilePolicy(policy, await groupIds(this.link, groupsOf(policy))));
  }

  private async managed(name: string): Promise<Roster> {
    const roster = await Roster.read(this.link, await groupId(this.link, name));
    if (roster.manager !== this.address) throw refused('NotManager');
    return roster;
  }

  private async memberships(names: string[]): Promise<Membership[]> {
    const rosters = await Promise.all(
      names.map(async (name) => Roster.read(this.link, await groupId(this.link, name))),
    );
    return rosters.flatMap((roster) => roster.membership(this.address) ?? []);
  }

  private call<C extends Contract, N extends Name<C>>(
    contract: C,
    functionName: N,
    args: ContractFunctionArgs<Link[C]['abi'], 'nonpayable', N>,
  ): Call {
    const { address, abi } = this.link[contract];
    return { address, abi, functionName, args: args as readonly unknown[] };
  }

  private async send<C extends Contract, N extends Name<C>>(
    contract: C,
    functionName: N,
    args: ContractFunctionArgs<Link[C]['abi'], 'nonpayable', N>,
  ): Promise<Receipt> {
    return receiptOf(await this.sender.send(this.call(contract, functionName, args)));
  }
}

function requestIn(file: string | Uint8Array): { encoded: Hex; registration: Registration } {
  const { encoded, registration } = decodeDeviceRequest(file);
  return { encoded, registration: { ...registration, owner: fromAccount(registration.owner) } };
}

function positionOf(position?: Position): { given: boolean; lat: number; lon: number; accuracyCm: number } {
  const place = position ? wasm().position(position) : { latE7: 0, lonE7: 0 };
  return { given: Boolean(position), lat: place.latE7, lon: place.lonE7, accuracyCm: 0 };
}
