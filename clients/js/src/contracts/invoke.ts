/** Queries, deploys and calls contracts. Only `load.ts` imports this. */
import type { Abi } from '@polkadot/api-contract/Abi';
import { u8aToHex } from '@polkadot/util';

import { Blocks } from '../blocks.js';
import type { Sender } from '../call.js';
import type { Connection } from '../connection.js';
import { accountOf, amountOf, bytesOf } from '../inputs.js';
import type { Parts } from '../parts.js';
import { check } from '../primitives/arguments.js';
import { BadInputError, UnreachableError } from '../primitives/errors.js';
import { addressOf, parseAddress } from '../primitives/names.js';
import type { Address, Hex } from '../primitives/types.js';
import { encodeInput } from './arguments.js';
import { dryRun, type Invocation } from './dry-run.js';
import { type Callable, findConstructor, findMessage, readMetadata } from './metadata.js';
import { eventOf, returned } from './results.js';
import type * as Data from './types.js';

export { describe } from './metadata.js';

const NOBODY: Hex = `0x${'00'.repeat(32)}`;

/** A function with its checked arguments. */
interface Plan extends Invocation {
  abi: Abi;
  callable: Callable;
}

interface Request<Options> {
  args: Data.ContractArguments;
  options: Options;
}

interface Message<Options> extends Request<Options> {
  contract: Data.Contract;
  message: string;
}

export async function query(node: Connection, message: Message<Data.QueryOptions>): Promise<Data.ContractValue> {
  const [plan, caller] = [planMessage(message), accountOf('`caller`', message.options.caller ?? addressOf(NOBODY))];
  const { output, isReverted } = await dryRun(node, caller, plan);
  return returned(plan.abi, plan.callable, output, isReverted);
}

export function call(parts: Parts, sender: Sender, message: Message<Data.PaymentOptions>) {
  const plan = planMessage(message);
  const { name, mutates, payable } = plan.callable;
  if (!mutates && !payable) throw new BadInputError(`\`${name}\` only reads: use \`contracts.query\``);
  return transact(parts, sender, plan);
}

export function deploy(
  parts: Parts,
  sender: Sender,
  file: Data.ContractMetadata,
  request: Request<Data.DeployOptions>,
) {
  const [abi, { wasm, constructorName }] = [readMetadata(file), request.options];
  const code = bytesOf('`wasm`', wasm ?? abi.info.source.wasm.toU8a(true));
  const most = parts.node.api.consts.contracts.maxCodeLen.toNumber();
  if (code.length === 0) throw new BadInputError('this metadata has no code: give the `.contract` file, or `wasm`');
  if (code.length > most) throw new BadInputError(`a contract's Wasm has at most ${most} bytes, not ${code.length}`);
  const target = { code: u8aToHex(code), salt: u8aToHex(crypto.getRandomValues(new Uint8Array(32))) };
  return transact(parts, sender, planOf(abi, findConstructor(abi, constructorName), target, request));
}

function planMessage({ contract, message, ...request }: Message<Data.PaymentOptions>): Plan {
  check('the contract', contract, 'an object');
  const abi = readMetadata(contract.metadata);
  return planOf(abi, findMessage(abi, message), accountOf("the contract's `address`", contract.address), request);
}

function planOf(abi: Abi, callable: Callable, target: Plan['target'], request: Request<Data.PaymentOptions>): Plan {
  const value = amountOf('`value`', request.options.value ?? 0);
  if (value > 0 && !callable.payable)
    throw new BadInputError(`\`${callable.name}\` takes no payment: leave out \`value\``);
  return { abi, callable, target, value, input: u8aToHex(encodeInput(abi, callable, request.args)) };
}

/** Signs only what has succeeded in a dry run. */
async function transact({ node, submitter }: Parts, sender: Sender, plan: Plan): Promise<Data.ContractReceipt> {
  const [{ abi, callable, target, value, input }, { contracts }] = [plan, node.api.tx];
  const trial = await dryRun(node, parseAddress(sender.signer.address), plan);
  returned(abi, callable, trial.output, trial.isReverted);

  const { address, gasLimit, depositLimit } = trial;
  const transaction =
    typeof target === 'string'
      ? contracts.call(target, value, gasLimit, depositLimit, input)
      : contracts.instantiateWithCode(value, gasLimit, depositLimit, target.code, input, target.salt);
  let signed: Hex = '0x';
  const onSigned: Sender['onSigned'] = (newest) => {
    signed = newest.bytes;
    return sender.onSigned?.(newest);
  };
  const { receipt } = await submitter.submit({ ...sender, onSigned }, transaction);
  // Do not fail for want of the events. The caller would repeat a call that has taken effect.
  const events = await emitted(node, abi, address, receipt.block, signed).catch((error: unknown) => {
    if (error instanceof UnreachableError) return null;
    throw error;
  });
  return { ...receipt, address, events };
}

/** Reads the block again, since the submitter's events have no topics. */
async function emitted(node: Connection, abi: Abi, contract: Address, number: number, transaction: Hex) {
  const block = await new Blocks(node).at(number);
  const [index, { ContractEmitted }] = [block.extrinsics.indexOf(transaction), node.api.events.contracts];
  return (await block.events()).flatMap(({ phase, event, topics }) => {
    const isOurs = phase.isApplyExtrinsic && phase.asApplyExtrinsic.toNumber() === index;
    if (!isOurs || !ContractEmitted.is(event) || !event.data.contract.eq(contract)) return [];
    return [eventOf(abi, topics[0]?.toHex(), event.data.data.toU8a(true))];
  });
}
