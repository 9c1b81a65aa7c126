/** What web-streams-polyfill would read from the global object, where scripts may have replaced it. */

const settled: Promise<void> = Promise.resolve();
const { then } = Promise.prototype;

export function queueMicrotask(callback: () => void): void {
  Reflect.apply(then, settled, [callback]);
}

/** Called with `new`. A function, so that only writable streams load the events. */
export function AbortController(): object {
  const events = require('../web/events/index.ts') as typeof import('../web/events/index.ts');
  return new events.AbortController();
}
