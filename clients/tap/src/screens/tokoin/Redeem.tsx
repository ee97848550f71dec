/** Redeeming lives above the screens, since a tokoin leaves its list while its visit goes on. */
import { type Client, type FollowOptions, type Millis, type Outcome, parseDoorCode, type Progress, RefusedError, type Tokoin } from '@tokoin/sdk';
import { DoorOpen, ScanLine } from 'lucide-react';
import { createContext, type ReactNode, useCallback, useContext, useEffect, useEffectEvent, useState } from 'react';

import { plainParts } from '../../policy/plain.ts';
import { attempt, FieldError } from '../../state/action.ts';
import { useNames } from '../../state/contacts.ts';
import { patiently, useSend } from '../../state/sending.ts';
import { useQuery, useWallet } from '../../state/wallet.tsx';
import { Field, Form, Switch } from '../../ui/forms.tsx';
import { Sheet } from '../../ui/Page.tsx';
import { Scanner } from '../../ui/Scanner.tsx';
import { CopyButton } from '../../ui/Share.tsx';
import { Failure, Notice } from '../../ui/states.tsx';
import { titleOf } from '../../ui/words.ts';
import { isGate, Stranded, TermsChange, TermsWords, useChangesText } from './Terms.tsx';
import { VisitProgress } from './VisitProgress.tsx';

const FINAL_REFUSALS: (string | null)[] = ['Spent', 'Revoked', 'Expired'];

const CODE_FIELD = "The door's code";

const Start = createContext<(tokoin: Tokoin) => void>(() => {});

const isInVisit = ({ state }: Tokoin) => state === 'presented' || state === 'in-use';

export function RedeemButton({ tokoin, look = 'primary' }: { tokoin: Tokoin; look?: 'primary' | 'plain' }): ReactNode {
  const start = useContext(Start);
  if (tokoin.stranded !== null && !isInVisit(tokoin)) return null;
  return <button type="button" className={look} onClick={() => start(tokoin)}><DoorOpen />{isInVisit(tokoin) ? 'Follow the visit' : 'Redeem'}</button>;
}

function DoorCode({ onCode }: { onCode: (code: string) => void }): ReactNode {
  const [code, setCode] = useState('');
  const [isScanning, setIsScanning] = useState(false);
  const scan = <button type="button" aria-pressed={isScanning} onClick={() => setIsScanning(!isScanning)}><ScanLine />Scan</button>;
  const isCode = (text: string) => attempt(() => parseDoorCode(text)).error === undefined;
  const give = () => {
    if (!isCode(code)) throw new FieldError(CODE_FIELD, 'give the digits that the door shows');
    onCode(code);
  };
  return (
    <Form submit="Open the door" onSubmit={give}>
      <Field label={CODE_FIELD} hint="Scan or type what the door's display shows." inputMode="numeric" maxLength={20} value={code} onChange={setCode} beside={scan} />
      {isScanning && <Scanner onText={onCode} />}
    </Form>
  );
}

/** Shows what the holder agrees to by redeeming. `outdated` is what they last agreed to, if that was refused as changed. */
function Offer({ tokoin, outdated, onAgree }: { tokoin: Tokoin; outdated?: Tokoin; onAgree: (code?: string) => void }): ReactNode {
  const { id, terms, stranded, policy, usesLeft } = tokoin;
  // A second tap on the same spot must not agree to new terms.
  const [isAccepted, setIsAccepted] = useState(!outdated);
  const rules = plainParts(policy, usesLeft, useNames());
  const changes = useQuery(useCallback((chain: Client) => chain.termsChanges(id), [id]));
  const changed = useChangesText()(changes.value);
  if (!terms) return stranded === null ? <Notice tone="warn">This tokoin has ended.</Notice> : <Stranded reason={stranded} />;
  return (
    <>
      {outdated && <TermsChange before={outdated} now={tokoin} />}
      {changed && <Notice tone="warn" title="Changed since this tokoin was made">{changed}</Notice>}
      <TermsWords terms={terms} />
      <small>{rules.map(({ text }) => `${text}.`).join(' ')}</small>
      {isAccepted && (policy.asksPresence ? <DoorCode onCode={onAgree} /> : <Form submit="Open the door" onSubmit={() => onAgree()} />)}
      {outdated && <Switch label="I accept the new terms" value={isAccepted} onChange={setIsAccepted} />}
    </>
  );
}

function Pass({ tokoin }: { tokoin: Tokoin }): ReactNode {
  const [{ actor }, [pass, setPass]] = [useWallet(), useState<string>()];
  if (!pass) return <Form submit="Get the pass" onSubmit={() => actor().pass(tokoin.id).then(setPass)} />;
  return (
    <>
      <small>Give this as the password when the web service asks for one. It works until the visit ends.</small>
      <input className="code" readOnly aria-label="Pass" value={pass} />
      <CopyButton label="Copy the pass" text={pass} />
    </>
  );
}

interface AttemptProps {
  tokoin: Tokoin;
  code?: string;
  /** With the tokoin as it is now, if its terms are no longer those that were shown. */
  onAgain: (changed?: Tokoin) => void;
  onClose: () => void;
}

function Attempt({ tokoin, code, onAgain, onClose }: AttemptProps): ReactNode {
  const [{ client }, send] = [useWallet(), useSend()];
  const [progress, setProgress] = useState<Progress[]>([]);
  const [unlockedAt, setUnlockedAt] = useState<Millis>();
  const [end, setEnd] = useState<{ outcome?: Outcome; error?: unknown }>({});

  const redeem = async (signal: AbortSignal, follow: FollowOptions) => {
    const errand = { subject: `redeem.${tokoin.id}`, what: `Redeem ${titleOf(tokoin)}`, signal, follow };
    const done = await send(errand, async (actor, options) => ({ outcome: await actor.redeem(tokoin.id, { ...options, ...follow, code, terms: tokoin.terms }) }))
      // An earlier runtime records no such refusal, so there it is an error.
      .catch((error: unknown) => {
        if (!(error instanceof RefusedError && error.code === 'TermsChanged')) throw error;
      });
    if (done && done.outcome?.code !== 'TermsChanged') return done.outcome;
    onAgain(await patiently(signal, () => client().tokoin(tokoin.id)));
    return undefined;
  };
  // A visit that has begun is followed, and never redeemed a second time.
  const perform = useEffectEvent(async (signal: AbortSignal, follow: FollowOptions) => {
    if (!isInVisit(tokoin)) return redeem(signal, follow);
    const { id, device } = tokoin;
    const open = device && (await patiently(signal, () => client().visit(device)));
    if (open?.tokoin !== id) throw new Error("no visit is under way: the tokoin's timeline says what happened");
    return patiently(signal, () => client().followVisit(id, open.visit, { ...follow, signal }));
  });
  useEffect(() => {
    const waiting = new AbortController();
    const settle = (result: typeof end) => waiting.signal.aborted || setEnd(result);
    perform(waiting.signal, { onProgress: (step) => setProgress((last) => [...last, step]), onUnlocked: ({ time }) => setUnlockedAt(time) }).then(
      (outcome) => settle({ outcome }),
      (error: unknown) => settle({ error }),
    );
    return () => waiting.abort();
  }, []);

  if (end.error !== undefined) return <Failure error={end.error} retry={isInVisit(tokoin) || progress.length > 0 ? undefined : () => onAgain()} />;
  return (
    <>
      <VisitProgress tokoin={tokoin} progress={progress} unlockedAt={unlockedAt} outcome={end.outcome} />
      {isGate(tokoin.terms) && !end.outcome && progress.some(({ stage }) => stage === 'open') && <Pass tokoin={tokoin} />}
      {end.outcome?.outcome === 'refused' && !isInVisit(tokoin) && !FINAL_REFUSALS.includes(end.outcome.code) && <button type="button" onClick={() => onAgain()}>Try again</button>}
      {end.outcome && <button type="button" className="primary" onClick={onClose}>Done</button>}
    </>
  );
}

/** Keeps the tokoin as it was when the sheet opened, so a redemption names only terms that the holder has seen. */
function RedeemSheet({ opened, onClose }: { opened: Tokoin; onClose: () => void }): ReactNode {
  const [tokoin, setTokoin] = useState(opened);
  const [agreed, setAgreed] = useState<{ code?: string }>();
  const [outdated, setOutdated] = useState<Tokoin>();
  const askAgain = (changed?: Tokoin) => {
    setTokoin(changed ?? tokoin);
    setOutdated(changed && tokoin);
    setAgreed(undefined);
  };
  return (
    <Sheet title={titleOf(tokoin)} onClose={onClose}>
      {agreed || isInVisit(tokoin)
        ? <Attempt key={tokoin.state} tokoin={tokoin} code={agreed?.code} onAgain={askAgain} onClose={onClose} />
        : <Offer tokoin={tokoin} outdated={outdated} onAgree={(code) => setAgreed({ code })} />}
    </Sheet>
  );
}

export function RedeemProvider({ children }: { children: ReactNode }): ReactNode {
  const [tokoin, setTokoin] = useState<Tokoin>();
  return (
    <Start value={setTokoin}>
      {children}
      {tokoin && <RedeemSheet opened={tokoin} onClose={() => setTokoin(undefined)} />}
    </Start>
  );
}
