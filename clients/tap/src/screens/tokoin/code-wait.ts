/** How long a door refuses every code after too many wrong ones. The chain records only refusals, so this replays the door's count. */
import type { Entry, Millis } from '@tokoin/sdk';

const FIRST_PAUSED = 3;
const FIRST_PAUSE_MS = 30_000;
const MAX_DOUBLINGS = 3;
const MEMORY_MS = 15 * 60_000;

export interface CodeWait {
  /** From the trail's last wrong code. A door that has restarted has forgotten it. */
  ms: Millis;
  /** Whether that code came during the wait, and so may have been right. */
  wasIgnored: boolean;
}

export function codeWaitAfter(trail: Entry[]): CodeWait | undefined {
  let [wrong, counted, until] = [0, -Infinity, 0];
  let wait: CodeWait | undefined;
  for (const entry of trail) {
    if (entry.event === 'claimed') wrong = until = 0;
    if (entry.event !== 'refused' || entry.code !== 'WrongDoorCode') continue;
    const wasIgnored = entry.time < until;
    if (!wasIgnored) {
      [wrong, counted] = [entry.time - counted < MEMORY_MS ? wrong + 1 : 1, entry.time];
      until = wrong < FIRST_PAUSED ? 0 : counted + FIRST_PAUSE_MS * 2 ** Math.min(wrong - FIRST_PAUSED, MAX_DOUBLINGS);
    }
    wait = until > entry.time ? { ms: until - entry.time, wasIgnored } : undefined;
  }
  return wait;
}
