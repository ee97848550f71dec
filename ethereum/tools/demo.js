// One in-home delivery on anvil, with the real controller at the door.
import { startAnvil } from './anvil.js';
import { DELIVERY } from './delivery.js';
import { prepareDoor } from './door.js';
import { PAPER } from './measure.js';
import { RefusedError } from './sdk.js';

const figure = (number) => number.toLocaleString('en');
const chapter = (title) => console.log(`\n${title}`);
const tell = (text) => console.log(`  ${text}`);

async function step(sentence, call) {
  const receipt = await call;
  tell(`${sentence} (block ${receipt.block}, ${figure(receipt.gas)} gas)`);
  return receipt;
}

chapter('A development chain');
const network = await startAnvil();
const { chain, rpc } = network;
await step(`anvil is at ${network.url}, with the contract at ${chain.contracts.tokoin}`, network.receipt);
const names = ['customer', 'seller', 'carrier', 'courier', 'stranger'];
const people = (await Promise.all(names.map(network.account))).map((account) => chain.as(account));
const [customer, seller, carrier, courier, stranger] = people;
const named = (text) => people.reduce((text, { address }, index) => text.replaceAll(address, names[index]), text);
const door = await prepareDoor(network, customer.address, { settings: { claim_seconds: 25 } });

async function order() {
  const { tokoin, block } = await step(
    'The customer mints a tokoin from examples/delivery.json',
    customer.create(DELIVERY),
  );
  await step('The customer hands it to the seller', customer.transfer(tokoin, seller.address));
  await step(
    'The seller hands it to the courier',
    seller.transfer(tokoin, courier.address, { lat: 38.95, lon: -77.1 }),
  );
  return { tokoin, block };
}

async function redeem(sentence, who, tokoin, expected) {
  tell(sentence);
  const seen = door.controller.log().length;
  const { outcome, reason } = await who.redeem(tokoin).catch((error) => {
    if (error instanceof RefusedError) return { outcome: 'reverted', reason: `${error.code}: ${error.message}` };
    throw error;
  });
  if (!['refused', 'reverted'].includes(outcome)) await door.controller.prints(/ closed .*\n/, seen);
  for (const line of door.controller.log().slice(seen).split('\n').filter(Boolean)) tell(`    door: ${named(line)}`);
  tell(`Outcome: ${outcome}: ${reason}.`);
  if (outcome !== expected) throw new Error(`the outcome should have been ${expected}`);
}

async function run() {
  await step("The carrier makes the group 'couriers'", carrier.createGroup('couriers'));
  await step(
    'The carrier adds the courier to it',
    (await carrier.addMembers('couriers', [courier.address])).receipts[0],
  );

  chapter('The door');
  const { request, gas_account: gasAccount } = await door.init();
  await step("The customer registers the controller's key for 'front-door'", customer.acceptDevice(request));
  await network.fund(gasAccount);
  await door.start();
  await door.controller.prints(/ ready .*\n/);
  tell(`The controller guards the door, and pays for its messages from ${gasAccount}`);

  chapter('A delivery');
  const delivery = await order();
  await redeem('The courier redeems it at the door', courier, delivery.tokoin, 'success');
  let gas = 0;
  for (let number = BigInt(delivery.block); number <= (await rpc.getBlockNumber()); number++) {
    gas += Number((await rpc.getBlock({ blockNumber: number })).gasUsed);
  }

  chapter("Its audit trail, from the contract's events");
  for (const { entry, block, event, to, subject, verdict } of await chain.audit(delivery.tokoin)) {
    tell(
      named(
        `${entry}  block ${block}  ${event} ${to ? `to ${to}` : subject ? `by ${subject}` : (verdict ?? '')}`,
      ).trimEnd(),
    );
  }

  chapter('A second redemption');
  await redeem('The courier redeems the same tokoin again', courier, delivery.tokoin, 'refused');

  chapter('A stranger');
  const { tokoin: stray } = await order();
  await redeem("The stranger redeems the courier's tokoin", stranger, stray, 'reverted');
  await step('The courier hands it to the stranger', courier.transfer(stray, stranger.address));
  await redeem('The stranger now holds it, but is not one of the couriers', stranger, stray, 'refused');

  chapter('A revoked tokoin');
  const { tokoin: revoked } = await order();
  await step('The customer revokes it', customer.revoke(revoked));
  await redeem('The courier redeems it all the same', courier, revoked, 'refused');

  chapter('A courier who leaves the mud area');
  await door.play('trespass');
  await redeem(
    'The courier redeems it, and walks on into the house',
    courier,
    (await order()).tokoin,
    'over-privileged',
  );

  const unlocks = await door.unlocks();
  if (unlocks !== 2) throw new Error(`the door was unlocked ${unlocks} times for two permitted visits`);
  chapter('The door was unlocked twice, for the two permitted visits.');
  console.log(
    `The whole delivery took ${figure(gas)} gas: ${Math.round((100 * gas) / PAPER)}% of one of the paper's transactions.`,
  );
}

try {
  await run();
} finally {
  await door.stop();
  await network.stop();
}
