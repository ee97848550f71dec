/** The reader's messages say what to type in a file. These say what to pick in the form. */
const REWORDINGS: [RegExp, string][] = [
  // A picker has one spelling for each time.
  [/ If not, write .*/, ''],
  [/\["([\d:]+)", "([\d:]+)"\]/, '$1 to $2'],
  [/^`until` [^,]*, so (.*): write .*/, '$1: to include it, end at midnight on the day after'],
  [/for whole days, leave `between` out/, 'choose another closing time'],
  [/^.* is ``: expected a time of day.*/, 'give an opening and a closing time'],
  [/^`(from|until)` is ``.*/, 'finish the date and time in `$1`'],
  [/^.*`(from|until)` is .*(the zone's clocks (?:skip this time|show this time twice)).*/, '$2: choose another for `$1`'],
  [/`from`/, '“From”'],
  [/`until`/, '“Until”'],
  [/`/g, ''],
];

export const forForm = (message: string): string => REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
