/** What an event target needs of an AbortSignal, apart from that class because it extends EventTarget. */
import { createSlot } from '../webidl/index.ts';
import type { AbortSignal } from './abort.ts';

export type AbortAlgorithm = (reason: unknown) => void;

export interface SignalState {
  /** Undefined until the signal aborts. */
  reason: unknown;
  algorithms: Set<AbortAlgorithm> | undefined;
  /** For a dependent signal: the signals that it follows, none of which is dependent. */
  sources: SignalState[] | undefined;
  /** The dependent signals, oldest first. The value holds one strongly while something waits for it to abort. */
  dependents: Map<WeakRef<AbortSignal>, AbortSignal | undefined> | undefined;
  /** How many dependents it takes before the collected ones are cleared out. */
  sweepSize: number;
  /** Called when the signal gains or loses an algorithm or a listener. */
  onInterestChange: (() => void) | undefined;
}

export const signalSlot = createSlot<SignalState>('AbortSignal');

/** Converts an argument. */
export function toAbortSignal(value: unknown, place: string): AbortSignal {
  signalSlot.require(value, place);
  return value as AbortSignal;
}

/**
 * Has `algorithm` called when a signal that has not aborted yet does, before any listener and out of scripts' reach.
 * Returns the function that removes it. Call that once the work is done, or the signal keeps the algorithm.
 */
export function addAbortAlgorithm(signal: AbortSignal, algorithm: AbortAlgorithm): () => void {
  const state = signalSlot.get(signal, 'aborted');
  state.algorithms ??= new Set();
  state.algorithms.add(algorithm);
  state.onInterestChange?.();
  return () => {
    if (state.algorithms?.delete(algorithm)) state.onInterestChange?.();
  };
}
