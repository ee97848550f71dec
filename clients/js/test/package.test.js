import assert from 'node:assert/strict';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, before, test } from 'node:test';

import { newFolder, root, run, startNode } from './harness.js';

const sdk = join(root, 'clients/js');
const folder = await newFolder();
after(() => rm(folder, { recursive: true }));

test("the generated types are those of the node's runtime; `npm run generate` renews them", async () => {
  const [committed, fresh] = [join(sdk, 'src/generated'), join(folder, 'generated')];
  await run(process.execPath, [join(sdk, 'scripts/generate-types.js'), fresh]);
  // Each build writes the module's bindings anew.
  const names = (await readdir(committed)).filter((name) => !name.startsWith('bindings.'));
  assert.deepEqual(names, await readdir(fresh));
  for (const name of await readdir(fresh)) {
    const [old, now] = await Promise.all([committed, fresh].map((place) => readFile(join(place, name), 'utf8')));
    assert.ok(old === now, `src/generated/${name} is stale`);
  }
});

const inFolder = (program, ...args) => run(program, args, { cwd: folder });

/** Strict, and with no `skipLibCheck`. */
const compile = (...args) =>
  inFolder(join(sdk, 'node_modules/.bin/tsc'), '--strict', '--target', 'es2022', ...args).catch(({ stdout }) =>
    assert.fail(`tsc ${args.join(' ')}\n${stdout}`),
  );

before(async () => {
  const [{ filename }] = JSON.parse(await inFolder('npm', 'pack', '--ignore-scripts', '--json', sdk));
  const { viem } = JSON.parse(await readFile(join(sdk, 'package.json'), 'utf8')).devDependencies;
  await writeFile(join(folder, 'package.json'), '{ "type": "module" }');
  await inFolder('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`, `viem@${viem}`);
});

test('each entry point, alone or with the others, compiles with no skipLibCheck, for Node and for a bundler', async () => {
  const programs = {
    'main.ts': `import { connect } from '@tokoin/sdk';
      for await (const { entry, cursor } of (await connect('')).entries('all')) entry.time.toFixed(cursor);`,
    'primitives.ts': `import { checkPolicy, readPolicy } from '@tokoin/sdk/primitives';
      const policy = { what: { resource: 'door', action: 'unlock' }, if: { when: { not: { from: 0, until: new Date() } } } };
      checkPolicy(policy, { at: new Date() });
      export const until: string | undefined = readPolicy(policy).file.when?.until;`,
    'ethereum.ts': `export { connect } from '@tokoin/sdk/ethereum';`,
    'augment.ts': `import '@tokoin/sdk/augment';
      import type { ApiPromise } from '@polkadot/api';
      import type { AugmentedQueries } from '@polkadot/api/types';
      export const now = async (api: ApiPromise): Promise<number> => (await api.query.timestamp.now()).toNumber();
      // @ts-expect-error
      export type Slip = AugmentedQueries<'promise'>['timestamp']['noww'];`,
  };
  for (const [name, text] of Object.entries(programs)) await writeFile(join(folder, name), text);
  const names = Object.keys(programs);
  for (const files of [...names.map((name) => [name]), names]) {
    await compile('--noEmit', '--module', 'nodenext', '--lib', 'es2023', ...files);
    await compile('--noEmit', '--module', 'esnext', '--moduleResolution', 'bundler', ...files);
  }
});

test('the packed package, installed in an empty folder, type-checks and works', async (t) => {
  const node = await startNode();
  t.after(node.stop);

  await writeFile(
    join(folder, 'app.ts'),
    `import { connect, Keyring, readPolicy, type Group } from '@tokoin/sdk';
    import '@tokoin/sdk/augment';
    const chain = await connect('${node.url}');
    await chain.as(new Keyring({ type: 'sr25519' }).addFromUri('//Bob')).createGroup('family');
    const group: Group = await chain.group('family');
    const name: string = (await chain.api.query.tokoin.groups(group.id)).unwrap().name.toUtf8();
    console.log(readPolicy({ what: { resource: 'door', action: 'unlock' }, who: { group: name } }).words[1]?.text);
    await chain.disconnect();
    // @ts-expect-error
    export const slip = () => readPolicy({ what: { resource: 'door', action: 'unlock' }, when: { untill: '' } });`,
  );
  await compile('--module', 'nodenext', 'app.ts');
  assert.match(await inFolder(process.execPath, 'app.js'), /^the subject is in the group family$/m);

  for (const name of ['@polkadot', 'viem']) await rm(join(folder, 'node_modules', name), { recursive: true });
  const alone =
    "const sdk = await import('@tokoin/sdk/primitives'); await sdk.loadPrimitives(); console.log(sdk.accumulator.empty())";
  assert.match(await inFolder(process.execPath, '--input-type=module', '--eval', alone), /^0x0+4$/m);
});
