import assert from 'node:assert/strict';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';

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

test('the packed package, installed in an empty folder, type-checks and works', async (t) => {
  const inFolder = (program, ...args) => run(program, args, { cwd: folder });
  const [{ filename }] = JSON.parse(await inFolder('npm', 'pack', '--ignore-scripts', '--json', sdk));
  await writeFile(join(folder, 'package.json'), '{ "type": "module" }');
  await inFolder('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', `./${filename}`);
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
  await inFolder(join(sdk, 'node_modules/.bin/tsc'), '--strict', '--skipLibCheck', '--module', 'nodenext', 'app.ts');
  assert.match(await inFolder(process.execPath, 'app.js'), /^the subject is in the group family$/m);

  await rm(join(folder, 'node_modules/@polkadot'), { recursive: true });
  const alone =
    "const sdk = await import('@tokoin/sdk/primitives'); await sdk.loadPrimitives(); console.log(sdk.accumulator.empty())";
  assert.match(await inFolder(process.execPath, '--input-type=module', '--eval', alone), /^0x0+4$/m);
});
