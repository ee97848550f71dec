// Writes the types of the runtime's calls, storage, events, errors and constants, from the metadata of
// the `tokoin-node` on PATH. The argument is the folder; by default, src/generated.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

import * as typegen from '@polkadot/typegen/generate';
import { getMetadataViaWs } from '@polkadot/typegen/util';

import { startNode } from '../test/harness.js';

const folder = process.argv[2] ?? fileURLToPath(new URL('../src/generated', import.meta.url));
const generators = {
  consts: typegen.generateDefaultConsts,
  errors: typegen.generateDefaultErrors,
  events: typegen.generateDefaultEvents,
  query: typegen.generateDefaultQuery,
  tx: typegen.generateDefaultTx,
};

const node = await startNode();
const metadata = await getMetadataViaWs(node.url).finally(() => node.stop());

await mkdir(folder, { recursive: true });
typegen.generateDefaultLookup(folder, metadata);
const lookup = await import(
  `data:text/javascript,${encodeURIComponent(await readFile(join(folder, 'lookup.ts'), 'utf8'))}`
);
const definitions = { rpc: {}, types: lookup.default };
// The metadata describes itself at run time, so nothing needs these definitions.
for (const file of ['index.ts', 'lookup.ts', 'registry.ts']) await rm(join(folder, file));

// The generator names an array's element by its number alone.
const types = await readFile(join(folder, 'types-lookup.ts'), 'utf8');
const nameOf = (number) => new RegExp(`@name (\\w+) \\(${number}\\)`).exec(types)[1];
await writeFile(
  join(folder, 'types-lookup.ts'),
  types.replace(/\bLookup(\d+)\b/g, (_, number) => nameOf(number)),
);

const isStrict = true;
for (const [part, generate] of Object.entries(generators)) {
  generate(join(folder, `augment-api-${part}.ts`), metadata, {}, isStrict, definitions);
}

// polkadot.js demands that each pallet's storage fit two index signatures, which no typed entry does while `ApiType`
// is open. `Fitting` meets both, and is empty for each real `ApiType`, so a misspelt entry is still an error.
const queries = join(folder, 'augment-api-query.ts');
await writeFile(
  queries,
  (await readFile(queries, 'utf8'))
    .replace(
      /^declare module/m,
      'type Fitting<ApiType extends ApiTypes> = Record<Exclude<ApiType, ApiTypes>, never>;\n\n$&',
    )
    .replace(/^( {4}\w+: )\{$/gm, '$1Fitting<ApiType> & {'),
);

const modules = [
  '../foreign-types',
  './types-lookup',
  ...Object.keys(generators).map((part) => `./augment-api-${part}`),
];
await writeFile(join(folder, 'augment-api.ts'), modules.map((name) => `import '${name}.js';\n`).join(''));
