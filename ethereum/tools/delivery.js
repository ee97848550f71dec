// The policy of examples/delivery.json in the clear, since this edition cannot seal.
import { readFileSync } from 'node:fs';

export const DELIVERY = JSON.parse(readFileSync(new URL('../../examples/delivery.json', import.meta.url), 'utf8'));
delete DELIVERY.sealed;
