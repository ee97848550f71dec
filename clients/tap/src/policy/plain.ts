/** A policy in a householder's words. */
import type { Address, If, Logic, Policy, PolicyStep, When, Where, Who } from '@tokoin/sdk';

import { capital, combined, counted, durationText, isolated, type Operator, ownZone, timeText, zoneText } from '../ui/words.ts';
import { DAYS, daysOf, isWeekly } from './clauses.ts';
import { isUnread } from './sealed.ts';

type NameOf = (address: Address) => string;

/** One condition, or several under an operator. */
export type Outline = string | { operator: Operator; operands: Outline[] };

export interface Part {
  key: Policy['words'][number]['key'];
  text: string;
  /** For a part that combines conditions. */
  outline?: Outline;
}

const EVENTS = { 'door-opened': 'the door is opened', 'door-closed': 'the door is shut', entered: 'they come in', left: 'they leave' };

const UNITS = { h: 'hour', m: 'minute', s: 'second' };

const listed = new Intl.ListFormat('en');

function outlineOf<T extends Logic<T>>(clause: T, simple: (clause: T) => Outline): Outline {
  const operator = (['all', 'any', 'not'] as const).find((each) => clause[each]);
  return operator ? { operator, operands: ([clause[operator]].flat() as T[]).map((each) => outlineOf(each, simple)) } : simple(clause);
}

const textOf = (outline: Outline): string => (typeof outline === 'string' ? outline : combined(outline.operator, outline.operands.map(textOf)));

const person = ({ group, account = '' }: Who, nameOf: NameOf): string => (group === undefined ? isolated(nameOf(account)) : `anyone in the group ${isolated(group)}`);

function weekly(clause: When): string {
  const days = daysOf(clause);
  const named = days.length === 7 ? 'every day' : days.join() === 'mon,tue,wed,thu,fri' ? 'weekdays' : listed.format(days.map((day) => `${DAYS[day]}s`));
  if (!clause.between) return `${named}, all day`;
  const [start, end] = clause.between;
  return `${named}, ${start} to ${end}${end < start ? ' the next day' : ''}`;
}

function time(clause: When): string {
  const zone = clause.zone ?? ownZone();
  const ends = (['from', 'until'] as const).flatMap((end) => (clause[end] ? `${end} ${timeText(Date.parse(clause[end]), zone)}` : []));
  return [isWeekly(clause) && weekly(clause), ends.join(' '), zoneText(zone)].filter(Boolean).join(', ');
}

const place = ({ circle }: Where): string =>
  `the door is ${circle ? `within ${circle.radius_m.toLocaleString()} m of ${circle.lat}, ${circle.lon}` : 'inside the drawn fence'}`;

function condition({ who, when, where, contract }: If, nameOf: NameOf): Outline {
  const operands = [
    who && outlineOf(who, (each) => `the visitor is ${person(each, nameOf)}`),
    when && outlineOf(when, time),
    where && outlineOf(where, place),
    contract && `the contract ${isolated(nameOf(contract))} agrees`,
  ].filter((operand) => operand !== undefined);
  return operands.length === 1 && operands[0] ? operands[0] : { operator: 'all', operands };
}

function stepText(step: PolicyStep): string {
  if ('do' in step) return `the door ${step.do}s`;
  const within = step.within?.replace(/(\d+)([hms]) ?/g, (_, count: string, unit: keyof typeof UNITS) => ` ${counted(Number(count), UNITS[unit])}`);
  return EVENTS[step.await] + (within ? ` within${within}` : '');
}

/** Takes a checked policy, whose `file` is in the one spelling that the SDK writes. */
export function plainParts(policy: Policy, uses: number | undefined, nameOf: NameOf): Part[] {
  const { file, visitMs, stayIn, asksPresence, transfers } = policy;
  const part = (key: Part['key'], outline: Outline | false | undefined): Part[] =>
    outline ? [{ key, text: capital(textOf(outline)), outline: typeof outline === 'string' ? undefined : outline }] : [];
  const { who, when, where, how } = file;
  // "Whoever holds it, at any time" would be untrue beside further conditions.
  const unlimited = (text: string) => !file.if && text;
  const limit = `up to ${durationText(visitMs)} a visit${stayIn === null ? '' : `, staying in the zone ${isolated(stayIn)}`}`;
  const conditions = isUnread(policy) ? part('sealed', 'its times and places are sealed, and this key cannot read them') : [
    ...part('who', !who ? unlimited('whoever holds it') : who.account ? `only ${person(who, nameOf)}` : outlineOf(who, (each) => person(each, nameOf))),
    ...part('when', when ? outlineOf(when, time) : unlimited('at any time')),
    ...part('where', where && outlineOf(where, place)),
    ...part('if', file.if && outlineOf(file.if, (each) => condition(each, nameOf))),
  ];
  return [
    ...conditions,
    ...part('presence', asksPresence && 'needs the code that the door shows'),
    ...part('how', limit),
    ...part('how', how?.steps?.map(stepText).join(', then ')),
    ...part('uses', uses !== undefined && counted(uses, 'visit')),
    ...part('transfers', transfers !== null && (transfers === 0 ? 'cannot be passed on' : `can be passed on ${counted(transfers, 'more time')}`)),
  ];
}
