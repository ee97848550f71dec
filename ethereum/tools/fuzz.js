// Fuzzes what the contracts read from a device, on anvil. The Rust decoders say what is well formed.
// `scripts/fuzz ethereum` runs it as: node fuzz.js PARSER SECONDS|FILE FOLDER
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { p256 } from '@noble/curves/p256';
import fc from 'fast-check';
import { decodeErrorResult, encodeFunctionData, hexToBytes, toBytes, toHex } from 'viem';
import { wasm } from '../../clients/js/dist/primitives/wasm.js';
import { startAnvil } from './anvil.js';
import { Device } from './device.js';
import { registryAbi, tokoinAbi } from './sdk.js';

const SIGNATURE_BYTES = 64;
/** In a message and a registration alike: where the 12 bytes after the owner's address are. */
const SUFFIX = [52, 64];
/** In a message: where the kind of report is. */
const REPORT = 72;
/** In a registration: where the key is. */
const KEY = [68, 101];

const network = await startAnvil();
// Its output is kept in memory, and it would print every revert.
await network.rpc.setLoggingEnabled(false);
const { contracts, genesis } = network.chain;
const owner = (await network.account('owner')).address;
const device = new Device(network.chain, owner, 'door');
device.visit = { tokoin: `${owner}/1`, visit: 1, urpo: genesis };

/** The name of the error with which a call reverts, if it does. It must be one of the contract's own. */
async function revertOf(to, abi, functionName, signed) {
  const data = encodeFunctionData({ abi, functionName, args: [signed] });
  try {
    await network.rpc.request({ method: 'eth_call', params: [{ from: owner, to, data }, 'latest'] });
  } catch (error) {
    const { errorName } = decodeErrorResult({ abi, data: error.walk((cause) => 'data' in cause).data });
    assert.ok(!['Panic', 'Error'].includes(errorName), `it reverts with ${errorName}`);
    return errorName;
  }
}

function succeeds(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

const hasEthereumOwner = (bytes) => toHex(bytes.slice(...SUFFIX)) === `0x${'ee'.repeat(12)}`;

/** The contract takes the messages that Rust does, and refusals with any reason. */
async function message(bytes) {
  const [report, refusal] = bytes.slice(REPORT);
  const reasonAt = report === 1 ? [REPORT + 3, REPORT + 2][refusal] : undefined;
  const withKnownReason = bytes.map((byte, index) => (index === reasonAt ? 0 : byte));
  const isSound = hasEthereumOwner(bytes) && succeeds(() => wasm().signedMessage(toHex(withKnownReason)));
  assert.equal(
    await revertOf(contracts.tokoin, tokoinAbi, 'report', toHex(bytes)),
    isSound ? 'UnknownDevice' : 'Malformed',
  );
  return isSound;
}

/** Doors read the registrations that the contract takes, and it calls no sound one malformed. */
async function registration(bytes) {
  const signed = device.signBytes('tokoin/registration/1', toHex(bytes));
  const error = await revertOf(contracts.registry, registryAbi, 'registerDevice', signed);
  const isSound =
    hasEthereumOwner(bytes) &&
    succeeds(() => wasm().registration(toHex(bytes))) &&
    succeeds(() => p256.ProjectivePoint.fromHex(bytes.slice(...KEY)));
  assert.notEqual(error, isSound ? 'Malformed' : undefined);
  return error === undefined;
}

function messageSeeds() {
  const reports = [
    device.claim(),
    device.claim({ fix: { lat: -33.9, lon: 151.2, accuracy_m: 4 } }),
    { refuse: 'NotOffered' },
    { alert: { violation: 'overtime' } },
    { alert: { violation: 'over-privileged', severity: 'minor' } },
    device.verdict('not-opened'),
    device.verdict('over-privileged', { severity: 'major' }),
  ];
  return reports.map((report) => hexToBytes(device.sign(report)));
}

function registrationSeeds() {
  const zones = [...'abcdefgh'].map((name) => ({ name, x0: 1, y0: 1, x1: 2, y1: 256 }));
  const changes = [
    {},
    { resources: [], patternDigest: null },
    { resources: [{ name: 'a'.repeat(64), actions: [...'abcd'], zones }] },
    { resources: [...'abcd'].map((name) => ({ name, actions: ['a'], zones: [] })), patternDigest: null },
  ];
  const encoded = (change) => wasm().readDeviceRequest(toBytes(device.request(change))).encoded;
  return changes.map((change) => hexToBytes(encoded(change)).slice(0, -SIGNATURE_BYTES));
}

/** A seed with up to four stretches replaced. Small bytes are tags and lengths, so they come more often. */
function mutationsOf(seeds) {
  const byte = fc.oneof(fc.nat(16), fc.nat(255));
  const length = fc.oneof({ weight: 3, arbitrary: fc.constant(1) }, fc.nat(2), fc.nat(64));
  const bytes = length.chain((count) => fc.array(byte, { minLength: count, maxLength: count }));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), length, bytes), { minLength: 1, maxLength: 4 });
  const apply = (input, [place, removed, added]) => input.toSpliced(place % (input.length + 1), removed, ...added);
  return fc.tuple(fc.constantFrom(...seeds), edits).map(([seed, all]) => Uint8Array.from(all.reduce(apply, [...seed])));
}

const [name, seconds, folder] = process.argv.slice(2);
const parsers = { message: [message, messageSeeds], registration: [registration, registrationSeeds] };
try {
  if (!Object.hasOwn(parsers, name)) {
    console.error(`error: there is no parser \`${name}\`; this target has ${Object.keys(parsers).join(', ')}`);
    process.exitCode = 2;
  } else if (/^\d+$/.test(seconds)) {
    await fuzz(...parsers[name]);
  } else {
    await parsers[name][0](new Uint8Array(readFileSync(seconds)));
  }
} finally {
  await network.stop();
}

async function fuzz(parser, seeds) {
  for (const seed of seeds()) assert.ok(await parser(seed), `\`${name}\` refuses a seed`);
  let taken = 0;
  const property = fc.asyncProperty(mutationsOf(seeds()), async (input) => {
    if (await parser(input)) taken += 1;
  });
  const run = await fc.check(property, { numRuns: Infinity, interruptAfterTimeLimit: seconds * 1000 });
  const finding = run.counterexample ? `${folder}/${name}-${run.seed}` : 'none';
  if (run.failed) process.exitCode = 1;
  if (run.counterexample) {
    writeFileSync(finding, run.counterexample[0]);
    console.error(run.errorInstance);
  }
  console.log(`ethereum/${name}: ${seconds} s, ${run.numRuns} inputs, ${taken} taken, finding: ${finding}`);
}
