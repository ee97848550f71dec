import { type ReactNode, useState } from 'react';

import { MAX_CHECKPOINT, saveSettings } from '../../state/settings.ts';
import { useWallet } from '../../state/wallet.tsx';
import { Confirm, Field } from '../../ui/forms.tsx';
import { Card } from '../../ui/Page.tsx';
import { capital } from '../../ui/words.ts';

function SettingsSheet({ onClose }: { onClose: () => void }): ReactNode {
  const wallet = useWallet();
  const { nodes, genesis = '', checkpoint = '', tiles = '', attribution = '' } = wallet.settings;
  const [texts, setTexts] = useState({ nodes: nodes.join(' '), genesis, checkpoint, tiles, attribution });
  const bound = (key: keyof typeof texts) => ({ value: texts[key], onChange: (text: string) => setTexts({ ...texts, [key]: text }), required: key === 'nodes', spellCheck: false });
  const given = (key: keyof typeof texts) => texts[key].trim() || undefined;
  const save = () => saveSettings(wallet, {
    nodes: texts.nodes.split(/[\s,]+/).filter(Boolean), genesis: given('genesis'), checkpoint: given('checkpoint'), tiles: given('tiles'), attribution: given('attribution'),
  });
  const reset = () => {
    saveSettings(wallet, undefined);
    onClose();
  };
  return (
    <Confirm title="Connection" submit="Save" look="primary" onSubmit={save} onClose={onClose}>
      <Field label="Nodes" hint="One or more, with spaces between them." {...bound('nodes')} />
      <Field label="Genesis hash" hint="Names the chain. Histories are verified from it." {...bound('genesis')} />
      <Field label="Checkpoint" hint="Needed only if the chain was restarted with other validators." maxLength={MAX_CHECKPOINT} {...bound('checkpoint')} />
      <Field label="Map server" hint="A URL with {z}, {x} and {y}. That server learns which places you look at." {...bound('tiles')} />
      <Field label="Map credit" {...bound('attribution')} />
      <button type="button" onClick={reset}>Use this site's settings</button>
    </Confirm>
  );
}

export function Connection(): ReactNode {
  const { status, settings: { nodes, tiles } } = useWallet();
  const [isEditing, setIsEditing] = useState(false);
  return (
    <Card title="Connection" action={<button type="button" className="small" onClick={() => setIsEditing(true)}>Change</button>}>
      <ul className="facts">
        <li><span><small>{capital(status)}</small>{nodes.join(', ')}</span></li>
        <li><span><small>Map server</small>{tiles ?? 'None, so nobody learns which places you look at'}</span></li>
      </ul>
      {isEditing && <SettingsSheet onClose={() => setIsEditing(false)} />}
    </Card>
  );
}
