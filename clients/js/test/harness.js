// A real node and a real door controller, on loopback. `tokoin-node`, `tokoin` and `taco` come from PATH.
import { cp, mkdir, mkdtemp, readFile, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { launch, run, until } from './programs.js';

export { run, until };

export const root = fileURLToPath(new URL('../../..', import.meta.url));

export const target = process.env.CARGO_TARGET_DIR ?? join(root, 'target');

export const newFolder = () => mkdtemp(join(tmpdir(), 'tokoin-sdk-'));

async function start(program, args, ready) {
  const { prints, stop } = await launch(program, args);
  return { match: await prints(ready), prints, stop: () => stop() };
}

/** By default, a development chain: //Alice is its one member, and the well-known accounts are enrolled. */
export async function startNode(chain = ['--dev']) {
  const folder = await newFolder();
  const cache = process.env.CARGO_TARGET_DIR;
  const startOn = (port) =>
    start(
      'tokoin-node',
      [
        ...[...chain, '--base-path', folder, '--rpc-port', port, '--listen-addr', '/ip4/127.0.0.1/tcp/0'],
        ...['--no-mdns', '--no-telemetry', '--no-prometheus'],
        ...(cache ? ['--compiled-runtimes', join(cache, 'compiled-runtimes')] : []),
      ],
      /JSON-RPC server: addr=.*?127\.0\.0\.1:(\d+)\D/,
    );
  let node = await startOn('0');
  const port = node.match[1];
  return {
    url: `ws://127.0.0.1:${port}`,
    /** Stops it, awaits `meanwhile`, and starts it again with the same chain and port. */
    async restart(meanwhile) {
      await node.stop();
      await meanwhile?.();
      node = await startOn(port);
    },
    async stop() {
      await node.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/** A node of the development chain that has no peers and no key, so it answers and makes no blocks. */
export const startLoneNode = () => startNode(['--chain', 'dev', '--rpc-cors', 'all']);

/** The door of examples/door, with its request made. Have the owner accept that, then `start` it. */
export async function prepareDoor(node, owner, { presence = false, speed = 1 } = {}) {
  const folder = await newFolder();
  const file = (name) => join(folder, name);
  const config = file('taco.toml');
  const set = async (key, line) =>
    writeFile(
      config,
      (await readFile(config, 'utf8')).replace(new RegExp(`^${key} = .*$`, 'm'), () => line),
    );
  const read = (name) => readFile(file(name), 'utf8').catch(() => '');
  let controller;

  const door = {
    folder,
    requestFile: file('request.txt'),
    patternFile: file('pattern.jpg'),
    checkpoint: await run('tokoin', ['--url', node.url, 'device', 'checkpoint']),
    async start() {
      controller = await start('taco', ['--json', 'run', config], /"event": ?"ready"/);
    },
    prints: (pattern) => controller.prints(pattern),
    /** Stops the controller, and keeps its files. */
    pause: () => controller?.stop(),
    async stop() {
      await door.pause();
      await rm(folder, { recursive: true, force: true });
    },
    /** What the camera shows at the next visits: `delivery` or `trespass`. */
    async play(scene) {
      await rm(file('camera'));
      await symlink(scene, file('camera'));
    },
    /** From now on, the camera shows the empty room. */
    showNobody: () => show('pattern.jpg', 'delivery/000.jpg'),
    /** From now on, it shows somebody outside the zone. After `showNobody`, this works during a visit too. */
    showTrespasser: () => show('trespass/014.jpg', 'trespass/015.jpg'),
    /** Takes the camera away, and fits a contact that `swing` moves. The door then needs its new request accepted. */
    async fitContact() {
      const contact = '[contact]\nfile = "contact"\nopen = 1\n\n';
      await writeFile(config, (await readFile(config, 'utf8')).replace(/\[camera\][^]*?(?=\[lock\])/, contact));
      await door.swing(false);
      return door.setZones('zones = {}');
    },
    swing: (isOpen) => writeFile(file('contact'), isOpen ? '1' : '0'),
    /** Replaces the line of `taco.toml` that has this key. */
    set,
    /** While the bolt is jammed, each order to lock fails. */
    jam: (isJammed) => (isJammed ? writeFile(file('jam'), '') : rm(file('jam'))),
    code: () => until('the door to show a code', async () => (await read('code.txt')).trim()),
    unlocks: async () => (await read('lock.log')).match(/^unlocked/gm)?.length ?? 0,
    async exportEvidence(digest) {
      await run('taco', ['export', config, digest, file(`${digest}.bundle`)]);
      return file(`${digest}.bundle`);
    },
    /** Takes the line from `zonesSetting`, and gives the new request. */
    async setZones(line) {
      await set('zones', line);
      return init();
    },
  };
  // Two frames in turn, since one alone would count as a frozen camera.
  const show = async (...frames) => {
    if (await mkdir(file('still'), { recursive: true })) await door.play('still');
    for (let n = 100; n < 500; n++) {
      await symlink(`../${frames[n % 2]}`, file('next.jpg'));
      await rename(file('next.jpg'), file(`still/${n}.jpg`));
    }
  };
  const init = async () => {
    door.request = await run('taco', ['init', config]);
    await writeFile(door.requestFile, door.request);
    return door.request;
  };

  const isExample = (path) => !/\/(state|checkpoint\.txt|lock\.log)$/.test(path);
  await cp(join(root, 'examples/door'), folder, { recursive: true, verbatimSymlinks: true, filter: isExample });
  await writeFile(file('checkpoint.txt'), door.checkpoint);
  await set('node', `node = "${node.url}"`);
  await set('owner', `owner = "${owner}"`);
  await set('speed', `speed = ${speed}`);
  await set('lock', 'lock = ["sh", "-c", "! test -e jam && echo locked >> lock.log"]');
  if (presence) await writeFile(config, '\n[display]\nfile = "code.txt"\n', { flag: 'a' });
  await init();
  return door;
}
