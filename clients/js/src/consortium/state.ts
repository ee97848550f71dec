/** Reads the consortium's storage. Each answer is of one block. */
import type { AccountId32 } from '@polkadot/types/interfaces';
import type { u32, U8aFixed } from '@polkadot/types-codec';

import type { Connection, Query } from '../connection.js';
import { addressOf } from '../primitives/names.js';
import { motionOf } from './motions.js';
import { quotaOf } from './quotas.js';
import type { ConsortiumMember, ConsortiumOverview, PendingChange, Proposal } from './types.js';

type Seats = Pick<ConsortiumOverview, 'members' | 'pending'>;

/** The rules of a chain that stores none. */
const FIRST_RULES = 1;

/** The runtime of the first release stores no pending changes and no rules. */
const newer = (query: Query): Partial<Query['consortium']> => query.consortium;

const weightOf = (members: ConsortiumMember[]) => members.reduce((sum, { weight }) => sum + weight, 0);

const membersOf = (stored: Iterable<[AccountId32, U8aFixed, u32]>): ConsortiumMember[] =>
  Array.from(stored, ([account, key, weight]) => ({
    account: addressOf(account.toHex()),
    key: key.toHex(),
    weight: weight.toNumber(),
  }));

async function seats(query: Query): Promise<Seats> {
  const [seated, waiting] = await Promise.all([query.consortium.members(), newer(query).pendingMembers?.()]);
  const [members, approved] = [membersOf(seated), membersOf(waiting?.unwrapOr(null) ?? seated)];
  const changed = approved.filter(({ account, key, weight }) =>
    members.every((it) => it.account !== account || it.key !== key || it.weight !== weight),
  );
  const leaving = members
    .filter(({ account }) => approved.every((it) => it.account !== account))
    .map(({ account }): PendingChange => ({ account, key: null, weight: null }));
  return { members, pending: [...changed, ...leaving] };
}

export const readSeats = (node: Connection): Promise<Seats> => node.readAtHead(seats);

export const readOverview = (node: Connection): Promise<ConsortiumOverview> =>
  node.readAtHead(async (query, head) => {
    const [{ members, pending }, set, rules, nextRules, quota, upgrade, offences, version] = await Promise.all([
      seats(query),
      query.consortium.validators(),
      newer(query).rules?.(),
      newer(query).nextRules?.(),
      query.registry.defaultQuota(),
      query.system.authorizedUpgrade(),
      query.consortium.offences.entries(),
      node.request<{ specVersion: number }>('state_getRuntimeVersion', [head]),
    ]);
    return {
      set: set.id.toNumber(),
      members,
      totalWeight: weightOf(members),
      pending,
      rules: rules?.unwrapOr(null)?.toNumber() ?? FIRST_RULES,
      nextRules: nextRules?.unwrapOr(null)?.toNumber() ?? null,
      defaultQuota: quotaOf(quota),
      runtimeVersion: version.specVersion,
      approvedUpgrade: upgrade.unwrapOr(null)?.codeHash.toHex() ?? null,
      equivocations: offences.map(([{ args }, offence]) => {
        const { count, key, proof, recordedIn } = offence.unwrap();
        return {
          account: addressOf(args[0].toHex()),
          key: key.toHex(),
          set: proof.asV1.set.toNumber(),
          height: proof.asV1.height.toNumber(),
          count: count.toNumber(),
          block: recordedIn.toNumber(),
        };
      }),
    };
  });

export const readProposals = (node: Connection): Promise<Proposal[]> =>
  node.readAtHead(async ({ consortium, timestamp }) => {
    const [stored, seated, now] = await Promise.all([
      consortium.proposals.entries(),
      consortium.members(),
      timestamp.now(),
    ]);
    const members = membersOf(seated);
    const proposals = stored.map(([{ args }, value]): Proposal => {
      const { proposer, motion, lapsesAt, votes: cast } = value.unwrap();
      const votes = Array.from(cast, ([voter, way]) => ({ account: addressOf(voter.toHex()), inFavour: way.isTrue }));
      const voting = (way: boolean) =>
        members.filter(({ account }) => votes.some((vote) => vote.account === account && vote.inFavour === way));
      return {
        proposal: args[0].toNumber(),
        proposer: addressOf(proposer.toHex()),
        motion: motionOf(motion),
        lapsesAt: lapsesAt.toNumber(),
        votes,
        weightFor: weightOf(voting(true)),
        weightAgainst: weightOf(voting(false)),
        totalWeight: weightOf(members),
      };
    });
    return proposals.filter(({ lapsesAt }) => now.toNumber() < lapsesAt).sort((a, b) => a.proposal - b.proposal);
  });
