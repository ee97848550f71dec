import { type Client, type Hex, readDeviceRequest, type Registration } from '@tokoin/sdk';
import { type ReactNode, useCallback, useState } from 'react';

import { attempt } from '../../state/action.ts';
import { useSend } from '../../state/sending.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, FileButton, Switch } from '../../ui/forms.tsx';
import { Notice } from '../../ui/states.tsx';
import { toast } from '../../ui/toast.tsx';
import { doorName, doorsOf, FileError, isolated } from '../../ui/words.ts';
import { Affected, Inside } from './Affected.tsx';

export function DeviceFacts({ registration: { resources, patternDigest, device } }: { registration: Registration }): ReactNode {
  const list = (names: string[]) => names.map(isolated).join(', ') || 'None';
  return (
    <ul className="facts">
      {resources.map(({ name, actions }) => <li key={name}><span><small>Guards</small><bdi>{doorName(name)}</bdi> ({list(actions)})</span></li>)}
      <li>
        <span>
          <small>Camera zones</small>
          {patternDigest === null ? 'No camera' : list(resources.flatMap(({ zones }) => zones.map(({ name }) => name)))}
        </span>
      </li>
      <li><span><small>Device</small><code>{device}</code></span></li>
    </ul>
  );
}

interface Request {
  file: Uint8Array;
  registration: Registration;
}

interface SheetProps extends Request {
  onAccepted: () => void;
  onClose: () => void;
  /** What else the owner should know of it. */
  children?: ReactNode;
}

const CAUTION = <p>Accept only a file from your own controller: it will judge every visit.</p>;

function AcceptSheet({ file, registration, sold, onAccepted, onClose, children }: SheetProps & Pick<Props, 'sold'>): ReactNode {
  const send = useSend();
  const isNew = registration.revision === 0;
  const ask = useCallback((chain: Client) => chain.previewAccept(file), [file]);
  const accept = async (signal: AbortSignal) => {
    const errand = { subject: `door.${registration.device}`, what: `Accept ${isolated(doorsOf(registration))}`, signal };
    await send(errand, (actor, options) => (sold ? actor.takeOverDevice(sold, file, options) : actor.acceptDevice(file, options)));
    toast(isNew ? 'Accepted. Now start the controller.' : 'Accepted.');
    onAccepted();
  };
  return (
    <Confirm title={isNew ? 'Accept this door?' : 'Accept this change?'} submit="Accept" look="primary" onSubmit={accept} onClose={onClose}>
      {children}
      <DeviceFacts registration={registration} />
      {!isNew && <Affected ask={ask} />}
      {CAUTION}
    </Confirm>
  );
}

function ReplaceSheet({ replaced, file, registration, onAccepted, onClose }: SheetProps & { replaced: Registration }): ReactNode {
  const [old, door] = [replaced.device, isolated(doorsOf(replaced))];
  const lost = replaced.resources.filter(({ name }) => !registration.resources.some((kept) => kept.name === name));
  const send = useSend();
  const [keepTokoins, setKeepTokoins] = useState(false);
  const ask = useCallback((chain: Client) => chain.previewReplace(old, file, { keepTokoins }), [old, file, keepTokoins]);
  const replace = async (signal: AbortSignal) => {
    const errand = { subject: `door.${old}`, what: `Replace the controller of ${door}`, signal };
    await send(errand, (actor, options) => actor.replaceDevice(old, file, { ...options, keepTokoins }));
    toast('Replaced. Now start the new controller.');
    onAccepted();
  };
  return (
    <Confirm title={`Replace the controller of ${door}?`} submit="Replace for good" onSubmit={replace} onClose={onClose}>
      <Inside device={old} isKept={keepTokoins} />
      {lost.length > 0 && (
        <Notice tone="warn" title="Is this the right file?">It does not guard {isolated(doorsOf({ ...replaced, resources: lost }))}, which would be left with no controller.</Notice>
      )}
      <DeviceFacts registration={registration} />
      <Switch label="Keep its tokoins" hint="They pass to the new controller. The old one is retired either way." value={keepTokoins} onChange={setKeepTokoins} />
      <Affected key={String(keepTokoins)} ask={ask} />
      {CAUTION}
    </Confirm>
  );
}

interface Props {
  label: string;
  replacing?: Registration;
  /** The seller's device, whose place it takes. */
  sold?: Hex;
  remark?: (registration: Registration) => ReactNode;
  onAccepted: (registration: Registration) => void;
}

/** Takes the file that `taco init` gives, and shows what it asks for and what follows before the owner signs. */
export function AcceptRequest({ label, replacing, sold, remark, onAccepted }: Props): ReactNode {
  const { identity } = useWallet();
  const [request, setRequest] = useState<Request>();
  const read = (file: Uint8Array) => {
    const { value: registration, error } = attempt(() => readDeviceRequest(file));
    if (!registration) throw new FileError(`that is not the file that “taco init” gives: ${(error as Error).message}`);
    if (registration.owner !== identity.address) throw new FileError(`this request names another owner: set \`owner\` in taco.toml to ${identity.address}`);
    setRequest({ file, registration });
  };
  const sheet = request && { ...request, onAccepted: () => onAccepted(request.registration), onClose: () => setRequest(undefined) };
  return (
    <>
      <FileButton label={label} look={replacing ? 'plain' : 'primary'} maxMiB={1} onFile={read} />
      {sheet && (replacing ? <ReplaceSheet {...sheet} replaced={replacing} /> : <AcceptSheet {...sheet} sold={sold}>{remark?.(sheet.registration)}</AcceptSheet>)}
    </>
  );
}
