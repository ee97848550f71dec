import { type Opening, type Policy, policyOpenings } from '@tokoin/sdk';
import { type ReactNode, useMemo } from 'react';

import { Notice } from '../../ui/states.tsx';
import { messageOf, ownZone, sentence, stretchText, timeText, zoneText } from '../../ui/words.ts';
import { forForm } from '../advice.ts';
import { PolicyWords } from '../PolicyWords.tsx';

const SHOWN = 4;

function openingText({ from, until }: Opening, now: number, zone: string): string {
  if (until === null) return from <= now ? 'From now on' : `From ${timeText(from, zone)} on`;
  return from <= now ? `Now, until ${timeText(until, zone)}` : stretchText(from, until, zone);
}

function Openings({ policy: { file } }: { policy: Policy }): ReactNode {
  const zone = file.when?.zone ?? ownZone();
  const texts = useMemo(() => {
    const from = Date.now();
    return policyOpenings(file, { from, limit: SHOWN + 1 }).map((opening) => openingText(opening, from, zone));
  }, [file, zone]);
  if (texts.length === 0) return <Notice tone="warn" title="Nobody can get in">These times are over, or never come.</Notice>;
  return (
    <div className="openings">
      <h3>They can get in</h3>
      <ul aria-label="Next openings">{texts.slice(0, SHOWN).map((text) => <li key={text}>{text}</li>)}</ul>
      <small>{texts.length > SHOWN && 'And later. '}In {zoneText(zone)}.</small>
    </div>
  );
}

export function Preview({ needed, policy, error }: { needed?: string; policy?: Policy; error: unknown }): ReactNode {
  if (needed) return <Notice tone="plain" title="Nearly there">{sentence(needed)}</Notice>;
  if (!policy) return <Notice tone="warn" title="These rules do not work yet">{sentence(forForm(messageOf(error)))}</Notice>;
  return <><PolicyWords policy={policy} uses={policy.uses} /><Openings policy={policy} /></>;
}
