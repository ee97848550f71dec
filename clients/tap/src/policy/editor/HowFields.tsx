import type { PolicyFile, Zone } from '@tokoin/sdk';
import type { ReactNode } from 'react';

import { NumberField, Select, Switch } from '../../ui/forms.tsx';

const LENGTHS = Object.entries({
  '2m': '2 minutes', '5m': '5 minutes', '15m': '15 minutes', '30m': '30 minutes', '1h': '1 hour', '3h': '3 hours', '8h': '8 hours', '24h': '24 hours',
});

export function HowFields({ file, zones, onChange }: { file: PolicyFile; zones: Zone[]; onChange: (change: Partial<PolicyFile>) => void }): ReactNode {
  const setHow = (change: PolicyFile['how']) => {
    const how = { ...file.how, ...change };
    onChange({ how: Object.values(how).some(Boolean) ? how : undefined });
  };
  return (
    <>
      <div className="pair narrow">
        <Select label="Longest visit" value={file.how?.within ?? '24h'} onChange={(within) => setHow({ within })} options={LENGTHS} />
        <NumberField label="Visits" min={1} value={file.uses ?? 1} onChange={(uses) => onChange({ uses })} />
      </div>
      <Select label="Must stay in" value={file.how?.stay_in ?? ''} onChange={(zone) => setHow({ stay_in: zone || undefined })}
        hint="If the door's camera sees them leave this zone, you get an alert."
        options={[['', 'No zone'], ...zones.map(({ name }) => [name, name] as const)]} />
      <Switch label="Ask for the door's code" hint="Shows that they stand at the door. The door needs a display."
        value={file.presence ?? false} onChange={(isOn) => onChange({ presence: isOn || undefined })} />
      <Switch label="Limit how often it is passed on" hint="A transfer by you counts too. Handing it over as you create it does not."
        value={file.transfers !== undefined} onChange={(isOn) => onChange({ transfers: isOn ? 1 : undefined })} />
      {file.transfers !== undefined && <NumberField label="Transfers" min={0} value={file.transfers} onChange={(transfers) => onChange({ transfers })} />}
    </>
  );
}
