/** The person whom a user means by what they typed, pasted or scanned. */
import { type Address, parseAddress } from '@tokoin/sdk';

import { attempt, FieldError } from './action.ts';
import { type Contacts, useContacts } from './contacts.ts';

const isSameName = (one: string, other: string) => one.localeCompare(other, undefined, { sensitivity: 'base' }) === 0;

/** Takes a contact's name, or any text with one address in it, such as a link or a Substrate wallet's QR code. */
export function addressIn(text: string, contacts: Contacts): Address {
  // Find addresses first, so that no contact's name can stand in for one.
  const words = text.match(/(?<![\da-z])[1-9a-z][\da-z]{39,}/gi) ?? [];
  const [found, ...more] = new Set(words.flatMap((word) => attempt(() => parseAddress(word)).value ?? []));
  if (/#\/(tokoin|modify|evidence)\//.test(text)) throw new Error('that link is to a tokoin: ask the person for the link under their Account');
  if (/#\/invit/.test(text)) throw new Error('that link is an invitation: ask the person for the link under their Account');
  if (more.length > 0) throw new Error('there are several addresses here: keep only one');
  if (found) return found;
  const [named, namesake] = Object.keys(contacts).filter((address) => isSameName(contacts[address] ?? '', text.trim()));
  if (namesake) throw new Error('several contacts have that name: choose one below');
  if (named) return named;
  if (words.length > 0) throw new Error('that address has a wrong or missing character: copy it again');
  throw new Error(text.trim() === '' ? "give the person's address, link or name" : 'that is no address, and none of your contacts: ask the person for their link');
}

/** Its error belongs beside the field with that label. */
export function useAddressIn(): (text: string, field: string) => Address {
  const contacts = useContacts();
  return (text, field) => FieldError.at(field, () => addressIn(text, contacts));
}
