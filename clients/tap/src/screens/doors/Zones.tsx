import { checkPattern, type Picture, type Registration, type Resource, type Zone, zonesSetting } from '@tokoin/sdk';
import { Camera, DoorClosed, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';

import { attempt, FieldError } from '../../state/action.ts';
import { useDraft, useDrafts, useRemembered } from '../../state/own.ts';
import { go } from '../../state/route.ts';
import { Field, FileButton, Mistake, NumberField, Select } from '../../ui/forms.tsx';
import { Card, Page } from '../../ui/Page.tsx';
import { CopyButton } from '../../ui/Share.tsx';
import { Empty, Failure, Loaded, Notice } from '../../ui/states.tsx';
import { doorName, isolated } from '../../ui/words.ts';
import { AcceptRequest } from './AcceptRequest.tsx';
import { useDevices } from './Doors.tsx';
import { ZoneCanvas } from './ZoneCanvas.tsx';

const EDGES = [['x0', 'Left'], ['y0', 'Top'], ['x1', 'Right'], ['y1', 'Bottom']] as const;

const boxText = ({ x0, y0, x1, y1 }: Zone) => `from ${x0}, ${y0} to ${x1}, ${y1}`;

/** A sentence for each way in which the zones of a request or a door are not those that were drawn. */
function differences(drawn: Zone[], actual: Zone[]): string[] {
  return [...new Set([...drawn, ...actual].map(({ name }) => name))].flatMap((name) => {
    const [mine, theirs] = [drawn, actual].map((zones) => zones.find((zone) => zone.name === name));
    if (!theirs) return `It lacks the zone ${isolated(name)}.`;
    if (!mine) return `It has the zone ${isolated(name)}, which your drawing does not.`;
    return boxText(mine) === boxText(theirs) ? [] : `Its zone ${isolated(name)} is ${boxText(theirs)}, and yours ${boxText(mine)}.`;
  });
}

/** Each edge is judged here, so that the words are the form's. The SDK judges the names. */
function mistakeIn({ name, ...box }: Zone): FieldError | undefined {
  const [, label] = EDGES.find(([each]) => !Number.isInteger(box[each]) || box[each] < 0) ?? [];
  if (label) return new FieldError(label, 'give a whole number of pixels');
  if (box.x1 <= box.x0) return new FieldError('Right', 'it must be more than “Left”');
  if (box.y1 <= box.y0) return new FieldError('Bottom', 'it must be more than “Top”');
  return name.trim() === '' ? new FieldError('Name', 'give the zone a name') : undefined;
}

function ZoneEditor({ pattern, device, resource, onChanged }: { pattern: Picture; device: string; resource: Resource; onChanged: () => void }): ReactNode {
  const [drawing, setZones] = useDraft<Zone[]>(`zones/${device}/${resource.name}`);
  const [zones, [isOtherAccepted, setIsOtherAccepted]] = [drawing ?? resource.zones, useState(false)];
  const [selected, setSelected] = useState(0);
  const zone = zones[selected];
  const add = (box: Partial<Zone>) => {
    setZones([...zones, { name: `zone-${zones.length + 1}`, x0: 0, y0: 0, x1: 80, y1: 80, ...box }]);
    setSelected(zones.length);
  };
  const change = (part: Partial<Zone>) => (zone ? setZones(zones.with(selected, { ...zone, ...part })) : add(part));
  const remove = () => {
    setZones(zones.toSpliced(selected, 1));
    setSelected(0);
  };
  const faulty = zones.find(mistakeIn);
  const { value: line, error } = attempt(() => {
    if (faulty) throw new Error(`finish the zone ${isolated(faulty.name)} first`);
    return zonesSetting(zones);
  });
  const unlike = ({ device: its, resources }: Registration) =>
    its === device ? differences(zones, resources.find(({ name }) => name === resource.name)?.zones ?? []).join(' ') : 'It is from another controller.';
  const remark = (request: Registration) => unlike(request) && (
    <Notice tone="warn" title="This request is not what you drew">{unlike(request)} Put the line in taco.toml, and make a new request. Your drawing stays either way.</Notice>
  );
  const accepted = (request: Registration) => {
    if (!unlike(request)) return go('doors', () => setZones(undefined));
    setZones(zones);
    setIsOtherAccepted(true);
    onChanged();
  };
  const unapplied = differences(zones, resource.zones).join(' ');
  return (
    <div className="columns">
      <Card title={doorName(resource.name)}>
        <ZoneCanvas jpeg={pattern.jpeg} zones={zones} selected={selected} onDraw={change} />
        <small>Drag across the picture to draw the chosen zone, or type its edges in pixels.</small>
        {zone && (
          <Mistake value={{ error: mistakeIn(zone) }}>
            <div className="pair narrow">
              <Select label="Chosen zone" value={String(selected)} onChange={(index) => setSelected(Number(index))} options={zones.map(({ name }, index) => [String(index), name])} />
              <Field label="Name" value={zone.name} onChange={(name) => change({ name })} />
            </div>
            <div className="pair four">
              {EDGES.map(([edge, label]) => <NumberField key={edge} label={label} min={0} value={zone[edge]} onChange={(pixel) => change({ [edge]: pixel })} />)}
            </div>
          </Mistake>
        )}
        <div className="actions">
          <button type="button" onClick={() => add({})}><Plus />Add a zone</button>
          {zone && <button type="button" className="risky" onClick={remove}><Trash2 />Remove</button>}
          {drawing && <button type="button" onClick={() => setZones(undefined)}>Discard the drawing</button>}
        </div>
      </Card>
      <Card title="Apply them">
        <p>The controller signs its zones too, so that nobody can change them alone.</p>
        {unapplied && <Notice tone={isOtherAccepted ? 'warn' : 'plain'} title="The door does not have your drawing yet">{unapplied}</Notice>}
        <Failure error={error} />
        {line && (
          <>
            <ol className="recipe">
              <li>Put this line under [resource] in taco.toml.<code>{line}</code></li>
              <li>Restart the controller, wait until it reports the difference, and run this.<code>taco init taco.toml &gt; request.txt</code></li>
              <li>Choose that file here. Until then the door refuses every visit.</li>
            </ol>
            <div className="actions">
              <AcceptRequest label="Choose the request" remark={remark} onAccepted={accepted} />
              <CopyButton label="Copy the line" text={line} />
            </div>
          </>
        )}
      </Card>
    </div>
  );
}

function DeviceZones({ registration, onChanged }: { registration: Registration; onChanged: () => void }): ReactNode {
  const { device, resources, patternDigest } = registration;
  const [pattern, setPattern] = useRemembered<Picture>(`pattern/${patternDigest}`);
  const isDrawn = Object.entries(useDrafts().drafts).some(([key, zones]) => zones && key.startsWith(`zones/${device}/`));
  if (pattern) return resources.map((resource) => <ZoneEditor key={resource.name} {...{ pattern, device, resource, onChanged }} />);
  const choose = <FileButton label="Choose the picture" look="primary" maxMiB={16} onFile={(jpeg) => setPattern(checkPattern(jpeg, registration))} />;
  return (
    <Empty icon={<Camera />} title="Start from the empty room" action={choose}>
      {isDrawn && 'Your drawing is kept, but the picture is not. '}Choose the controller's standard pattern, usually pattern.jpg. TAP checks it against the chain, and sends it nowhere.
    </Empty>
  );
}

export function Zones({ device }: { device: string }): ReactNode {
  const devices = useDevices();
  return (
    <Page title="Camera zones" back="#/doors">
      <Loaded query={devices} what="the door">
        {(all) => {
          const registration = all.find((each) => each.device === device);
          return registration ? <DeviceZones registration={registration} onChanged={devices.reload} /> : <Empty icon={<DoorClosed />} title="No such door">It is retired, or someone else's.</Empty>;
        }}
      </Loaded>
    </Page>
  );
}
