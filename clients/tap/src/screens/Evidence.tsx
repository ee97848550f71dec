import type { CheckedEvidence, Client, Evidence, EvidencePicture, Reach, TokoinId, VerifiedAudit, Zone } from '@tokoin/sdk';
import { Hourglass } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';

import { useTrailQuery, useWallet } from '../state/wallet.tsx';
import { FileButton } from '../ui/forms.tsx';
import { Jpeg } from '../ui/Jpeg.tsx';
import { Card, Page } from '../ui/Page.tsx';
import { Person } from '../ui/people.tsx';
import { CopyButton } from '../ui/Share.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { counted, exactTimeText, isolated, numberOf, outcomeTitle } from '../ui/words.ts';
import { ZoneShape } from '../ui/ZoneShape.tsx';
import { useChangesText } from './tokoin/Terms.tsx';
import { Trust } from './tokoin/Timeline.tsx';

const CAPTIONS: Record<EvidencePicture['role'], string> = {
  violation: 'The moment of the violation',
  fullest: 'The most movement',
  pattern: 'The empty room, and where something moved',
  first: 'The first frame',
  last: 'The last frame',
};
const ORDER = Object.keys(CAPTIONS);

const REACHED: Record<Reach, string> = { unlocked: 'The door was unlocked', opened: 'The door was opened', entered: 'Somebody went in' };

function Figure({ picture: { role, jpeg, afterMs }, motion, zone }: { picture: EvidencePicture; motion: Evidence['motion']; zone?: Zone | null }): ReactNode {
  const [size, setSize] = useState<{ width: number; height: number }>();
  return (
    <figure>
      <Jpeg jpeg={jpeg} alt={`Camera picture: ${CAPTIONS[role]}`} onSize={setSize}>
        {role === 'pattern' && motion && (
          <svg viewBox={`0 0 ${motion.columns} ${motion.rows}`} preserveAspectRatio="none" aria-hidden>
            <path className="motion" d={motion.cells.map(([column, row]) => `M${column} ${row}h1v1h-1z`).join('')} />
          </svg>
        )}
        {zone && size && (
          <svg viewBox={`0 0 ${size.width} ${size.height}`} role="img" aria-label="The permitted zone"><ZoneShape zone={zone} width={size.width} look="outline" /></svg>
        )}
      </Jpeg>
      <figcaption>{CAPTIONS[role]}{afterMs !== null && `, ${(afterMs / 1000).toFixed(1)} s in`}</figcaption>
    </figure>
  );
}

function Opened({ evidence, audit }: { evidence: CheckedEvidence; audit: VerifiedAudit }): ReactNode {
  const { verdict, severity, subject, time, frames, locked, motion, missingPictures, reached } = evidence;
  const changes = useChangesText()(evidence.changes);
  // Older evidence has no zone of its own.
  const zone = evidence.zone ?? evidence.terms?.zone;
  const pictures = evidence.pictures.toSorted((a, b) => ORDER.indexOf(a.role) - ORDER.indexOf(b.role));
  return (
    <Card title={outcomeTitle(verdict, severity)}>
      <Trust audit={audit} what="This evidence" />
      <div className="row wrap">
        <Person address={subject} />
        <small>{exactTimeText(time)} · {counted(frames, 'frame')} watched · {locked ? 'locked afterwards' : 'the lock did not confirm that it locked'}</small>
      </div>
      {(reached ?? zone) && <p>{reached && `${REACHED[reached]}. `}{zone && `The yellow frame is the zone ${isolated(zone.name)}, as it was for this visit.`}</p>}
      {changes && <Notice tone="warn" title="The door's terms changed before this visit">{changes}</Notice>}
      {missingPictures > 0 && <Notice tone="warn">The bundle leaves out {counted(missingPictures, 'picture')} of this visit.</Notice>}
      {pictures.length + missingPictures === 0 && <small>The door kept no pictures of this visit.</small>}
      <div className="gallery">{pictures.map((picture, index) => <Figure key={index} picture={picture} motion={motion} zone={zone} />)}</div>
    </Card>
  );
}

export function EvidenceScreen({ id, visit }: { id: TokoinId; visit: number }): ReactNode {
  const { client } = useWallet();
  const trail = useTrailQuery(id, useCallback((chain: Client) => chain.verifyAudit(id), [id]));
  const [opened, setOpened] = useState<{ evidence: CheckedEvidence; audit: VerifiedAudit }>();
  const open = async (bundle: Uint8Array) => {
    const checked = await client().verifyEvidence(bundle);
    if (checked.evidence.tokoin !== id || checked.evidence.visit !== visit) throw new Error('that bundle is of another visit');
    setOpened(checked);
  };
  return (
    <Page title={`Evidence for ${numberOf(id)}`} back={`#/tokoin/${id}`}>
      {opened ? <Opened {...opened} /> : (
        <Loaded query={trail} what="the verdict">
          {({ entries }) => {
            const verdict = entries.find((entry) => entry.event === 'attested' && entry.visit === visit);
            if (verdict?.event !== 'attested') return <Empty icon={<Hourglass />} title="No verdict yet">The door seals its evidence when the visit is over.</Empty>;
            const command = `taco export taco.toml ${verdict.evidence} visit.bundle`;
            return (
              <Card title={outcomeTitle(verdict.verdict, verdict.severity)}>
                <p>The pictures stay on the door's controller. Run this there, then choose the file. TAP checks it against the chain, and sends it nowhere.</p>
                <code>{command}</code>
                <div className="actions">
                  <FileButton label="Choose the bundle" look="primary" maxMiB={128} onFile={open} />
                  <CopyButton label="Copy the command" text={command} />
                </div>
              </Card>
            );
          }}
        </Loaded>
      )}
    </Page>
  );
}
