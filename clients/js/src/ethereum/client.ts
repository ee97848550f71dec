/** Reading the contracts. Every answer is on the endpoint's word. */
import { type Address, encodeEventTopics, getAddress, parseEventLogs } from 'viem';

import { check, checkOptions } from '../primitives/arguments.js';
import {
  type Hex,
  loadPrimitives,
  type Millis,
  RefusedError,
  type Registration,
  type TokoinId,
} from '../primitives/index.js';
import { wasm } from '../primitives/wasm.js';
import { listen, type Source, stream } from '../watching.js';
import { tokoinAbi } from './abi.js';
import { Actor } from './actor.js';
import { attempt, refused } from './failures.js';
import { entrySource } from './following.js';
import { groupId, Roster } from './groups.js';
import { head, type Link, linkTo, open } from './link.js';
import { logsOf } from './logs.js';
import { fromAccount, parseAddress, parseDevice, tokenIdOf } from './names.js';
import { receiptOf, Sender } from './sending.js';
import { stored, tokoinOf, visitAt } from './tokoins.js';
import { entriesOf } from './trail.js';
import type {
  ConnectOptions,
  Endpoint,
  Entry,
  Group,
  Receipt,
  Signer,
  Stop,
  Tokoin,
  Visit,
  WatchedEntry,
  WatchOptions,
} from './types.js';

export interface DeployOptions extends Pick<ConnectOptions, 'confirmations' | 'timeoutMs' | 'pollMs'> {
  /** `bytecode` of ethereum/build/Tokoin.json. */
  bytecode: Hex;
  /** How long a device has to claim, from 30 to 600; by default 30. */
  claimSeconds?: number;
}

export function connect(endpoint: Endpoint, options: ConnectOptions): Promise<Client> {
  return attempt(async () => {
    await loadPrimitives();
    return new Client(await linkTo(endpoint, options));
  });
}

/** Deploys the three contracts. Whoever does so has no power over them. */
export function deploy(
  endpoint: Endpoint,
  signer: Signer,
  options: DeployOptions,
): Promise<Receipt & { contract: Address }> {
  return attempt(async () => {
    const { bytecode, claimSeconds = 30 } = options;
    if (!Number.isInteger(claimSeconds) || claimSeconds < 30 || claimSeconds > 600) throw refused('BadClaimWindow');
    const sender = new Sender(open(endpoint, options), signer);
    const { wallet, account } = sender;
    const receipt = await sender.submit(() =>
      wallet.deployContract({ abi: tokoinAbi, bytecode, args: [claimSeconds], account, chain: wallet.chain ?? null }),
    );
    if (receipt.status !== 'success' || !receipt.contractAddress) throw refused('Reverted');
    return { ...receiptOf(receipt), contract: getAddress(receipt.contractAddress) };
  });
}

export class Client {
  constructor(private readonly link: Link) {}

  /** The addresses of the three contracts. */
  get contracts(): { tokoin: Address; registry: Address; groups: Address } {
    const { tokoin, registry, groups } = this.link;
    return { tokoin: tokoin.address, registry: registry.address, groups: groups.address };
  }

  /** What devices sign in place of a genesis hash: a hash of the chain's id and the contract's address. */
  get genesis(): Hex {
    return this.link.domain;
  }

  as(signer: Signer): Actor {
    return new Actor(this.link, signer);
  }

  /** The time of the newest block. */
  now(): Promise<Millis> {
    return attempt(async () => (await head(this.link)).time);
  }

  tokoin(id: TokoinId): Promise<Tokoin> {
    return attempt(() => tokoinOf(this.link, tokenIdOf(id)));
  }

  /** The live tokoins that an account owns or holds. */
  list(address: string): Promise<Tokoin[]> {
    return attempt(async () => {
      const account = parseAddress(address);
      // An owner is also the first holder.
      const event = { abi: tokoinAbi, eventName: 'Transfer' } as const;
      const topics = encodeEventTopics({ ...event, args: { to: account } });
      const { tokoin: contract, firstBlock, rpc } = this.link;
      const logs = await logsOf(this.link, contract.address, topics, firstBlock, await rpc.getBlockNumber());
      const listed: Tokoin[] = [];
      for (const token of new Set(parseEventLogs({ ...event, logs }).map(({ args }) => args.tokenId))) {
        const tokoin = await tokoinOf(this.link, token);
        if (tokoin.device !== null && [tokoin.owner, tokoin.holder].includes(account)) listed.unshift(tokoin);
      }
      return listed;
    });
  }

  /** The recorded entries. What time alone has done is among them after the tokoin's next transaction. */
  audit(id: TokoinId): Promise<Entry[]> {
    return attempt(async () => {
      const token = tokenIdOf(id);
      const { number } = await head(this.link);
      await stored(this.link, token, number);
      return entriesOf(this.link, token, this.link.firstBlock, number);
    });
  }

  /** Yields each entry of a tokoin, or of `'all'`, in order, and reads on only when asked. It ends on `break` or `signal`. */
  entries(scope: TokoinId, options: WatchOptions = {}): AsyncIterableIterator<WatchedEntry> {
    return stream(this.source(scope, options), options);
  }

  /** Awaits `onEntry` for each of the `entries`. If it fails, it gets the same entry again after a pause. */
  watch(scope: TokoinId, onEntry: (entry: Entry, cursor: number) => unknown, options: WatchOptions = {}): Stop {
    check('the listener', onEntry, 'a function');
    return listen(this.source(scope, options), ({ entry, cursor }) => onEntry(entry, cursor), options);
  }

  async group(name: string): Promise<Group> {
    const { id, manager, additions } = await this.roster(name);
    return { id, name, manager, size: additions.length };
  }

  async members(name: string): Promise<Address[]> {
    return (await this.roster(name)).members;
  }

  async isMember(name: string, address: string): Promise<boolean> {
    return (await this.members(name)).includes(parseAddress(address));
  }

  device(id: Hex): Promise<Registration> {
    return attempt(async () => {
      const encoded = await this.link.registry.read.registrationOf([parseDevice(id)]);
      if (encoded === '0x') throw new RefusedError('NoSuchDevice', `device ${id} is unknown or retired`);
      const registration = wasm().registration(encoded);
      return { ...registration, owner: fromAccount(registration.owner) };
    });
  }

  /** The device's open visit. */
  visit(device: Hex): Promise<Visit | null> {
    return attempt(() => visitAt(this.link, parseDevice(device)));
  }

  private source(scope: TokoinId, options: WatchOptions): Source<WatchedEntry> {
    checkOptions(options);
    return entrySource(this.link, scope === 'all' ? null : tokenIdOf(scope), options.fromBlock);
  }

  private roster(name: string): Promise<Roster> {
    return attempt(async () => Roster.read(this.link, await groupId(this.link, name)));
  }
}
