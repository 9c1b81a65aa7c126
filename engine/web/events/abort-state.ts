/** What an event target needs of an AbortSignal, apart from that class because it extends EventTarget. */
import { createSlot } from '../webidl/index.ts';
import type { AbortSignal } from './abort.ts';

export type AbortAlgorithm = (reason: unknown) => void;

/** An algorithm as an object, which needs no closure to add or to remove. */
export interface AbortFollower {
  abort(reason: unknown): void;
}

export interface Dependents {
  /** Oldest first. The value holds one strongly while something waits for it to abort. */
  signals: Map<WeakRef<AbortSignal>, AbortSignal | undefined>;
  /** How many it takes before the collected ones are cleared out. */
  sweepSize: number;
}

export interface SignalState {
  /** Undefined until the signal aborts. */
  reason: unknown;
  algorithms: Set<AbortAlgorithm | AbortFollower> | undefined;
  /** For a dependent signal: the signals that it follows, none of which is dependent. */
  sources: SignalState[] | undefined;
  dependents: Dependents | undefined;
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
 * Has `follower` told when a signal that has not aborted yet does, before any listener and out of scripts' reach. Pass
 * the result to `unfollowSignal()` once the work is done, or the signal keeps the follower.
 */
export function followSignal(signal: AbortSignal, follower: AbortAlgorithm | AbortFollower): SignalState {
  const state = signalSlot.get(signal, 'aborted');
  state.algorithms ??= new Set();
  state.algorithms.add(follower);
  state.onInterestChange?.();
  return state;
}

export function unfollowSignal(state: SignalState, follower: AbortAlgorithm | AbortFollower): void {
  if (state.algorithms?.delete(follower)) state.onInterestChange?.();
}

/** As `followSignal()`, but returns the function that undoes it. */
export function addAbortAlgorithm(signal: AbortSignal, algorithm: AbortAlgorithm): () => void {
  const state = followSignal(signal, algorithm);
  return () => unfollowSignal(state, algorithm);
}
