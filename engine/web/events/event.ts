import { now } from '../../native/events.idl.ts';
import { createSlot, defineInterface, requireArguments, toDictionary, toDOMString } from '../webidl/index.ts';
import type { EventTarget } from './event-target.ts';

export interface EventInit {
  bubbles?: boolean;
  cancelable?: boolean;
  composed?: boolean;
}

export interface EventState {
  type: string;
  bubbles: boolean;
  cancelable: boolean;
  composed: boolean;
  timeStamp: number;
  target: EventTarget | null;
  isTrusted: boolean;
  isDispatching: boolean;
  isCanceled: boolean;
  isStopped: boolean;
  isStoppedImmediately: boolean;
  isInPassiveListener: boolean;
}

export const eventSlot = createSlot<EventState>('Event');

/** Unforgeable, so it stands on each event rather than on the prototype. */
const IS_TRUSTED = {
  ...Object.getOwnPropertyDescriptor(
    {
      get isTrusted(): boolean {
        return eventSlot.get(this, 'isTrusted').isTrusted;
      },
    },
    'isTrusted',
  ),
  configurable: false,
};

function cancel(state: EventState): void {
  if (state.cancelable && !state.isInPassiveListener) state.isCanceled = true;
}

/** Makes an object into an event. On its own it is a fast path around the constructors and their conversions. */
export function initializeEvent<Type extends Event>(
  event: Type,
  type: string,
  bubbles: boolean,
  cancelable: boolean,
  composed: boolean,
): Type {
  eventSlot.set(event, {
    type,
    bubbles,
    cancelable,
    composed,
    timeStamp: now(),
    target: null,
    isTrusted: false,
    isDispatching: false,
    isCanceled: false,
    isStopped: false,
    isStoppedImmediately: false,
    isInPassiveListener: false,
  });
  return Object.defineProperty(event, 'isTrusted', IS_TRUSTED);
}

/** The shared part of the legacy `init...Event()` methods. False, having done nothing, during a dispatch. */
export function reinitializeEvent(
  event: Event,
  member: string,
  type: unknown,
  bubbles: unknown,
  cancelable: unknown,
): boolean {
  const state = eventSlot.get(event, member);
  const newType = toDOMString(type, `Event.${member}(): type`);
  if (state.isDispatching) return false;
  state.type = newType;
  state.bubbles = !!bubbles;
  state.cancelable = !!cancelable;
  state.target = null;
  state.isTrusted = state.isCanceled = state.isStopped = state.isStoppedImmediately = false;
  return true;
}

/** Something that happened, as the listeners of an `EventTarget` receive it. @global */
export class Event {
  declare static readonly NONE: 0;
  declare static readonly CAPTURING_PHASE: 1;
  declare static readonly AT_TARGET: 2;
  declare static readonly BUBBLING_PHASE: 3;
  declare readonly NONE: 0;
  declare readonly CAPTURING_PHASE: 1;
  declare readonly AT_TARGET: 2;
  declare readonly BUBBLING_PHASE: 3;

  /** True when the runtime dispatched the event, false when a script did. */
  declare readonly isTrusted: boolean;

  constructor(type: string, eventInitDict: EventInit | undefined = undefined) {
    requireArguments(arguments.length, 1, 'Event()');
    const name = toDOMString(type, 'Event(): type');
    const init = toDictionary(eventInitDict, 'Event(): eventInitDict');
    initializeEvent(this, name, !!init.bubbles, !!init.cancelable, !!init.composed);
  }

  get type(): string {
    return eventSlot.get(this, 'type').type;
  }

  get target(): EventTarget | null {
    return eventSlot.get(this, 'target').target;
  }

  /** A legacy name for `target`. */
  get srcElement(): EventTarget | null {
    return eventSlot.get(this, 'srcElement').target;
  }

  /** The target while its listeners run, and null otherwise. */
  get currentTarget(): EventTarget | null {
    const state = eventSlot.get(this, 'currentTarget');
    return state.isDispatching ? state.target : null;
  }

  composedPath(): EventTarget[] {
    const state = eventSlot.get(this, 'composedPath');
    return state.isDispatching && state.target ? [state.target] : [];
  }

  get eventPhase(): number {
    return eventSlot.get(this, 'eventPhase').isDispatching ? Event.AT_TARGET : Event.NONE;
  }

  stopPropagation(): void {
    eventSlot.get(this, 'stopPropagation').isStopped = true;
  }

  /** A legacy form of `stopPropagation()`. */
  get cancelBubble(): boolean {
    return eventSlot.get(this, 'cancelBubble').isStopped;
  }

  set cancelBubble(value: boolean) {
    eventSlot.get(this, 'cancelBubble').isStopped ||= !!value;
  }

  /** Keeps the remaining listeners from being called. */
  stopImmediatePropagation(): void {
    const state = eventSlot.get(this, 'stopImmediatePropagation');
    state.isStopped = state.isStoppedImmediately = true;
  }

  get bubbles(): boolean {
    return eventSlot.get(this, 'bubbles').bubbles;
  }

  get cancelable(): boolean {
    return eventSlot.get(this, 'cancelable').cancelable;
  }

  /** A legacy form of `preventDefault()`: false once the event is canceled. */
  get returnValue(): boolean {
    return !eventSlot.get(this, 'returnValue').isCanceled;
  }

  set returnValue(value: boolean) {
    const state = eventSlot.get(this, 'returnValue');
    if (!value) cancel(state);
  }

  /** Cancels the event, if it is cancelable and the listener is not passive. */
  preventDefault(): void {
    cancel(eventSlot.get(this, 'preventDefault'));
  }

  get defaultPrevented(): boolean {
    return eventSlot.get(this, 'defaultPrevented').isCanceled;
  }

  get composed(): boolean {
    return eventSlot.get(this, 'composed').composed;
  }

  /** When the event was made, on the clock of `performance.now()`. */
  get timeStamp(): number {
    return eventSlot.get(this, 'timeStamp').timeStamp;
  }

  /** A legacy way to set what the constructor sets. */
  initEvent(type: string, bubbles = false, cancelable = false): void {
    requireArguments(arguments.length, 1, 'Event.initEvent()');
    reinitializeEvent(this, 'initEvent', type, bubbles, cancelable);
  }
}
defineInterface(Event, { constants: { NONE: 0, CAPTURING_PHASE: 1, AT_TARGET: 2, BUBBLING_PHASE: 3 } });

export interface CustomEventInit<Detail = unknown> extends EventInit {
  detail?: Detail;
}

const customSlot = createSlot<{ detail: unknown }>('CustomEvent');

/** An event that carries a value of your own. @global */
export class CustomEvent<Detail = unknown> extends Event {
  constructor(type: string, eventInitDict: CustomEventInit<Detail> | undefined = undefined) {
    requireArguments(arguments.length, 1, 'CustomEvent()');
    super(type, eventInitDict);
    customSlot.set(this, { detail: eventInitDict?.detail ?? null });
  }

  get detail(): Detail {
    return customSlot.get(this, 'detail').detail as Detail;
  }

  /** A legacy way to set what the constructor sets. */
  initCustomEvent(type: string, bubbles = false, cancelable = false, detail: Detail | null = null): void {
    const state = customSlot.get(this, 'initCustomEvent');
    requireArguments(arguments.length, 1, 'CustomEvent.initCustomEvent()');
    if (reinitializeEvent(this, 'initCustomEvent', type, bubbles, cancelable)) state.detail = detail;
  }
}
defineInterface(CustomEvent);
