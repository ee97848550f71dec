import { type Address, type Client, doorCodeWait, type Millis, type Outcome, type Progress, RefusedError, type Tokoin } from '@tokoin/sdk';
import { Check, DoorClosed, DoorOpen } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';

import { useNames } from '../../state/contacts.ts';
import { useQuery, useTrailQuery, useWallet } from '../../state/wallet.tsx';
import { Notice, Spinner, TONE_ICONS } from '../../ui/states.tsx';
import { durationText, INCIDENTS, isolated, OUTCOMES, outcomeTitle, plainly, timeText, type Tone } from '../../ui/words.ts';

const TICK_MS = 250;

/** By the chain's clock, as deadlines are. */
function useNow(): Millis {
  const { skew } = useWallet();
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return now - skew;
}

function Countdown({ deadline, now }: { deadline: Millis; now: Millis }): ReactNode {
  const left = Math.max(0, Math.floor((deadline - now) / 1000));
  const clock = [Math.floor(left / 3600), Math.floor(left / 60) % 60, left % 60].map((count) => String(count).padStart(2, '0')).join(':');
  return <p className="countdown" role="timer" aria-live="off" aria-label="Time left">{clock.replace(/^(00:)?0?/, '')}</p>;
}

interface Props {
  tokoin: Tokoin;
  progress: Progress[];
  /** Once the door has said so. */
  unlockedAt?: Millis;
  outcome?: Outcome;
}

/** A door that does not say how it judges never says that it has unlocked. */
const isSilent = ({ terms }: Tokoin) => !terms?.method;

interface Stage {
  tone: Tone;
  icon: ReactNode;
  title: string;
  text: string;
  /** It changes each second, so a screen reader is not told each time. */
  urge?: string;
}

function stageOf({ tokoin, progress, unlockedAt, outcome }: Props, last: Progress | undefined, now: Millis, nameOf: (address: Address) => string): Stage {
  if (outcome) {
    const { tone } = OUTCOMES[outcome.outcome];
    const next = outcome.nextOpening === null ? '' : ` It opens ${timeText(outcome.nextOpening)}, your time.`;
    const text = outcome.outcome === 'success' && outcome.reached === 'entered' ? 'You went in, and kept to the rules.' : plainly(outcome.reason, nameOf) + next;
    return { tone, icon: TONE_ICONS[tone], title: outcomeTitle(outcome.outcome, outcome.severity), text };
  }
  const alert = progress.findLast((step) => step.stage === 'alert')?.entry;
  if (alert) return { tone: 'bad', icon: TONE_ICONS.bad, title: outcomeTitle(alert.violation, alert.severity), text: 'The door has raised an alert, and locks again. Leave now.' };
  if (last?.stage === 'open') {
    const { stayIn } = tokoin.policy;
    const text = stayIn === null ? 'Leave before the time is up.' : `Stay in the zone ${isolated(stayIn)}, and leave before the time is up.`;
    // The chain has no record of a relock, so this goes by the door's terms.
    if (now >= (unlockedAt ?? Infinity) + (tokoin.terms?.limits.openMs ?? Infinity)) {
      return { tone: 'plain', icon: <DoorClosed />, title: 'The time to come in is over', text: `The door locks again. ${text}` };
    }
    const left = (unlockedAt ?? NaN) + (tokoin.terms?.limits.openMs ?? NaN) - now;
    const urge = left > 0 && left < tokoin.policy.visitMs ? `Come in within ${durationText(Math.ceil(left / 1000) * 1000)}.` : undefined;
    if (unlockedAt !== undefined) return { tone: 'good', icon: <DoorOpen />, title: 'Unlocked', text, urge };
    return isSilent(tokoin)
      ? { tone: 'good', icon: <DoorOpen />, title: 'Unlocking: try the door', text }
      : { tone: 'plain', icon: <Spinner />, title: 'Unlocking…', text };
  }
  return last
    ? { tone: 'plain', icon: <Spinner />, title: 'Presented', text: 'Waiting for the door to answer.' }
    : { tone: 'plain', icon: <Spinner />, title: 'Presenting…', text: 'Sending the tokoin to the door.' };
}

function Standing({ stage: { tone, icon, title, text, urge }, children }: { stage: Stage; children?: ReactNode }): ReactNode {
  return (
    <div className="stage" role="status">
      <span className={`badge large ${tone}`}>{icon}</span>
      <h3>{title}</h3>
      {children}
      <p>{text}</p>
      {urge && <p aria-live="off"><strong>{urge}</strong></p>}
    </div>
  );
}

/** The door gives one reason for a wrong code and for any code that comes too soon after several. */
function WrongCode({ stage, outcome: { entry: { tokoin, entry } } }: { stage: Stage; outcome: Outcome }): ReactNode {
  const trail = useQuery(useCallback((chain: Client) => chain.audit(tokoin), [tokoin]));
  if (!trail.value && trail.error === undefined) return <Standing stage={{ ...stage, text: 'The door did not take that code.' }} />;
  const wait = doorCodeWait(trail.value?.slice(0, entry + 1) ?? []);
  if (!wait) return <Standing stage={stage} />;
  const why = wait.wasIgnored ? 'After several wrong codes, the door takes none for a while.' : stage.text;
  return <Standing stage={{ ...stage, text: `${why} Wait ${durationText(Math.ceil(wait.ms / 1000) * 1000)}, then give the code that it shows.` }} />;
}

const RETIRED: Stage = {
  tone: 'warn',
  icon: <DoorClosed />,
  title: 'The door locks again',
  text: 'Its owner has taken the controller out of service. It watches until the visit is over, so keep to the rules and leave.',
};

const isRetired = (error: unknown) => (error instanceof RefusedError ? error.code === 'Retired' : Promise.reject(error as Error));

/** What the trail adds once the door has claimed the tokoin: its notices, its retirement, and a verdict that comes late. */
function Claimed({ tokoin: { id, device }, outcome, visit, stage, countdown }: Props & { visit: number; stage: Stage; countdown: ReactNode }): ReactNode {
  const audit = useTrailQuery(id, useCallback((chain: Client) => chain.verifyAudit(id), [id])).value;
  const retired = useTrailQuery(id, useCallback(async (chain: Client) => device !== null && chain.device(device).then(() => false, isRetired), [device])).value;
  const incident = audit?.remarks.findLast((remark) => remark.incident && remark.visit === visit)?.incident;
  const late = outcome?.outcome === 'unattested' && audit?.entries.find((entry) => entry.event === 'attested' && entry.visit === visit);
  const standing = (): Stage => {
    if (late && late.event === 'attested') {
      const { tone } = OUTCOMES[late.verdict];
      return { tone, icon: TONE_ICONS[tone], title: outcomeTitle(late.verdict, late.severity), text: 'The verdict came late.' };
    }
    return retired && (outcome ? outcome.outcome === 'unattested' : stage.tone !== 'bad') ? RETIRED : stage;
  };
  return (
    <>
      <Standing stage={standing()}>{countdown}</Standing>
      {incident && <Notice tone={INCIDENTS[incident].tone} title={INCIDENTS[incident].title} />}
    </>
  );
}

export function VisitProgress(props: Props): ReactNode {
  const [{ tokoin, progress, unlockedAt, outcome }, now] = [props, useNow()];
  const last = progress.findLast((step) => step.stage !== 'alert');
  const stage = stageOf(props, last, now, useNames());
  const lock = isSilent(tokoin) ? { Accepted: last?.stage === 'open' } : { Unlocked: unlockedAt !== undefined };
  const countdown = last && !outcome && stage.tone !== 'bad' && <Countdown deadline={last.deadline} now={now} />;
  const steps = { Presented: last !== undefined, ...lock, Verdict: Boolean(outcome?.evidence) };
  return (
    <>
      <ol className="steps" aria-label="Steps">
        {Object.entries(steps).map(([name, isDone]) => (
          <li key={name} className={isDone ? 'done' : undefined}><span>{isDone && <Check role="img" aria-label="done" />}</span>{name}</li>
        ))}
      </ol>
      {outcome?.code === 'WrongDoorCode' ? <WrongCode stage={stage} outcome={outcome} />
        : last?.entry.event === 'claimed' ? <Claimed {...props} visit={last.entry.visit} stage={stage} countdown={countdown} />
        : <Standing stage={stage}>{countdown}</Standing>}
    </>
  );
}
