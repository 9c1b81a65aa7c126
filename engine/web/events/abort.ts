import {
  createSlot,
  defineInterface,
  illegalConstructor,
  requireArguments,
  toEnforcedUnsigned,
  toSequence,
} from '../webidl/index.ts';
import { type Dependents, type SignalState, signalSlot, toAbortSignal } from './abort-state.ts';
import {
  createEventTarget,
  defineEventHandlers,
  type EventHandler,
  EventTarget,
  fireEvent,
  hasListeners,
  watchListeners,
} from './event-target.ts';

export { addAbortAlgorithm, toAbortSignal } from './abort-state.ts';

const FIRST_SWEEP_SIZE = 64;
const LONGEST_TIMER = 0xffffffff;

function createException(message: string, name: string): Error {
  const { DOMException } = require('../dom-exception.ts') as typeof import('../dom-exception.ts');
  return new DOMException(message, name);
}

function stateOf(signal: AbortSignal): SignalState {
  return signalSlot.get(signal, 'aborted');
}

/** A signal that aborts only through `signalAbort`. */
export function createAbortSignal(): AbortSignal {
  return signalSlot.set(createEventTarget(Object.create(AbortSignal.prototype)), {
    reason: undefined,
    algorithms: undefined,
    sources: undefined,
    dependents: undefined,
    onInterestChange: undefined,
  });
}

export function signalAbort(signal: AbortSignal, givenReason?: unknown): void {
  const state = stateOf(signal);
  if (state.reason !== undefined) return;
  const reason = givenReason === undefined ? createException('The operation was aborted', 'AbortError') : givenReason;

  // All of them read as aborted before any script hears of it.
  const signals = [signal];
  for (const reference of state.dependents?.signals.keys() ?? []) {
    const dependent = reference.deref();
    if (dependent && stateOf(dependent).reason === undefined) signals.push(dependent);
  }
  state.dependents = undefined;
  for (const each of signals) stateOf(each).reason = reason;

  for (const each of signals) {
    const eachState = stateOf(each);
    for (const algorithm of eachState.algorithms ?? []) {
      if (typeof algorithm === 'function') algorithm(reason);
      else algorithm.abort(reason);
    }
    eachState.algorithms = undefined;
    eachState.onInterestChange?.();
    fireEvent(each, 'abort');
  }
}

/** Keeps a long-lived source from growing with each signal that ever depended on it. */
function sweepDependents(dependents: Dependents): void {
  const { signals } = dependents;
  if (signals.size < dependents.sweepSize) return;
  for (const reference of signals.keys()) {
    if (!reference.deref()) signals.delete(reference);
  }
  dependents.sweepSize = Math.max(FIRST_SWEEP_SIZE, 2 * signals.size);
}

/** A signal that aborts with the first of `signals` that does. They keep it alive only while something listens. */
export function createDependentSignal(signals: readonly AbortSignal[]): AbortSignal {
  const signal = createAbortSignal();
  const state = stateOf(signal);
  const givenStates = signals.map(stateOf);
  state.reason = givenStates.find(({ reason }) => reason !== undefined)?.reason;
  if (state.reason !== undefined) return signal;

  const reference = new WeakRef(signal);
  const sources = [...new Set(givenStates.flatMap((given) => given.sources ?? given))];
  state.sources = sources;
  for (const source of sources) {
    source.dependents ??= { signals: new Map(), sweepSize: FIRST_SWEEP_SIZE };
    sweepDependents(source.dependents);
    source.dependents.signals.set(reference, undefined);
  }
  state.onInterestChange = () => {
    const target = reference.deref();
    const isAwaited = target && state.reason === undefined && (state.algorithms?.size || hasListeners(target, 'abort'));
    for (const source of sources) source.dependents?.signals.set(reference, isAwaited ? target : undefined);
  };
  watchListeners(signal, state.onInterestChange);
  return signal;
}

function abortAfter(signal: AbortSignal, delay: number): void {
  const timers = require('../../native/timers.idl.ts') as typeof import('../../native/timers.idl.ts');
  const tick = (): void => {
    if (delay > LONGEST_TIMER) abortAfter(signal, delay - LONGEST_TIMER);
    else signalAbort(signal, createException('The operation timed out', 'TimeoutError'));
  };
  timers.start(tick, Math.min(delay, LONGEST_TIMER), false, false);
}

/** Tells an operation to stop. An `AbortController` or one of the static methods makes it. @global */
export class AbortSignal extends EventTarget {
  declare onabort: EventHandler;

  private constructor() {
    super();
    throw illegalConstructor('AbortSignal');
  }

  /** A signal that has already aborted. */
  static abort(reason: unknown = undefined): AbortSignal {
    const signal = createAbortSignal();
    signalAbort(signal, reason);
    return signal;
  }

  /** A signal that aborts with a `TimeoutError` after that long. Its timer does not keep the program running. */
  static timeout(milliseconds: number): AbortSignal {
    requireArguments(arguments.length, 1, 'AbortSignal.timeout()');
    const delay = toEnforcedUnsigned(milliseconds, Number.MAX_SAFE_INTEGER, 'AbortSignal.timeout(): milliseconds');
    const signal = createAbortSignal();
    abortAfter(signal, delay);
    return signal;
  }

  /** A signal that aborts as soon as any of `signals` does, with the same reason. */
  static any(signals: Iterable<AbortSignal>): AbortSignal {
    return createDependentSignal(toSequence(signals, toAbortSignal, 'AbortSignal.any(): signals'));
  }

  get aborted(): boolean {
    return signalSlot.get(this, 'aborted').reason !== undefined;
  }

  /** Why it aborted; undefined until then. */
  get reason(): unknown {
    return signalSlot.get(this, 'reason').reason;
  }

  /** Throws `reason` once the signal has aborted. */
  throwIfAborted(): void {
    const { reason } = signalSlot.get(this, 'throwIfAborted');
    if (reason !== undefined) throw reason;
  }
}
defineEventHandlers(AbortSignal.prototype, ['abort']);
defineInterface(AbortSignal);

const controllerSlot = createSlot<AbortSignal>('AbortController');

/** Aborts the operations that were given its `signal`. @global */
export class AbortController {
  constructor() {
    controllerSlot.set(this, createAbortSignal());
  }

  get signal(): AbortSignal {
    return controllerSlot.get(this, 'signal');
  }

  /** `reason` defaults to a `DOMException` named `AbortError`. Only the first call counts. */
  abort(reason: unknown = undefined): void {
    signalAbort(controllerSlot.get(this, 'abort'), reason);
  }
}
defineInterface(AbortController);
