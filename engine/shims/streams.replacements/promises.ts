import { queueJob } from '../../native/jobs.idl.ts';

export type Callback = (value?: unknown) => unknown;

const { apply } = Reflect;
const { call } = Function.prototype;
const bind = call.bind(Function.prototype.bind);

export const IntrinsicPromise: PromiseConstructor = Promise;
export const promiseResolve: (value?: unknown) => Promise<unknown> = Promise.resolve.bind(Promise);
export const promiseReject: (error: unknown) => Promise<unknown> = Promise.reject.bind(Promise);
export const promiseThen: (promise: unknown, onFulfilled?: Callback, onRejected?: Callback) => Promise<unknown> =
  call.bind(Promise.prototype.then);

/** What every callback that returns nothing gives. The package only reacts to it, and never hands it to a script. */
export const FULFILLED: Promise<unknown> = promiseResolve();

/** Calls a source's, sink's or transformer's method, for a promise of its outcome. @replaces b */
export function promiseCall(method: Callback, target: unknown, args: unknown[]): Promise<unknown> {
  try {
    const result = apply(method, target, args);
    return result === undefined ? FULFILLED : newPromiseOf(result);
  } catch (error) {
    return promiseReject(error);
  }
}

/** The same for a source's `pull`, without a list of arguments for each call. @replaces ei */
export function convertPull(pull: unknown, source: unknown, context: string): Callback {
  if (typeof pull !== 'function') throw new TypeError(`${context} is not a function.`);
  const callPull: Callback = bind(call, pull, source);
  return (controller) => {
    try {
      const result = callPull(controller);
      return result === undefined ? FULFILLED : newPromiseOf(result);
    } catch (error) {
      return promiseReject(error);
    }
  };
}

/** The functions that settle the promise which was last made with `keepResolvers`. That saves a closure for each. */
export const resolvers: Record<'resolve' | 'reject', Callback | undefined> = { resolve: undefined, reject: undefined };

export function keepResolvers(resolve: Callback, reject: Callback): void {
  resolvers.resolve = resolve;
  resolvers.reject = reject;
}

/** Unlike `Promise.resolve()`, this wraps a promise too, as Web IDL does. */
function newPromiseOf(value: unknown): Promise<unknown> {
  const promise = new IntrinsicPromise(keepResolvers);
  const resolve = resolvers.resolve as Callback;
  resolvers.resolve = resolvers.reject = undefined;
  resolve(value);
  return promise;
}

/** `then()`, for a caller that needs no promise back. @replaces m */
export function uponPromise(promise: Promise<unknown>, onFulfilled: Callback | undefined, onRejected: Callback): void {
  if (promise === FULFILLED && onFulfilled) queueJob(onFulfilled);
  else promiseThen(promise, onFulfilled, onRejected);
}
