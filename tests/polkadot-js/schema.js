// Prints whether each file that is named fits the published schema, as a JSON list.

import { readFileSync } from 'node:fs';

import Ajv from 'ajv/dist/2020.js';

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));
const fits = new Ajv({ strictTypes: false }).compile(json(new URL('../../docs/policy.schema.json', import.meta.url)));

console.log(JSON.stringify(process.argv.slice(2).map((path) => fits(json(path)))));
