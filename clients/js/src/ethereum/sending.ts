/** One account's transactions, from the trial run to the receipt. */
import {
  type Account,
  createWalletClient,
  type EstimateContractGasParameters,
  type TransactionReceipt,
  type WalletClient,
} from 'viem';

import { BadInputError, type Hex, RefusedError, UnreachableError } from '../primitives/index.js';
import { Turns } from '../waiting.js';
import { attempt, errorOf, isViemError, refused } from './failures.js';
import type { Connection } from './link.js';
import { parseAddress } from './names.js';
import type { Receipt, Signer } from './types.js';

export type Call = Pick<EstimateContractGasParameters, 'address' | 'abi' | 'functionName' | 'args'>;

/** By the time a call is mined it may have more to do, such as recording a deadline. Only what is used is paid for. */
const SPARE_GAS = 300_000n;
/** EIP-7825. */
const MAX_GAS = 2n ** 24n;

/** So that an account's calls made at once get a nonce each. */
const turns = new Turns();

export class Sender {
  readonly account: Account;
  readonly wallet: WalletClient;

  constructor(
    private readonly connection: Connection,
    signer: Signer,
  ) {
    const { transport } = connection;
    if (typeof signer === 'string') this.wallet = createWalletClient({ account: parseAddress(signer), transport });
    else this.wallet = 'writeContract' in signer ? signer : createWalletClient({ account: signer, transport });
    if (!this.wallet.account) throw new BadInputError('the wallet client has no account');
    this.account = this.wallet.account;
  }

  /** A call that would revert is not sent, and costs nothing. */
  send(call: Call): Promise<TransactionReceipt> {
    const { account, wallet } = this;
    const estimate = () => this.connection.rpc.estimateContractGas({ ...call, account: account.address });
    return attempt(async () => {
      const receipt = await this.submit(async () => {
        const gas = (await attempt(() => this.checkChain().then(estimate))) + SPARE_GAS;
        return wallet.writeContract({
          ...call,
          account,
          chain: wallet.chain ?? null,
          gas: gas < MAX_GAS ? gas : MAX_GAS,
        });
      });
      if (receipt.status === 'success') return receipt;
      // Something overtook it. A receipt names no cause, but another trial run does.
      await estimate();
      throw refused('Reverted');
    });
  }

  async submit(write: () => Promise<Hex>): Promise<TransactionReceipt> {
    const { rpc, confirmations, timeoutMs } = this.connection;
    const hash = await turns.take(this.account.address, write).catch((cause: unknown) => {
      const error = isViemError(cause) ? errorOf(cause) : cause;
      // Only viem's own transports name the request that failed.
      const maybeSent = isViemError(cause) && !/"method":"(?!\w+_send)/.test(cause.message);
      throw error instanceof UnreachableError && maybeSent
        ? new UnreachableError(error.message, { inDoubt: true, cause })
        : error;
    });
    try {
      return await rpc.waitForTransactionReceipt({
        hash,
        confirmations: confirmations + 1,
        timeout: timeoutMs,
        // Wait for this very transaction. A wallet's cancellation must not pass for the call.
        checkReplacement: false,
      });
    } catch (cause) {
      throw new UnreachableError(`transaction ${hash} is not seen in a block`, { inDoubt: true, cause });
    }
  }

  /** A wallet's user can switch chains, and a call to an address with no code succeeds and does nothing. */
  private async checkChain(): Promise<void> {
    const [wanted, found] = [this.connection.chainId, await this.wallet.getChainId()];
    if (found !== wanted)
      throw new RefusedError('OtherChain', `the wallet is on chain ${found}, not ${String(wanted)}`);
  }
}

export const receiptOf = (receipt: TransactionReceipt): Receipt => ({
  block: Number(receipt.blockNumber),
  blockHash: receipt.blockHash,
  transaction: receipt.transactionHash,
  gas: Number(receipt.gasUsed),
});
