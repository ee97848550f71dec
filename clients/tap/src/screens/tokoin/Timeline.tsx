import type { Address, AuditEntry, Remark, VerifiedAudit } from '@tokoin/sdk';
import { ShieldCheck } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';

import { plainParts } from '../../policy/plain.ts';
import { useNames } from '../../state/contacts.ts';
import { useNewest } from '../../ui/newest.tsx';
import { Notice } from '../../ui/states.tsx';
import { capital, exactTimeText, INCIDENTS, isolated, numberOf, OUTCOMES, outcomeTitle, placeText, plainly, sentence, type Tone } from '../../ui/words.ts';
import { termsText, useChangesText } from './Terms.tsx';

function tell(entry: AuditEntry, nameOf: (address: Address) => string): { title: string; tone?: Tone; detail?: string | null } {
  const name = (address: Address) => isolated(nameOf(address));
  switch (entry.event) {
    case 'created':
    case 'modified':
      return { title: capital(entry.event), detail: plainParts(entry.policy, entry.policy.uses, nameOf).map(({ text }) => `${text}.`).join(' ') };
    case 'transferred': return { title: `Passed from ${name(entry.from)} to ${name(entry.to)}`, detail: entry.position && `At ${placeText(entry.position)}` };
    case 'presented': return { title: `Presented by ${name(entry.subject)}`, detail: entry.terms && termsText(entry.terms) };
    case 'refused': return { title: `Refused to ${name(entry.subject)}`, tone: 'warn', detail: entry.code === 'TermsChanged' ? 'The terms were no longer those that the holder saw.' : plainly(entry.reason, nameOf) };
    case 'claimed': return { title: 'The door accepted the tokoin', detail: entry.fix && `At ${placeText(entry.fix)}, give or take ${entry.fix.accuracy_m} m` };
    case 'alerted': return { title: `Alert: ${outcomeTitle(entry.violation, entry.severity)}`, tone: 'bad' };
    case 'attested': {
      const detail = [entry.passage && sentence(entry.passage.text), entry.late && 'The verdict came after the deadline.'].filter(Boolean).join(' ');
      return { title: `Verdict: ${outcomeTitle(entry.verdict, entry.severity)}`, tone: OUTCOMES[entry.verdict].tone, detail };
    }
    case 'unattested': return OUTCOMES.unattested;
    case 'expired': return { title: 'Expired' };
    default: return { title: capital(entry.text), tone: entry.event.startsWith('revoked') ? 'bad' : 'plain' };
  }
}

const OCCASIONS = { presented: 'visit', refused: 'attempt', modified: 'modification' };

/** Stands before the entry that first recorded the change. */
function ChangedTerms({ entry }: { entry: AuditEntry }): ReactNode {
  const changesText = useChangesText();
  if (entry.event !== 'presented' && entry.event !== 'refused' && entry.event !== 'modified') return null;
  const changes = changesText(entry.changes);
  return changes && <li data-tone="warn"><strong>The door's terms changed before this {OCCASIONS[entry.event]}</strong><p>{changes}</p></li>;
}

function DoorNotice({ remark: { incident, time } }: { remark: Remark }): ReactNode {
  return incident && time !== undefined && (
    <li data-tone={INCIDENTS[incident].tone}>
      <strong>{INCIDENTS[incident].title}</strong>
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
  const [nameOf, { shown, more }] = [useNames(), useNewest(audit.entries, 'Show earlier entries', `trail/${audit.entries[0]?.tokoin}`)];
  return (
    <>
      <Trust audit={audit} what="This history" />
      {more}
      <ol className="timeline" aria-label="Timeline">
        {shown.map((entry) => {
          const { title, tone = 'plain', detail } = tell(entry, nameOf);
          return (
            <Fragment key={entry.entry}>
              <ChangedTerms entry={entry} />
              <li data-tone={tone}>
                <strong>{title}</strong>
                <small>{exactTimeText(entry.time)}</small>
                {entry.signedBy && <p>Signed by {isolated(nameOf(entry.signedBy))}, as a manager.</p>}
                {detail && <p>{detail}</p>}
                {entry.reissueOf && <a href={`#/tokoin/${entry.reissueOf}`}>A reissue of {numberOf(entry.reissueOf)}</a>}
                {entry.reissuedAs && <a href={`#/tokoin/${entry.reissuedAs}`}>Reissued as {numberOf(entry.reissuedAs)}</a>}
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
