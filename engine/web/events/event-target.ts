import { reportException } from '../../native/events.idl.ts';
import {
  createSlot,
  type Dictionary,
  defineInterface,
  isObject,
  requireArguments,
  toDOMString,
  toOptional,
  wrongType,
} from '../webidl/index.ts';
import type { AbortSignal } from './abort.ts';
import { addAbortAlgorithm, signalSlot, toAbortSignal } from './abort-state.ts';
import { Event, type EventState, eventSlot } from './event.ts';

/** Written as a method so that a listener may declare the subclass of `Event` that it expects. */
export type EventListener = { listen(event: Event): void }['listen'];

export interface EventListenerObject {
  handleEvent(event: Event): void;
}

export interface EventListenerOptions {
  capture?: boolean;
}

export interface AddEventListenerOptions extends EventListenerOptions {
  /** Remove the listener before its first call. */
  once?: boolean;
  /** Ignore the listener's calls to `preventDefault()`. */
  passive?: boolean;
  /** Remove the listener when this aborts. */
  signal?: AbortSignal;
}

/** The type of an attribute such as `onload`. */
export type EventHandler<Type extends Event = Event> = ((event: Type) => unknown) | null;

interface Listener {
  /** Listeners are numbered as they are added, so that a dispatch can tell the ones that came after it began. */
  order: number;
  isOnce: boolean;
  isPassive: boolean;
  leaveSignal: (() => void) | undefined;
}

/** The listeners of one type, by callback. Maps keep their order, and cost the same however many there are. */
interface Listeners {
  capturing: Map<object, Listener> | undefined;
  bubbling: Map<object, Listener> | undefined;
  /** The value of the `on...` attribute, and the callback that stands for it. */
  handler: { value: object; callback: EventListener } | undefined;
}

interface TargetState {
  types: Map<string, Listeners> | undefined;
  onListenersChange: ((type: string) => void) | undefined;
}

type Phase = 'capturing' | 'bubbling';

const slot = createSlot<TargetState>('EventTarget');
let listenerCount = 0;

/** Makes an object that no constructor made into an event target. */
export function createEventTarget<Target extends object>(object: Target): Target {
  return slot.set(object, { types: undefined, onListenersChange: undefined });
}

function listenersOf(state: TargetState, type: string): Listeners {
  state.types ??= new Map();
  let listeners = state.types.get(type);
  if (!listeners) {
    listeners = { capturing: undefined, bubbling: undefined, handler: undefined };
    state.types.set(type, listeners);
  }
  return listeners;
}

function addListener(
  state: TargetState,
  type: string,
  phase: Phase,
  callback: object,
  { once, passive, signal }: AddEventListenerOptions,
): void {
  const listeners = listenersOf(state, type);
  const byCallback = listeners[phase] ?? new Map<object, Listener>();
  listeners[phase] = byCallback;
  if (byCallback.has(callback)) return;
  const leaveSignal = signal && addAbortAlgorithm(signal, () => removeListener(state, type, phase, callback));
  byCallback.set(callback, { order: listenerCount++, isOnce: !!once, isPassive: !!passive, leaveSignal });
  state.onListenersChange?.(type);
}

function removeListener(state: TargetState, type: string, phase: Phase, callback: object): void {
  const listeners = state.types?.get(type);
  const listener = listeners?.[phase]?.get(callback);
  if (!listeners || !listener) return;
  listeners[phase]?.delete(callback);
  if (!listeners.capturing?.size && !listeners.bubbling?.size) state.types?.delete(type);
  listener.leaveSignal?.();
  state.onListenersChange?.(type);
}

function invokeListeners(state: TargetState, phase: Phase, event: Event, eventState: EventState): void {
  const byCallback = state.types?.get(eventState.type)?.[phase];
  if (!byCallback || eventState.isStopped) return;
  const firstLateOrder = listenerCount;
  for (const callback of byCallback.keys()) {
    const listener = byCallback.get(callback) as Listener;
    if (listener.order >= firstLateOrder || eventState.isStoppedImmediately) return;
    if (listener.isOnce) removeListener(state, eventState.type, phase, callback);
    eventState.isInPassiveListener = listener.isPassive;
    try {
      if (typeof callback === 'function') Reflect.apply(callback, eventState.target, [event]);
      else (callback as EventListenerObject).handleEvent(event);
    } catch (error) {
      reportException(error);
    }
    eventState.isInPassiveListener = false;
  }
}

function dispatch(target: EventTarget, state: TargetState, event: Event, eventState: EventState): boolean {
  eventState.isDispatching = true;
  eventState.target = target;
  invokeListeners(state, 'capturing', event, eventState);
  invokeListeners(state, 'bubbling', event, eventState);
  eventState.isDispatching = eventState.isStopped = eventState.isStoppedImmediately = false;
  return !eventState.isCanceled;
}

/** Dispatches a trusted event; a string is the type of a plain one. False if a listener canceled it. */
export function fireEvent(target: EventTarget, eventOrType: Event | string): boolean {
  const state = slot.get(target, 'dispatchEvent');
  if (typeof eventOrType === 'string' && !state.types?.has(eventOrType)) return true;
  const event = typeof eventOrType === 'string' ? new Event(eventOrType) : eventOrType;
  const eventState = eventSlot.get(event, 'type');
  eventState.isTrusted = true;
  return dispatch(target, state, event, eventState);
}

/** Whether there is a listener or a handler for `type`, or for any type when it is left out. */
export function hasListeners(target: EventTarget, type?: string): boolean {
  const { types } = slot.get(target, 'addEventListener');
  return type === undefined ? !!types?.size : !!types?.has(type);
}

/** Has `callback` called each time that the target gains or loses a listener or a handler. One for each target. */
export function watchListeners(target: EventTarget, callback: (type: string) => void): void {
  slot.get(target, 'addEventListener').onListenersChange = callback;
}

function setHandler(state: TargetState, type: string, value: unknown): void {
  const listeners = state.types?.get(type);
  if (listeners?.handler) {
    if (isObject(value)) {
      listeners.handler.value = value;
    } else {
      const { callback } = listeners.handler;
      listeners.handler = undefined;
      removeListener(state, type, 'bubbling', callback);
    }
  } else if (isObject(value)) {
    const handler = {
      value,
      callback(this: EventTarget, event: Event): void {
        if (typeof handler.value !== 'function') return;
        if (Reflect.apply(handler.value, this, [event]) === false) event.preventDefault();
      },
    };
    listenersOf(state, type).handler = handler;
    addListener(state, type, 'bubbling', handler.callback, {});
  }
}

/** Defines an `on...` attribute for each type of event. The class declares them: `declare onload: EventHandler`. */
export function defineEventHandlers(
  prototype: object,
  types: readonly string[],
  afterSet?: (target: EventTarget, type: string) => void,
): void {
  for (const type of types) {
    const name = `on${type}`;
    const attribute = {
      get [name](): unknown {
        return slot.get(this, name).types?.get(type)?.handler?.value ?? null;
      },
      set [name](value: unknown) {
        setHandler(slot.get(this, name), type, value);
        afterSet?.(this as unknown as EventTarget, type);
      },
    };
    Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(attribute));
  }
}

function toListener(value: unknown, place: string): object | undefined {
  if (value === null || value === undefined || isObject(value)) return value ?? undefined;
  throw wrongType(place, 'a function or an object', value);
}

function toPhase(options: unknown): Phase {
  return (isObject(options) ? (options as Dictionary).capture : options) ? 'capturing' : 'bubbling';
}

/** An object that has listeners, and dispatches events to them. @global */
export class EventTarget {
  constructor() {
    createEventTarget(this);
  }

  /** Adds a listener, unless the same callback already listens for that type with the same `capture`. */
  addEventListener(
    type: string,
    callback: EventListener | EventListenerObject | null,
    options: AddEventListenerOptions | boolean = false,
  ): void {
    const state = slot.get(this ?? globalThis, 'addEventListener');
    requireArguments(arguments.length, 2, 'EventTarget.addEventListener()');
    const name = toDOMString(type, 'EventTarget.addEventListener(): type');
    const listener = toListener(callback, 'EventTarget.addEventListener(): callback');
    const phase = toPhase(options);
    const { once, passive, signal: givenSignal }: AddEventListenerOptions = isObject(options) ? options : {};
    const signal = toOptional(givenSignal, toAbortSignal, 'EventTarget.addEventListener(): options.signal');
    if (listener && signalSlot.find(signal)?.reason === undefined) {
      addListener(state, name, phase, listener, { once, passive, signal });
    }
  }

  removeEventListener(
    type: string,
    callback: EventListener | EventListenerObject | null,
    options: EventListenerOptions | boolean = false,
  ): void {
    const state = slot.get(this ?? globalThis, 'removeEventListener');
    requireArguments(arguments.length, 2, 'EventTarget.removeEventListener()');
    const name = toDOMString(type, 'EventTarget.removeEventListener(): type');
    const listener = toListener(callback, 'EventTarget.removeEventListener(): callback');
    const phase = toPhase(options);
    if (listener) removeListener(state, name, phase, listener);
  }

  /** Calls the listeners now, and returns false if one canceled the event. What a listener throws is reported. */
  dispatchEvent(event: Event): boolean {
    const target = this ?? globalThis;
    const state = slot.get(target, 'dispatchEvent');
    const eventState = eventSlot.require(event, 'EventTarget.dispatchEvent(): event');
    if (eventState.isDispatching) {
      const { DOMException } = require('../dom-exception.ts') as typeof import('../dom-exception.ts');
      throw new DOMException('EventTarget.dispatchEvent(): the event is being dispatched', 'InvalidStateError');
    }
    eventState.isTrusted = false;
    return dispatch(target, state, event, eventState);
  }
}
defineInterface(EventTarget);
