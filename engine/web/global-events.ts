/** The global object as an event target, where uncaught errors and unhandled rejections are fired. */
import { reportException, setErrorHook } from '../native/events.idl.ts';
import type { ErrorEvent, PromiseRejectionEvent } from './event-types.ts';
import {
  type AddEventListenerOptions,
  createEventTarget,
  type Event,
  type EventListener,
  type EventListenerObject,
  type EventListenerOptions,
  EventTarget,
  fireEvent,
  hasListeners,
} from './events/index.ts';
import { requireArguments } from './webidl/index.ts';

export interface GlobalEventMap {
  error: ErrorEvent;
  unhandledrejection: PromiseRejectionEvent;
}

export type GlobalEventListener<Type extends string> =
  | (Type extends keyof GlobalEventMap ? (event: GlobalEventMap[Type]) => void : EventListener)
  | EventListenerObject
  | null;

const target = globalThis as unknown as EventTarget;
const methods = EventTarget.prototype;

function describe(error: unknown): string {
  try {
    return `Uncaught ${String(error)}`;
  } catch {
    return 'Uncaught exception';
  }
}

/** True when a listener canceled the event, and so dealt with the error. */
function fireErrorEvent(
  error: unknown,
  promise: Promise<unknown> | undefined,
  filename: string,
  lineno: number,
  colno: number,
): boolean {
  const type = promise ? 'unhandledrejection' : 'error';
  if (!hasListeners(target, type)) return false;
  const types = require('./event-types.ts') as typeof import('./event-types.ts');
  const event = promise
    ? new types.PromiseRejectionEvent(type, { cancelable: true, promise, reason: error })
    : new types.ErrorEvent(type, { cancelable: true, error, filename, lineno, colno, message: describe(error) });
  return !fireEvent(target, event);
}

createEventTarget(target);
setErrorHook(fireErrorEvent);

/**
 * Listens on the global object. A listener for `error` or `unhandledrejection` that calls `preventDefault()` keeps
 * the error from reaching the host.
 * @global
 */
export const addEventListener: <Type extends string>(
  type: Type,
  callback: GlobalEventListener<Type>,
  options?: AddEventListenerOptions | boolean,
) => void = methods.addEventListener;

/** Removes a listener from the global object. @global */
export const removeEventListener: <Type extends string>(
  type: Type,
  callback: GlobalEventListener<Type>,
  options?: EventListenerOptions | boolean,
) => void = methods.removeEventListener;

/** Dispatches an event on the global object, and returns false if a listener canceled it. @global */
export const dispatchEvent: (event: Event) => boolean = methods.dispatchEvent;

/** Treats `error` as an uncaught error, without ending the code that is running. @global */
export function reportError(error: unknown): void {
  requireArguments(arguments.length, 1, 'reportError()');
  reportException(error);
}
