import type { Millis, Outcome, Progress, Tokoin } from '@tokoin/sdk';
import { Check, DoorOpen } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';

import { Notice, Spinner, TONE_ICONS } from '../../ui/states.tsx';
import { isolated, OUTCOMES, outcomeTitle, sentence, timeText, type Tone } from '../../ui/words.ts';

const TICK_MS = 250;

function Countdown({ deadline }: { deadline: Millis }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  const left = Math.max(0, Math.floor((deadline - now) / 1000));
  const clock = [Math.floor(left / 3600), Math.floor(left / 60) % 60, left % 60].map((count) => String(count).padStart(2, '0')).join(':');
  return <p className="countdown" role="timer" aria-live="off" aria-label="Time left">{clock.replace(/^(00:)?0?/, '')}</p>;
}

interface Props {
  tokoin: Tokoin;
  progress: Progress[];
  /** Whether the door has said so. */
  isUnlocked: boolean;
  outcome?: Outcome;
}

/** A door that does not say how it judges never says that it has unlocked. */
const isSilent = ({ terms }: Tokoin) => !terms?.method;

function stageOf({ tokoin, isUnlocked, outcome }: Props, last: Progress | undefined): { tone: Tone; icon: ReactNode; title: string; text: string } {
  if (outcome) {
    const { tone } = OUTCOMES[outcome.outcome];
    const next = outcome.nextOpening === null ? '' : ` It opens ${timeText(outcome.nextOpening)}, your time.`;
    const text = outcome.outcome === 'success' && outcome.reached === 'entered' ? 'You went in, and kept to the rules.' : sentence(outcome.reason) + next;
    return { tone, icon: TONE_ICONS[tone], title: outcomeTitle(outcome.outcome, outcome.severity), text };
  }
  if (last?.stage === 'open') {
    const { stayIn } = tokoin.policy;
    const text = stayIn === null ? 'Leave before the time is up.' : `Stay in the zone ${isolated(stayIn)}, and leave before the time is up.`;
    if (isUnlocked) return { tone: 'good', icon: <DoorOpen />, title: 'Unlocked', text };
    return isSilent(tokoin)
      ? { tone: 'good', icon: <DoorOpen />, title: 'Unlocking: try the door', text }
      : { tone: 'plain', icon: <Spinner />, title: 'Unlocking…', text };
  }
  return last
    ? { tone: 'plain', icon: <Spinner />, title: 'Presented', text: 'Waiting for the door to answer.' }
    : { tone: 'plain', icon: <Spinner />, title: 'Presenting…', text: 'Sending the tokoin to the door.' };
}

export function VisitProgress(props: Props): ReactNode {
  const { tokoin, progress, isUnlocked, outcome } = props;
  const last = progress.findLast((step) => step.stage !== 'alert');
  const alert = progress.findLast((step) => step.stage === 'alert')?.entry;
  const { tone, icon, title, text } = stageOf(props, last);
  const lock = isSilent(tokoin) ? { Accepted: last?.stage === 'open' } : { Unlocked: isUnlocked };
  const steps = { Presented: last !== undefined, ...lock, Verdict: Boolean(outcome?.evidence) };
  return (
    <>
      <ol className="steps" aria-label="Steps">
        {Object.entries(steps).map(([name, isDone]) => (
          <li key={name} className={isDone ? 'done' : undefined}><span>{isDone && <Check role="img" aria-label="done" />}</span>{name}</li>
        ))}
      </ol>
      <div className="stage" role="status">
        <span className={`badge large ${tone}`}>{icon}</span>
        <h3>{title}</h3>
        {last && !outcome && <Countdown deadline={last.deadline} />}
        <p>{text}</p>
      </div>
      {alert && !outcome && <Notice tone="bad" title={outcomeTitle(alert.violation, alert.severity)}>The door has raised an alert.</Notice>}
    </>
  );
}
