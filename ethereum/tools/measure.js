// The gas of each operation, from its receipt, with the policy of examples/delivery.json.
import { DELIVERY as POLICY } from './delivery.js';
import { Device, present } from './device.js';

/** What the paper's contract costs for each transaction. */
export const PAPER = 2_967_000;
export const DELIVERY = ['create', 'transfer', 'transfer with a position', 'redeem with a witness', 'claim', 'verdict'];

const FIX = { lat: 38.9, lon: -77.0489, accuracy_m: 5 };

export async function measure(network) {
  const { chain, rpc } = network;
  const names = ['customer', 'seller', 'carrier', 'courier'];
  const [customer, seller, carrier, courier] = (await Promise.all(names.map(network.account))).map((account) =>
    chain.as(account),
  );
  const file = JSON.stringify(POLICY);
  const device = new Device(chain, customer.address, 'front-door');
  const gas = { deploy: network.receipt.gas };
  const note = async (name, call) => {
    const result = await call;
    // Each block holds one transaction.
    gas[name] = Number((await rpc.getBlock()).gasUsed);
    return result;
  };
  const redeem = async (name, actor, id) => {
    const result = await note(name, present(actor, id));
    if (result !== 'presented') throw new Error(`${name} was refused: ${result}`);
    await device.look();
  };
  const say = (report) => carrier.sendDeviceMessage(device.sign(report));

  await note('register a device', customer.acceptDevice(device.request()));
  await note('create a group', carrier.createGroup('couriers'));
  await note('add a member', carrier.addMembers('couriers', [courier.address]));
  const { tokoin } = await note('create', customer.create(file));
  await note('transfer', customer.transfer(tokoin, seller.address));
  await note('transfer with a position', seller.transfer(tokoin, courier.address, { lat: 38.95, lon: -77.1 }));
  await redeem('redeem with a witness', courier, tokoin);
  await note('claim', say(device.claim({ fix: FIX })));
  await note('verdict', say(device.verdict('success')));

  const open = { ...JSON.parse(file), who: undefined };
  const second = (await customer.create(file)).tokoin;
  await note('modify', customer.modify(second, open));
  await redeem('redeem with no group', customer, second);
  await say(device.claim());
  await note('alert', say({ alert: { violation: 'overtime' } }));
  await note('revoke', customer.revoke((await customer.create(file)).tokoin));
  // The last member's removal is a cheaper case.
  await carrier.addMembers('couriers', [seller.address]);
  await note('remove a member', carrier.removeMember('couriers', courier.address));
  await note('retire a device', customer.retireDevice(device.id));
  return { ...gas, 'a whole delivery': DELIVERY.reduce((sum, name) => sum + gas[name], 0) };
}
