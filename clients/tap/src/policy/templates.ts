import type { Group, Millis, PolicyFile, Resource } from '@tokoin/sdk';
import { BedDouble, type LucideIcon, Mail, Package, Sparkles } from 'lucide-react';

import { ownZone } from '../ui/words.ts';
import { inDays } from './wall-clock.ts';

export interface Template {
  name: string;
  about: string;
  Icon: LucideIcon;
  /** It goes to whoever first accepts a link. */
  isInvitation?: true;
  /** An empty name must be filled in: no template lets in whoever holds it unless the owner says so. */
  draft: (door: Resource, groups: Group[], now: Millis) => Omit<PolicyFile, 'what'>;
}

export const TEMPLATES: Template[] = [
  {
    name: 'Parcel',
    about: 'One short visit by a courier, who stays by the door.',
    Icon: Package,
    draft: ({ zones }, groups, now) => ({
      who: { group: groups.find(({ name }) => name === 'couriers')?.name ?? '' },
      when: { zone: ownZone(), until: inDays(3, '20:00', ownZone(), now) },
      how: { within: '5m', stay_in: zones[0]?.name },
      uses: 1,
    }),
  },
  {
    name: 'Weekly cleaner',
    about: 'One person, at the same hours each week.',
    Icon: Sparkles,
    draft: () => ({
      who: { account: '' },
      when: { zone: ownZone(), days: ['tue'], between: ['09:00', '12:00'] },
      how: { within: '3h' },
      uses: 52,
    }),
  },
  {
    name: 'Guest',
    about: 'One person, who comes and goes for a few days.',
    Icon: BedDouble,
    draft: (_door, _groups, now) => ({
      who: { account: '' },
      when: { zone: ownZone(), from: inDays(1, '15:00', ownZone(), now), until: inDays(4, '11:00', ownZone(), now) },
      uses: 20,
    }),
  },
  {
    name: 'Invitation',
    about: 'A link for somebody who has no TAP. It can open several doors.',
    Icon: Mail,
    isInvitation: true,
    draft: (_door, _groups, now) => ({ when: { zone: ownZone(), until: inDays(3, '11:00', ownZone(), now) }, uses: 20, transfers: 0 }),
  },
];
