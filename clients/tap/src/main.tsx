import { cryptoWaitReady } from '@polkadot/util-crypto';
import { loadPrimitives } from '@tokoin/sdk';
import { createRoot } from 'react-dom/client';

import { App } from './App.tsx';
import { loadDemoPeople, resumeDemoPerson } from './keys/demo.ts';
import { openAccount } from './state/account.ts';
import { noteHeirs } from './state/migration.ts';
import { loadHostSettings } from './state/settings.ts';
import { Boundary, Failure } from './ui/states.tsx';

const root = createRoot(document.getElementById('root') as HTMLElement);

try {
  const people = import.meta.env.MODE === 'demo' ? loadDemoPeople() : [];
  const [demoPeople] = await Promise.all([people, loadHostSettings(), loadPrimitives(), cryptoWaitReady()]);
  noteHeirs();
  const resumed = resumeDemoPerson(demoPeople);
  root.render(<Boundary><App demoPeople={demoPeople} resumed={resumed && (await openAccount(resumed))} /></Boundary>);
} catch (error) {
  root.render(<main className="splash"><h1>TAP cannot start</h1><Failure error={error} retry={() => location.reload()} /></main>);
}

// Without it, TAP still works while it is online.
if (import.meta.env.PROD && 'serviceWorker' in navigator) navigator.serviceWorker.register('./service-worker.js').catch(console.warn);
