import type { Method, Terms, Tokoin, Zone } from '@tokoin/sdk';
import { Eye, Timer } from 'lucide-react';
import type { ReactNode } from 'react';

import { plainParts } from '../../policy/plain.ts';
import { DAY_MS } from '../../policy/wall-clock.ts';
import { useNames } from '../../state/contacts.ts';
import { Notice } from '../../ui/states.tsx';
import { CHANGED_BEFORE, durationText, isolated, plainly } from '../../ui/words.ts';

/** The chain does not have the picture's size. Doubling a usual one keeps the scale, so a shrunk zone looks smaller. */
const LEAST_PICTURE = { width: 320, height: 240 };

const WATCHING: Record<Method, string> = {
  none: 'It has no camera.',
  'change-detection': 'A camera compares the room with how it looks when empty. Whatever moves counts as you.',
  unknown: 'In a way that this version of TAP does not know.',
};

function ZoneDiagram({ zone: { name, x0, y0, x1, y1 } }: { zone: Zone }): ReactNode {
  const scale = 2 ** Math.ceil(Math.log2(Math.max(1, x1 / LEAST_PICTURE.width, y1 / LEAST_PICTURE.height)));
  return (
    <figure className="diagram">
      <svg className="paper" viewBox={`0 0 ${LEAST_PICTURE.width * scale} ${LEAST_PICTURE.height * scale}`} role="img" aria-label="The zone, to scale">
        <rect x={x0} y={y0} width={x1 - x0} height={y1 - y0} />
      </svg>
      <figcaption>
        <strong>Stay in the zone {isolated(name)}</strong>
        From {x0}, {y0} to {x1}, {y1} in the camera's picture, counted from its top left.
      </figcaption>
    </figure>
  );
}

/** Only the gate of a web service stays open for longer than any visit. */
export const isGate = (terms: Terms | null): boolean => (terms?.limits.openMs ?? 0) > DAY_MS;

function limitsText(terms: Terms): string {
  const { limits: { visitMs, openMs, heldMs, quietMs }, contact, method } = terms;
  return [
    `${durationText(visitMs)} for the visit.`,
    openMs !== null && !isGate(terms) && `${durationText(openMs)} to come in.`,
    heldMs !== null && contact && `${durationText(heldMs)} to shut the door.`,
    quietMs !== null && method !== 'none' && `It is over once the room is still for ${durationText(quietMs)}.`,
  ].filter(Boolean).join(' ');
}

function watchingText({ method, contact, pattern }: Terms): string {
  if (method === null) return pattern === null ? WATCHING.none : 'It has a camera, and does not say how it judges.';
  return WATCHING[method] + (contact ? ' A sensor shows whether the door is open.' : '');
}

/** All that a visit is judged by. */
export function TermsWords({ terms }: { terms: Terms }): ReactNode {
  return (
    <>
      {terms.zone && <ZoneDiagram zone={terms.zone} />}
      <ul className="facts" aria-label="Terms">
        <li><Timer /><span><small>Time limits</small>{limitsText(terms)}</span></li>
        <li><Eye /><span><small>How the door watches</small>{watchingText(terms)}</span></li>
      </ul>
    </>
  );
}

/** The zone and the limits, in a few sentences. */
export function termsText(terms: Terms): string {
  const { zone } = terms;
  const where = zone ? `Stay in the zone ${isolated(zone.name)}, from ${zone.x0}, ${zone.y0} to ${zone.x1}, ${zone.y1}.` : 'No zone to stay in.';
  return `${where} ${limitsText(terms)}`;
}

/** Empty if nothing changed. */
export function useChangesText(): (changes: string[] | undefined) => string {
  const nameOf = useNames();
  return (changes = []) => changes.map((change) => plainly(change, nameOf)).join(' ');
}

export function ChangedBefore({ changes }: { changes?: string[] }): ReactNode {
  const changed = useChangesText()(changes);
  return changed && <p data-tone="warn">{CHANGED_BEFORE} {changed}</p>;
}

/** What differs between the terms that a holder agreed to and those that hold now, the policy included. */
export function TermsChange({ before, now }: { before: Tokoin; now: Tokoin }): ReactNode {
  const nameOf = useNames();
  const sentences = ({ terms, policy, usesLeft }: Tokoin) => [...(terms ? [termsText(terms)] : []), ...plainParts(policy, usesLeft, nameOf).map(({ text }) => `${text}.`)];
  const only = (one: Tokoin, other: Tokoin) => sentences(one).filter((text) => !sentences(other).includes(text)).join(' ');
  const [gone, added] = [only(before, now), only(now, before)];
  return (
    <Notice tone="warn" title="The terms have changed">
      The door stayed shut, and no visit is spent.{gone && ` Before: ${gone}`}{added && ` Now: ${added}`}
    </Notice>
  );
}

export function Stranded({ reason }: { reason: string }): ReactNode {
  return <Notice tone="warn" title="It cannot open its door">{plainly(reason, useNames())} Its owner must change the rules or the door.</Notice>;
}
