import type { When } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { useWallet } from '../../state/wallet.tsx';
import { Choice, Field, MistakeAt, Select } from '../../ui/forms.tsx';
import { ownZone } from '../../ui/words.ts';
import { ENDS } from '../advice.ts';
import { DAYS, daysOf, EVERY_DAY, isWeekly } from '../clauses.ts';
import { fieldTime, inDays, wallClock } from '../wall-clock.ts';

const ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone) => [zone, zone.replaceAll('_', ' ')] as const);

function Week({ when, set }: { when: When; set: (change: When) => void }): ReactNode {
  const days = daysOf(when);
  const [start, end] = when.between ?? ['00:00', '24:00'];
  return (
    <>
      <div className="segments days" role="group" aria-label="Days">
        {EVERY_DAY.map((day) => (
          <label key={day}>
            <input type="checkbox" aria-label={DAYS[day]} checked={days.includes(day)}
              onChange={() => set({ days: EVERY_DAY.filter((each) => days.includes(each) !== (each === day)) })} />
            {DAYS[day].slice(0, 3)}
          </label>
        ))}
      </div>
      <MistakeAt name="Days" />
      <div className="pair narrow">
        <Field label="Opens at" type="time" value={start} onChange={(time) => set({ between: [time, end] })} />
        <Field label="Closes at" type="time" value={end.replace(/^24/, '00')} onChange={(time) => set({ between: [start, time === '00:00' ? '24:00' : time] })} />
      </div>
    </>
  );
}

export function WhenFields({ when, isImported, onChange }: { when?: When; isImported: boolean; onChange: (when?: When) => void }): ReactNode {
  const [zone, { now }] = [when?.zone ?? ownZone(), useWallet()];
  const set = (change: When) => onChange({ ...when, zone, ...change });
  // Keep the hours that the fields show. An imported time was written for a zone of its own, and stays that instant.
  const shown = (end: 'from' | 'until') => (isImported ? when?.[end] : when?.[end] && fieldTime(when[end], zone));
  const moveTo = (next: string) => set({ zone: next, from: shown('from'), until: shown('until') });
  const kinds = {
    always: () => onChange(undefined),
    dates: () => set({ days: undefined, between: undefined, until: when?.until ?? inDays(3, '20:00', zone, now()) }),
    weekly: () => set({ days: EVERY_DAY.slice(0, 5), between: ['09:00', '17:00'] }),
  };
  // Tell a half-typed date from none. A half-typed date reads as empty, which must not pass for "no end".
  const dateField = (end: 'from' | 'until') => {
    const take = (input: HTMLInputElement) => input.value === '' && set({ [end]: input.validity.badInput ? '' : undefined });
    return (
      <Field label={ENDS[end]} type="datetime-local" required={false} max="9999-12-29T00:00" value={fieldTime(when?.[end], zone)}
        onChange={(time) => set({ [end]: time })} onKeyUp={({ currentTarget }) => take(currentTarget)} onBlur={({ target }) => take(target)} />
    );
  };
  return (
    <>
      <Choice label="Schedule" value={!when ? 'always' : isWeekly(when) ? 'weekly' : 'dates'} onChange={(kind) => kinds[kind]()}
        options={[['dates', 'Dates'], ['weekly', 'Weekly'], ['always', 'Any time']]} />
      {when && (
        <>
          {isWeekly(when) && <Week when={when} set={set} />}
          <div className="pair">{dateField('from')}{dateField('until')}</div>
          <Select label="Time zone" value={zone} onChange={moveTo} options={ZONES}
            hint={`It is ${wallClock(now(), zone).slice(-5)} there now. These times follow that clock.`} />
        </>
      )}
    </>
  );
}
