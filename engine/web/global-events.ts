/** The global object as an event target, where uncaught errors and unhandled rejections are fired. */
import { reportException, setErrorHook } from '../native/events.idl.ts';
import type { ErrorEvent, PromiseRejectionEvent } from './event-types.ts';
import {
  type AddEventListenerOptions,
  createEventTarget,
  defineEventHandlers,
  type Event,
  type EventHandler,
  type EventListener,
  type EventListenerObject,
  type EventListenerOptions,
  EventTarget,
  fireEvent,
  hasListeners,
} from './events/index.ts';
import { implementsInterface, isObject, requireArguments } from './webidl/index.ts';

export interface GlobalEventMap {
  error: ErrorEvent;
  unhandledrejection: PromiseRejectionEvent;
}

export type GlobalEventListener<Type extends string> =
  | (Type extends keyof GlobalEventMap ? (event: GlobalEventMap[Type]) => void : EventListener)
  | EventListenerObject
  | null;

export type OnErrorEventHandler =
  ((message: string, filename: string, lineno: number, colno: number, error: unknown) => unknown) | null;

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

const attributes = {};
let errorHandler: object | null = null;

/** `onerror` is unlike other handlers: it gets the event's parts, and cancels the event by returning true. */
function callErrorHandler(event: ErrorEvent): unknown {
  if (typeof errorHandler !== 'function') return undefined;
  if (!implementsInterface(event, 'ErrorEvent')) return Reflect.apply(errorHandler, target, [event]);
  const parts = [event.message, event.filename, event.lineno, event.colno, event.error];
  return Reflect.apply(errorHandler, target, parts) !== true;
}

/** The getter and the setter of the global handlers below, whose exports serve only the typings. */
export function accessHandler(name: string, ...newValue: [] | [unknown]): unknown {
  const [value] = newValue;
  if (newValue.length === 0) return name === 'onerror' ? errorHandler : Reflect.get(attributes, name, target);
  if (name !== 'onerror') return Reflect.set(attributes, name, value, target);
  errorHandler = isObject(value) ? value : null;
  return Reflect.set(attributes, name, errorHandler && callErrorHandler, target);
}

/** Sees each uncaught error, and keeps it from reaching the host by returning true. @global */
export const onerror: OnErrorEventHandler = null;

/** Sees each unhandled rejection, and keeps it from reaching the host with `preventDefault()`. @global */
export const onunhandledrejection: EventHandler<PromiseRejectionEvent> = null;

defineEventHandlers(attributes, ['error', 'unhandledrejection']);
// It is one already if an earlier attempt to load this unit ran out of memory or time.
if (!implementsInterface(target, 'EventTarget')) createEventTarget(target);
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
