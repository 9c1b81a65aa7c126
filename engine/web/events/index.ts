/** The DOM's events and abort signals, which need each other. */
export {
  AbortController,
  AbortSignal,
  addAbortAlgorithm,
  createAbortSignal,
  createDependentSignal,
  signalAbort,
  toAbortSignal,
} from './abort.ts';
export { type AbortFollower, followSignal, type SignalState, unfollowSignal } from './abort-state.ts';
export {
  CustomEvent,
  type CustomEventInit,
  Event,
  type EventInit,
  initializeEvent,
  reinitializeEvent,
} from './event.ts';
export {
  type AddEventListenerOptions,
  createEventTarget,
  defineEventHandlers,
  type EventHandler,
  type EventListener,
  type EventListenerObject,
  type EventListenerOptions,
  EventTarget,
  fireEvent,
  hasListeners,
  watchListeners,
} from './event-target.ts';
