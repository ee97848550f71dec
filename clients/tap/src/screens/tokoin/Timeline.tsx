import type { Address, Entry, Remark, VerifiedAudit } from '@tokoin/sdk';
import { ShieldCheck } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';

import { plainParts } from '../../policy/plain.ts';
import { useNames } from '../../state/contacts.ts';
import { Notice } from '../../ui/states.tsx';
import { capital, exactTimeText, isolated, OUTCOMES, outcomeTitle, placeText, sentence, type Tone } from '../../ui/words.ts';

function tell(entry: Entry, nameOf: (address: Address) => string): { title: string; tone?: Tone; detail?: string | null } {
  const name = (address: Address) => isolated(nameOf(address));
  switch (entry.event) {
    case 'created':
    case 'modified':
      return { title: capital(entry.event), detail: plainParts(entry.policy, entry.policy.uses, nameOf).map(({ text }) => `${text}.`).join(' ') };
    case 'transferred': return { title: `Passed from ${name(entry.from)} to ${name(entry.to)}`, detail: entry.position && `At ${placeText(entry.position)}` };
    case 'presented': return { title: `Presented by ${name(entry.subject)}` };
    case 'refused': return { title: `Refused to ${name(entry.subject)}`, tone: 'warn', detail: sentence(entry.reason) };
    case 'claimed': return { title: 'The door let them in', detail: entry.fix && `At ${placeText(entry.fix)}, give or take ${entry.fix.accuracy_m} m` };
    case 'alerted': return { title: `Alert: ${outcomeTitle(entry.violation, entry.severity)}`, tone: 'bad' };
    case 'attested':
      return { title: `Verdict: ${outcomeTitle(entry.verdict, entry.severity)}`, tone: OUTCOMES[entry.verdict].tone, detail: entry.late ? 'It came after the deadline.' : null };
    case 'unattested': return OUTCOMES.unattested;
    default: return { title: capital(entry.text), tone: entry.event.startsWith('revoked') ? 'bad' : 'plain' };
  }
}

const INCIDENTS = {
  'left-unlocked': 'The door did not confirm that it locked',
  'held-open': 'The door was held open',
  'unlocked-late': 'The lock opened late',
  secured: 'The door is locked again',
};

function DoorNotice({ remark: { incident, time } }: { remark: Remark }): ReactNode {
  return incident && time !== undefined && (
    <li data-tone={incident === 'secured' ? 'good' : 'bad'}>
      <strong>{INCIDENTS[incident]}</strong>
      <small>{exactTimeText(time)}</small>
    </li>
  );
}

export function Trust({ audit: { trust, block }, what }: { audit: VerifiedAudit; what: string }): ReactNode {
  return trust === 'node'
    ? <Notice tone="warn" title="On the node's word">{what} agrees with the node's own chain. To verify it, set the genesis hash under Account.</Notice>
    : <Notice tone="good" icon={<ShieldCheck />} title="Verified">{what} matches what the validators signed, as of block {block.toLocaleString()}.</Notice>;
}

export function Timeline({ audit }: { audit: VerifiedAudit }): ReactNode {
  const nameOf = useNames();
  return (
    <>
      <Trust audit={audit} what="This history" />
      <ol className="timeline" aria-label="Timeline">
        {audit.entries.map((entry) => {
          const { title, tone = 'plain', detail } = tell(entry, nameOf);
          return (
            <Fragment key={entry.entry}>
              <li data-tone={tone}>
                <strong>{title}</strong>
                <small>{exactTimeText(entry.time)}</small>
                {detail && <p>{detail}</p>}
                {entry.event === 'attested' && <a href={`#/evidence/${entry.tokoin}/${entry.visit}`}>Open the evidence</a>}
              </li>
              {audit.remarks.map((remark, index) => remark.entry === entry.entry && <DoorNotice key={index} remark={remark} />)}
            </Fragment>
          );
        })}
      </ol>
    </>
  );
}
