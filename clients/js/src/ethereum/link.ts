/** The endpoint and the three contracts. */
import {
  type Address,
  createPublicClient,
  getContract,
  type GetContractReturnType,
  http,
  type PublicClient,
  type Transport,
} from 'viem';

import { BadInputError, type Hex, type Millis } from '../primitives/index.js';
import { groupsAbi, registryAbi, tokoinAbi } from './abi.js';
import { parseAddress } from './names.js';
import type { ConnectOptions, Endpoint } from './types.js';

const MAX_CONFIRMATIONS = 1000;
const MAX_WAIT_MS = 3_600_000;

export interface Connection {
  transport: Transport;
  rpc: PublicClient;
  confirmations: number;
  timeoutMs: number;
  pollMs: number;
  /** The chain of the contracts, once there are any. */
  chainId?: number;
}

export interface Link extends Connection {
  tokoin: GetContractReturnType<typeof tokoinAbi, PublicClient>;
  registry: GetContractReturnType<typeof registryAbi, PublicClient>;
  groups: GetContractReturnType<typeof groupsAbi, PublicClient>;
  domain: Hex;
  firstBlock: bigint;
  claimWindow: Millis;
}

export function open(endpoint: Endpoint, options: Omit<ConnectOptions, 'contract'>): Connection {
  const { confirmations = 0, timeoutMs = 120_000, pollMs = 1000 } = options;
  checkWhole('confirmations', confirmations, 0, MAX_CONFIRMATIONS);
  checkWhole('timeoutMs', timeoutMs, 1, MAX_WAIT_MS);
  checkWhole('pollMs', pollMs, 1, MAX_WAIT_MS);
  if (typeof endpoint === 'string' && !/^https?:\/\/\S+$/i.test(endpoint)) {
    throw new BadInputError('an endpoint is an http:// or https:// URL, or a transport');
  }
  const transport = typeof endpoint === 'string' ? http(endpoint, { timeout: timeoutMs }) : endpoint;
  // Turn off-chain lookups off. A contract's answer must never send the client to another host.
  const rpc = createPublicClient({ transport, pollingInterval: pollMs, cacheTime: 0, ccipRead: false });
  return { transport, rpc, confirmations, timeoutMs, pollMs };
}

export function checkWhole(name: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new BadInputError(`${name} is a whole number from ${least} to ${most}`);
  }
}

export async function linkTo(endpoint: Endpoint, options: ConnectOptions): Promise<Link> {
  const connection = open(endpoint, options);
  const { rpc: client } = connection;
  const at = <Abi extends readonly unknown[]>(address: Address, abi: Abi) => getContract({ address, abi, client });
  const tokoin = at(parseAddress(options.contract), tokoinAbi);

  const chainId = await client.getChainId();
  if (chainId !== (options.chainId ?? chainId)) {
    throw new BadInputError(`the endpoint serves chain ${chainId}, not ${String(options.chainId)}`);
  }
  const { read } = tokoin;
  const [registry, groups, firstBlock, claimWindow] = await Promise.all([
    read.REGISTRY().then((address) => at(address, registryAbi)),
    read.GROUPS().then((address) => at(address, groupsAbi)),
    read.FIRST_BLOCK(),
    read.CLAIM_WINDOW(),
  ]);
  const domain = await registry.read.domain();
  return { ...connection, chainId, tokoin, registry, groups, firstBlock, claimWindow, domain };
}

/** The newest block. */
export async function head({ rpc }: Connection): Promise<{ number: bigint; time: Millis }> {
  const { number, timestamp } = await rpc.getBlock();
  return { number, time: Number(timestamp) * 1000 };
}
