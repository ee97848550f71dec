import type { ReactNode } from 'react';

import { Switch } from '../../ui/forms.tsx';
import { Notice } from '../../ui/states.tsx';
import { READERS } from '../sealed.ts';

export const SEAL_FIELD = 'Seal it';

interface Props {
  isSealed: boolean;
  /** For a tokoin that exists. */
  wasSealed?: boolean;
  onChange: (isSealed: boolean) => void;
}

export function SealField({ isSealed, wasSealed, onChange }: Props): ReactNode {
  if (wasSealed) return <small>It stays sealed. {READERS}</small>;
  return (
    <>
      <Switch label={SEAL_FIELD} hint={isSealed && READERS + (wasSealed === false ? ' Its earlier rules stay public.' : '')} value={isSealed} onChange={onChange} />
      {!isSealed && <Notice tone="warn" title="It is not sealed">Anyone who can reach the chain can read its times and places, for good.</Notice>}
    </>
  );
}
