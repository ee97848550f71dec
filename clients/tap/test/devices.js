// Chromium's fake camera, and a tile server on loopback.
import { once } from 'node:events';
import { rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';

import { encode } from 'uqr';

import { newFolder } from '../../js/test/harness.js';
import { LAUNCH } from './browser.js';
import { test as base, expect, signIn } from './fixtures.js';

const [WIDTH, HEIGHT, MODULE] = [640, 480, 6];
const [DARK, GREY, LIGHT] = [30, 128, 220];

/** A YUV4MPEG2 film of one frame: a QR code of the text, or else a blank wall. */
function filmOf(text) {
  const modules = text ? encode(text, { ecc: 'M', border: 4 }).data : [];
  const brightness = Buffer.alloc(WIDTH * HEIGHT).map((_, at) => (modules[Math.floor(at / WIDTH / MODULE)]?.[Math.floor((at % WIDTH) / MODULE)] ? DARK : LIGHT));
  return Buffer.concat([Buffer.from(`YUV4MPEG2 W${WIDTH} H${HEIGHT} F10:1 Ip A1:1 C420jpeg\nFRAME\n`), brightness, Buffer.alloc((WIDTH * HEIGHT) / 2, GREY)]);
}

export const test = base.extend({
  /** Chromium reads the file anew each time that the camera starts. */
  camera: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern
    async ({}, use) => {
      const folder = await newFolder();
      const film = join(folder, 'camera.y4m');
      await use({ film, show: (text) => writeFile(film, filmOf(text)) });
      await rm(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],

  /** Opens TAP with a tile server set. `asked` has each request's URL and headers. */
  async openWithTiles({ open, world }, use) {
    const [asked, elsewhere] = [[], []];
    let answer;
    const server = createServer(({ url, headers }, response) => {
      asked.push({ url, headers });
      response.writeHead(answer, { 'content-type': 'image/svg+xml' });
      response.end(answer === 200 ? '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><rect width="256" height="256" fill="tan"/></svg>' : '');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const site = `http://127.0.0.1:${server.address().port}/`;
    await use(async (person, { status = 200, attribution } = {}) => {
      answer = status;
      const page = await open(person);
      // `open` allows no second host. Allow this one.
      page.context().removeAllListeners('request');
      page.context().on('request', (request) => [world.url, site].some((each) => request.url().includes(each)) || elsewhere.push(request.url()));
      const json = { version: 1, nodes: [world.node.url], genesis: world.chain.genesis, tiles: `${site}{z}/{x}/{y}`, attribution };
      await page.route('**/tap.json', (route) => route.fulfill({ json }));
      await page.reload();
      await signIn(page, person);
      return { page, asked };
    });
    server.close().closeAllConnections();
    expect(elsewhere).toEqual([]);
  },
}).extend({
  launchOptions: [
    ({ camera }, use) => use({ ...LAUNCH, args: [...LAUNCH.args, '--use-fake-device-for-media-stream', `--use-file-for-fake-video-capture=${camera.film}`] }),
    { scope: 'worker' },
  ],
});
