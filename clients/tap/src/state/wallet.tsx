import { type Client, type ListedTokoin, type Participant, type TokoinId, UnreachableError } from '@tokoin/sdk';
import { createContext, type ReactNode, useCallback, useContext, useEffect } from 'react';

import type { Account } from './account.ts';
import type { Link } from './link.ts';
import { type Query, useAnswer, useList } from './query.ts';
import type { Settings } from './settings.ts';

const STANDING_MS = { active: 30_000, waiting: 2000 };

export interface Wallet extends Link, Account {
  settings: Settings;
  /** Of the chain that the nodes serve. It is known without them if it is set, or was seen before. */
  genesis?: string;
  /** The live tokoins that this account owns or holds. */
  tokoins: Query<ListedTokoin[]>;
  participant: Query<Participant>;
  /** Throws until there has been a connection. */
  client: () => Client;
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

interface Props {
  account: Account;
  settings: Settings;
  link: Link;
  signOut: () => void;
  children: ReactNode;
}

export function WalletProvider({ account, settings, link, signOut, children }: Props): ReactNode {
  const [{ address }, genesis] = [account.identity, useGenesis(account, link, settings)];
  const tokoins = useList(link, address);
  const participant = useAnswer(link, useCallback((chain: Client) => chain.participant(address), [address]));
  const { reload } = participant;
  const isActive = participant.value?.standing === 'active';
  useEffect(() => {
    const timer = setInterval(reload, isActive ? STANDING_MS.active : STANDING_MS.waiting);
    return () => clearInterval(timer);
  }, [reload, isActive]);

  const client = () => {
    if (!link.chain) throw new UnreachableError('you are offline, so nothing was sent');
    return link.chain;
  };
  return <Context value={{ ...link, ...account, settings, genesis, tokoins, participant, client, signOut }}>{children}</Context>;
}
