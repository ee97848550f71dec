// The life cycle, once for both editions.
//
// A step is [who, what, argument, expected]. With no `expected` it must succeed. A redemption gives
// `presented` or the code of its refusal, a call that fails gives the code of its error, and a device's
// message that is not taken gives `rejected`. `trail` is every recorded event after `created`, and `end`
// is the tokoin's state, holder and uses left.
//
// In a policy, `GROUP` is a group that the carrier manages, with the courier and the relief in it, a
// role is that account, and `SOON` is a time that only the step `wait` reaches.

const COURIERS = { who: { group: 'GROUP' } };
const SOON = { when: { until: 'SOON' } };

const hand = ['owner', 'transfer', 'courier'];
const redeem = ['courier', 'redeem', null, 'presented'];
const claim = ['device', 'claim'];
const succeed = ['device', 'verdict', 'success'];

export const scenarios = [
  {
    name: 'a delivery passes through two hands and spends the tokoin',
    policy: { ...COURIERS, how: { within: '5m', stay_in: 'mud-area' } },
    steps: [['owner', 'transfer', 'seller'], ['seller', 'transfer', 'courier'], redeem, claim, succeed],
    trail: 'transferred transferred presented claimed attested:success spent',
    end: ['spent', 'courier', 0],
  },
  {
    name: 'a spent tokoin can be neither redeemed, passed on, modified nor revoked',
    steps: [
      ...[hand, redeem, claim, succeed],
      ['courier', 'redeem', null, 'Spent'],
      ['seller', 'redeem', null, 'NotHolder'],
      ['courier', 'transfer', 'seller', 'Spent'],
      ['owner', 'modify', { uses: 5 }, 'Spent'],
      ['owner', 'revoke', null, 'Spent'],
    ],
    trail: 'transferred presented claimed attested:success spent refused:Spent',
    end: ['spent', 'courier', 0],
  },
  {
    name: 'each use allows one visit',
    policy: { uses: 2 },
    steps: [
      hand,
      redeem,
      claim,
      succeed,
      ['courier', 'transfer', 'relief'],
      ['relief', 'redeem', null, 'presented'],
      claim,
      succeed,
    ],
    trail: 'transferred presented claimed attested:success transferred presented claimed attested:success spent',
    end: ['spent', 'relief', 0],
  },
  {
    name: 'only the holder transfers and redeems, and only the owner modifies and revokes',
    steps: [
      hand,
      ['owner', 'transfer', 'seller', 'NotHolder'],
      ['seller', 'transfer', 'relief', 'NotHolder'],
      ['owner', 'redeem', null, 'NotHolder'],
      ['courier', 'modify', { uses: 9 }, 'NotOwner'],
      ['courier', 'revoke', null, 'NotOwner'],
      ['courier', 'transfer', 'courier', 'ReceiverIsHolder'],
    ],
    trail: 'transferred',
    end: ['held', 'courier', 1],
  },
  {
    name: "a policy needs one of its owner's resources, with that action and zone, and a time to come",
    steps: [
      ['seller', 'create', {}, 'UnknownResource'],
      ['owner', 'create', { what: { action: 'demolish' } }, 'UnknownAction'],
      ['owner', 'create', { how: { stay_in: 'kitchen' } }, 'UnknownZone'],
      ['owner', 'create', { who: { group: 'nobody made this' } }, 'NoSuchGroup'],
      ['owner', 'modify', { when: { until: '2020-01-01T00:00Z' } }, 'PeriodOver'],
    ],
    trail: '',
    end: ['held', 'owner', 1],
  },
  {
    name: 'a tokoin changes hands no more often than its policy allows',
    policy: { transfers: 1 },
    steps: [
      hand,
      ['courier', 'transfer', 'seller', 'NoTransfersLeft'],
      ['owner', 'modify', { transfers: 1 }],
      ['courier', 'transfer', 'seller'],
    ],
    trail: 'transferred modified transferred',
    end: ['held', 'seller', 1],
  },
  {
    name: 'a tokoin on a visit can be neither passed on nor redeemed again',
    steps: [
      ...[hand, redeem],
      ['courier', 'transfer', 'seller', 'BeingRedeemed'],
      ['courier', 'redeem', null, 'AlreadyRedeeming'],
      claim,
      ['courier', 'transfer', 'seller', 'BeingRedeemed'],
      ['owner', 'modify', { uses: 2 }, 'BeingRedeemed'],
    ],
    trail: 'transferred presented refused:AlreadyRedeeming claimed',
    end: ['in-use', 'courier', 0],
  },
  {
    name: 'a device has one visit at a time',
    steps: [
      hand,
      redeem,
      claim,
      ['owner', 'create', {}],
      ['owner', 'redeem', null, 'DeviceBusy'],
      succeed,
      ['owner', 'redeem', null, 'presented'],
      claim,
    ],
    trail: 'refused:DeviceBusy presented claimed',
    end: ['in-use', 'owner', 0],
  },
  {
    name: 'the owner revokes with no help from the holder',
    steps: [
      hand,
      ['owner', 'revoke'],
      ['courier', 'redeem', null, 'Revoked'],
      ['courier', 'transfer', 'seller', 'Revoked'],
    ],
    trail: 'transferred revoked refused:Revoked',
    end: ['revoked', 'courier', 0],
  },
  {
    name: 'a revocation before the claim wins',
    steps: [hand, redeem, ['owner', 'revoke'], ['device', 'claim', null, 'rejected']],
    trail: 'transferred presented refused:Revoked revoked',
    end: ['revoked', 'courier', 0],
  },
  {
    name: 'a revocation during a visit ends the remaining uses, even if the door never opened',
    policy: { uses: 3 },
    steps: [
      hand,
      redeem,
      claim,
      ['owner', 'revoke'],
      ['owner', 'revoke', null, 'Revoked'],
      ['device', 'verdict', 'not-opened'],
    ],
    trail: 'transferred presented claimed revoked-in-use attested:not-opened revoked',
    end: ['revoked', 'courier', 0],
  },
  {
    name: 'a modification takes back a redemption that is not claimed',
    steps: [hand, redeem, ['owner', 'modify', { uses: 4 }], ['device', 'claim', null, 'rejected']],
    trail: 'transferred presented modified',
    end: ['held', 'courier', 4],
  },
  {
    name: 'a modification gives no spent use back',
    policy: { uses: 2 },
    steps: [
      hand,
      redeem,
      claim,
      succeed,
      ['owner', 'modify', { uses: 1 }, 'NoUsesLeft'],
      ['owner', 'modify', { uses: 3 }],
    ],
    trail: 'transferred presented claimed attested:success modified',
    end: ['held', 'courier', 2],
  },
  {
    name: 'a holder outside the group is refused until the manager adds them',
    policy: COURIERS,
    steps: [
      ['owner', 'transfer', 'seller'],
      ['seller', 'redeem', null, 'NoWitness'],
      ['owner', 'addMember', 'seller', 'NotManager'],
      ['carrier', 'addMember', 'seller'],
      ['seller', 'redeem', null, 'presented'],
      claim,
    ],
    trail: 'transferred refused:NoWitness presented claimed',
    end: ['in-use', 'seller', 0],
  },
  {
    name: 'a removed member is refused, and the others are not',
    policy: COURIERS,
    steps: [
      hand,
      ['carrier', 'removeMember', 'courier'],
      ['courier', 'redeem', null, 'NoWitness'],
      ['courier', 'transfer', 'relief'],
      ['relief', 'redeem', null, 'presented'],
      claim,
    ],
    trail: 'transferred refused:NoWitness transferred presented claimed',
    end: ['in-use', 'relief', 0],
  },
  {
    name: 'a removal between redemption and claim refuses the claim, and spends no use',
    policy: COURIERS,
    steps: [hand, redeem, ['carrier', 'removeMember', 'courier'], claim],
    trail: 'transferred presented refused:BadWitness',
    end: ['held', 'courier', 1],
  },
  {
    name: 'a group that is handed over obeys only its new manager',
    policy: COURIERS,
    steps: [
      hand,
      ['carrier', 'handOverGroup', 'seller'],
      ['carrier', 'removeMember', 'courier', 'NotManager'],
      ['seller', 'removeMember', 'courier'],
      ['courier', 'redeem', null, 'NoWitness'],
    ],
    trail: 'transferred refused:NoWitness',
    end: ['held', 'courier', 1],
  },
  {
    name: 'a policy that names an account refuses any other',
    policy: { who: { account: 'courier' } },
    steps: [['owner', 'redeem', null, 'OtherAccount'], hand, redeem, claim],
    trail: 'refused:OtherAccount transferred presented claimed',
    end: ['in-use', 'courier', 0],
  },
  {
    name: 'one alternative of a policy is enough',
    policy: { who: { any: [{ group: 'GROUP' }, { account: 'owner' }] }, uses: 2 },
    steps: [['owner', 'redeem', null, 'presented'], claim, succeed, hand, redeem, claim],
    trail: 'presented claimed attested:success transferred presented claimed',
    end: ['in-use', 'courier', 0],
  },
  {
    name: "a policy that asks for presence needs the door's code",
    policy: { presence: true },
    steps: [
      hand,
      ['courier', 'redeem', null, 'NoDoorCode'],
      ['courier', 'redeem', { code: '123 456' }, 'presented'],
      claim,
    ],
    trail: 'transferred refused:NoDoorCode presented claimed',
    end: ['in-use', 'courier', 0],
  },
  {
    name: 'a tokoin is refused before its period',
    policy: { when: { from: '2200-01-01T00:00Z' } },
    steps: [hand, ['courier', 'redeem', null, 'TooEarly']],
    trail: 'transferred refused:TooEarly',
    end: ['held', 'courier', 1],
  },
  {
    name: 'a tokoin expires at the end of its period',
    policy: SOON,
    steps: [
      hand,
      ['time', 'wait', 'SOON'],
      ['courier', 'transfer', 'seller', 'Expired'],
      ['owner', 'modify', {}, 'Expired'],
      ['courier', 'redeem', null, 'Expired'],
    ],
    trail: 'transferred expired refused:Expired',
    end: ['expired', 'courier', 0],
  },
  {
    name: 'a tokoin that expires while presented cannot be claimed',
    policy: SOON,
    steps: [hand, redeem, ['time', 'wait', 'SOON'], ['device', 'claim', null, 'rejected']],
    trail: 'transferred presented refused:Expired expired',
    end: ['expired', 'courier', 0],
  },
  {
    name: "a visit outlasts its tokoin's period, and no use comes back after it",
    policy: SOON,
    steps: [hand, redeem, claim, ['time', 'wait', 'SOON'], ['device', 'verdict', 'not-opened']],
    trail: 'transferred presented claimed attested:not-opened expired',
    end: ['expired', 'courier', 0],
  },
  {
    name: 'a tokoin that is not claimed in 30 s goes back to its holder',
    steps: [hand, redeem, ['time', 'wait', 'DEADLINE'], ['device', 'claim', null, 'rejected']],
    trail: 'transferred presented refused:NotClaimed',
    end: ['held', 'courier', 1],
  },
  {
    name: "a device's refusal spends no use",
    steps: [hand, redeem, ['device', 'refuse', 'LockUnavailable'], ['device', 'claim', null, 'rejected']],
    trail: 'transferred presented refused:LockUnavailable',
    end: ['held', 'courier', 1],
  },
  {
    name: 'a door that never opened gives the use back, before the claim or after it',
    steps: [hand, redeem, ['device', 'verdict', 'not-opened'], redeem, claim, ['device', 'verdict', 'not-opened']],
    trail: 'transferred presented attested:not-opened presented claimed attested:not-opened',
    end: ['held', 'courier', 1],
  },
  {
    name: 'an alert cannot be taken back by a milder verdict',
    steps: [
      hand,
      redeem,
      claim,
      ['device', 'alert', 'overtime'],
      ['device', 'alert', 'over-privileged minor'],
      ['device', 'verdict', 'not-opened'],
    ],
    trail:
      'transferred presented claimed alerted:overtime alerted:over-privileged:minor attested:over-privileged:minor spent',
    end: ['spent', 'courier', 0],
  },
  {
    name: 'every verdict is recorded as the device gave it',
    policy: { uses: 5 },
    steps: [
      hand,
      ...['over-privileged major', 'monitoring-lost', 'overtime', 'unconfirmed'].flatMap((verdict) => [
        redeem,
        claim,
        ['device', 'verdict', verdict],
      ]),
    ],
    trail: `transferred ${['over-privileged:major', 'monitoring-lost', 'overtime', 'unconfirmed'].map((verdict) => `presented claimed attested:${verdict}`).join(' ')}`,
    end: ['held', 'courier', 1],
  },
  {
    name: 'a device that has forgotten its claim gives no use back',
    steps: [hand, redeem, claim, ['device', 'forgetfulVerdict', 'not-opened']],
    trail: 'transferred presented claimed attested:monitoring-lost spent',
    end: ['spent', 'courier', 0],
  },
  {
    name: 'a message is taken only in its turn, and once',
    policy: { uses: 2 },
    steps: [
      ...[hand, redeem],
      ['device', 'alert', 'overtime', 'rejected'],
      ['device', 'verdict', 'success', 'rejected'],
      claim,
      ['device', 'claim', null, 'rejected'],
      ['device', 'refuse', 'LockUnavailable', 'rejected'],
      ['device', 'alert', 'overtime'],
      ['device', 'alert', 'overtime', 'rejected'],
      succeed,
      ['device', 'verdict', 'success', 'rejected'],
    ],
    trail: 'transferred presented claimed alerted:overtime attested:overtime',
    end: ['held', 'courier', 1],
  },
  {
    name: 'retiring a device revokes its tokoins',
    steps: [
      hand,
      ['courier', 'retireDevice', null, 'OtherOwner'],
      ['owner', 'retireDevice'],
      ['courier', 'redeem', null, 'Revoked'],
      ['owner', 'create', {}, 'UnknownResource'],
    ],
    trail: 'transferred revoked refused:Revoked',
    end: ['revoked', 'courier', 0],
  },
  {
    name: 'a device that is retired during a visit still gives its verdict',
    edition: 'substrate',
    steps: [hand, redeem, claim, ['owner', 'retireDevice'], ['device', 'verdict', 'success']],
    trail: 'transferred presented claimed revoked-in-use attested:success revoked',
    end: ['revoked', 'courier', 0],
  },
  {
    name: 'a device that is retired during a visit leaves it unattested',
    edition: 'ethereum',
    steps: [hand, redeem, claim, ['owner', 'retireDevice'], ['device', 'verdict', 'success', 'rejected']],
    trail: 'transferred presented claimed unattested revoked',
    end: ['revoked', 'courier', 0],
  },
];
