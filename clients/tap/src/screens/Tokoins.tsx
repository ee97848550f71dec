import type { Address, ListedTokoin, Role } from '@tokoin/sdk';
import { Plus, Search, Ticket } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';

import { useIsInCharge } from '../state/mandates.ts';
import { hasEnded, useListNow } from '../state/over.ts';
import { useRemembered } from '../state/own.ts';
import { useList } from '../state/query.ts';
import { useWallet } from '../state/wallet.tsx';
import { Page } from '../ui/Page.tsx';
import { useScrollPlace } from '../ui/scroll.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { entriesOf, EntryCard } from './invitation/InvitationCard.tsx';
import { NO_SEARCH, type Search as Wanted, SearchFields, useFound } from './Search.tsx';

const AT_ONCE = 48;
const SEARCH_FROM = 3;

const CREATE = <a className="button primary" href="#/new"><Plus />New tokoin</a>;
const RECEIVE = <a className="button" href="#/account">Show my link</a>;

const TABS = {
  owned: { label: 'Owned', empty: 'No tokoins yet', help: 'A tokoin lets someone open your door, on your terms. Make one for a parcel, a cleaner or a guest.', action: CREATE },
  held: { label: 'Held', empty: 'You hold none', help: 'Tokoins that people pass to you appear here at once.', action: RECEIVE },
  redeemable: { label: 'Redeemable', empty: 'Nothing to redeem', help: 'These are the tokoins that you hold and that let you in, now or later.', action: RECEIVE },
  ended: { label: 'Ended', empty: 'None has ended', help: 'Spent, revoked and expired tokoins that you owned or held stay here, each with its history.', action: undefined },
};
type Tab = keyof typeof TABS;

function List({ tab, name = tab, tokoins }: { tab: Tab; name?: string; tokoins: ListedTokoin[] }): ReactNode {
  const [shown = AT_ONCE, setShown] = useRemembered<number>(`shown/${name}`);
  const [search = NO_SEARCH, setSearch] = useRemembered<Wanted>(`search/${name}`);
  useScrollPlace(name);
  const found = entriesOf(useFound(tokoins, search));
  const { empty, help, action } = TABS[tab];
  if (tokoins.length === 0) return <Empty icon={<Ticket />} title={empty} action={action}>{help}</Empty>;
  return (
    <>
      {(tokoins.length >= SEARCH_FROM || search !== NO_SEARCH) && <SearchFields tokoins={tokoins} search={search} onChange={setSearch} />}
      {found.length === 0 && <Empty icon={<Search />} title="Nothing matches">Try fewer words or filters.</Empty>}
      <ul className="cards" aria-label="Tokoins">{found.slice(0, shown).map((entry) => <EntryCard key={entry[0].id} entry={entry} />)}</ul>
      {found.length > shown && <button type="button" onClick={() => setShown(shown * 3)}>Show more ({(found.length - shown).toLocaleString()} left)</button>}
    </>
  );
}

/** Ended tokoins are read only when asked for, since their number only grows. */
function Ended(): ReactNode {
  const wallet = useWallet();
  const query = useListNow(useList(wallet, wallet.identity.address, true), wallet.skew, true);
  return <Loaded query={query} what="your ended tokoins">{(all) => <List tab="ended" tokoins={all.filter(hasEnded)} />}</Loaded>;
}

/** Another owner's tokoins, at the doors that this account manages. */
export function ManagedTokoins({ owner }: { owner: Address }): ReactNode {
  const [wallet, isInCharge] = [useWallet(), useIsInCharge()];
  const query = useListNow(useList(wallet, owner), wallet.skew, false);
  const shown = (all: ListedTokoin[]) => all.filter((each) => each.owner === owner && isInCharge(each)).map((each) => ({ ...each, roles: [], opening: null }));
  return (
    <Page title="Tokoins that you manage" back="#/doors" action={CREATE}>
      <Loaded query={query} what="their tokoins">{(all) => <List tab="owned" name={owner} tokoins={shown(all)} />}</Loaded>
    </Page>
  );
}

export function Tokoins({ tab: asked }: { tab: string }): ReactNode {
  const { tokoins, memory } = useWallet();
  const inRole = (role: Role) => tokoins.value?.filter(({ roles }) => roles.includes(role)) ?? [];
  const [chosen, last] = [Object.hasOwn(TABS, asked) ? (asked as Tab) : undefined, memory.get('tab') as Tab | undefined];
  useEffect(() => void (chosen && memory.set('tab', chosen)), [memory, chosen]);
  // Go back to the tab that was last chosen, unless it has become empty.
  const tab = chosen ?? [last, 'owned', 'redeemable', 'held'].find((each): each is Tab => each === 'ended' || inRole(each as Role).length > 0) ?? 'owned';
  return (
    <Page title="Tokoins" action={CREATE}>
      <nav className="segments tabs" aria-label="Roles">
        {(Object.keys(TABS) as Tab[]).map((each) => (
          <a key={each} href={`#/list/${each}`} aria-current={each === tab ? 'page' : undefined}>
            {TABS[each].label} {each !== 'ended' && inRole(each).length > 0 && <small>{inRole(each).length.toLocaleString()}</small>}
          </a>
        ))}
      </nav>
      {tab === 'ended' ? <Ended /> : <Loaded query={tokoins} what="your tokoins">{() => <List key={tab} tab={tab} tokoins={inRole(tab)} />}</Loaded>}
    </Page>
  );
}
