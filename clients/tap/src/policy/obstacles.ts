import { checkPolicy, type Fix, type Group, type Policy, type Resource } from '@tokoin/sdk';

import { counted, doorName, isolated } from '../ui/words.ts';
import { fencesOf } from './clauses.ts';

/** What the chain holds, against which a policy is judged. */
export interface Surroundings {
  doors: Resource[];
  groups: Group[];
  /** Where the door's GPS put it at its last visit. */
  fix?: Fix;
  /** The visits that the tokoin has had. */
  spent: number;
}

/** Why a well-formed policy would be refused by the chain or by its door, if it would. */
export function obstacleTo({ resource, action, stayIn, groups: named, uses, file }: Policy, { doors, groups, fix, spent }: Surroundings): string | undefined {
  const [door, name] = [doors.find((each) => each.name === resource), isolated(doorName(resource))];
  const unknown = named.find((wanted) => !groups.some((group) => group.name === wanted));
  if (!door) return `you have no door named ${name}: choose one under “Door”`;
  if (!door.actions.includes(action)) return `${name} has no action “${isolated(action)}”: choose one under “Action”`;
  if (stayIn !== null && !door.zones.some((zone) => zone.name === stayIn)) return `${name} has no zone “${isolated(stayIn)}”: choose again under “Must stay in”`;
  if (unknown !== undefined) return `there is no group named “${isolated(unknown)}”`;
  const empty = groups.find((group) => group.name === file.who?.group && group.size === 0);
  if (empty) return `the group “${isolated(empty.name)}” has no members yet`;
  if (uses <= spent) return `“Visits” must be more than the ${counted(spent, 'visit')} already made`;
  const position = fix && { lat: fix.lat, lon: fix.lon, accuracy_m: fix.accuracy_m };
  if (position && file.where && !checkPolicy({ what: file.what, where: file.where }, { position }).allowed) {
    return `at its last visit, the GPS of ${name} did not put it safely inside this fence`;
  }
  return undefined;
}

/** What a policy needs of its door or of a contract, and only a visit will show. */
export function doubtsOf({ file }: Policy, { fix }: Surroundings): string[] {
  return [
    !fix && fencesOf(file).length > 0 && 'only if the fence fits: the door has not reported where it is yet',
    file.how?.steps?.some((step) => 'await' in step && step.await.startsWith('door-')) && 'only if the door has a sensor that shows whether it is open',
    JSON.stringify(file.if ?? {}).includes('"contract":') && 'only if there is a contract at that address, and it agrees',
  ].filter((doubt) => typeof doubt === 'string');
}
