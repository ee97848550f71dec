import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';

import * as sdk from '@tokoin/sdk/primitives';

import { root } from './harness.js';

const { accumulator, checkPolicy, decodePolicy, encodePolicy, policyOpenings, policyWarnings, readPolicy } = sdk;
await sdk.loadPrimitives();

const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY';
const BOB = '5FHneW46xGXgs5mUiveU4sbTyGBzmstUspZC92UhjJM694ty';
const manual = await readFile(join(root, 'docs/policy.md'), 'utf8');
const example = (name) => JSON.parse(manual.split(`\`\`\`json ${name}\n`)[1].split('```')[0]);
const [parcel, household, nightShift] = ['parcel.json', 'household.json', 'night-shift.json'].map(example);
const { what } = parcel;
const at = Date.parse;
const shown = (openings) =>
  openings.map(({ from, until }) => [from, until].map((time) => time && new Date(time).toISOString().slice(0, 16)));

test('a policy reads as plain words, and its file mints the same policy', () => {
  const policy = readPolicy(parcel);
  assert.deepEqual(
    policy.words.map(({ key }) => key),
    ['what', 'who', 'when', 'where', 'how', 'how', 'uses', 'transfers'],
  );
  assert.equal(policy.words[1].text, 'the subject is in the group couriers');
  assert.deepEqual([policy.visitMs, policy.stayIn, policy.expiresAt], [300_000, 'mud-area', at('2027-04-01T04:00Z')]);
  const ids = { couriers: 7, family: 1, cleaners: 2 };
  const nearZero = { what, where: { circle: { lat: 1e-7, lon: -179.9999999, radius_m: 1.01 } } };
  for (const file of [parcel, household, nightShift, example('drop-off.json'), nearZero]) {
    const encoded = encodePolicy(file, ids);
    assert.equal(encodePolicy(decodePolicy(encoded, ids).file, ids), encoded);
  }
});

test('a policy file reads alike in any encoding', () => {
  const text = JSON.stringify({ what: { resource: 'Haustür', action: '開ける' } }, null, 2).replaceAll('\n', '\r\n');
  for (const file of [text, Buffer.from(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    assert.equal(readPolicy(file).words[0].text, '開ける Haustür');
  }
});

test('a slip in a policy is an error that names it, and never a wider right', () => {
  const slip = { name: 'PolicyError', kind: 'bad-input', message: /did you mean `until`/ };
  assert.throws(() => readPolicy(JSON.stringify(example('slip.json'), null, 2)), {
    ...slip,
    place: { line: 7, column: 5 },
  });
  assert.throws(() => readPolicy(example('slip.json')), { ...slip, place: undefined });
  const circular = { what };
  circular.if = circular;
  const bad = [
    ...[undefined, null, 7, [], '', new Uint8Array([0xff, 0xd8]), ' '.repeat(2 << 20), '['.repeat(100_000), circular],
    ...[{ who: () => 'couriers' }, { who: new Map() }, { who: Promise.resolve() }, { who: { group: undefined } }].map(
      (more) => ({ what, ...more }),
    ),
    ...[{ uses: NaN }, { uses: 1n }, { when: { until: new Date(NaN) } }, { where: { file: 'yard.geojson' } }].map(
      (more) => ({ what, ...more }),
    ),
  ];
  bad.forEach((policy, index) => assert.throws(() => readPolicy(policy), { kind: 'bad-input' }, `case ${index}`));
  assert.throws(() => encodePolicy(parcel), /the group `couriers` has no id/);
});

test('a Date, milliseconds and text are the same time, at any depth of a policy', () => {
  const policy = (spell) => {
    const [from, until] = ['2027-03-01T09:00:00.250Z', '2027-04-01T00:00Z'].map(spell);
    const period = { from, until };
    return {
      what,
      when: { ...period, zone: 'Asia/Tokyo' },
      if: { any: [{ when: { not: period } }, { when: { all: [{ until }] } }] },
    };
  };
  for (const spell of [at, (text) => new Date(text), (text) => runInNewContext(`new Date('${text}')`)]) {
    assert.equal(encodePolicy(policy(spell)), encodePolicy(policy(String)));
    assert.deepEqual(policyWarnings(policy(spell)), policyWarnings(policy(String)));
    const saturday = '2027-03-13T15:00Z';
    assert.equal(checkPolicy(parcel, { at: spell(saturday) }).nextOpening, at('2027-03-15T13:00Z'));
    assert.equal(policyOpenings(parcel, { from: spell(saturday) })[0].from, at('2027-03-15T13:00Z'));
  }
});

test('an invalid Date, NaN, and a negative or fractional time are each bad input that names its place', () => {
  for (const time of [new Date(NaN), new Date(-1), NaN, Infinity, -1, 1.5]) {
    for (const [place, attempt] of Object.entries({
      'facts.at': () => checkPolicy(parcel, { at: time }),
      'options.from': () => policyOpenings(parcel, { from: time }),
      'when.from': () => readPolicy({ what, when: { from: time } }),
      'if.any.0.when.not.until': () => readPolicy({ what, if: { any: [{ when: { not: { until: time } } }] } }),
    })) {
      const start = `\`${place}\` must be a Date or whole milliseconds`;
      assert.throws(attempt, (error) => error instanceof sdk.BadInputError && error.message.startsWith(start));
    }
  }
  assert.throws(() => readPolicy({ what, when: { until: Number.MAX_SAFE_INTEGER } }), /after the year 9999/);
});

test("a `from` among an area's properties is no time", () => {
  const geometry = {
    type: 'Polygon',
    coordinates: [
      [
        [0, 0],
        [0.01, 0],
        [0, 0.01],
        [0, 0],
      ],
    ],
  };
  const geojson = { type: 'Feature', geometry, properties: { when: { from: -1.5 } } };
  assert.equal(readPolicy({ what, where: { geojson } }).expiresAt, null);
});

test('hours from 9:00 to 5:00, GMT and a date alone as the end each draw a warning', () => {
  const policy = { what, when: { zone: 'GMT', between: ['9:00', '5:00'], until: '2027-07-05' } };
  const [zone, hours, until] = policyWarnings(policy);
  assert.match(zone.message, /no daylight saving.*`Europe\/London`/);
  assert.match(hours.message, /lasts 20h.*did you mean \["09:00", "17:00"\]/);
  assert.match(until.message, /last moment is 23:59:59 on 4 July 2027/);
  assert.deepEqual(hours, { key: 'between', message: hours.message });
  assert.deepEqual(checkPolicy(policy).warnings, [zone, hours, until]);
  assert.deepEqual(policyWarnings(JSON.stringify(policy, null, 2))[1], { ...hours, place: { line: 8, column: 16 } });
  assert.deepEqual(policyWarnings(parcel), []);
});

test('comments, trailing commas, named months and quoted numbers read as their plain spelling', () => {
  const typed = `{ // For the courier
    "what": ${JSON.stringify(what)}, /* not "uses": 9 */
    "when": { "from": "1 Mar 2027 09:00", "zone": "Europe/Paris", },
    "where": { "circle": { "lat": "38.9", "lon": "-77", "radius_m": "50" } },
  }`;
  const plain = { what, when: { from: '2027-03-01T08:00Z' }, where: { circle: { lat: 38.9, lon: -77, radius_m: 50 } } };
  assert.equal(encodePolicy(typed), encodePolicy(plain));
  assert.throws(() => readPolicy(typed.replace('Europe/Paris', 'PST')), /did you mean `America\/Los_Angeles`/);
});

test('an argument of the wrong type is named, down to its field', () => {
  const hash = `0x${'11'.repeat(32)}`;
  for (const [attempt, message] of [
    [() => sdk.parseAddress(5), '`address` must be a string'],
    [() => sdk.parseTokoinId(), '`id` must be a string'],
    [() => checkPolicy(parcel, { position: { lat: '38.9', lon: 0 } }), '`facts.position.lat` must be a number'],
    [() => checkPolicy(parcel, { position: { lat: 38.9 } }), '`facts.position`: missing field `lon`'],
    [() => checkPolicy(parcel, { position: 'here' }), '`facts.position` must be an object'],
    [() => checkPolicy(parcel, { memberOf: 'couriers' }), '`facts.memberOf` must be a list'],
    [() => policyOpenings(parcel, { limit: -1 }), /^`options.limit` must be a whole number/],
    [() => encodePolicy(parcel, { couriers: '7' }), /^`groupIds.couriers` must be a whole number/],
    [() => accumulator.add(accumulator.empty(), [accumulator.prime(hash), 7]), '`primes[1]` must be a string'],
    [() => sdk.signDeviceRequest({ owner: ALICE, resources: [] }, '0x11', hash), /^`genesis`: expected 0x/],
    [() => sdk.readEvidence('a file name'), /^`bundle`: expected the bytes/],
  ]) {
    assert.throws(attempt, { kind: 'bad-input', message });
  }
});

test('a check gives each clause its value, and a missing fact opens nothing', () => {
  const facts = {
    at: at('2027-03-15T15:00Z'),
    position: { lat: 38.9, lon: -77.0489, accuracy_m: 5 },
    memberOf: ['couriers'],
  };
  assert.equal(checkPolicy(parcel, facts).allowed, true);
  const saturday = checkPolicy(parcel, { ...facts, at: at('2027-03-13T15:00Z') });
  assert.deepEqual([saturday.allowed, saturday.nextOpening], [false, at('2027-03-15T13:00Z')]);
  assert.deepEqual(
    saturday.clauses.map(({ value }) => value),
    ['true', 'false', 'true'],
  );
  assert.equal(checkPolicy(parcel, { ...facts, position: undefined }).reason, 'the device has no GPS fix');
  assert.throws(() => checkPolicy(parcel, { position: { lat: 120, lon: 40 } }), /did you swap/);
});

test('openings say who can get in when, across a change of the clocks', () => {
  assert.deepEqual(shown(policyOpenings(parcel, { from: at('2027-03-12T15:00Z'), limit: 2 })), [
    ['2027-03-12T15:00', '2027-03-12T22:00'],
    ['2027-03-15T13:00', '2027-03-15T21:00'],
  ]);
  const open = (memberOf) => shown(policyOpenings(household, { from: at('2027-03-29T00:00Z'), limit: 1, memberOf }));
  assert.deepEqual(open(['family']), [['2027-03-29T00:00', null]]);
  assert.deepEqual(open(['cleaners']), [['2027-03-30T08:00', '2027-03-30T11:00']]);
  assert.deepEqual(open([]), []);
  const always = { what, when: { zone: 'UTC', days: 'mon-sun', until: '2090-01-01' } };
  assert.deepEqual(shown(policyOpenings(always, { from: at('2027-03-29T00:00Z') })), [
    ['2027-03-29T00:00', '2090-01-01T00:00'],
  ]);
  const notBob = { what, who: { not: { account: BOB } } };
  assert.deepEqual(
    [ALICE, BOB].map((subject) => policyOpenings(notBob, { subject }).length),
    [1, 0],
  );
});

test('openings hold just the times at which a check allows', () => {
  const [from, facts] = [at('2027-12-01T00:00Z'), { memberOf: ['cleaners'], present: true }];
  for (const policy of [nightShift, household]) {
    const openings = policyOpenings(policy, { from, limit: 8, memberOf: facts.memberOf });
    const edges = openings.flatMap((opening) => [opening.from - 1, opening.from, opening.until - 1, opening.until]);
    const times = Array.from({ length: 200 }, (_, step) => from + step * 5 * 3_600_000);
    for (const time of [...edges, ...times]) {
      const isOpen = openings.some((opening) => opening.from <= time && time < opening.until);
      assert.equal(checkPolicy(policy, { ...facts, at: time }).allowed, isOpen, new Date(time).toISOString());
    }
  }
});

test('a witness fits its member alone, and a removal takes out every copy', () => {
  const [alice, bob] = [ALICE, BOB].map((member) => accumulator.memberPrime(1, member));
  const primes = [alice, bob, bob];
  const group = accumulator.add(accumulator.empty(), primes);
  const witness = accumulator.witness(primes, alice);
  assert.deepEqual(
    [alice, bob].map((prime) => accumulator.hasMember(group, prime, witness)),
    [true, false],
  );
  assert.equal(accumulator.witness([alice], bob), null);
  const removal = accumulator.removal(primes, bob);
  assert.deepEqual([removal.copies, removal.accumulator], [2, accumulator.add(accumulator.empty(), [alice])]);
});

test('addresses, ids, requests and zones that make no sense are bad input', () => {
  assert.equal(sdk.parseAddress(' 15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5 '), ALICE);
  assert.equal(sdk.addressOf(sdk.publicKeyOf(BOB)), BOB);
  const zone = { name: 'hall', x0: 0, y0: 0, x1: 9, y1: 9 };
  for (const [attempt, message] of [
    [() => sdk.parseAddress(ALICE.replace(/.$/, 'Z')), /checksum/],
    [() => sdk.parseAddress('\ud800'), /./],
    [() => sdk.parseTokoinId(`${ALICE}/x`), /a slash and a number/],
    [() => sdk.readDeviceRequest('tokoin-checkpoint-1:0x00'), /tokoin-device-request-1/],
    [() => sdk.readDeviceRequest('tokoin-device-request-1:0x00'), /cut short/],
    [() => sdk.readEvidence('a file name'), /Uint8Array/],
    [() => sdk.zonesSetting([zone, zone]), /two zones/],
    [() => sdk.zonesSetting([{ ...zone, x1: 0 }]), /x0 < x1/],
    [() => sdk.zonesSetting([{ ...zone, name: 'a\n[lock]' }]), /control characters/],
  ]) {
    assert.throws(attempt, { kind: 'bad-input', message });
  }
});
