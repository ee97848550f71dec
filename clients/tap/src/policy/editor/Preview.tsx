import { type Opening, type Policy, policyOpenings } from '@tokoin/sdk';
import { type ReactNode, useMemo } from 'react';

import { useWallet } from '../../state/wallet.tsx';
import { Notice } from '../../ui/states.tsx';
import { messageOf, ownZone, sentence, stretchText, timeText, zoneText } from '../../ui/words.ts';
import { doubtsOf, obstacleTo, type Surroundings } from '../obstacles.ts';
import { PolicyWords } from '../PolicyWords.tsx';

const SHOWN = 4;

function openingText({ from, until }: Opening, now: number, zone: string): string {
  if (until === null) return from <= now ? 'From now on' : `From ${timeText(from, zone)} on`;
  return from <= now ? `Now, until ${timeText(until, zone)}` : stretchText(from, until, zone);
}

function Openings({ policy: { file }, zone = ownZone(), doubts }: { policy: Policy; zone?: string; doubts: string[] }): ReactNode {
  const { now } = useWallet();
  const texts = useMemo(() => {
    const from = now();
    return policyOpenings(file, { from, limit: SHOWN + 1 }).map((opening) => openingText(opening, from, zone));
  }, [file, zone, now]);
  if (texts.length === 0) return <Notice tone="warn" title="Nobody can get in">These times are over, or never come.</Notice>;
  return (
    <div className="openings">
      <h3>They can get in</h3>
      <ul aria-label="Next openings">{texts.slice(0, SHOWN).map((text) => <li key={text}>{text}</li>)}</ul>
      <small>{texts.length > SHOWN && 'And later. '}In {zoneText(zone)}.</small>
      {doubts.map((doubt) => <p key={doubt} data-tone="warn">{sentence(doubt)}</p>)}
    </div>
  );
}

interface Props {
  mistake?: Error;
  /** Whether the mistake is only that something is not filled in yet. */
  isUnfinished: boolean;
  policy?: Policy;
  /** The one that was chosen. A checked policy keeps a zone only for weekly hours. */
  zone?: string;
  surroundings: Surroundings;
}

export function Preview({ mistake, isUnfinished, policy, zone, surroundings }: Props): ReactNode {
  if (isUnfinished) return <Notice tone="plain" title="Nearly there">{messageOf(mistake)}</Notice>;
  if (!policy) return <Notice tone="warn" title="These rules do not work yet">{messageOf(mistake)}</Notice>;
  const [{ file }, obstacle] = [policy, obstacleTo(policy, surroundings)];
  const zoned = { ...policy, file: { ...file, when: file.when && { zone, ...file.when } } };
  return (
    <>
      <PolicyWords policy={zoned} uses={Math.max(0, policy.uses - surroundings.spent)} />
      {obstacle ? <Notice tone="warn" title="Nobody can get in">{sentence(obstacle)}</Notice> : <Openings policy={policy} zone={zoned.file.when?.zone} doubts={doubtsOf(policy, surroundings)} />}
    </>
  );
}
