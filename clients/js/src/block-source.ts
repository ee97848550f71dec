import type { Connection } from './connection.js';
import { pause } from './waiting.js';
import type { Source } from './watching.js';

/** Blocks may be milliseconds apart, and a phone need not ask about each. */
const REST_MS = 50;

/** A source that runs `news` now and after each final block, until the client disconnects. */
export function afterEachBlock<T>(node: Connection, news: () => AsyncIterable<T>): Source<T> {
  let height = node.height;
  return {
    news() {
      height = node.height;
      return news();
    },
    rest: (signal) => Promise.all([node.blockAfter(height), pause(REST_MS, signal)]),
    closed: node.closed,
  };
}
