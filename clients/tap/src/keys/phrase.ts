/** Backup phrases, as people write and type them. */
import { mnemonicGenerate, mnemonicValidate } from '@polkadot/util-crypto';
import WORDS from '@polkadot/util-crypto/mnemonic/wordlists/en';

import { counted, isolated } from '../ui/words.ts';

const LENGTHS = [12, 15, 18, 21, 24];
/** No two words of the list share their first four letters. */
const TELLING_LETTERS = 4;

export const newPhrase = (): string => mnemonicGenerate(12);

/** Numbers, commas and line breaks between the words do no harm. */
export function readPhrase(text: string): string {
  const words = text.normalize('NFKC').toLowerCase().split(/[\s,;]+/).map((word) => word.replace(/^\d+[.):]?|\.$/g, '')).filter(Boolean);
  for (const [index, word] of words.entries()) {
    if (WORDS.includes(word)) continue;
    const meant = word.length >= TELLING_LETTERS && WORDS.find((each) => each.startsWith(word.slice(0, TELLING_LETTERS)));
    throw new Error(`word ${index + 1}, “${isolated(word)}”, is in no backup phrase: ${meant ? `did you mean “${meant}”?` : 'check its spelling'}`);
  }
  if (!LENGTHS.includes(words.length)) throw new Error(`that is not a backup phrase: it has ${counted(words.length, 'word')}, and TAP's have 12`);
  if (!mnemonicValidate(words.join(' '))) throw new Error('that is not a backup phrase: each word is spelt right, so one is the wrong word or in the wrong place');
  return words.join(' ');
}
