import type { Connection } from './connection.js';
import { Groups } from './groups.js';
import { Listings } from './listing.js';
import { Publications } from './publishing.js';
import { SealingKeys } from './sealing-keys.js';
import { Submitter } from './submit.js';
import { Tokoins } from './tokoins.js';

/** What a client and its actors share. */
export interface Parts {
  node: Connection;
  groups: Groups;
  listings: Listings;
  tokoins: Tokoins;
  submitter: Submitter;
  sealingKeys: SealingKeys;
  publications: Publications;
}

export function partsOn(node: Connection): Parts {
  const groups = new Groups(node);
  const listings = new Listings(node, groups);
  return {
    node,
    groups,
    listings,
    tokoins: new Tokoins(node, groups, listings),
    submitter: new Submitter(node),
    sealingKeys: new SealingKeys(node),
    publications: new Publications(node),
  };
}
