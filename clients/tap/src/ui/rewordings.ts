/** The SDK's sentences are for programmers. These say the same to a householder, in this order. */
const REWORDINGS: [RegExp, string][] = [
  [/the pattern was \w+, and is \w+/, "the camera's picture of the empty room is another"],
  [/1 to (\d+) bytes of text with no control characters and/, 'one line of up to $1 plain letters, or fewer of other kinds, with'],
  [/the lock never confirmed the unlock; the use is spent(; the lock did not confirm the unlock, and)?/, 'the lock did not say that it opened, but the visit counts$1'],
  [/; the lock did not confirm the unlock, and nobody/, '. Nobody'],
  [/the use is not spent/, 'the visit does not count'],
  [/the device did not claim the tokoin in time, or had no room to record the visit/, 'the door did not answer: its controller may be off, offline or out of storage'],
  [/the device has no working sensor for an event that the policy's steps await/, 'the rules need a sensor that this door lacks, or that does not work'],
  [/the signing account is not enrolled, or is suspended/, 'a member of the consortium must enrol you first'],
  [/the subject is not shown to be a member of the group/, 'only members of its group can come in'],
  [/the policy allows no more uses than are already spent/, '“Visits” must be more than those already made'],
  [/(\d+) uses in all/, '$1 visits in all'],
  [/the device is outside the policy's area/, "the door is outside the tokoin's fence"],
  [/(`[^`]*`) has published no sealing key.*?, or update it/, 'the controller of $1 has never run, or is too old for sealed tokoins. Start or update it, and try again'],
  [/the sealed terms do not allow it/, 'its sealed rules do not let the visitor in here and now'],
  [/the door cannot open the sealed terms; the owner must share them again/, 'the door cannot read its sealed rules yet. The visit does not count. Try again once its owner or holder has shared them'],
  [/the tokoin is expired/, 'the tokoin has expired'],
  [/cannot reach a node at wss?:\S+(, wss?:\S+)*:/, 'TAP cannot reach the chain:'],
  [/\bthe subject\b/g, 'the visitor'],
];

export const reworded = (text: string): string => REWORDINGS.reduce((said, [pattern, words]) => said.replace(pattern, words), text);
