import { type Actor, type Client, type Custody, type ListedTokoin, type Mandate, type Millis, type Participant, type TokoinId, UnreachableError } from '@tokoin/sdk';
import { createContext, type ReactNode, useCallback, useContext, useEffect, useLayoutEffect } from 'react';

import type { Account } from './account.ts';
import { useClockSkew } from './clock.ts';
import type { Link } from './link.ts';
import { useListNow } from './over.ts';
import { type Query, useAnswer, useList, useRepeated } from './query.ts';
import type { Settings } from './settings.ts';

/** TAP asks more often while the user waits for a change. */
const [SETTLED_MS, WAITING_MS] = [30_000, 2000];

export interface Wallet extends Link, Account {
  settings: Settings;
  /** Of the chain that the nodes serve. It is known without them if it is set, or was seen before. */
  genesis?: string;
  /** The live tokoins that this account owns or holds. */
  tokoins: Query<ListedTokoin[]>;
  participant: Query<Participant>;
  custody: Query<Custody>;
  /** Those that this account has given, and those that it has been given. */
  mandates: Query<Mandate[]>;
  /** How far this phone's clock is ahead of the chain's. */
  skew: number;
  /** By the chain's clock. */
  now: () => Millis;
  /** Throws until there has been a connection. */
  client: () => Client;
  /** The same, acting as this account. */
  actor: () => Actor;
  signOut: () => void;
}

const Context = createContext<Wallet | undefined>(undefined);

export const useWallet = (): Wallet => useContext(Context) as Wallet;

/** Asks the chain, and again after each reconnection. `ask` must come from `useCallback`. */
export const useQuery = <T,>(ask: (chain: Client) => Promise<T>): Query<T> => useAnswer(useWallet(), ask);

/** The same, and again whenever something happens to a tokoin. */
export function useTrailQuery<T>(id: TokoinId, ask: (chain: Client) => Promise<T>): Query<T> {
  const [{ chain }, query] = [useWallet(), useQuery(ask)];
  const { reload } = query;
  useEffect(() => chain?.watchTrail(id, reload), [chain, id, reload]);
  return query;
}

function useGenesis({ identity, store }: Account, { chain, settingsKey }: Link, settings: Settings): string | undefined {
  const name = `chain.${identity.address}`;
  useEffect(() => void (chain && store.writeOrHold(name, { settingsKey, genesis: chain.genesis })), [store, name, chain, settingsKey]);
  const last = store.read<{ settingsKey: string; genesis: string }>(name);
  return chain?.genesis ?? settings.genesis?.toLowerCase() ?? (last?.settingsKey === settingsKey ? last.genesis : undefined);
}

/** Gives the client the account's sealing keys, and takes them back. A layout effect runs before any query starts. */
function useSealingKeys({ identity: { address, signer, pair }, sealingSeeds, formerSeed }: Account, { chain }: Link): void {
  useLayoutEffect(() => {
    if (!chain) return;
    // With a signer that signs nothing, the SDK reads by this seed and cannot publish it.
    if (formerSeed) chain.as({ address, signer: {} }, { sealingSeeds: [formerSeed] });
    chain.as(pair ?? signer, { sealingSeeds });
    return () => chain.forgetSealingKeys();
  }, [chain, address, signer, pair, sealingSeeds, formerSeed]);
}

interface Props {
  account: Account;
  settings: Settings;
  link: Link;
  signOut: () => void;
  children: ReactNode;
}

export function WalletProvider({ account, settings, link, signOut, children }: Props): ReactNode {
  const [{ identity: { address, signer }, sealingSeeds }, { chain }, genesis] = [account, link, useGenesis(account, link, settings)];
  useSealingKeys(account, link);
  const listed = useList(link, address);
  const participant = useAnswer(link, useCallback((chain: Client) => chain.participant(address), [address]));
  const custody = useAnswer(link, useCallback((chain: Client) => chain.custody(address), [address]));
  const mandates = useAnswer(link, useCallback((chain: Client) => chain.mandates(address), [address]));
  const isAdmitted = participant.value?.standing === 'active' || participant.value?.isGuest === true;
  const hasKey = custody.value?.keys.includes(account.identity.key ?? address) ?? true;
  useRepeated(participant, isAdmitted ? SETTLED_MS : WAITING_MS);
  useRepeated(custody, hasKey ? SETTLED_MS : WAITING_MS);
  useRepeated(mandates, SETTLED_MS);

  const skew = useClockSkew(link);
  const now = useCallback(() => Date.now() - skew, [skew]);
  const tokoins = useListNow(listed, skew, false);
  const client = useCallback(() => {
    if (!chain) throw new UnreachableError('you are offline, so nothing was sent');
    return chain;
  }, [chain]);
  const actor = useCallback(() => client().as(signer, { sealingSeeds }), [client, signer, sealingSeeds]);
  return <Context value={{ ...link, ...account, settings, genesis, tokoins, participant, custody, mandates, skew, now, client, actor, signOut }}>{children}</Context>;
}
