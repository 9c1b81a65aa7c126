/** What web-streams-polyfill would read from the global object, where scripts may have replaced it. */

export { queueJob as queueMicrotask } from '../native/jobs.idl.ts';

/** Called with `new`. A function, so that only writable streams load the events. */
export function AbortController(): object {
  const events = require('../web/events/index.ts') as typeof import('../web/events/index.ts');
  return new events.AbortController();
}
