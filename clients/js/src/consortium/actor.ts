import { u8aToHex } from '@polkadot/util';

import type { Act } from '../act.js';
import { accountOf, u32Of } from '../inputs.js';
import type { Parts } from '../parts.js';
import { check } from '../primitives/arguments.js';
import { RefusedError } from '../primitives/errors.js';
import { parseAddress } from '../primitives/names.js';
import type { Address, Hex } from '../primitives/types.js';
import { badAnswer } from '../primitives/wasm.js';
import { failedCall, requireCall } from '../refusals.js';
import type { Result } from '../submit.js';
import type { CallOptions, Receipt } from '../types.js';
import { newKey } from './keys.js';
import { encodeMotion, limitsOf, provenKey } from './motions.js';
import { accountQuota } from './quotas.js';
import { readRuntime } from './runtime-file.js';
import type { MotionInput, Quota, RotateOptions, Tally } from './types.js';

/** Governs the chain as one account. All but `upgrade` and `raiseQuota` need a member of the consortium. */
export class ConsortiumActor {
  readonly #parts: Parts;
  readonly #act: Act;

  /** @internal */
  constructor(parts: Parts, act: Act) {
    this.#parts = parts;
    this.#act = act;
  }

  /** Puts a motion to the vote for seven days, and votes for it. */
  async propose(motion: MotionInput, options: CallOptions = {}): Promise<Tally> {
    const { node, submitter } = this.#parts;
    return this.#act(options, async (sender) => {
      const call = node.api.tx.consortium.propose(await encodeMotion(node, motion));
      return this.#tally(await submitter.submit(sender, call));
    });
  }

  /** Casts a vote, or changes it. The vote that passes a motion also carries it out. */
  async vote(proposal: number, inFavour: boolean, options: CallOptions = {}): Promise<Tally> {
    check('the vote', inFavour, 'a boolean');
    const { node, submitter } = this.#parts;
    const call = node.api.tx.consortium.vote(u32Of('the proposal', proposal), inFavour);
    return this.#act(options, async (sender) => this.#tally(await submitter.submit(sender, call)));
  }

  /** Takes back a proposal of this account's. */
  async withdraw(proposal: number, options: CallOptions = {}): Promise<Receipt> {
    const { node, submitter } = this.#parts;
    const call = node.api.tx.consortium.withdraw(u32Of('the proposal', proposal));
    return this.#act(options, async (sender) => (await submitter.submit(sender, call)).receipt);
  }

  /** Lets an account enrol and raise quotas within a budget of this many default quotas, or with null withdraws that. */
  async setEnroller(enroller: Address, budget: number | null, options: CallOptions = {}): Promise<Receipt> {
    const { node, submitter } = this.#parts;
    const call = requireCall(node.api.tx.registry, 'setEnroller')(
      accountOf('the enroller', enroller),
      budget === null ? null : u32Of('the budget', budget),
    );
    return this.#act(options, async (sender) => (await submitter.submit(sender, call)).receipt);
  }

  /** As an enroller, changes these parts of an account's quota, or with null sets it back to the default. */
  async raiseQuota(account: Address, quota: Partial<Quota> | null, options: CallOptions = {}): Promise<Receipt> {
    const { node, submitter } = this.#parts;
    const [address, limits] = [accountOf('the account', account), quota === null ? null : limitsOf(quota)];
    return this.#act(options, async (sender) => {
      const raised = limits && { ...(await accountQuota(node, address)).quota, ...limits };
      return (await submitter.submit(sender, requireCall(node.api.tx.registry, 'raiseQuota')(address, raised))).receipt;
    });
  }

  /** Replaces this member's consensus key. The old one votes until a node has reported with the new `key`. */
  async rotateKey(options: RotateOptions = {}): Promise<Receipt & { key: Hex }> {
    const { node, submitter } = this.#parts;
    return this.#act(options, async (sender) => {
      const isGiven = options.key != null || options.proof != null;
      const proven = isGiven
        ? provenKey(options.key, options.proof)
        : await newKey(node, parseAddress(sender.signer.address), sender.signal);
      const { receipt } = await submitter.submit(sender, node.api.tx.consortium.rotateKey(proven));
      return { ...receipt, key: proven.key };
    });
  }

  /** As any participant, supplies the runtime that a vote has approved. It runs from the next block. */
  async upgrade(runtime: Uint8Array, options: CallOptions = {}): Promise<Receipt> {
    const { node, submitter } = this.#parts;
    const [{ api }, { code, codeHash }] = [node, readRuntime(node, runtime)];
    return this.#act(options, async (sender) => {
      const approved = (await node.read((query) => query.system.authorizedUpgrade())).unwrapOr(null)?.codeHash.toHex();
      if (approved !== codeHash) {
        const reason = `this runtime is ${codeHash}, and the consortium has approved ${approved ?? 'none'}`;
        throw new RefusedError('Unauthorized', reason);
      }
      const { receipt, events } = await submitter.submit(sender, api.tx.system.applyAuthorizedUpgrade(u8aToHex(code)));
      // Look for a rejection among the events. The call succeeds even then, and uses up the approval.
      for (const event of events) {
        if (api.events.system.RejectedInvalidAuthorizedUpgrade.is(event)) throw failedCall(event.data.error);
      }
      return receipt;
    });
  }

  #tally({ receipt, events }: Result): Tally {
    const { Voted, Passed, Rejected } = this.#parts.node.api.events.consortium;
    const [voted] = events.flatMap((event) => (Voted.is(event) ? [event.data] : []));
    if (!voted) throw badAnswer('it names no vote');
    const [isPassed, isRejected] = [Passed, Rejected].map((kind) => events.some((event) => kind.is(event)));
    return {
      ...receipt,
      proposal: voted.proposal.toNumber(),
      result: isPassed ? 'passed' : isRejected ? 'rejected' : 'open',
      weightFor: voted.weightFor.toNumber(),
      weightAgainst: voted.weightAgainst.toNumber(),
      totalWeight: voted.totalWeight.toNumber(),
    };
  }
}
