import { filterTokoins, type ListedTokoin } from '@tokoin/sdk';
import { SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { useNames } from '../state/contacts.ts';
import { useLabels } from '../state/labels.ts';
import { midnight } from '../ui/days.ts';
import { Field, Select } from '../ui/forms.tsx';
import { capital, doorName, inNaturalOrder, numberOf } from '../ui/words.ts';

/** The fields as they stand. An empty one asks nothing. */
export const NO_SEARCH = { words: '', holder: '', door: '', firstDay: '', lastDay: '' };
export type Search = typeof NO_SEARCH;

export function useFound(tokoins: ListedTokoin[], search: Search): ListedTokoin[] {
  const [{ labels }, nameOf] = [useLabels(), useNames()];
  if (search === NO_SEARCH) return tokoins;
  const { words, holder, door, firstDay, lastDay } = search;
  // Leave the number out unless it is asked for. "Flat 7" must not find tokoin #7 of flat 3.
  const asksNumber = /#|^\s*\d+\s*$/.test(words);
  const keywords = (each: ListedTokoin) => [...[each.holder, each.owner, ...each.policy.accounts].map(nameOf), ...each.policy.groups, asksNumber ? numberOf(each.id) : ''].join(' ');
  const filter = { search: words.replace(/\S*#\/(send|enrol)\//, '') || undefined, holder: holder || undefined, door: door || undefined, from: midnight(firstDay), until: midnight(lastDay, 1) };
  return filterTokoins(tokoins, filter, { labels, keywords });
}

export function SearchFields({ tokoins, search, onChange }: { tokoins: ListedTokoin[]; search: Search; onChange: (search: Search) => void }): ReactNode {
  const [isFiltering, setIsFiltering] = useState(Object.entries(search).some(([key, value]) => key !== 'words' && value !== ''));
  const nameOf = useNames();
  const bound = (key: keyof Search) => ({ value: search[key], onChange: (value: string) => onChange({ ...search, [key]: value }) });
  const options = (any: string, valueOf: (tokoin: ListedTokoin) => string, textOf: (value: string) => string) => {
    const each = [...new Set(tokoins.map(valueOf))].map((value) => [value, textOf(value)] as const);
    return [['', any] as const, ...each.sort(([, a], [, b]) => inNaturalOrder(a, b))];
  };
  // Clear the filters as they close, so that none hides a tokoin unseen.
  const toggle = () => {
    onChange({ ...NO_SEARCH, words: search.words });
    setIsFiltering(!isFiltering);
  };
  const filters = <button type="button" aria-pressed={isFiltering} onClick={toggle}><SlidersHorizontal />Filter</button>;
  return (
    <div className="stack tight" role="search">
      <Field label="Search" type="search" required={false} placeholder="Label, person or door" beside={filters} {...bound('words')} />
      {isFiltering && (
        <div className="pair narrow">
          <Select label="Holder" options={options('Anyone', ({ holder }) => holder, (holder) => capital(nameOf(holder)))} {...bound('holder')} />
          <Select label="Door" options={options('Any door', ({ policy }) => policy.resource, doorName)} {...bound('door')} />
          <Field label="Valid from" type="date" required={false} max="9999-12-29" {...bound('firstDay')} />
          <Field label="Valid to" type="date" required={false} max="9999-12-29" {...bound('lastDay')} />
        </div>
      )}
    </div>
  );
}
