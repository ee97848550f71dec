// Runs substrate_interface.py, with the `python3` on PATH.
import { fileURLToPath } from 'node:url';

import { run } from '../../clients/js/test/programs.js';

const PROGRAM = fileURLToPath(new URL('substrate_interface.py', import.meta.url));

export async function open(url) {
  const python = async (...args) => JSON.parse(await run('python3', [PROGRAM, url, ...args]));
  return {
    read: (hash) => python('read', hash),
    transfer: (uri, id, to) => python('transfer', uri, JSON.stringify(id), to),
    close() {},
  };
}
