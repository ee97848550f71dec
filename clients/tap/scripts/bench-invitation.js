// How long an invited guest waits for each step, on a link with 300 ms of delay each way.
import { chromium } from '@playwright/test';

import { linkTo } from '../../js/test/link.js';
import { LAUNCH, PHONE } from '../test/browser.js';
import { addAuthenticator } from '../test/phones.js';
import { startWorld, WHAT } from '../test/world.js';

const [DELAY_MS, RUNS] = [300, 3];

const world = await startWorld();
const link = await linkTo(world.node, { delayMs: DELAY_MS });
const browser = await chromium.launch(LAUNCH);

/** Runs in the page. Taps a button, and gives the time until the page has each of `selectors`. */
async function tapAndTime([name, ...selectors]) {
  const start = performance.now();
  [...document.querySelectorAll('button')].find(({ textContent }) => textContent === name).click();
  const timeOf = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 10));
    return Math.round(performance.now() - start);
  };
  return Promise.all(selectors.map(timeOf));
}

async function visit() {
  const invitation = await world.owner.does.invite({ what: WHAT, uses: 2, transfers: 0 }, { wallet: world.named });
  const page = await browser.newPage(PHONE);
  const button = (name) => page.getByRole('button', { name, exact: true });
  await addAuthenticator(page);
  await page.route('**/tap.json', (route) => route.fulfill({ json: { version: 1, nodes: [link.url], genesis: world.chain.genesis } }));
  await page.goto(invitation.link);
  await button('Accept').waitFor();
  const accepting = await page.evaluate(tapAndTime, ['Accept', '.tokoin button.primary']);
  await button('Redeem').click();
  await button('Open the door').waitFor();
  const redeeming = await page.evaluate(tapAndTime, ['Open the door', '.steps .done:nth-child(2)', '.steps .done:nth-child(3)']);
  await page.close();
  return [...accepting, ...redeeming];
}

try {
  const runs = [];
  while (runs.length < RUNS) runs.push(await visit());
  for (const [step, what] of ['from Accept to Redeem', 'from Open the door to unlocked', 'from Open the door to the verdict'].entries()) {
    const times = runs.map((run) => run[step]).sort((a, b) => a - b);
    console.log(`${what}: median ${times[RUNS >> 1]} ms, worst ${times.at(-1)} ms`);
  }
} finally {
  link.close();
  await Promise.all([browser.close(), world.stop()]);
}
