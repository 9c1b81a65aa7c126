import { cancel, start } from '../native/timers.idl.ts';

const { apply } = Reflect;
// biome-ignore lint/security/noGlobalEval: the standard runs a string handler as global code
const evaluateGlobally = eval;

function schedule(name: string, handler: unknown, timeout: unknown, args: unknown[], repeats: boolean): number {
  if (handler === undefined) throw new TypeError(`${name}(): the handler must be a function, got undefined`);
  const source = typeof handler === 'function' ? '' : `${handler}`;
  const tick = (): void => {
    if (typeof handler === 'function') apply(handler, globalThis, args);
    else evaluateGlobally(source);
  };
  const delay = (timeout as number) | 0;
  return start(tick, Math.max(delay, 0), repeats, true);
}

/**
 * Calls `handler` with `args` once, after at least `timeout` milliseconds, and returns an id for `clearTimeout`.
 * @global
 */
export function setTimeout<Args extends unknown[]>(
  handler: ((...args: Args) => unknown) | string,
  timeout: number = 0,
  ...args: Args
): number {
  return schedule('setTimeout', handler, timeout, args, false);
}

/**
 * Calls `handler` with `args` every `timeout` milliseconds, and returns an id for `clearInterval`.
 * @global
 */
export function setInterval<Args extends unknown[]>(
  handler: ((...args: Args) => unknown) | string,
  timeout: number = 0,
  ...args: Args
): number {
  return schedule('setInterval', handler, timeout, args, true);
}

/**
 * Cancels a timer. An unknown id does nothing.
 * @global
 */
export function clearTimeout(id: number | undefined = 0): void {
  cancel(id | 0);
}

/**
 * Cancels a timer. An unknown id does nothing.
 * @global
 */
export function clearInterval(id: number | undefined = 0): void {
  cancel(id | 0);
}
